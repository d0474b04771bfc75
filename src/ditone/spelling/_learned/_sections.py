"""Sections and the key of each, up to enharmonic equivalence: a semi-Markov CRF.

The boundaries cut a passage into segments, and any run of segments may be a section. A network
judges each such run as a whole, in every key: how it opens and closes, what it dwells on, and how
it stands out from the rest of the piece. A state is a major key (0 to 11, by its signature modulo
12), a minor key (12 to 23) or `NO_KEY`.
"""

from functools import cache

import numpy as np

from ditone._arrays import Floats, Ints
from ditone.inference._network import Floats32, Model
from ditone.inference._viterbi import viterbi
from ditone.spelling._learned._boundaries import Cells, Segments, contrast, find_segments
from ditone.spelling._learned._network import CLASS_STEPS, Features, in_every_transposition
from ditone.spelling._learned._texture import BASSES, COUNTS, LENGTHS, Texture, log_scaled, shares
from ditone.spelling._passage import span_edges
from ditone.spelling._signatures import FIT, PROFILES, SCALES

NO_KEY = 24
KEYLESS = 2
"""The mode of music that has no key."""
STATE_CLASSES = np.append(np.arange(24) % 12, 0)
STATE_MODES = np.arange(25) // 12
SAME_SIGNATURE = STATE_CLASSES[:, None] == STATE_CLASSES
_TOUCHES_NO_KEY = np.maximum(STATE_MODES[:, None], STATE_MODES) == KEYLESS

# Notes counted from a section's start and from its end, and the same for the whole piece.
_OPENING = np.array([[0, 8], [0, 48], [-150, 0]])
_CLOSE = np.array([[-6, 0], [-48, 0], [0, 150], [-1, 0]])
_WINDOWS = np.concatenate([_OPENING, _CLOSE])
_NOTHING_BESIDE = np.zeros((9, 1))
# The passing key is judged every so many notes, from twice as many on each side.
_GLANCE = 16
_KEY_PROFILES = np.float32(5) * PROFILES[:, CLASS_STEPS].reshape(24, 12).T.astype(np.float32)
# A change of signature must be expected to put so many notes under the right one.
_CHANGE_COST = 12.0
# The model was shown more changes than real music has. These corrections to its log odds were
# chosen on the development corpora and held-out pieces: for each new section, for entering or
# leaving one without a key, and for each note of such a section.
_OPENING_ODDS = -0.8
_KEYLESS_MOVE_ODDS = -2.0
_KEYLESS_NOTE_ODDS = -0.001
# So few notes tell the network little. A key then loses these log odds for each class outside its
# scale, which in the minor has the leading note. Chosen on short motifs in all keys.
_FEW_NOTES = 6
_STRAY_CLASS_ODDS = -1.0
_IS_STRAY = np.concatenate([SCALES == 0, FIT == 0, [SCALES[0] == 0]])


@cache
def runs_of(count: int) -> tuple[Ints, Ints]:
    """The first segment of each run among `count`, and the one after its last; singles first."""
    first, after = np.triu_indices(count + 1, 1)
    order = np.argsort(after - first, kind="stable")
    return first[order], after[order]


def section_features(
    texture: Texture, segments: Segments, runs: tuple[Ints, Ints], *, popular: bool
) -> Features:
    """Describe all the runs of some segments."""
    count, edges, (first, after) = len(texture), segments.edges, runs
    windows = edges[:, None, None] + _WINDOWS
    lengths = texture.totals[LENGTHS].take(windows, axis=0, mode="clip")
    basses = texture.totals[BASSES].take(windows[:, [0, 3]], axis=0, mode="clip")
    around = np.concatenate([basses[:, :1], lengths, basses[:, 1:]], axis=1)
    around = shares((around[:, :, 1] - around[:, :, 0]).astype(np.float32))
    totals = texture.totals[LENGTHS:, edges].swapaxes(0, 1)
    chroma = np.empty((len(first), 22, 12), np.float32)
    chroma[:, :2] = shares((totals[after] - totals[first]).astype(np.float32))
    chroma[:, 2:6], chroma[:, 6:11] = around[first, :4], around[after, 4:]
    chroma[:, 11] = shares(totals[-1, :1].astype(np.float32))
    chroma[:, 12:16] = around[[0, 0, -1, -1], [0, 2, 5, 8]]
    # The last run is the whole passage.
    chroma[:, 16:18] = _passing_keys(texture, edges[first], edges[after])
    chroma[:, 18:20] = chroma[-1, 16:18]
    chroma[:, 20], chroma[:, 21] = _accidentals(texture, edges, runs)

    sizes = edges[after] - edges[first]
    chords = texture.chord_starts.searchsorted(edges)
    times = texture.onsets.take(edges, mode="clip")
    columns = [
        *_beside_the_rest(segments.cells, edges, runs),
        *log_scaled(np.array([sizes, edges[first], count - edges[after]]) / 8),
        sizes / count,
        (times[after] - times[first]) / max(times[-1], 1),
        (chords[after] - chords[first]) / sizes,
        first == 0,
        after == len(edges) - 1,
        np.full(len(first), popular),
    ]
    return Features(chroma, np.array(columns, np.float32).T)


def _passing_keys(texture: Texture, starts: Ints, ends: Ints) -> Floats32:
    """Stretches x modes x signatures: the share of each stretch that passes through each key."""
    lengths = texture.totals[LENGTHS]
    middles = np.arange(_GLANCE // 2, len(texture) + _GLANCE // 2, _GLANCE)
    heard = lengths.take(middles + 2 * _GLANCE, axis=0, mode="clip")
    heard -= lengths.take(middles - 2 * _GLANCE, axis=0, mode="clip")
    likely = np.exp(shares(heard.astype(np.float32)) @ _KEY_PROFILES)
    totals = np.zeros((len(middles) + 1, 24))
    (likely / likely.sum(axis=1, keepdims=True)).cumsum(axis=0, out=totals[1:])
    first, after = starts // _GLANCE, -(-ends // _GLANCE)
    means = (totals[after] - totals[first]) / (after - first)[:, None]
    return np.sqrt(means, dtype=np.float32).reshape(-1, 2, 12)


def _accidentals(texture: Texture, edges: Ints, runs: tuple[Ints, Ints]) -> tuple[Floats, Floats]:
    """Runs x signatures: the accidentals saved against the piece's best signature, and those left.

    Saving them is why an editor changes the signature.
    """
    first, after = runs
    in_scale = texture.totals[COUNTS, edges] @ SCALES.T
    inside = in_scale[after] - in_scale[first]
    saved = inside - inside[:, in_scale[-1].argmax(), None]
    return np.arcsinh(saved / 20) / 3, np.sqrt(1 - inside / (edges[after] - edges[first])[:, None])


def _beside_the_rest(cells: Cells | None, edges: Ints, runs: tuple[Ints, Ints]) -> Floats:
    """Features x runs: how much of a run is heard elsewhere, and how far its texture stands out."""
    if cells is None:
        return _NOTHING_BESIDE
    first, after = runs
    traits = cells.traits[cells.edges.searchsorted(edges)]
    inside = traits[after] - traits[first]
    repeated = _heard_elsewhere(cells.recurrences, edges, runs) / (edges[after] - edges[first])
    return np.concatenate([repeated, 2 * contrast(inside, traits[-1] - inside).T])


def _heard_elsewhere(recurrences: Ints, edges: Ints, runs: tuple[Ints, Ints]) -> Ints:
    """How many notes of each run come before it and after it: exactly, and in any transposition.

    A trio shares nothing with the rest of its piece, while a second subject returns in another key.
    """
    first, after = runs
    size = len(edges)
    segment = np.arange(1, size).repeat(edges[1:] - edges[:-1])
    codes = (np.arange(4)[:, None] * size + segment) * size + segment[recurrences]
    table = np.bincount(codes.ravel(), minlength=4 * size * size).reshape(4, size, size)
    table = table.cumsum(axis=1).cumsum(axis=2)
    earlier = table[::2, after, first] - table[::2, first, first]
    not_later = table[1::2, after, after] - table[1::2, first, after]
    return np.concatenate([earlier, edges[after] - edges[first] - not_later])


def segment_weights(sizes: Ints) -> Floats:
    """How much the verdict on a single segment counts within a section."""
    weights: Floats = np.sqrt(sizes) / 10
    return weights


def key_scores(model: Model, features: Features, edges: Ints, runs: tuple[Ints, Ints]) -> Floats:
    """Runs x states: the verdict on each run as a whole, plus those on its segments.

    The runs begin with every single segment, in order.
    """
    outputs = in_every_transposition(model.network("section"), features).reshape(-1, 12, 2, 3)
    keyless = outputs[..., 2].sum(axis=1, keepdims=True) / 12
    whole, single = np.concatenate([outputs[..., 0], outputs[..., 1], keyless], axis=1).T
    totals = np.zeros((len(edges), NO_KEY + 1))
    weights = segment_weights(edges[1:] - edges[:-1])
    (single[:, : len(weights)] * weights).T.cumsum(axis=0, out=totals[1:])
    scores: Floats = whole.T + totals[runs[1]] - totals[runs[0]] + model["section.prior"]
    return scores


class Sections:
    """The runs of segments that may be sections of one texture, each judged in every key."""

    def __init__(
        self, texture: Texture, model: Model, landmarks: Ints, *, is_popular: bool
    ) -> None:
        self._model = model
        self._segments = find_segments(texture, model, landmarks)
        self._edges = self._segments.edges
        self._runs = runs_of(len(self._edges) - 1)
        features = section_features(texture, self._segments, self._runs, popular=is_popular)
        self._scores = key_scores(model, features, self._edges, self._runs)
        first, after = self._runs
        self._scores[:, NO_KEY] += _KEYLESS_NOTE_ODDS * (self._edges[after] - self._edges[first])
        if len(texture) <= _FEW_NOTES:
            self._scores += _STRAY_CLASS_ODDS * (_IS_STRAY @ np.sign(texture.totals[COUNTS, -1]))

    def likeliest(self) -> tuple[Ints, Ints]:
        """The edges of the sections, in notes, and the state of each.

        The signatures are those that are expected to be right for the most notes.
        """
        edges, cues, marked, _ = self._segments
        if len(self._scores) == 1:
            return edges, _likeliest_states(self._scores)
        opening = self._model.network("opening")(cues)[:, 0] + marked + _OPENING_ODDS
        opening[0] = 0
        scores = self._scores + opening[self._runs[0], None]
        moves = self._model["section.moves"] + _KEYLESS_MOVE_ODDS * _TOUCHES_NO_KEY
        expected = _state_probabilities(scores, self._runs, moves)
        expected *= (edges[1:] - edges[:-1])[:, None]
        by_class = expected @ SAME_SIGNATURE[:, :12]
        classes = by_class.argmax(axis=1)
        if (classes != classes[0]).any():
            classes = viterbi(by_class, _CHANGE_COST * (np.eye(12) - 1))
        spans = span_edges(classes)
        by_state = np.add.reduceat(expected, spans[:-1]) * SAME_SIGNATURE[classes[spans[:-1]]]
        return edges[spans], by_state.argmax(axis=1)

    def modes_under(self, edges: Ints, classes: Ints) -> Ints:
        """The mode of each span between `edges`, given its signature modulo 12."""
        count = len(self._edges) - 1
        nearest = np.rint(np.interp(edges, self._edges, np.arange(count + 1))).astype(np.int64)
        first = np.minimum(nearest[:-1], count - 1)
        numbers = np.zeros((count + 1, count + 1), np.int64)
        numbers[self._runs] = np.arange(len(self._scores))
        scores = self._scores[numbers[first, np.maximum(nearest[1:], first + 1)]]
        modes: Ints = STATE_MODES[np.where(SAME_SIGNATURE[classes], scores, -np.inf).argmax(axis=1)]
        return modes


def _likeliest_states(scores: Floats) -> Ints:
    """For each row of scores, the best state under the likeliest signature."""
    likely = np.exp(scores - scores.max())
    classes = (likely @ SAME_SIGNATURE[:, :12]).argmax(axis=1)
    states: Ints = (likely * SAME_SIGNATURE[classes]).argmax(axis=1)
    return states


def _state_probabilities(scores: Floats, runs: tuple[Ints, Ints], moves: Floats) -> Floats:
    """Segments x states, by the forward-backward algorithm over whole sections."""
    first, after = runs
    count = int(after[-1])
    table = np.zeros((count + 1, count + 1, NO_KEY + 1))
    # Every path covers each segment once, so a constant for each keeps the products in range.
    level = np.zeros(count + 1)
    best = np.full((count + 1, count + 1), -np.inf)
    best[first, after] = scores.max(axis=1)
    for end in range(1, count + 1):
        level[end] = (level + best[:, end]).max()
    table[first, after] = np.exp(scores - (level[after] - level[first])[:, None])
    changes = np.exp(moves, dtype=np.float64) * ~SAME_SIGNATURE
    entering, leaving = np.zeros((2, count + 1, NO_KEY + 1))
    entering[0] = leaving[count] = 1
    for step in range(1, count):
        entering[step] = (entering * table[:, step]).sum(axis=0) @ changes
        leaving[count - step] = changes @ (leaving * table[count - step]).sum(axis=0)
    table *= entering[:, None] * leaving
    table /= table[0].sum()
    # A section counts from the segment that opens it until the one that follows it.
    likely: Floats = (table.sum(axis=1) - table.sum(axis=0)).cumsum(axis=0)[:-1]
    return np.maximum(likely, 1e-12)
