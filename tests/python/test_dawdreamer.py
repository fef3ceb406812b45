"""The VST3 plugin in DawDreamer, a JUCE host that supplies every bus."""

import dawdreamer
import numpy as np
import pytest
from measure import RATE, cents_from, hertz, peak

KEY = 72
RESONATOR = 8
TITLES = ["hurdy-gurdy", "bowed sitar", "hammered dulcimer"]


class Track:
    """A new instance with one note on it, at the very start."""

    def __init__(self, vst3, slot=None):
        self.engine = dawdreamer.RenderEngine(RATE, 128)
        self.plugin = self.engine.make_plugin_processor("bourdon", vst3)
        self.index = {self.plugin.get_parameter_name(i): i for i in range(32)}
        if slot is not None:
            self.plugin.set_parameter(self.index["Instrument"], slot / 127)
        self.plugin.add_midi_note(KEY, 100, 0.0, 0.8)
        self.engine.load_graph([(self.plugin, [])])

    def bounce(self):
        self.engine.render(1.0)
        return self.engine.get_audio()


@pytest.mark.parametrize("slot", range(3))
def test_an_instrument_chosen_and_bounced_at_once_loses_no_note(vst3, slot):
    track = Track(vst3, slot)
    first = track.bounce()
    shown = track.plugin.get_parameter_text(track.index["Instrument"])
    assert shown.lower() == TITLES[slot]
    assert peak(first[:, : RATE // 10]) > 1e-3
    assert abs(cents_from(first[:, RATE // 4 : RATE * 3 // 4], hertz(KEY))) < 10
    # By now it has long been loaded, so the first bounce was this instrument throughout.
    assert np.array_equal(track.bounce(), first)
    assert not np.array_equal(Track(vst3, (slot + 1) % 3).bounce(), first)


@pytest.mark.parametrize("slot", range(3))
def test_plate_stiffness_is_automated_and_the_project_reopens_the_same(
    vst3, slot, tmp_path
):
    track = Track(vst3, slot)
    stiffness = track.index["Plate Stiffness"]
    still = track.bounce()
    lane = np.full(RATE, track.plugin.get_parameter(stiffness), np.float32)
    lane[RATE // 2 :] = np.linspace(lane[0], 0.2, RATE // 2)
    track.plugin.set_automation(stiffness, lane)
    swept = track.bounce()
    assert np.array_equal(swept[:, : RATE // 2], still[:, : RATE // 2])
    assert peak(swept - still) > 0.05 * peak(still)

    track.plugin.set_parameter(stiffness, 0.3)
    saved = track.bounce()
    assert not np.array_equal(saved, still)
    state = str(tmp_path / "state")
    track.plugin.save_state(state)

    reopened = Track(vst3)
    reopened.plugin.load_state(state)
    audio = reopened.bounce()
    assert peak(audio[:, : RATE // 10]) > 1e-3
    assert peak(audio - saved) < 1e-4 * peak(saved)


def test_the_sidechain_rings_the_strings_that_are_in_tune_with_it(vst3):
    def ringing(key):
        """What is left half a second after a swell at this pitch."""
        time = np.arange(2 * RATE) / RATE
        swell = np.sin(np.pi * np.minimum(time, 1)) ** 2
        tone = 0.1 * swell * np.sin(2 * np.pi * hertz(key) * time)
        engine = dawdreamer.RenderEngine(RATE, 128)
        source = engine.make_playback_processor("tone", np.stack([tone, tone]))
        plugin = engine.make_plugin_processor("bourdon", vst3)
        index = {plugin.get_parameter_name(i): i for i in range(32)}
        plugin.set_parameter(index["Instrument"], RESONATOR / 127)
        engine.load_graph([(source, []), (plugin, ["tone"])])
        engine.render(2.0)
        return engine.get_audio()[:, RATE * 3 // 2 :]

    in_tune, between_strings = ringing(57), ringing(57.5)
    assert peak(in_tune) > 0.01
    assert abs(cents_from(in_tune, hertz(57))) < 3
    assert peak(in_tune) > 10 * peak(between_strings)
