"""What the training of every model has in common: networks, CRFs, the optimiser and storing."""

import itertools
import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
import torch
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits
from torch import Tensor, nn

Arrays = dict[str, NDArray[np.float32]]
Batch = TypeVar("Batch")

_WARM_UP_SHARE = 0.03
_MASK_COUNT = 509

log = logging.getLogger("training")
# bfloat16 is quicker where the processor has it, and far slower if not. Old PyTorch cannot say.
_CAPABILITIES = torch.cpu.get_capabilities() if hasattr(torch.cpu, "get_capabilities") else {}


def half_precision() -> torch.autocast:
    """A context in which matrix products take the quickest precision."""
    return torch.autocast("cpu", torch.bfloat16, enabled=_CAPABILITIES.get("avx512_bf16", False))


def seeded(seed: int, stage: int = 0) -> np.random.Generator:
    """Start a run, or one stage of it, so that it repeats exactly. Gives its random stream."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%X")
    # One thread makes the sums, and so the weights, the same whatever the number of cores.
    torch.set_num_threads(1)
    threadpool_limits(1)
    torch.manual_seed(seed + stage)
    return np.random.default_rng([seed, stage])


def store_weights(weights: Arrays, path: Path) -> None:
    """Write a model's arrays in 16 bits, as `load_weights` reads them."""
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(path, **{name: weights[name].astype(np.float16) for name in sorted(weights)})
    log.info("wrote %s", path)


class DenseNetwork(nn.Module):
    """The trainable twin of the package's `Network`."""

    def __init__(self, *widths: int, dropout: float = 0.0) -> None:
        super().__init__()
        self.layers = nn.ModuleList(nn.Linear(*pair) for pair in itertools.pairwise(widths))
        self.dropout = dropout

    def forward(self, inputs: Tensor) -> Tensor:
        with half_precision():
            return self.after_first_layer(self.layers[0](inputs)).float()

    def after_first_layer(self, values: Tensor) -> Tensor:
        for layer in self.layers[1:]:
            values = values.relu()
            if self.training and self.dropout:
                # One mask for a whole row of classes, drawn for a few rows only: it is quicker.
                shape = (64, *[1] * (values.dim() - 2), values.shape[-1])
                masks = (torch.rand(shape) > self.dropout).to(values.dtype) / (1 - self.dropout)
                values = values * masks[torch.randint(64, (len(values),))]
            values = layer(values)
        return values

    def arrays(self, name: str) -> Arrays:
        tensors = {}
        for number, layer in enumerate(self.layers):
            tensors |= {f"weight{number}": layer.weight.T, f"bias{number}": layer.bias}
        return arrays(name, **tensors)


class InputDropout:
    """Hides a share of each row's values, by masks that are drawn once, which is quicker."""

    def __init__(self, shape: Sequence[int], share: float) -> None:
        self._masks = (torch.rand(_MASK_COUNT, *shape) > share) / (1 - share)

    def __call__(self, rows: Tensor) -> Tensor:
        return rows * self._masks[torch.randint(_MASK_COUNT, (len(rows),))]


def arrays(name: str, **tensors: Tensor) -> Arrays:
    """Tensors as they will be stored: rounded to 16 bits, so later stages see what ships."""
    return {
        f"{name}.{key}": tensor.detach().half().float().contiguous().numpy()
        for key, tensor in tensors.items()
    }


def crf_loss(scores: Tensor, moves: Tensor, truth: Tensor, lengths: Tensor) -> Tensor:
    """The negative log likelihood of the true paths through linear-chain CRFs, summed.

    `scores` is chains x steps x states and `moves` chains x steps x from x to. Each chain is
    padded beyond its length.
    """
    live = torch.arange(scores.shape[1]) < lengths[:, None]
    chain, step = torch.arange(len(scores))[:, None], torch.arange(1, scores.shape[1])
    true_score = (scores.gather(2, truth[..., None])[..., 0] * live).sum()
    true_score += (moves[chain, step, truth[:, :-1], truth[:, 1:]] * live[:, 1:]).sum()
    peak = scores.detach().amax(dim=2, keepdim=True)
    likely = (scores - peak).clamp(min=-30).exp()
    totals, forward = [], None
    for factor, move in zip(likely.unbind(1), moves.exp().unbind(1), strict=True):
        forward = factor[:, None] if forward is None else (forward @ move) * factor[:, None]
        totals.append(forward.sum(dim=2, keepdim=True))
        forward = forward / totals[-1]
    return ((torch.cat(totals, dim=1).log() + peak)[..., 0] * live).sum() - true_score


def fit_with_adamw(
    name: str,
    model: nn.Module,
    loss_of: Callable[[Batch], Tensor],
    epochs: Sequence[Sequence[Batch]],
    *,
    rate: float,
    decay: float,
) -> None:
    """Minimise the loss over the batches of each epoch, with the weight `decay` on dense layers.

    The learning `rate` warms up briefly and then falls linearly to nothing. Parameters that are
    no layer's are tables of log odds, which have far to go and so learn ten times as fast.
    """
    dense = [p for key, p in model.named_parameters() if key.endswith("weight")]
    tables = [p for key, p in model.named_parameters() if not key.endswith(("weight", "bias"))]
    biases = [p for key, p in model.named_parameters() if key.endswith("bias")]
    groups = [
        {"params": dense, "weight_decay": decay},
        {"params": biases},
        {"params": tables, "lr": 10 * rate},
    ]
    optimizer = torch.optim.AdamW(groups, rate, weight_decay=0, fused=True)
    steps = sum(map(len, epochs))
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimizer, lambda step: min((step + 1) / (_WARM_UP_SHARE * steps), 1 - step / steps)
    )
    for number, batches in enumerate(epochs, 1):
        total = 0.0
        for batch in batches:
            loss = loss_of(batch)
            optimizer.zero_grad()
            loss.backward()
            nn.utils.clip_grad_norm_(model.parameters(), 1.0)
            optimizer.step()
            schedule.step()
            total += loss.item()
        log.info("%s: epoch %d of %d, loss %.4f", name, number, len(epochs), total / len(batches))
    model.eval()


def batches_by_length(
    lengths: NDArray[np.int64], budget: int, random: np.random.Generator
) -> list[list[int]]:
    """Chains of like length together, about `budget` steps a batch, the batches shuffled."""
    batches: list[list[int]] = [[]]
    for chain in np.argsort(lengths * random.uniform(0.8, 1.25, len(lengths))).tolist():
        if len(batches[-1]) * lengths[chain] > budget:
            batches.append([])
        batches[-1].append(chain)
    return [batches[number] for number in random.permutation(len(batches))]


def padded(values: Tensor, lengths: Tensor) -> Tensor:
    """Rows of chains laid end to end, as chains x steps; a short chain repeats its last row."""
    steps = torch.minimum(torch.arange(int(lengths.max())), lengths[:, None] - 1)
    return values[(lengths.cumsum(0) - lengths)[:, None] + steps]


def joined(chains: Sequence[Sequence[NDArray[np.generic]]]) -> tuple[list[Tensor], Tensor]:
    """Each column of the chains laid end to end, and the chains' lengths."""
    columns = [torch.from_numpy(np.concatenate(column)) for column in zip(*chains, strict=True)]
    columns = [column.float() if column.is_floating_point() else column for column in columns]
    return columns, torch.tensor([len(chain[0]) for chain in chains])
