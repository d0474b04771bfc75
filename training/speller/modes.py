"""Real melodies recast in the church modes and the whole-tone scale, of which editions have few."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.random import Generator

from ditone import Notes
from ditone.notes._columns import MAJOR, MINOR, natural_fifths

_FIFTHS = natural_fifths(np.arange(7))
_HEIGHTS = 7 * _FIFTHS % 12
# How many steps above the major's tonic the final lies: dorian, phrygian, lydian and mixolydian.
_FINALS = (1, 1, 1, 1, 2, 3, 4, 4, 4)
_WHOLE_TONE_SHARE = 0.2


def recast(melodies: Iterable[Notes], random: Generator) -> Iterator[Notes]:
    """Each major tune that has all seven notes, moved along its scale or stretched to whole tones.

    A modal tune keeps the signature of its scale. The whole-tone scale has no key, and the names of
    its notes mean nothing.
    """
    for melody in melodies:
        signature = int(melody.keys[0])
        is_plain = (melody.keys == signature) & np.isin(melody.fifths - signature, _FIFTHS)
        tune = melody[is_plain & (melody.modes == MAJOR)][: int(20 * 12 ** random.random())]
        tune = tune[: np.flatnonzero(tune.fifths == signature).max(initial=-1) + 1]
        if len(np.unique(tune.fifths)) < len(_FIFTHS):
            continue
        tonic = 7 * signature % 12
        octaves, heights = np.divmod(tune.midi - tonic, 12)
        steps = 7 * octaves + _HEIGHTS.searchsorted(heights)
        if random.random() < _WHOLE_TONE_SHARE:
            midi = 2 * (steps - steps[0]) + tune.midi[0]
            yield tune.replace(midi=np.clip(midi, 0, 127), keys=0, modes=None)
            continue
        final = random.choice(_FINALS)
        octaves, degrees = np.divmod(steps + final, 7)
        midi = np.minimum(tonic + 12 * octaves + _HEIGHTS[degrees], 127)
        mode = MINOR if final < 3 else MAJOR
        yield tune.replace(midi=midi, fifths=signature + _FIFTHS[degrees], modes=mode)
