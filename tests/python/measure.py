"""Measurements of rendered audio, given as channels by frames."""

import numpy as np

RATE = 48_000


def hertz(key):
    return 440 * 2 ** ((key - 69) / 12)


def cents_from(audio, expected):
    """How far the strongest partial within a semitone of `expected` Hz lies from it."""
    mono = audio.sum(axis=0)
    size = 1 << 20
    spectrum = np.abs(np.fft.rfft(mono * np.hanning(len(mono)), size))[1:]
    cents = 1200 * np.log2(np.fft.rfftfreq(size, 1 / RATE)[1:] / expected)
    near = np.abs(cents) < 100
    return cents[near][spectrum[near].argmax()]


def peak(audio):
    assert np.isfinite(audio).all()
    return np.abs(audio).max()
