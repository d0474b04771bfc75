"""Pieces in sections, joined from spans of real ones.

Songs seldom change signature, so there are few real changes to learn from. A medley sets episodes
of other music into one span, each moved by a change of signature that real pieces make.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

import numpy as np
from numpy.random import Generator

from ditone import Notes
from ditone.spelling._passage import span_edges

_SHORTEST_SECTION = 250
_LONGEST_VERSE = 600
# In fifths: mostly up a semitone or a tone. A move to a neighbouring key needs no new signature.
_LIFTS = (-5, -5, -5, 2, 2, 2, -2, -3, 3, -4, 4, 5, 6)


def medleys(pieces: Sequence[Notes], count: int, random: Generator) -> Iterator[Notes]:
    spans = [span for piece in pieces for span in _spans(piece) if len(span) > _SHORTEST_SECTION]
    steps = np.concatenate([np.diff(piece.keys) for piece in pieces])
    steps = steps[steps != 0]
    if not spans or not len(steps):
        return
    for _ in range(count):
        home, *episodes = (spans[at] for at in random.integers(len(spans), size=3))
        home = home[: random.integers(1000, 4000)]
        cuts = np.sort(
            random.integers(len(home) // 5, 4 * len(home) // 5, random.choice([1, 1, 2]))
        )
        sections = [home[: cuts[0]]]
        for episode, end in zip(episodes, [*cuts[1:], len(home)], strict=False):
            signature = _plainest(int(home.keys[0] + random.choice(steps)))
            episode = moved_to(episode[: int(150 * 12 ** random.random())], signature)
            sections += [episode, home[:end]]
        yield _at_one_pace(sections[: len(sections) - (random.random() < 0.2)], random)


def keyless(pieces: Sequence[Notes], count: int, random: Generator) -> Iterator[Notes]:
    """Real textures that lose their key, since every few notes are transposed anew.

    Music without a key is mostly in copyright. The names of these notes mean nothing.
    """
    for at in random.integers(len(pieces), size=count):
        notes = pieces[at][: int(40 * 60 ** random.random())]
        stay = min(2 * 30 ** random.random(), 1 + len(notes) / 16)
        fragments = np.cumsum(random.random(len(notes)) < 1 / stay)
        # The lower notes may go their own way, as in music in two keys at once.
        is_low = (notes.midi < np.median(notes.midi)) & (random.random() < 0.5)
        shifts = random.integers(-6, 6, (fragments[-1] + 1, 2))[fragments, is_low.astype(np.int64)]
        yield notes.replace(midi=np.clip(notes.midi + shifts, 0, 127), keys=0, modes=None)


def restated(tunes: Iterable[Notes], random: Generator) -> Iterator[Notes]:
    """A tune or a pattern, and then all of it again in a new key, as in a song's last chorus."""
    for tune in tunes:
        verse = _spans(tune)[0][:_LONGEST_VERSE]
        times = -(-int(40 * 8 ** random.random()) // len(verse))
        lifted = moved_to(verse, _plainest(int(verse.keys[0] + random.choice(_LIFTS))))
        verses = [verse] * times * random.choice([1, 1, 2]) + [lifted] * times
        yield _in_a_row(verses, [1.0] * len(verses), random)


def strung(snippets: Iterator[Notes], random: Generator) -> Iterator[Notes]:
    """Short snippets in unrelated keys, a few in a row, as on a page of exercises."""
    while row := list(islice(snippets, random.integers(2, 5))):
        yield _in_a_row(row, [1.0] * len(row), random)


def _spans(piece: Notes) -> list[Notes]:
    edges = span_edges(piece.keys)
    return [piece[start:end] for start, end in pairwise(edges)]


def _plainest(signature: int) -> int:
    return signature - 12 * int(np.sign(signature)) * (abs(signature) > 6)


def moved_to(notes: Notes, signature: int) -> Notes:
    """The notes transposed so that they open in this signature."""
    fifths = signature - int(notes.keys[0])
    midi = notes.midi + (7 * fifths + 6) % 12 - 6
    midi += 12 * (midi < 0) - 12 * (midi > 127)
    return notes.replace(midi=midi, fifths=notes.fifths + fifths, keys=notes.keys + fifths)


def in_a_nearby_key(notes: Notes, random: Generator) -> Notes:
    """A song as another singer would want it, in a key that lead sheets often have."""
    return moved_to(notes, int(np.clip(notes.keys[0] + random.choice([-2, -1, 1, 2]), -5, 4)))


def _at_one_pace(sections: list[Notes], random: Generator) -> Notes:
    """One after another, at paces as near as those of one piece."""
    paces = [(np.ptp(section.onsets) + 1) / len(section) for section in sections]
    return _in_a_row(sections, [0.15 / pace * random.lognormal(0, 0.3) for pace in paces], random)


def _in_a_row(sections: list[Notes], scales: list[float], random: Generator) -> Notes:
    onsets, durations, now = [], [], 0.0
    for section, scale in zip(sections, scales, strict=True):
        times = section.onsets - section.onsets[0]
        onsets.append(now + scale * times)
        durations.append(scale * section.durations)
        now = onsets[-1][-1] + durations[-1][-1] * random.choice([1, 1, 2])
    columns = {
        name: np.concatenate([getattr(section, name) for section in sections])
        for name in ("midi", "fifths", "keys", "modes", "parts")
    }
    return Notes(onsets=np.concatenate(onsets), durations=np.concatenate(durations), **columns)
