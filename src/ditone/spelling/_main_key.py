"""The one key that a piece is said to be in, from the keys of its notes."""

from functools import cache

import numpy as np

from ditone._arrays import Ints
from ditone.notes._columns import MODE_NAMES, UNKNOWN
from ditone.pitch._keys import Key
from ditone.spelling._passage import Passage, span_edges
from ditone.spelling._signatures import SCALES

# Besides its share of the notes, a key counts this much for opening a piece and for closing it.
_OPENING_VOTE, _CLOSING_VOTE = 0.45, 0.3
# By the final, in fifths above the signature: the mode, and the note that marks it.
_CHURCH_MODES = {2: ("dorian", 5), 4: ("phrygian", 11), 11: ("lydian", 5), 1: ("mixolydian", 11)}
_SHORTEST_TUNE = 12
_MOST_OUTSIDE = 0.02
# A corpus asks for the same few keys again and again.
_key = cache(Key)


def main_key(passage: Passage, keys: Ints, modes: Ints) -> Key | None:
    """The main key, given each note's; None for music that has no key."""
    edges = span_edges(keys, modes)
    is_open = len(edges) == 2 and passage.modes[0] == UNKNOWN
    if is_open and (mode := _church_mode(passage, int(keys[0]))):
        return Key(int(keys[0]), mode)
    votes = (edges[1:] - edges[:-1]) / len(keys)
    votes[0] += _OPENING_VOTE
    votes[-1] += _CLOSING_VOTE
    totals: dict[tuple[int, int], float] = {}
    for start, vote in zip(edges.tolist(), votes.tolist(), strict=False):
        key = int(keys[start]), int(modes[start])
        totals[key] = totals.get(key, 0) + vote
    signature, number = max(totals, key=totals.__getitem__)
    return None if (signature, number) == (0, UNKNOWN) else _key(signature, MODE_NAMES[number])


def _church_mode(passage: Passage, signature: int) -> str | None:
    """The mode of a tune that keeps to its scale, and dwells and ends on a modal final.

    It must also open on that final, or on the fifth above.
    """
    degrees = (7 * passage.midi - signature) % 12
    is_closing = passage.onsets + passage.durations / 2 >= passage.onsets[-1]
    final = int(degrees[is_closing][passage.midi[is_closing].argmin()])
    if final not in _CHURCH_MODES or len(passage) < _SHORTEST_TUNE or (degrees[0] - final) % 12 > 1:
        return None
    name, marker = _CHURCH_MODES[final]
    lengths = np.bincount(degrees, passage.durations, 12)
    is_in_scale = lengths @ SCALES[0] >= (1 - _MOST_OUTSIDE) * lengths.sum()
    lengths[(final + 1) % 12] /= 2  # any tune may dwell on the fifth above its final
    return name if is_in_scale and lengths[marker] and lengths.argmax() == final else None
