"""The last word on names: plain sounds stay plain, and a bare chromatic scale follows its way."""

import numpy as np

from ditone._arrays import Bools, Floats, Ints
from ditone.notes._columns import UNKNOWN, spell_from
from ditone.spelling._learned._texture import Texture
from ditone.spelling._plain import (
    FIFTHS_AND_CHORDS,
    THIRDS_AND_SEVENTHS,
    flattest_classes,
    plain_names,
)

_ALWAYS_PLAIN = flattest_classes(FIFTHS_AND_CHORDS)
_PLAIN_IN_PARALLEL = flattest_classes(FIFTHS_AND_CHORDS + THIRDS_AND_SEVENTHS)
_WIDEST_PLAIN = 6
_KEYS_A_CHORD = 256  # room enough that no fifth reaches into the next chord
_SHORTEST_SCALE = 6
_FLATTEST_RISING, _FLATTEST_FALLING = -1, -6  # F to A sharp, and G flat to B


def without_wolves(texture: Texture, flats: Ints, odds: Floats, fixed: Ints) -> Ints:
    """The likelier name of each note, except where that would hide a plain sound.

    That is so in a run of parallel fifths or chords, and in a block chord, where all that sounds
    begins and ends together. Elsewhere a note may lean on its neighbour, as D sharp does on E over
    C and G. A chord with a `fixed` name is left alone.
    """
    fifths = flats + 12 * (odds > 0)
    starts = texture.chord_starts[:-1]
    spans = np.maximum.reduceat(fifths, starts) - np.minimum.reduceat(fifths, starts)
    is_suspect = spans > _WIDEST_PLAIN
    is_suspect[texture.chord[fixed != UNKNOWN]] = False
    if not is_suspect.any():
        return fifths
    for lower in _wolves_among_parallel_fifths(texture, fifths, is_suspect).tolist():
        chord, flattest = texture.chord[lower], texture.classes[lower]
        rows = np.arange(*texture.chord_starts[chord : chord + 2])
        rows = rows[(texture.classes[rows] - flattest) % 12 <= 1]
        fifths[rows] = plain_names(flattest, flats[rows], odds[rows])
    sets = np.bitwise_or.reduceat(1 << texture.classes, starts)
    suspects = (is_suspect & (_PLAIN_IN_PARALLEL[sets] >= 0)).nonzero()[0]
    if not len(suspects):
        return fifths
    last_release = np.maximum.accumulate(np.maximum.reduceat(texture.release, starts))
    is_block = last_release == np.minimum.reduceat(texture.release, starts)
    is_block[1:] &= last_release[:-1] <= np.arange(1, len(starts))
    for chord in suspects.tolist():
        reasons = int(is_block[chord]) + int(_ALWAYS_PLAIN[sets[chord]] >= 0)
        if reasons == 2 or (reasons == 1 and _moves_in_parallel(texture, chord)):
            rows = np.arange(*texture.chord_starts[chord : chord + 2])
            fifths[rows] = plain_names(_PLAIN_IN_PARALLEL[sets[chord]], flats[rows], odds[rows])
    return fifths


def _wolves_among_parallel_fifths(texture: Texture, fifths: Ints, is_suspect: Bools) -> Ints:
    """The lower notes of misspelled fifths, each one of three that go one way by semitones."""
    codes = texture.chord * _KEYS_A_CHORD + texture.midi
    upper = codes[:-1].searchsorted(codes + 7)
    is_fifth = codes[upper] == codes + 7
    is_wolf = is_fifth & (fifths[upper] != fifths + 1) & is_suspect[texture.chord]
    wolves: Ints = is_wolf.nonzero()[0]
    if not len(wolves):
        return wolves
    # Other notes may come between the fifths, so only the chords that have one are counted.
    chords, keys = texture.chord[is_fifth], texture.midi[is_fifth]
    runs = np.diff(chords, prepend=-1).astype(np.bool_).cumsum() * _KEYS_A_CHORD + keys
    ways = (_KEYS_A_CHORD + np.array([[1], [-1]])) * np.arange(-2, 3)
    own = runs[is_fifth.cumsum()[wolves] - 1]
    is_there = np.isin(own[:, None, None] + ways, runs)
    is_in_run = (is_there[..., :-2] & is_there[..., 1:-1] & is_there[..., 2:]).any(axis=(1, 2))
    return wolves[is_in_run]


def _moves_in_parallel(texture: Texture, chord: int) -> bool:
    """Whether a chord is one of three in a row that have one shape and go one way by step."""
    edges = texture.chord_starts[max(chord - 2, 0) : chord + 4]
    chords = np.split(texture.midi[edges[0] : edges[-1]], edges[1:-1] - edges[0])
    for three in zip(chords, chords[1:], chords[2:], strict=False):
        if len({len(keys) for keys in three}) == 1:
            steps = set(np.diff(three, axis=0).ravel().tolist())
            if steps in ({1}, {-1}, {2}, {-2}):
                return True
    return False


def bare_chromatic_scale(texture: Texture) -> Ints | None:
    """If the passage is nothing but runs of semitones: sharps going up, and flats going down."""
    line = texture.midi[texture.chord_starts[:-1]]
    steps = line[1:] - line[:-1]
    if len(line) < _SHORTEST_SCALE or np.abs(steps).max() > 1:
        return None
    if np.ptp(line) < _SHORTEST_SCALE - 1 or ((texture.midi - line[texture.chord]) % 12).any():
        return None
    # Each note takes the way in which it is left; a repeated one waits for the next step.
    moves = steps.nonzero()[0]
    rising = steps[moves.take(moves.searchsorted(texture.chord), mode="clip")] > 0
    return spell_from(texture.midi, np.where(rising, _FLATTEST_RISING, _FLATTEST_FALLING))
