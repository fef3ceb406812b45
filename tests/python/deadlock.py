"""Runs one of Ardour's programs, and knows the deadlock that its exporter has under load.

The main thread then waits for the butler thread, which waits for a mutex. Both wait in GLib,
which Bourdon does not use. Any other hang, and any failure, is left to fail the test.
"""

import array
import subprocess
import tempfile
import time
from collections import namedtuple
from pathlib import Path

PLUGIN = "Bourdon.so"
# They belong to the plugin, and sleep in it when they have nothing to do.
PLUGIN_THREADS = ("bourdon-", "bg-worker", "gilrs")
STILL_SECONDS = 3

# `waits_in` is the library that put the thread to sleep, and None while it runs.
Thread = namedtuple("Thread", "name switches waits_in")


class ButlerDeadlock(Exception):
    """Ardour has deadlocked by itself."""


def run(command, environment, timeout=300):
    """Returns what the program printed, if it succeeds."""
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            hung = watch(process, timeout)
        finally:
            process.kill()
            process.wait()
        log.seek(0)
        text = log.read().decode(errors="replace")
    assert hung is None, f"{command[0]} hung, with these threads: {hung}\n{text}"
    assert process.returncode == 0, text
    return text


def watch(process, timeout):
    """Returns None once the process ends, or its threads if it is still there in the end."""
    end, history = time.monotonic() + timeout, []
    while time.monotonic() < end:
        try:
            process.wait(0.25)
            return None
        except subprocess.TimeoutExpired:
            history = [*history[-4 * STILL_SECONDS :], threads(process.pid)]
        if len(history) > 4 * STILL_SECONDS and is_deadlock(history, process.pid):
            raise ButlerDeadlock(history[-1])
    return history[-1]


def is_deadlock(history, main):
    """Whether both threads have not moved, and none of Ardour's is stuck in the plugin."""

    def is_stuck_in_glib(number):
        first = history[0].get(number)
        is_still = all(sample.get(number) == first for sample in history)
        return is_still and first and (first.waits_in or "").startswith("libglib")

    def was_outside_plugin(number):
        places = {sample[number].waits_in for sample in history if number in sample}
        return bool(places - {None, PLUGIN})

    ardours = {
        number: thread
        for number, thread in history[-1].items()
        if not thread.name.startswith(PLUGIN_THREADS)
    }
    butlers = [number for number, thread in ardours.items() if thread.name == "butler"]
    return (
        is_stuck_in_glib(main)
        and any(map(is_stuck_in_glib, butlers))
        and all(map(was_outside_plugin, ardours))
    )


def threads(pid):
    """Each thread by its number, or none if the process is changing too fast to be read."""
    folder = Path(f"/proc/{pid}")
    try:
        code = list(libraries(folder))
        with open(folder / "mem", "rb", buffering=0) as memory:
            tasks = (folder / "task").iterdir()
            return {int(task.name): describe(task, memory, code) for task in tasks}
    except OSError:
        return {}


def libraries(folder):
    """The addresses of each file's code, but for the C library, through which all waits go."""
    for line in (folder / "maps").read_text().splitlines():
        span, rights, *_, path = line.split(maxsplit=5)
        name = Path(path).name
        if "x" in rights and not name.startswith("libc.so"):
            yield range(*(int(end, 16) for end in span.split("-"))), name


def describe(task, memory, code):
    status = (task / "status").read_text().splitlines()
    switches = [line.split()[1] for line in status if "ctxt_switches" in line]
    # The call and its arguments, then the stack pointer and the program counter.
    call = (task / "syscall").read_text().split()
    stack = array.array("Q")
    if len(call) > 3:
        memory.seek(int(call[-2], 16))
        stack.frombytes(memory.read(1024))
    callers = (name for word in stack for span, name in code if word in span)
    return Thread((task / "comm").read_text().strip(), switches, next(callers, None))
