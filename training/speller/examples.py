"""Training examples: each edition as written, as played, in excerpt, as melody and as chords."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ditone import UNKNOWN, Notes
from ditone._arrays import Ints
from ditone.spelling._learned._texture import Texture, texture_of
from ditone.spelling._passage import span_edges
from training.speller.editions import in_order

_LONGEST_MOVEMENT = 8000


class Example(NamedTuple):
    """A texture with the true name, signature and mode of each of its notes."""

    texture: Texture
    fifths: Ints
    signatures: Ints
    modes: Ints  # 2 where there is no key
    popular: bool


def example_of(notes: Notes, *, popular: bool = False) -> Example:
    notes = in_order(notes)
    texture, place = texture_of(notes.midi, notes.onsets, notes.durations)
    columns = np.empty((3, len(texture)), np.int64)
    columns[:, place] = notes.fifths, notes.keys, np.where(notes.modes == UNKNOWN, 2, notes.modes)
    fifths, signatures, modes = columns
    # A chord has one signature, that of its first note.
    first = texture.chord_starts[texture.chord]
    return Example(texture, fifths, signatures[first], modes[first], popular)


def variants(pieces: Sequence[Notes], random: Generator) -> Iterator[Notes]:
    """One pass over the pieces, each in a few variants drawn anew."""
    for piece in pieces:
        for section in movements(piece, random):
            for notes in (section, *excerpts(section, random)):
                yield perhaps_played(notes, random)


def excerpts(piece: Notes, random: Generator) -> Iterator[Notes]:
    """A long excerpt as a melody or as chords, and some short ones."""
    thin = melody_of(piece, random) if random.random() < 0.6 else _chords(piece, random)
    yield _excerpt(thin, 30, 1000, random)
    for _ in range(1 + len(piece) // 1500):
        yield _excerpt(piece if random.random() < 0.5 else thin, 1, 150, random)


def movements(piece: Notes, random: Generator) -> list[Notes]:
    """A long work, often several movements, cut at some of its changes of signature."""
    cuts = [0]
    for change in span_edges(piece.keys)[1:-1] if len(piece) > _LONGEST_MOVEMENT else ():
        if min(change - cuts[-1], len(piece) - change) > 1200 and random.random() < 0.6:
            cuts.append(change)
    return [piece[start:end] for start, end in zip(cuts, [*cuts[1:], len(piece)], strict=True)]


def _excerpt(notes: Notes, shortest: int, longest: int, random: Generator) -> Notes:
    size = min(int(shortest * (longest / shortest) ** random.random() + 0.5), len(notes))
    # People mostly try the beginning of a piece.
    start = 0 if random.random() < 0.3 else random.integers(len(notes) - size + 1)
    return notes[start : start + size]


def melody_of(notes: Notes, random: Generator) -> Notes:
    parts = np.unique(notes.parts)
    part = notes[notes.parts == (parts[0] if random.random() < 0.6 else random.choice(parts))]
    tops = part[np.append(np.diff(part.onsets) > 0, True)]
    return tops.replace(onsets=None, durations=None) if random.random() < 0.4 else tops


def _chords(notes: Notes, random: Generator) -> Notes:
    """What sounds at each of the lower bass notes, struck as even block chords."""
    firsts = notes[np.diff(notes.onsets, prepend=-np.inf) > 0]
    times = firsts.onsets[firsts.midi <= np.quantile(firsts.midi, random.uniform(0.3, 0.8))]
    first = np.searchsorted(times, notes.onsets)
    ends = np.searchsorted(times, notes.onsets + 0.9 * notes.durations)
    counts = np.clip(ends - first, 0, 4)
    rows = np.repeat(np.arange(len(notes)), counts)
    chord = first[rows] + np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    return in_order(notes[rows].replace(onsets=chord, durations=1)) if len(rows) else notes


def perhaps_played(notes: Notes, random: Generator) -> Notes:
    """More often than not, loosen the timing as a player or a sequencer would."""
    if random.random() < 0.4:
        return notes
    count = len(notes)
    speed = np.exp(random.normal(-0.1, 0.3))
    knots = np.linspace(notes.onsets[0], notes.onsets[-1] + 1, 2 + count // 40)
    rubato = np.cumsum(np.diff(knots, prepend=knots[0]) * random.lognormal(0, 0.12, len(knots)))
    onsets = speed * np.interp(notes.onsets, knots, rubato)
    onsets += random.normal(0, random.choice([0, 0.008, 0.015, 0.025, 0.04]), count)
    touch = random.uniform(0.5, 1.05) * random.lognormal(0, random.uniform(0, 0.5), count)
    played = notes.replace(
        onsets=onsets, durations=speed * notes.durations * np.minimum(touch, 1.6)
    )
    kept = random.random(count) > random.choice([0, 0, 0.03])
    return in_order(played[kept] if kept.any() else played)
