"""Fitting the weights that choose between a signature and its enharmonic twin."""

from collections.abc import Iterable

import numpy as np
import torch
from torch import Tensor, nn

from ditone.spelling._learned._sides import readings_of, side_features
from ditone.spelling._passage import span_edges
from training.fitting import Arrays, arrays, fit_with_adamw
from training.speller.examples import Example

# Chosen by cross-validation on the training pieces.
_SHRINKAGE = 0.6


def train_sides(examples: Iterable[Example]) -> Arrays:
    """A logistic regression on the reading that has the most notes under the right signature."""
    described, truths = [], []
    for example in examples:
        edges = span_edges(example.signatures % 12)
        signatures = example.signatures[edges[:-1]]
        readings = readings_of(signatures, np.zeros(len(signatures), np.bool_))
        described.append(side_features(example.texture, edges, readings, example.modes[edges[:-1]]))
        right = (readings.repeat(np.diff(edges), axis=1) == example.signatures).sum(axis=1)
        truths.append(right == right.max())
    features, is_true = torch.from_numpy(np.array(described)), torch.from_numpy(np.array(truths))
    model = nn.Module()
    model.weights = nn.Parameter(torch.zeros(features.shape[2]))

    def loss_of(_: int) -> Tensor:
        scores = (features.float() @ model.weights).log_softmax(dim=1)
        loss = -scores.masked_fill(~is_true, -torch.inf).logsumexp(dim=1).sum()
        return loss + _SHRINKAGE * model.weights.square().sum()

    fit_with_adamw("side", model, loss_of, [range(300)], rate=1e-2, decay=0)
    return arrays("side", weights=model.weights)
