"""Blues choruses and mixolydian vamps, under the signature of their tonic, as players expect.

The lead sheets hold few of either. Everything is in fifths above the tonic.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ditone import Notes
from ditone.notes._columns import MAJOR, MINOR

_TWELVE_BARS = ((0, 0, 0, 0, -1, -1, 0, 0, 1, -1, 0, 0), (0, -1, 0, 0, -1, -1, 0, 0, 1, 1, 0, 0))
_VAMPS = ((0, -2, -1, 0), (0, 0, -2, 0), (0, 0, -2, -1, 0, 0, -2, 0))
_SEVENTHS = {MAJOR: (0, 4, 1, -2), MINOR: (0, -3, 1, -2)}
_MINOR_BLUES = (0, -3, -1, -6, 1, -2)
_MAJOR_BLUES = (0, 2, -3, 4, 1, 3)
_MIXED_BLUES = (0, -3, 4, -1, -6, 1, 3, -2)
_MIXOLYDIAN = (0, 2, 4, -1, 1, 3, -2)
_FLAT_FIFTH = -6
_EIGHTHS = 8


def blues(count: int, random: Generator) -> Iterator[Notes]:
    for _ in range(count):
        mode = MINOR if random.random() < 0.25 else MAJOR
        signature = int(np.clip(np.rint(random.normal(0, 2.6)), -5, 5))
        tonic = signature + 3 * mode
        is_accompanied = random.random() < 0.6
        roots, chord = _TWELVE_BARS[random.integers(2)], _SEVENTHS[mode]
        # Without its chords, a tune in the minor blues scale is in the minor.
        scales = (_MAJOR_BLUES, _MIXED_BLUES, *[_MINOR_BLUES] * (2 * is_accompanied))
        scale = _MINOR_BLUES if mode == MINOR else scales[random.integers(len(scales))]
        if mode == MAJOR and is_accompanied and random.random() < 0.25:
            roots, chord, scale = _VAMPS[random.integers(3)] * 2, chord[:3], _MIXOLYDIAN
        bars = len(roots) if is_accompanied else int(random.choice([2, 3, 4, 12]))
        rows = _riff(scale, bars, random) if random.random() < 0.3 else _tune(scale, bars, random)
        rows += _band(roots, chord, random) if is_accompanied else []
        heights, degrees, onsets, lengths = np.array(rows).T
        fifths = degrees + tonic
        # Outside its key, a lead sheet has B for C flat, and no double signs.
        fifths += 12 * (fifths < min(-6, signature - 1)) - 12 * (fifths > max(10, signature + 5))
        midi = 48 + 7 * tonic % 12 + heights
        yield Notes(midi, onsets / 4, lengths / 4, fifths=fifths, keys=signature, modes=mode)


def blues_lines(count: int, random: Generator) -> Iterator[Notes]:
    """Bare riffs and tunes in which each note has the name of its degree, however remote."""
    scales = (_MINOR_BLUES, _MINOR_BLUES, _MAJOR_BLUES, _MIXED_BLUES)
    for _ in range(count):
        scale = scales[random.integers(len(scales))]
        mode = MINOR if scale == _MINOR_BLUES and random.random() < 0.5 else MAJOR
        signature = int(random.integers(-6, 6))
        tonic = signature + 3 * mode
        line = (_riff if random.random() < 0.5 else _tune)(scale, 16, random)
        heights, degrees, onsets, lengths = np.array(line).T
        midi = 48 + 7 * tonic % 12 + heights
        yield Notes(midi, onsets, lengths, fifths=degrees + tonic, keys=signature, modes=mode)


def _tune(scale: tuple[int, ...], bars: int, random: Generator) -> list[tuple[int, ...]]:
    """A walk through the scale that rests on the tonic: height, name, onset and length."""
    places, lengths = [int(random.choice([0, len(scale)]))], []
    while sum(lengths) < (bars - 1) * _EIGHTHS:
        is_home = places[-1] % len(scale) == 0
        lengths.append(int(random.choice([1, 2, 2, 4] if is_home else [1, 1, 1, 2])))
        step = random.choice([-2, -1, -1, -1, 0, 1, 1, 1, 2])
        places.append(int(np.clip(places[-1] + step, -2, len(scale) + 2)))
    places.append(len(scale) * round(places[-1] / len(scale)))
    lengths += [1, _EIGHTHS - 1]
    degrees = [scale[place % len(scale)] for place in places]
    heights = [
        12 + 12 * (at // len(scale)) + 7 * one % 12 for at, one in zip(places, degrees, strict=True)
    ]
    for at in range(1, len(places) - 1):
        # Passing up from the fourth to the fifth, the blue note is a raised fourth.
        if degrees[at] == _FLAT_FIFTH and heights[at - 1] < heights[at] < heights[at + 1]:
            degrees[at] += 12
    return list(zip(heights, degrees, np.cumsum(lengths) - lengths, lengths, strict=True))


def _riff(scale: tuple[int, ...], bars: int, random: Generator) -> list[tuple[int, ...]]:
    """The first bar or two of a tune, over and over."""
    period = _EIGHTHS * int(random.integers(1, 3))
    figure = [note for note in _tune(scale, 3, random) if note[2] < period]
    return [
        (height, degree, start + onset, length)
        for start in range(0, bars * _EIGHTHS, period)
        for height, degree, onset, length in figure
    ]


def _band(
    roots: tuple[int, ...], chord: tuple[int, ...], random: Generator
) -> list[tuple[int, ...]]:
    """A bass that walks through each chord or keeps to its root, and the chord above it."""
    walk = chord if random.random() < 0.6 else (0, 0, 1, 0)
    length = int(random.choice([2, 4, 8]))
    # A seventh chord is often played without its fifth.
    voicing = chord if len(chord) < 4 or random.random() < 0.5 else (*chord[:2], chord[3])
    rows = []
    for bar, root in enumerate(roots):
        for beat in range(4):
            tone = walk[beat % len(walk)]
            rows.append((7 * root % 12 + 7 * tone % 12 - 24, root + tone, 8 * bar + 2 * beat, 2))
        for onset in range(_EIGHTHS * bar, _EIGHTHS * (bar + 1), length):
            rows += [(7 * (root + tone) % 12, root + tone, onset, length) for tone in voicing]
    return rows
