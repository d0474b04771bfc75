"""Training the boundary network, and the semi-Markov CRF that finds sections and their keys."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn

from ditone._arrays import Ints
from ditone.inference._network import Model
from ditone.spelling._learned._boundaries import boundary_cues, cells_of, find_segments
from ditone.spelling._learned._sections import (
    NO_KEY,
    SAME_SIGNATURE,
    STATE_CLASSES,
    STATE_MODES,
    runs_of,
    section_features,
    segment_weights,
)
from ditone.spelling._passage import span_edges
from training.fitting import Arrays, DenseNetwork, InputDropout, arrays, fit_with_adamw
from training.speller.examples import Example
from training.speller.transposing import in_every_transposition

_NO_LANDMARKS = np.zeros(0, np.int64)
_SHORTEST_SECTION = 24
_RUNS_A_BATCH = 1500
_PIECES_A_BATCH = 96
_FORBIDDEN = -1e4
_STEPS = (STATE_CLASSES - STATE_CLASSES[:, None]) % 12


class Sample(NamedTuple):
    """A piece as the CRF sees it, with the true state of each segment."""

    chroma: np.ndarray
    scalars: np.ndarray
    cues: np.ndarray
    sizes: Ints
    states: Ints


def train_boundaries(examples: Iterable[Example], epochs: int) -> Arrays:
    """Fit the network that says at which cells a signature is likeliest to change."""
    cue_rows, truths = [], []
    for example in examples:
        edges = span_edges(example.signatures)
        sizes = np.diff(edges)
        changes = edges[1:-1][np.minimum(sizes[1:], sizes[:-1]) >= _SHORTEST_SECTION]
        cells = cells_of(example.texture, _NO_LANDMARKS)
        truth = np.zeros(len(cells.edges) - 1, np.float32)
        truth[np.abs(cells.edges[:-1] - changes[:, None]).argmin(axis=1)] = 1
        cue_rows.append(boundary_cues(example.texture, cells))
        truths.append(truth)
    cues, truth = (torch.from_numpy(np.concatenate(rows)) for rows in (cue_rows, truths))
    model = DenseNetwork(cues.shape[1], 48, 1, dropout=0.1)

    def loss_of(rows: Tensor) -> Tensor:
        return nn.functional.binary_cross_entropy_with_logits(
            model(cues[rows])[:, 0], truth[rows], pos_weight=torch.tensor(20.0)
        )

    plan = [torch.randperm(len(cues)).split(1024) for _ in range(epochs)]
    fit_with_adamw("boundary", model, loss_of, plan, rate=1e-2, decay=0.1)
    return model.arrays("boundary")


def section_sample(example: Example, model: Model) -> Sample:
    texture = example.texture
    segments = find_segments(texture, model, _NO_LANDMARKS)
    sizes = np.diff(segments.edges)
    runs = runs_of(len(sizes))
    chroma, scalars = section_features(texture, segments, runs, popular=example.popular)
    states = np.minimum(example.signatures % 12 + 12 * example.modes, NO_KEY)
    codes = np.arange(len(sizes)).repeat(sizes) * (NO_KEY + 1) + states
    counts = np.bincount(codes, minlength=len(sizes) * (NO_KEY + 1)).reshape(len(sizes), -1)
    # Neighbouring segments under one signature are one section, and so have one mode.
    spans = span_edges(STATE_CLASSES[counts.argmax(axis=1)])
    classes = STATE_CLASSES[counts.argmax(axis=1)][spans[:-1]]
    truth = (np.add.reduceat(counts, spans[:-1]) * SAME_SIGNATURE[classes]).argmax(axis=1)
    halves = (column.astype(np.float16) for column in (chroma, scalars, segments.cues))
    return Sample(*halves, sizes, truth.repeat(np.diff(spans)))


class SectionModel(nn.Module):
    """The trainable twin of the speller's `Sections`."""

    def __init__(self, sample: Sample) -> None:
        super().__init__()
        inputs = sample.chroma[0].size + sample.scalars.shape[1]
        self.section = DenseNetwork(inputs, 160, 48, 6, dropout=0.3)
        self.thinned = InputDropout(sample.chroma.shape[1:], 0.1)
        self.opening = DenseNetwork(sample.cues.shape[1], 16, 1, dropout=0.1)
        self.prior = nn.Parameter(torch.zeros(NO_KEY + 1))
        self.steps = nn.Parameter(torch.full((3, 3, 12), -4.0))

    def moves(self) -> Tensor:
        """From state x to state. Only between two keys does the interval matter."""
        keyed = STATE_MODES < 2
        return self.steps[STATE_MODES[:, None], STATE_MODES, _STEPS * keyed * keyed[:, None]]

    def forward(self, batch: Sequence[Sample]) -> Tensor:
        """The negative log likelihood of each of some pieces with equally many segments."""
        chroma, scalars, cues, sizes, states = map(np.stack, zip(*batch, strict=True))
        count = sizes.shape[1]
        first, after = map(torch.from_numpy, runs_of(count))
        by_class, rest = (torch.from_numpy(one).flatten(0, 1).float() for one in (chroma, scalars))
        outputs = in_every_transposition(self.section, self.thinned(by_class), rest)
        major, minor, keyless = outputs.reshape(len(batch), -1, 12, 2, 3).unbind(4)
        whole, single = torch.cat([major, minor, keyless.mean(2, keepdim=True)], 2).unbind(3)
        single = single[:, :count] * torch.from_numpy(segment_weights(sizes)).float()[..., None]
        totals = nn.functional.pad(single.cumsum(1), (0, 0, 1, 0))
        opening = self.opening(torch.from_numpy(cues).float()) * (torch.arange(count) > 0)[:, None]
        scores = whole + totals[:, after] - totals[:, first] + self.prior + opening[:, first]
        table = torch.zeros(len(batch), count + 1, count, NO_KEY + 1)
        table[:, after, first] = scores
        moves = self.moves().masked_fill(torch.from_numpy(SAME_SIGNATURE), _FORBIDDEN)
        return _log_partition(table, moves) - _path_score(table, moves, states)


def _log_partition(table: Tensor, moves: Tensor) -> Tensor:
    """`table` is pieces x the segment after a section x its first segment x states."""
    entering, changes = [torch.zeros(len(table), NO_KEY + 1)], moves.exp()
    for end, sections in enumerate(table.unbind(1)[1:], 1):
        ending = (torch.stack(entering, 1) + sections[:, :end]).logsumexp(1)
        peak = ending.detach().amax(1, keepdim=True)
        entering.append(((ending - peak).clamp(min=-40).exp() @ changes).log() + peak)
    return ending.logsumexp(1)


def _path_score(table: Tensor, moves: Tensor, states: Ints) -> Tensor:
    piece, first = np.nonzero(np.diff(states, prepend=-1))
    after = np.nonzero(np.diff(states, append=-1))[1] + 1
    state = states[piece, first]
    changes = moves[states[piece, first - 1], state] * torch.from_numpy(first > 0)
    scores = table[piece, after, first, state] + changes
    return torch.zeros(len(table)).index_add(0, torch.from_numpy(piece), scores)


def _batches(samples: Sequence[Sample], random: Generator) -> list[list[Sample]]:
    by_count = defaultdict(list)
    for at in random.permutation(len(samples)):
        by_count[len(samples[at].sizes)].append(samples[at])
    batches = []
    for alike in by_count.values():
        size = min(-(-_RUNS_A_BATCH // len(alike[0].chroma)), _PIECES_A_BATCH)
        batches += [alike[at : at + size] for at in range(0, len(alike), size)]
    return [batches[at] for at in random.permutation(len(batches))]


def train_sections(samples: Sequence[Sample], epochs: int, random: Generator) -> Arrays:
    model = SectionModel(samples[0])
    plan = [_batches(samples, random) for _ in range(epochs)]

    def loss_of(batch: Sequence[Sample]) -> Tensor:
        # Short excerpts and exercises are many, and would drown the real pieces.
        sizes = torch.tensor([sample.sizes.sum() for sample in batch])
        return model(batch) @ (sizes.clamp(min=300) / 1000).sqrt() / 40

    fit_with_adamw("section", model, loss_of, plan, rate=6e-3, decay=0.2)
    tables = arrays("section", prior=model.prior, moves=model.moves())
    return tables | model.section.arrays("section") | model.opening.arrays("opening")
