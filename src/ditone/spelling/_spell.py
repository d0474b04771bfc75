"""`spell`: any notes in, one passage at a time through a method, a `Spelling` out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ditone._arrays import Floats, Ints
from ditone.notes._columns import MODE_NUMBERS, UNKNOWN
from ditone.notes._notes import Notes, piece_rows
from ditone.notes._spelling import Spelling, unchecked_spelling, with_key
from ditone.pitch._keys import Key
from ditone.spelling._hints import given_key, key_columns, locked_column
from ditone.spelling._main_key import main_key
from ditone.spelling._methods import METHODS, configure_method
from ditone.spelling._passage import Labels, Passage
from ditone.spelling._setting import setting_of
from ditone.spelling._signatures import (
    believed_keys,
    believed_modes,
    carried_on,
    following_locks,
    on_side_of,
)
from ditone.spelling._sources import as_notes

KeyLike = int | str | Key | None


def spell(
    midi: Notes | ArrayLike,
    onsets: ArrayLike | None = None,
    durations: ArrayLike | None = None,
    method: str = "learned",
    key: int | str | Key | Sequence[int | str | Key | None] | Ints | None = None,
    parts: ArrayLike | None = None,
    *,
    locked: Sequence[Any] | Ints | None = None,
    **options: Any,
) -> Spelling:
    """`ditone.spell`, which explains the arguments, for key numbers or `Notes`."""
    label = configure_method(method, options)
    notes = as_notes(midi, onsets, durations, parts)
    hints, modes = (notes.keys, notes.modes) if key is None else key_columns(key, len(notes))
    locks = locked_column(locked, notes)
    fifths, keys, found_modes = np.full((3, len(notes)), UNKNOWN)
    confidence = np.full(len(notes), np.nan)
    counted_keys, counted_modes = hints.copy(), modes.copy()
    pieces, main = piece_rows(notes), given_key(key)
    is_mode_given = main is not None and main.mode is not None
    is_judged = len(pieces) == 1 and METHODS[method].finds_keys and not is_mode_given
    for piece in pieces:
        in_order = _in_order(notes, piece, hints, locks)
        rows = in_order[~notes.percussion[in_order]]
        if not len(rows):
            continue
        passage = _passage(notes, in_order, hints, modes, locks, weigh_keys=key is None)
        counted_keys[rows], counted_modes[rows] = passage.keys, passage.modes
        labels = label(passage)
        if not METHODS[method].reads_hints:
            labels = _moved_to_hints(labels, passage)
        fifths[rows] = labels.fifths
        keys[rows] = (
            passage.keys if labels.keys is None else following_locks(labels.keys, passage.locked)
        )
        found_modes[rows] = passage.modes if labels.modes is None else labels.modes
        confidence[rows] = np.nan if labels.confidence is None else labels.confidence
        if is_judged:
            main = main_key(passage, keys[rows], found_modes[rows]) or main
        if len(rows) < len(in_order):
            # Percussion takes the key in force around it.
            sources = carried_on(np.where(notes.percussion[in_order], UNKNOWN, in_order))
            keys[in_order], found_modes[in_order] = keys[sources], found_modes[sources]
        if keys[rows].min() == UNKNOWN:
            keys[in_order] = carried_on(keys[in_order])
    if (counted_keys != notes.keys).any() or (counted_modes != notes.modes).any():
        notes = notes.replace(keys=counted_keys, modes=counted_modes)
    if main is not None and main.mode is not None and MODE_NUMBERS[main.mode] == UNKNOWN:
        # A column has no number for a church mode, and neither major nor minor is true of one.
        found_modes[keys == main.signature] = UNKNOWN
    spelling = unchecked_spelling(notes, fifths, keys, confidence, found_modes)
    is_obeyed = main is not None and is_mode_given and (keys == main.signature).all()
    return with_key(spelling, main) if is_obeyed or is_judged else spelling


@dataclass(frozen=True)
class Speller:
    """The caller's choices for `spell`, to be applied to whatever notes a later stage finds.

    `locks` gives the names that some of those notes must keep.
    """

    method: str = "learned"
    key: KeyLike = None
    options: Mapping[str, Any] = field(default_factory=dict)
    ignores_keys: bool = False
    locks: Callable[[Notes], Ints] | None = None

    def spell(
        self, notes: Notes, *, keys: Ints | None = None, locked: Ints | None = None
    ) -> Spelling:
        """Spell notes. `keys`, a signature for each, count only if the caller gave no key."""
        if self.ignores_keys:
            notes = notes.replace(keys=None, modes=None)
        if self.locks is not None:
            locked = self.locks(notes)
        key = keys if self.key is None else self.key
        return spell(notes, method=self.method, key=key, locked=locked, **self.options)


def _in_order(notes: Notes, rows: Ints, hints: Ints, locks: Ints) -> Ints:
    """Sort on every column that a method sees, so that the order of the input cannot matter."""
    later, higher = _steps(notes, rows)
    if (np.where(later, later, higher) < 0).any():
        rows = rows[np.lexsort([notes.midi[rows], notes.onsets[rows]])]
        later, higher = _steps(notes, rows)
    # Only unisons need the other columns, which are slow to sort on.
    is_unison = np.zeros(len(rows), np.bool_)
    is_unison[1:] = (later == 0) & (higher == 0)
    is_unison[:-1] |= is_unison[1:]
    unisons = rows[is_unison]
    columns = (locks, hints, notes.durations, notes.parts, notes.cents, notes.midi, notes.onsets)
    in_order = rows.copy()
    in_order[is_unison] = unisons[np.lexsort([column[unisons] for column in columns])]
    return in_order


def _steps(notes: Notes, rows: Ints) -> tuple[Floats, Ints]:
    """How much later and higher each of these notes is than the one before."""
    onsets, midi = notes.onsets[rows], notes.midi[rows]
    return onsets[1:] - onsets[:-1], midi[1:] - midi[:-1]


def _passage(
    notes: Notes, piece: Ints, hints: Ints, modes: Ints, locks: Ints, *, weigh_keys: bool
) -> Passage:
    rows = piece[~notes.percussion[piece]]
    midi, parts = notes.midi[rows], notes.parts[rows]
    keys, modes = hints[rows], modes[rows]
    if weigh_keys and (keys != UNKNOWN).any():
        is_printed = notes.timeline is not None and notes.timeline.timing == "written"
        keys = believed_keys(midi, keys, parts, is_printed=is_printed)
        modes = believed_modes(midi, keys, np.where(keys == hints[rows], modes, UNKNOWN))
    return Passage(
        midi=midi,
        cents=notes.cents[rows],
        onsets=notes.onsets[rows],
        durations=notes.durations[rows],
        parts=parts,
        keys=following_locks(keys, locks[rows]),
        modes=modes,
        locked=locks[rows],
        setting=setting_of(notes, piece),
    )


def _moved_to_hints(labels: Labels, passage: Passage) -> Labels:
    """A method's names moved to the side of the key, with the locked ones put in."""
    fifths = on_side_of(passage.keys, labels.fifths)
    return labels._replace(fifths=np.where(passage.locked == UNKNOWN, fifths, passage.locked))
