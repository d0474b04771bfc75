"""A passage as the networks see it: chords without doublings, in a time that has no tempo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ditone._arrays import Floats, Ints
from ditone.inference._network import Floats32
from ditone.notes._onsets import opens_rolled_chord

# The thresholds are no simple fractions, so that no written rhythm lands exactly on one and
# falls to either side with the rounding of its tempo.
_SPREAD_OF_LENGTH = 0.4871
_SPREAD_OF_PACE = 0.5923
_HELD_FOR = 0.8731
_SHORTEST = 0.0517
_WEIGHT_UNITS = 8.1357  # whole units of weight for a note of typical length
_BASS_REACH = 8  # chords for which a held note can remain the bass

COUNTS, LENGTHS, BASSES = range(3)
"""What a running total adds up: notes, their lengths, or the lengths of bass notes."""

_ONES = np.ones(12, np.float32)


@dataclass(frozen=True, slots=True)
class Texture:
    """Notes by chord and then upward, one for each key of a chord; times count typical notes.

    A pitch class is numbered here by its place on the circle of fifths, so that transposing
    turns a row of twelve. `totals` holds each kind of running total by class, with a
    leading row of zeros: what lies between two notes is the difference of two rows.
    """

    midi: Ints
    classes: Ints
    onsets: Floats
    durations: Floats
    chord: Ints
    release: Ints  # the first chord in which the note no longer sounds
    chord_starts: Ints  # each chord's first note, then the number of notes
    bass: Ints  # each chord's lowest key, held notes included
    totals: NDArray[np.int32]  # whole numbers, so that differences are exact

    def __len__(self) -> int:
        return len(self.midi)


def texture_of(midi: Ints, onsets: Floats, durations: Floats) -> tuple[Texture, Ints]:
    """The texture of notes sorted by onset, and the place in it of each."""
    pace = _pace(onsets, durations)
    onsets = (onsets - onsets[0]) / pace
    durations = np.where(durations > 0, np.maximum(durations / pace, _SHORTEST), 1.0)
    opens = opens_rolled_chord(onsets, np.minimum(_SPREAD_OF_LENGTH * durations, _SPREAD_OF_PACE))
    times = onsets[opens]
    chord = opens.cumsum() - 1
    codes, place = _distinct_codes(chord * 128 + midi)
    longest = np.zeros(len(codes))
    np.maximum.at(longest, place, durations)
    return _texture(codes & 127, codes >> 7, times, longest), place


def _distinct_codes(codes: Ints) -> tuple[Ints, Ints]:
    """`np.unique` with its inverse, at a third of the cost for a short piece."""
    rising = np.sort(codes)
    distinct = rising[np.concatenate([[True], rising[1:] != rising[:-1]])]
    return distinct, distinct.searchsorted(codes)


def _pace(onsets: Floats, durations: Floats) -> float:
    """The time that a note typically adds, measured over several so that chords even out."""
    reach = min(8, len(onsets) - 1)
    spans = (onsets[reach:] - onsets[: len(onsets) - reach]) / max(reach, 1)
    for lengths in (spans[spans > 0], durations[durations > 0]):
        if len(lengths):
            return float(np.partition(lengths, len(lengths) // 2)[len(lengths) // 2])
    return 1.0


def _texture(midi: Ints, chord: Ints, times: Floats, durations: Floats) -> Texture:
    classes = 7 * midi % 12
    onsets = times[chord]
    release = np.maximum(times.searchsorted(onsets + _HELD_FOR * durations), chord + 1)
    chord_starts = chord.searchsorted(np.arange(len(times) + 1))
    lowest = chord_starts[:-1]
    bass = _held_bass(midi[lowest], (release - chord)[lowest])
    weights = np.ceil(_WEIGHT_UNITS * np.sqrt(np.minimum(durations, 64))).astype(np.int32)
    # A bass note counts the more, the further it lies below the bass notes around it.
    padded = np.concatenate([bass[:1], bass[:1], bass, bass[-1:], bass[-1:]])
    around = np.minimum(np.minimum(padded[:-4], padded[1:-3]), np.minimum(padded[3:-1], padded[4:]))
    depth = np.where(midi == bass[chord], 1 + 2 * (bass <= around)[chord], 0)
    totals = np.zeros((3, len(midi) + 1, 12), np.int32)
    cells = np.arange(12, totals[0].size, 12) + classes
    for kind, amounts in ((COUNTS, 1), (LENGTHS, weights), (BASSES, weights * depth)):
        totals[kind].put(cells, amounts)
    return Texture(
        midi=midi,
        classes=classes,
        onsets=onsets,
        durations=durations,
        chord=chord,
        release=release,
        chord_starts=chord_starts,
        bass=bass,
        totals=totals.cumsum(axis=1, out=totals),
    )


def _held_bass(struck: Ints, chords_held: Ints) -> Ints:
    bass = struck.copy()
    for later in range(1, min(_BASS_REACH, int(chords_held.max()))):
        held = np.where(chords_held[:-later] > later, struck[:-later], 127)
        np.minimum(bass[later:], held, out=bass[later:])
    return bass


class Windows(NamedTuple):
    """Ever wider bands of notes on both sides of a stretch, and the stretch itself.

    Each edge lies some notes from the stretch's start or end, in one kind of total. A band runs
    from one of the `firsts` to the edge after it.
    """

    offsets: Ints
    anchors: Ints  # 0 for the start, 1 for the end
    kinds: Ints
    firsts: Ints

    @classmethod
    def around(cls, reaches: Mapping[int, Sequence[int]]) -> "Windows":
        """Bands that reach so many notes from the stretch, for each kind of total."""
        edges = [
            (sign * reach, sign > 0, kind)
            for kind, far in reaches.items()
            for sign in (-1, 1)
            for reach in (0, *far)[::sign]
        ]
        offsets, anchors, kinds = np.array(edges).T
        return cls(offsets, anchors, kinds, (kinds[1:] == kinds[:-1]).nonzero()[0])

    def sums(self, totals: NDArray[np.int32], starts: Ints, ends: Ints) -> Floats32:
        """Stretches x bands x classes, from running totals of each kind."""
        size = totals.shape[1]
        edges = np.array([starts, ends])[self.anchors].T + self.offsets
        edges = np.minimum(np.maximum(edges, 0), size - 1) + self.kinds * size
        rows = totals.reshape(-1, 12)
        bands = rows.take(edges.take(self.firsts + 1, axis=1), axis=0)
        bands -= rows.take(edges.take(self.firsts, axis=1), axis=0)
        sums: Floats32 = bands.astype(np.float32)
        return sums

    def shares(self, texture: Texture, starts: Ints, ends: Ints) -> Floats32:
        return shares(self.sums(texture.totals, starts, ends))


def shares(histograms: Floats32) -> Floats32:
    """Each class's share of its histogram, under a root so that a rare class still shows."""
    totals = histograms.reshape(-1, 12) @ _ONES
    scaled = histograms / np.maximum(totals, 1).reshape(*histograms.shape[:-1], 1)
    roots: Floats32 = np.sqrt(scaled, out=scaled)
    return roots


def log_scaled(values: NDArray[np.number]) -> Floats32:
    """Counts and times on a scale that suits a network."""
    return np.asarray(np.log1p(values) / 4, np.float32)
