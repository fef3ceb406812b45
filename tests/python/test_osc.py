"""OSC from python-osc in a second process, over loopback, into the VST3 plugin.

pedalboard declares every render a bounce, so live playing is tested in `tests/hosts`.
"""

import json
import socket
import struct
import subprocess
import sys
import time

import numpy as np
import pedalboard
import pytest
import test_pedalboard  # noqa: F401  (it makes loading quick)
from measure import RATE, cents_from, hertz, peak

INSTRUMENT = """
format = 1
element = [{ name = "string", notes = ["A3"], exciter = "bow", decay = 1, pedals = true }]
mapping = [{ source = "osc /fader", on = "string", target = "tension", range = [1, 4] }]
"""
NOTE = [(bytes([0x90, 57, 100]), 0)]
BOW = ["/bourdon/bow/string", 0.5, 1.0, 0.14]
BLOCK = RATE // 20

SENDER = """
import json, sys
from pythonosc.udp_client import SimpleUDPClient
client = SimpleUDPClient("127.0.0.1", int(sys.argv[1]))
for address, *arguments in json.loads(sys.argv[2]):
    client.send_message(address, arguments)
"""


def udp_socket(port=0):
    taken = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    taken.bind(("127.0.0.1", port))
    return taken


class Track:
    """An instance whose project switches OSC on."""

    def __init__(self, vst3, port=None, **settings):
        if port is None:
            with udp_socket() as free:
                port = free.getsockname()[1]
        self.port = port
        self.plugin = pedalboard.load_plugin(vst3)
        self.configure(**{"on": True, "timeout_seconds": 3600, **settings})

    def configure(self, **settings):
        """Loads a .vstpreset file, which is a header, the state and a list of chunks."""
        osc = json.dumps({"port": self.port, **settings})
        fields = {"instrument": INSTRUMENT, "osc": osc}
        state = json.dumps({"version": "", "params": {}, "fields": fields}).encode()
        header = self.plugin.preset_data[:40] + struct.pack("<q", 48 + len(state))
        chunks = b"List" + struct.pack("<i4sqq", 1, b"Comp", 48, len(state))
        self.plugin.preset_data = header + state + chunks
        self.play(0.2)

    def play(self, seconds):
        """Renders no faster than a sound card, so that messages have time to arrive."""
        blocks = []
        for _ in range(round(seconds * RATE / BLOCK)):
            time.sleep(BLOCK / RATE)
            blocks.append(self.plugin([], BLOCK / RATE, RATE, 2, BLOCK, reset=False))
        return np.hstack(blocks)

    def send(self, *messages):
        """Sends from a process that then ends."""
        command = [sys.executable, "-c", SENDER, str(self.port), json.dumps(messages)]
        subprocess.run(command, check=True)

    def reaches(self, is_so):
        return any(is_so(self.play(0.3)) for _ in range(40))

    def sounds(self, key):
        def is_in_tune(audio):
            lowest = np.abs(np.fft.rfft(audio.sum(axis=0) * np.hanning(audio.shape[1])))
            lowest = np.argmax(lowest > 0.2 * lowest.max()) * RATE / audio.shape[1]
            is_lowest = abs(lowest / hertz(key) - 1) < 0.05
            is_near = abs(cents_from(audio, hertz(key))) < 10
            return peak(audio) > 1e-2 and is_lowest and is_near

        return self.reaches(is_in_tune)


@pytest.fixture
def track(vst3):
    return Track(vst3)


def test_a_bounce_however_slow_takes_parameters_and_faders_but_no_notes_or_bows(track):
    track.send(BOW, ["/bourdon/note", 64, 100])
    assert peak(track.play(1)) == 0
    track.plugin(NOTE, BLOCK / RATE, RATE, 2, BLOCK, reset=False)
    assert track.sounds(57)
    track.send(["/bourdon/param/reference_pitch", 466.16])
    assert track.sounds(58)
    track.send(["/fader", 0.5])
    assert track.sounds(64)


def test_a_bad_packet_is_reported_and_switching_off_frees_the_port(track, capfd):
    with udp_socket() as sender:
        sender.sendto(b"not OSC", ("127.0.0.1", track.port))
    report = "a packet of 7 bytes is not OSC"
    assert track.reaches(lambda _: report in capfd.readouterr().err)
    track.configure(on=False)
    udp_socket(track.port).close()


def test_a_taken_port_is_reported_and_midi_plays_on(vst3, capfd):
    with udp_socket() as taken:
        track = Track(vst3, taken.getsockname()[1])
        audio = track.plugin([(bytes([0x90, 60, 100]), 0)], 0.5, RATE, reset=False)
    assert abs(cents_from(audio[:, RATE // 4 :], hertz(60))) < 10
    assert "another program or instance has the port" in capfd.readouterr().err
