"""Which notes are struck together, as a chord, though no player strikes them at one instant.

The `spread` is how much later a note may begin and still join a chord, in the unit of the onsets.
"""

import math

import numpy as np

from ditone._arrays import Bools, Floats


def joins_chord(onset: float, first_onset: float, spread: float) -> bool:
    """For notes that come one at a time: whether one belongs to the chord that is open."""
    return onset - first_onset <= spread


def opens_chord(onsets: Floats, spread: float) -> Bools:
    """Which of some rising onsets begin a chord, the spread counting from its first note.

    >>> opens_chord(np.array([0, 0.02, 0.04, 1]), 0.03).tolist()
    [True, False, True, True]
    """
    opens, first_onset = np.zeros(len(onsets), np.bool_), -math.inf
    for row, onset in enumerate(onsets.tolist()):
        if not joins_chord(onset, first_onset, spread):
            opens[row], first_onset = True, onset
    return opens


def opens_rolled_chord(onsets: Floats, spread: Floats | float) -> Bools:
    """The same with a spread, one for all or one for each, that counts from the note before.

    >>> opens_rolled_chord(np.array([0, 0.02, 0.04, 1]), 0.03).tolist()
    [True, False, False, True]
    """
    gaps = np.full(len(onsets), np.inf)
    gaps[1:] = onsets[1:] - onsets[:-1]
    return gaps > spread
