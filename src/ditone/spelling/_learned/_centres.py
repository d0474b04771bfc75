"""The centre of each note's surroundings: the mean place of their names on the line of fifths."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ditone._arrays import Floats, Ints
from ditone.inference._network import Floats32, Model, in_batches
from ditone.inference._viterbi import forward_backward
from ditone.notes._columns import UNKNOWN
from ditone.spelling._learned._keys import KeyEstimates
from ditone.spelling._learned._network import Features, in_every_transposition
from ditone.spelling._learned._texture import BASSES, COUNTS, Texture, Windows, log_scaled
from ditone.spelling._passage import span_edges

CENTRES = np.arange(-14, 19)
FARTHEST = 16
"""Distances on the line of fifths are told apart up to this one."""
CENTRE_STEPS = np.clip(CENTRES - CENTRES[:, None], -FARTHEST, FARTHEST) + FARTHEST

_BLOCK = 12
_WINDOWS = Windows.around({COUNTS: (6, 16, 40, 120), BASSES: (40,)})
_DISTANCES = np.arange(-FARTHEST, FARTHEST + 1)
_SAME_SIDE = (np.abs(CENTRES - CENTRES[:, None]) < 6).astype(np.float64)
# A centre lies within so many fifths of the middle of its signature's scale. So music within three
# fifths of that key is never written on the other side.
_REACH = 8
_IMPOSSIBLE = -1000.0
_ANCHOR_PULL = 0.5
# The fitted chain goes on into double flats and sharps more readily than editors of piano music.
# This is what a remote centre loses; chosen on the development corpora and held-out pieces.
_REMOTE_COSTS = np.interp(CENTRES, [-5, -2, 8, 11], [0.7, 0, 0, 1])


class Centres(NamedTuple):
    """For each note: the centre, and the probability that it is on the right enharmonic side."""

    places: Floats
    certainty: Floats


def centre_blocks(texture: Texture, signatures: Ints) -> Ints:
    """The edges of blocks of about a dozen notes, which cut no chord and hold one signature."""
    is_edge = np.ones(len(texture) + 1, np.bool_)
    is_edge[1:-1] = signatures[1:] != signatures[:-1]
    is_edge[texture.chord_starts[texture.chord[::_BLOCK]]] = True
    return is_edge.nonzero()[0]


def centre_features(texture: Texture, starts: Ints, ends: Ints) -> Features:
    room = np.minimum([starts, ends - starts, len(texture) - ends], 120).T
    return Features(_WINDOWS.shares(texture, starts, ends), log_scaled(room))


def signature_changes(signatures: Ints) -> Ints:
    """1 for each block that opens a signature, where the centre may leap to it; else 0."""
    return np.concatenate([[1], signatures[1:] != signatures[:-1]])


def find_centres(texture: Texture, model: Model, keys: KeyEstimates, anchors: Ints) -> Centres:
    """The centres under these keys, drawn to the `anchors`, which are names known beforehand."""
    edges = centre_blocks(texture, keys.signatures)
    starts, ends = edges[:-1], edges[1:]
    network = model.network("centre")

    def describe(blocks: Ints) -> Floats32:
        features = centre_features(texture, starts[blocks], ends[blocks])
        return in_every_transposition(network, features)

    signatures = keys.signatures[starts]
    changes, reach = signature_changes(signatures), _in_reach(signatures)
    centres = CENTRES[reach]
    outputs = in_batches(describe, np.arange(len(starts))).take(centres % 12, axis=1)
    prior, near, moves = _chain_tables(model)
    above = np.minimum(np.maximum(centres - signatures[:, None], -FARTHEST), FARTHEST) + FARTHEST
    scores = (
        prior[reach] + outputs[:, :, 0] + near[changes[:, None], keys.modes[starts, None], above]
    )
    # Two outputs are latent features of the passage, such as its mode, that bear on its side: one
    # by its distance from C, and one by that from the signature.
    scores += np.tanh(outputs[:, :, 1]) * model["centre.by_place"][reach]
    scores += np.tanh(outputs[:, :, 2]) * model["centre.by_distance"][above]
    rows = (anchors != UNKNOWN).nonzero()[0]
    if len(rows):
        beyond = np.maximum(np.abs(anchors[rows, None] - centres) - 6, 0)
        np.subtract.at(scores, starts.searchsorted(rows, side="right") - 1, _ANCHOR_PULL * beyond)
    likely = forward_backward(scores, moves[:, reach, reach], changes)
    likely *= _SAME_SIDE[reach, reach][likely.argmax(axis=1)]
    certainty, sizes = likely.sum(axis=1), ends - starts
    places = _mostly_at_home(likely @ centres / certainty, signatures)
    return Centres(places.repeat(sizes), certainty.repeat(sizes))


def _mostly_at_home(places: Floats, signatures: Ints) -> Floats:
    """An editor respells an episode, but not most of the music under a signature."""
    away = np.rint((places - signatures - 2) / 12)
    if not away.any():
        return places
    edges = span_edges(signatures)
    sizes = np.diff(edges)
    is_mostly_away = 2 * np.add.reduceat(away != 0, edges[:-1]) > sizes
    at_home: Floats = places - 12 * away * is_mostly_away.repeat(sizes)
    return at_home


def _in_reach(signatures: Ints) -> slice:
    """The `CENTRES` that some of these signatures allow; one at least."""
    flattest, sharpest = (int(one) + 2 - CENTRES[0] for one in (signatures.min(), signatures.max()))
    return slice(min(max(flattest - _REACH, 0), len(CENTRES) - 1), max(sharpest + _REACH, 0) + 1)


@lru_cache(maxsize=2)
def _chain_tables(model: Model) -> tuple[Floats, Floats, Floats]:
    """The scores of each centre, of its distance from the signature, and of a move from it."""
    prior = model["centre.prior"] - _REMOTE_COSTS
    is_in_reach = np.abs(_DISTANCES - 2) <= _REACH
    near = np.where(is_in_reach, model["centre.near"].astype(np.float64), _IMPOSSIBLE)
    return prior, near, model["centre.moves"].astype(np.float64)[:, CENTRE_STEPS]
