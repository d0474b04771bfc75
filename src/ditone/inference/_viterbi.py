"""The Viterbi and forward-backward algorithms, over a sequence that is in one state at each step.

Scores are logarithms that need not be normalised: higher is likelier, and a cost is a negative
score. Both functions take:

- `scores`, steps x states: how well each state suits each step. There is at least one step.
- `transitions`, from x to: the score of going from one state to the next.
- `table_at`, only where the transitions differ from step to step. They are then tables x from x
  to, and `table_at[t]` says which table leads into step t. Its first value is not used.
"""

import numpy as np

from ditone._arrays import Floats, Ints

# No factor counts for less than e to this power, so that rescaling every few steps is enough to
# keep a product from underflowing.
_LOG_FLOOR = -30.0
_RESCALE_EVERY = 8


def viterbi(
    scores: Floats,
    transitions: Floats,
    table_at: Ints | None = None,
    *,
    stay_on_ties: bool = False,
) -> Ints:
    """The state at each step of the likeliest sequence. A score of minus infinity forbids.

    Of equally good states to come from, the lowest is taken, or with `stay_on_ties` the same one.

    >>> scores = np.array([[3.0, 0], [0, 1], [3, 0], [0, 3], [0, 3]])
    >>> viterbi(scores, -1 + np.eye(2)).tolist()
    [0, 0, 0, 1, 1]
    """
    tables = [transitions] * len(scores) if table_at is None else _chosen(transitions, table_at)
    best = np.empty_like(scores)
    best[0] = scores[0]
    for step in range(1, len(scores)):
        best[step] = (best[step - 1, :, None] + tables[step]).max(axis=0) + scores[step]
    path = [best[-1].argmax()]
    for step in range(len(scores) - 1, 0, -1):
        state = path[-1]
        arrivals = best[step - 1] + tables[step][:, state]
        before = arrivals.argmax()
        path.append(state if stay_on_ties and arrivals[state] == arrivals[before] else before)
    return np.array(path[::-1], np.int64)


def forward_backward(scores: Floats, transitions: Floats, table_at: Ints | None = None) -> Floats:
    """The probability of each state at each step, given all steps: steps x states.

    >>> scores = np.log([[0.9, 0.1], [0.5, 0.5]])
    >>> forward_backward(scores, np.log([[0.8, 0.2], [0.2, 0.8]])).round(2).tolist()
    [[0.9, 0.1], [0.74, 0.26]]
    """
    if table_at is None:
        transitions, table_at = transitions[None], np.zeros(len(scores), np.int64)
    likely, onward = _exponentials(scores, (1,)), _exponentials(transitions, (1, 2))
    # One loop runs both passes side by side, since a step costs little more than its call.
    kinds, states, _ = onward.shape
    tables = np.zeros((kinds, kinds, 2 * states, 2 * states))
    tables[:, :, :states, :states] = onward[:, None]
    tables[:, :, states:, states:] = onward.swapaxes(1, 2)
    chosen = _chosen(tables.reshape(-1, *tables.shape[2:]), kinds * table_at[1:] + table_at[:0:-1])
    passes = _forward(np.concatenate([likely, likely[::-1]], axis=1), chosen)
    # Both passes have counted each step's own score.
    joint = passes[:, 0] * passes[::-1, 1] / likely
    joint /= joint.sum(axis=1, keepdims=True)
    return joint


def _chosen(tables: Floats, table_at: Ints) -> list[Floats]:
    """The table of each step, without copying any."""
    views = list(tables)
    return [views[index] for index in table_at.tolist()]


def _exponentials(scores: Floats, axes: tuple[int, ...]) -> Floats:
    below_best: Floats = scores - scores.max(axis=axes, keepdims=True)
    return np.exp(np.maximum(below_best, _LOG_FLOOR))


def _forward(likely: Floats, tables: list[Floats]) -> Floats:
    """Steps x 2 x states: in each half of `likely`, the odds given the steps up to its own."""
    halves, previous = likely.reshape(len(likely), 2, -1), likely[0]
    for step, (row, table) in enumerate(zip(likely[1:], tables, strict=True), 1):
        row *= previous.dot(table)
        if step % _RESCALE_EVERY == 0:
            halves[step] /= halves[step].sum(axis=1, keepdims=True)
        previous = row
    halves /= halves.sum(axis=2, keepdims=True)
    return halves
