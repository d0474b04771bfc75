"""Training the networks that choose between a note's flatter and sharper name."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn

from ditone import UNKNOWN
from ditone._arrays import Bools, Floats, Ints
from ditone.inference._network import Floats32, Model
from ditone.spelling._learned._centres import centre_blocks, find_centres
from ditone.spelling._learned._keys import Evidence, KeyEstimates, find_keys
from ditone.spelling._learned._names import (
    CLASSICAL_SHARE,
    classical_odds,
    first_look,
    idiom_features,
    open_notes,
)
from ditone.spelling._learned._note_features import Frame, NoteFeatures
from training.fitting import Arrays, DenseNetwork, InputDropout, fit_with_adamw
from training.speller.centres import true_centres
from training.speller.examples import Example

Look = Callable[[NoteFeatures], tuple[Ints, Floats32]]

# A song repeats its figures, so a sound that comes n times counts as n to this power of samples.
_REPEATS_WORTH = 0.3
# The shares of the examples that keep their first key throughout, and of the lead sheets whose keys
# the speller has to find.
_CHANGES_MISSED = 0.2
_KEYS_FOUND = 0.4
# Editions repeat their figures, and a network that sees every input learns them by heart. Hiding
# this share did best on the development corpora.
_INPUT_DROPOUT = 0.3
# The second look also learns from notes that the first would settle, up to these log odds.
_PLAIN_ODDS = 6.0


def _written_keys(example: Example, random: Generator) -> KeyEstimates:
    """The edition's keys, or only its first, as when the speller misses a change."""
    rows = np.arange(len(example.texture)) * (random.random() >= _CHANGES_MISSED)
    signatures = _beside(example.signatures[rows], example.signatures)
    return KeyEstimates(signatures, example.modes[rows], np.ones(len(rows)))


def _found_keys(example: Example, model: Model) -> KeyEstimates:
    unknown = np.full(len(example.texture), UNKNOWN)
    evidence = Evidence(unknown, unknown, unknown, unknown[:0], example.popular)
    found = find_keys(example.texture, model, evidence)
    return found._replace(signatures=_beside(found.signatures, example.signatures))


def _framed(example: Example, model: Model, keys: KeyEstimates) -> NoteFeatures:
    """The notes about the centres that are found under these keys, moved to the true side."""
    texture = example.texture
    unknown = np.full(len(texture), UNKNOWN)
    edges = centre_blocks(texture, example.signatures)
    truth = true_centres(example.fifths, edges).repeat(np.diff(edges))
    centres = _beside(find_centres(texture, model, keys, unknown).places, truth)
    return NoteFeatures(texture, Frame(centres, keys.signatures, keys.modes))


def _beside(found: Ints | Floats, truth: Ints | Floats) -> Ints | Floats:
    return found + 12 * np.rint((truth - found) / 12).astype(np.int64)


def _samples(
    examples: Iterable[Example], model: Model, look: Look, random: Generator
) -> Iterator[tuple[Floats32, Bools]]:
    """The open notes of each example as a look sees them, and whether each has the sharper name."""
    for example in examples:
        features = _framed(example, model, _written_keys(example, random))
        rows, described = look(features)
        if len(rows):
            yield described, (example.fifths > features.flats)[rows]


def train_first_look(
    examples: Iterable[Example], model: Model, epochs: int, random: Generator
) -> Arrays:
    samples = _samples(examples, model, lambda features: open_notes(features)[1:], random)
    return _fit("first_look", samples, (64,), epochs, dropout=0, rate=6e-3, decay=0.05)


def train_second_look(
    examples: Iterable[Example], model: Model, epochs: int, random: Generator
) -> Arrays:
    samples = _samples(
        examples, model, lambda features: first_look(features, model, _PLAIN_ODDS)[1:], random
    )
    return _fit("second_look", samples, (256, 64), epochs, dropout=0.1, rate=2e-3, decay=0.5)


def _fit(
    name: str,
    samples: Iterable[tuple[Floats32, Bools]],
    widths: Sequence[int],
    epochs: int,
    *,
    dropout: float,
    rate: float,
    decay: float,
) -> Arrays:
    """Fit a network to described notes, and to whether each has the sharper name."""
    halves = [
        (torch.from_numpy(rows).bfloat16(), torch.from_numpy(truth)) for rows, truth in samples
    ]
    inputs, sharper = map(torch.cat, zip(*halves, strict=True))
    del halves
    network = DenseNetwork(inputs.shape[1], *widths, 1, dropout=dropout)
    thinned = InputDropout(inputs.shape[1:], _INPUT_DROPOUT)

    def loss_of(rows: Tensor) -> Tensor:
        odds = network(thinned(inputs[rows]))[:, 0]
        return nn.functional.binary_cross_entropy_with_logits(odds, sharper[rows].float())

    plan = [torch.randperm(len(inputs)).split(1024) for _ in range(epochs)]
    fit_with_adamw(name, network, loss_of, plan, rate=rate, decay=decay)
    return network.arrays(name)


def train_idiom(
    examples: Iterable[Example], model: Model, epochs: int, random: Generator
) -> Arrays:
    """Fit the network that says where a lead sheet departs from the classical odds."""
    samples = []
    for example in examples:
        is_found = random.random() < _KEYS_FOUND
        keys = _found_keys(example, model) if is_found else _written_keys(example, random)
        features = _framed(example, model, keys)
        odds = classical_odds(features, model)
        rows, described, counts = idiom_features(features, odds)
        if len(rows):
            is_sharper = (example.fifths > features.flats)[rows]
            samples.append((described, odds[rows], is_sharper, counts ** (_REPEATS_WORTH - 1)))
    inputs, classical, sharper, weights = (
        torch.from_numpy(np.concatenate(column)).float() for column in zip(*samples, strict=True)
    )
    network = DenseNetwork(inputs.shape[1], 192, 1, dropout=0.3)
    thinned = InputDropout(inputs.shape[1:], _INPUT_DROPOUT)

    def loss_of(rows: Tensor) -> Tensor:
        odds = CLASSICAL_SHARE * classical[rows] + network(thinned(inputs[rows]))[:, 0]
        return nn.functional.binary_cross_entropy_with_logits(odds, sharper[rows], weights[rows])

    plan = [torch.randperm(len(inputs)).split(256) for _ in range(epochs)]
    fit_with_adamw("idiom", network, loss_of, plan, rate=5e-3, decay=1.5)
    return network.arrays("idiom")
