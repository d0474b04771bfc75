"""Running a network in all twelve transpositions at once.

Pickles of a `LiveSpeller` from release 0.1 look for `Network` in this module.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ditone.inference._network import Floats32, Network

ROTATIONS = (np.arange(12)[:, None] + np.arange(12)) % 12
"""Row r lists the classes from class r onward."""

CLASS_STEPS = (np.arange(12) - np.arange(12)[:, None]) % 12
"""How far the class of each column lies above that of each row."""

# Fourier's basis for twelve classes, as six pairs of rows: the constant wave with the alternating
# one, and then each cosine with its sine. Transposing mixes no pair with another.
_ANGLES = np.arange(6)[:, None] * np.arange(12) * np.pi / 6
_WAVES = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1) / np.sqrt(6)
_WAVES[0] = np.array([[1, 1] * 6, [1, -1] * 6]) / np.sqrt(12)
_TO_WAVES = np.ascontiguousarray(_WAVES.swapaxes(1, 2), np.float32)
_FROM_WAVES = np.ascontiguousarray(_WAVES.reshape(12, 12).T, np.float32)


class Features(NamedTuple):
    """For each row, some chroma of twelve classes, and numbers that transposing leaves alone."""

    chroma: Floats32
    scalars: Floats32


def in_every_transposition(network: Network, features: Features) -> Floats32:
    """Run with each class in turn at the head of the chroma: rows x 12 x outputs."""
    rows, chroma_count, _ = features.chroma.shape
    weight, bias = network.first_layer
    waves = (features.chroma.reshape(-1, 12) @ _TO_WAVES).reshape(6, 1, rows, -1)
    first = _FROM_WAVES @ (waves @ _weights_on_waves(network, chroma_count)).reshape(12, -1)
    first += (features.scalars @ weight[chroma_count * 12 :] + bias).ravel()
    outputs = network.after_first_layer(first.reshape(12 * rows, -1))
    return outputs.reshape(12, rows, -1).swapaxes(0, 1)


@lru_cache(maxsize=8)
def _weights_on_waves(network: Network, chroma_count: int) -> Floats32:
    """The first layer, turned twelve ways, in Fourier's basis, where five sixths of it are zero."""
    on_chroma = network.first_layer[0][: chroma_count * 12].reshape(chroma_count, 12, -1)
    turned = on_chroma[:, CLASS_STEPS.T]
    both = _WAVES[:, None, :, :, None] * _WAVES[:, :, None, None, :]
    on_waves = np.tensordot(both, turned, ([3, 4], [1, 2])).swapaxes(2, 3)
    return np.ascontiguousarray(on_waves.reshape(6, 2, 2 * chroma_count, -1), np.float32)
