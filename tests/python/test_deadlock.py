"""Only Ardour's own deadlock earns an export another try. These programs stand in for it."""

import shutil
import sys
from pathlib import Path

import deadlock
import pytest

GLIB = next(Path("/usr/lib").glob("*/libglib-2.0.so.0"), None)
pytestmark = pytest.mark.skipif(GLIB is None, reason="GLib is not installed")

# The arguments are the libraries in which the main, butler and audio threads wait.
HANG = """
import ctypes, sys, threading, time
def wait(library, name):
    open("/proc/thread-self/comm", "w").write(name)
    if library == "spin":
        libc, spin = ctypes.CDLL(None), ctypes.pointer(ctypes.c_int())
        libc.pthread_spin_init(spin, 0)
        for _ in range(2):
            libc.pthread_spin_lock(spin)
    while library == "none":
        time.sleep(0.02)
    mutex, lock = ctypes.c_uint64(), ctypes.CDLL(library).g_mutex_lock
    for _ in range(2):
        lock(ctypes.byref(mutex))
for library, name in zip(sys.argv[2:], ["butler", "audioengine"]):
    threading.Thread(target=wait, args=[library, name]).start()
wait(sys.argv[1], "export")
"""


def test_the_deadlock_is_known_long_before_the_time_is_up():
    with pytest.raises(deadlock.ButlerDeadlock):
        deadlock.run([sys.executable, "-c", HANG, GLIB, GLIB, "none"], {}, timeout=60)


@pytest.mark.parametrize(
    "places",
    ["plugin glib none", "glib plugin none", "glib glib plugin", "glib glib spin"],
)
def test_a_hang_that_may_be_the_plugins_fails(places, tmp_path):
    named = {"glib": GLIB, "plugin": shutil.copy(GLIB, tmp_path / deadlock.PLUGIN)}
    waits = [named.get(place, place) for place in places.split()]
    with pytest.raises(AssertionError, match="hung"):
        deadlock.run([sys.executable, "-c", HANG, *waits], {}, timeout=6)


def test_a_failure_fails_with_what_was_printed():
    with pytest.raises(AssertionError, match="no such session"):
        deadlock.run([sys.executable, "-c", "exit('no such session')"], {})
