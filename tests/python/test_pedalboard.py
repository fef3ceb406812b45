"""The VST3 plugin in pedalboard, which leaves extra buses off and denormals on."""

import re

import numpy as np
import pedalboard
import pytest
from measure import RATE, cents_from, hertz, peak
from mido import Message

# Otherwise it spends a minute probing the 2,080 hidden MIDI parameters.
IGNORED = pedalboard._pedalboard.PARAMETER_NAME_REGEXES_TO_IGNORE
IGNORED.add(re.compile(r"MIDI Ch\. "))

NOTE = [Message("note_on", note=72, velocity=100), Message("note_off", note=72, time=1)]


def load(vst3, slot):
    plugin = pedalboard.load_plugin(vst3)
    plugin.parameters["instrument"].raw_value = slot / 127
    return plugin


@pytest.mark.parametrize("slot", range(3))
def test_it_plays_and_its_state_gives_the_same_audio(vst3, slot):
    plugin = load(vst3, slot)
    plugin.plate_stiffness_s = 5.0
    audio = plugin(NOTE, duration=1, sample_rate=RATE)
    assert peak(audio[:, : RATE // 10]) > 1e-3
    assert abs(cents_from(audio[:, RATE // 4 :], hertz(72))) < 10

    reopened = pedalboard.load_plugin(vst3)
    reopened.raw_state = plugin.raw_state
    again = reopened(NOTE, duration=1, sample_rate=RATE)
    assert peak(again - audio) < 1e-4 * peak(audio)


def test_a_corrupt_preset_is_reported_and_changes_nothing(vst3, capfd):
    plugin = load(vst3, 1)
    before = plugin(NOTE, duration=1, sample_rate=RATE)
    preset = load(vst3, 2).preset_data
    assert "damaged" not in capfd.readouterr().err
    with pytest.raises(RuntimeError):
        plugin.preset_data = preset.replace(b'"fields"', b"\0" * 8)
    assert "cut short or damaged" in capfd.readouterr().err
    assert np.array_equal(plugin(NOTE, duration=1, sample_rate=RATE), before)


def test_a_keyboard_on_channel_2_bends_two_semitones(vst3):
    bend = Message("pitchwheel", channel=1, pitch=2048)
    note = Message("note_on", channel=1, note=72, velocity=100)
    audio = load(vst3, 1)([bend, note], duration=1, sample_rate=RATE)
    assert abs(cents_from(audio[:, RATE // 2 :], hertz(72)) - 50) < 10


def test_a_long_tail_holds_no_denormal(vst3):
    plugin = load(vst3, 2)
    plugin.decay_x = 0.1
    size = np.abs(plugin(NOTE, duration=20, sample_rate=RATE))
    assert size.max() > 1e-3 and size[:, -RATE:].max() < 1e-6
    assert not ((size > 0) & (size < np.finfo(np.float32).tiny)).any()
