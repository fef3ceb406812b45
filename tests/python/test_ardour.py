"""The VST3 plugin in Ardour, without its window."""

import os
import shutil
import warnings
from pathlib import Path
from xml.etree import ElementTree

import deadlock
import numpy as np
import pytest
from measure import RATE, cents_from, hertz, peak
from pedalboard.io import AudioFile
from test_pedalboard import NOTE, load

SCRIPTS = Path(__file__).parent / "ardour"
# The shell is named for the major version, as are Ardour's folders.
SHELL = next(Path("/usr/bin").glob("ardour*-lua"), None)

# On a busy machine, about one export in ten deadlocks.
TRIES = 6

# Ardour would otherwise ask its website for news.
CONFIG = '<Ardour><Config><Option name="pingback-url" value=""/></Config></Ardour>'
# What to export, which a script cannot set: four seconds of Ardour's clock.
RANGE = """<Location id="9999" name="session" start="a0" end="a1128960000"
    flags="IsSessionRange" locked="0" timestamp="0" cue="0"/>"""


@pytest.mark.skipif(SHELL is None, reason="Ardour is not installed")
def test_a_session_is_played_saved_reopened_and_exported(vst3, tmp_path):
    name = SHELL.name.removesuffix("-lua")
    config = tmp_path / ".config" / name
    (config / "scripts").mkdir(parents=True)
    (config / "config").write_text(CONFIG)
    shutil.copy(SCRIPTS / "note.lua", config / "scripts")
    bundle = shutil.copytree(vst3, tmp_path / ".vst3/Bourdon.vst3")
    # Ardour ignores a scan made in the same second as the plugin.
    for library in bundle.rglob("*.so"):
        os.utime(library, (1e9, 1e9))

    libraries = Path("/usr/lib") / name
    environment = {
        "HOME": str(tmp_path),
        "PATH": os.environ["PATH"],
        "LD_LIBRARY_PATH": str(libraries),
    }

    def run(*command):
        return deadlock.run(command, environment)

    run(libraries / "ardour-vst3-scanner", "-f", bundle)
    run(SHELL, SCRIPTS / "session.lua")
    saved, export = tmp_path / "session/session.ardour", tmp_path / "export.wav"
    session = ElementTree.parse(saved)
    session.find("Locations").append(ElementTree.fromstring(RANGE))
    session.write(saved)
    exporter = [f"{name}-export", "-b", "float", "-o", export, saved.parent, "session"]
    for _ in range(TRIES):
        try:
            run(*exporter)
            break
        except deadlock.ButlerDeadlock:
            warnings.warn("Ardour's exporter deadlocked by itself", stacklevel=1)
    else:
        pytest.fail(f"Ardour's exporter deadlocked {TRIES} times running")

    with AudioFile(str(export)) as file:
        audio = file.read(4 * RATE)
    assert peak(audio[:, : RATE // 10]) > 1e-3
    assert abs(cents_from(audio[:, RATE // 2 : RATE], hertz(72))) < 10

    # Reopening sends all 2,080 controllers at half way. They would change the bow and
    # hold the pedal if they got through.
    plugin = load(vst3, 1)
    plugin.plate_stiffness_s = 5.0
    expected = plugin(NOTE, duration=4, sample_rate=RATE)
    for start in [RATE // 2, RATE * 3 // 2]:
        found, wanted = (
            np.std(a[:, start:][:, : RATE // 2]) for a in [audio, expected]
        )
        assert found == pytest.approx(wanted, rel=0.1, abs=1e-5)
