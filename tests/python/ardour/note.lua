ardour { ["type"] = "dsp", name = "One Note", category = "Generators" }

-- Stands in for a MIDI region, which Ardour's scripting cannot make without its window:
-- key 72, from the first sample of the timeline to the 48,000th.

function dsp_ioconfig()
  return { { midi_in = 1, midi_out = 1, audio_in = 0, audio_out = 0 } }
end

function dsp_run(_, _, frames)
  if not Session:transport_rolling() then return end
  local now = Session:transport_sample()
  for at, data in pairs({ [0] = { 0x90, 72, 100 }, [48000] = { 0x80, 72, 0 } }) do
    if now <= at and at < now + frames then
      table.insert(midiout, { time = at - now + 1, data = data })
    end
  end
end
