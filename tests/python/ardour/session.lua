-- Inserts the plugin on a track, sets it, plays and saves, in a new session under HOME.

local INSTRUMENT, PLATE_STIFFNESS = 0, 1

local function create()
  local session = create_session(os.getenv("HOME") .. "/session", "session", 48000)
  local track = session:new_midi_track(
    ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2),
    true, ARDOUR.PluginInfo(), nil, nil, 1, "track", ARDOUR.PresentationInfo.max_order,
    ARDOUR.TrackMode.Normal, false):front()
  local plugin = ARDOUR.LuaAPI.new_plugin(session, "Bourdon", ARDOUR.PluginType.VST3, "")
  assert(track:add_processor_by_index(plugin, 0, nil, true) == 0)
  local note = ARDOUR.LuaAPI.new_luaproc(session, "One Note")
  assert(track:add_processor_by_index(note, 0, nil, true) == 0)
  note:activate()
  assert(ARDOUR.LuaAPI.set_processor_param(plugin, INSTRUMENT, 1))
  assert(ARDOUR.LuaAPI.set_processor_param(plugin, PLATE_STIFFNESS, 5))

  session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
  while session:transport_sample() < 24000 do ARDOUR.LuaAPI.usleep(10000) end
  session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
  while session:transport_rolling() do ARDOUR.LuaAPI.usleep(10000) end
  session:save_state("", false, false, false, false, false)
end

AudioEngine:set_backend("None (Dummy)", "", "")
create()
collectgarbage()
close_session()
