"""`Spelling`: what a speller gives and a writer takes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, final, overload

import numpy as np

from ditone import _hooks
from ditone._arrays import Bools, Floats, Ints, distinct_rows
from ditone._errors import DitoneError
from ditone._extras import require
from ditone.notes._columns import MODE_NAMES, UNKNOWN
from ditone.notes._notes import Notes, mode_column, number_column, piece_labels, whole_column

if TYPE_CHECKING:
    from ditone._files import StrPath
    from ditone.notations._equal_divisions import EdoName
    from ditone.pitch._array import PitchArray
    from ditone.pitch._keys import Key
    from ditone.pitch._note import Note
    from ditone.pitch._pitch import Pitch

SURE = 0.9
"""The confidence below which a name is doubtful."""

_BY_NOTE = ("notes", "fifths", "keys", "confidence", "modes", "_has_key")


@final
@dataclass(frozen=True, eq=False, repr=False)
class Spelling:
    """A name, a key signature and a confidence for each of `notes`, in their order.

    It is a sequence of `Note`s, with None for a drum. The columns are read-only.

    Args:
        notes: The notes that were spelled.
        fifths: Each name on the line of fifths (C is 0, G is 1), or `UNKNOWN` for a drum. A
            microtone has the position of the plain note that it inflects.
        keys: Each key signature, sharps positive; 0 where none was given or found.
        confidence: From 0 to 1, or NaN where the method has none.
        modes: The mode of each note's key: 0 for major, 1 for minor, or `UNKNOWN`. Without them,
            the modes of `notes` stand wherever their signatures do.
    """

    notes: Notes
    fifths: Ints
    keys: Ints
    confidence: Floats
    modes: Ints = field(default=None, kw_only=True)  # type: ignore[arg-type]

    def __post_init__(self) -> None:
        if not isinstance(self.notes, Notes):
            raise DitoneError(f"a Spelling takes Notes, not {type(self.notes).__name__}")
        count = len(self.notes)
        self._fill(
            self.notes,
            whole_column("fifths", self.fifths, count, UNKNOWN, 127),
            whole_column("keys", self.keys, count, UNKNOWN, 127),
            number_column("confidence", self.confidence, count, 0, 1, nan=True),
            None if self.modes is None else mode_column(self.modes, count),
        )

    def _fill(
        self, notes: Notes, fifths: Ints, keys: Ints, confidence: Floats, modes: Ints | None
    ) -> None:
        has_key = keys != UNKNOWN
        columns = (notes, fifths, keys * has_key, confidence, modes, has_key)
        self.__setstate__(dict(zip(_BY_NOTE, columns, strict=True)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_has_key" not in state:
            # Release 0.1 stored 0 for no key, which only a method without confidences could mean.
            found = (state["keys"] != 0) | ~np.isnan(state["confidence"])
            state["_has_key"] = found | (state["notes"].keys != UNKNOWN)
            state.pop("names", None)
        if state.get("modes") is None:
            notes = state["notes"]
            state["modes"] = np.where(notes.keys == state["keys"], notes.modes, UNKNOWN)
        for name in ("fifths", "keys", "confidence", "modes"):
            state[name] = np.asarray(state[name])
            state[name].flags.writeable = False
        vars(self).update(state)

    def __len__(self) -> int:
        return len(self.fifths)

    def __iter__(self) -> Iterator[Note | None]:
        return iter(self._as_notes)

    @overload
    def __getitem__(self, rows: int) -> Note | None: ...
    @overload
    def __getitem__(self, rows: slice | Sequence[int] | Ints | Bools) -> Spelling: ...
    def __getitem__(self, rows: Any) -> Note | Spelling | None:
        """One note; or for a slice, indices or a mask, the spelling of those notes."""
        if isinstance(rows, int | np.integer):
            return self._as_notes[rows]
        if isinstance(rows, str):
            raise TypeError(
                f"a spelling is indexed by note; for a column use .to_pandas()[{rows!r}]"
            )
        return spelled_rows(self, rows if isinstance(rows, slice) else np.asarray(rows))

    def __repr__(self) -> str:
        shown = " ".join(name or "-" for name in self._names[:12])
        return f"<Spelling of {len(self)} notes: {shown}{' ...' if len(self) > 12 else ''}>"

    def _repr_svg_(self) -> str | None:
        return _hooks.picture_of(self)

    @property
    def names(self) -> list[str]:
        """A new list of the scientific names (middle C is C4); empty for percussion."""
        return list(self._names)

    @cached_property
    def _names(self) -> list[str]:
        return note_names(self.notes, self.fifths)

    @cached_property
    def _as_notes(self) -> list[Note | None]:
        return self.pitches.to_notes()

    def to_pandas(self) -> Any:
        """A pandas DataFrame with a row for each note, which `spell` takes back.

        Its columns are those of a table, with `fifths`, `mode` and `velocity` besides.
        """
        pandas, notes = require("pandas", extra="pandas", purpose="to_pandas"), self.notes
        labels = piece_labels(notes)
        columns = {
            "piece": [labels[piece] for piece in notes.pieces.tolist()],
            "onset": notes.onsets,
            "duration": notes.durations,
            "midi": notes.midi,
            "cents": notes.cents,
            "name": [name or None for name in self._names],
            "fifths": pandas.arrays.IntegerArray(self.fifths.copy(), self.fifths == UNKNOWN),
            "key": self.keys,
            "mode": [MODE_NAMES[mode] for mode in self.modes.tolist()],
            "confidence": self.confidence,
            "part": notes.parts,
            "velocity": notes.velocities,
            "percussion": notes.percussion,
        }
        wanted = {
            "piece": notes.piece_names,
            "cents": notes.cents.any(),
            "percussion": notes.percussion.any(),
        }
        return pandas.DataFrame(
            {name: column for name, column in columns.items() if wanted.get(name, True)}
        )

    def write(self, path: StrPath, **options: Any) -> None:
        """Write the file `path` in the format that its suffix names, as `ditone.write` does.

        `options` are those of a new score, such as `metre="6/8"`.
        """
        _hooks.write(self, path, **options)

    @cached_property
    def key(self) -> Key | None:
        """The main key, with its mode if that is known; None if no key was given or found."""
        from ditone.pitch._keys import Key

        keyed = vars(self)["_has_key"] & ~self.notes.percussion
        if not keyed.any():
            return None
        keys, index = distinct_rows(self.keys[keyed], self.modes[keyed])
        signature, mode = keys[np.bincount(index).argmax()]
        return Key(signature, MODE_NAMES[mode])

    @cached_property
    def pitches(self) -> PitchArray:
        """The exact pitches; `NaP` for percussion."""
        from ditone.pitch._array import PitchArray

        distinct, index = _distinct_pitches(self.notes, self.fifths)
        return PitchArray(distinct)[index]


def known_keys(spelling: Spelling) -> Ints:
    """Each note's key signature, or `UNKNOWN` where none was given or found."""
    return np.where(vars(spelling)["_has_key"], spelling.keys, UNKNOWN)


def step_names(spelling: Spelling) -> dict[Pitch, EdoName]:
    """The ups and downs of each pitch; empty unless all are steps of the notes' equal division."""
    if not (divisions := spelling.notes.annotations.divisions):
        return {}
    from ditone.notations._equal_divisions import UpsAndDowns
    from ditone.notations._tone import MIDDLE_C

    edo, names = UpsAndDowns(divisions), {}
    for pitch in set(spelling.pitches[spelling.fifths != UNKNOWN]):
        step = Fraction((pitch.semitones - MIDDLE_C) * divisions, 12)
        if step.denominator > 1 or not pitch.is_tempered:
            return {}
        names[pitch] = edo.name(step.numerator, pitch.steps)
    return names


def unchecked_spelling(
    notes: Notes, fifths: Ints, keys: Ints, confidence: Floats, modes: Ints
) -> Spelling:
    """A spelling that takes over a speller's own columns, which need no checks or copies."""
    spelling = object.__new__(Spelling)
    spelling._fill(notes, fifths, keys, confidence, modes)
    return spelling


def with_key(spelling: Spelling, key: Key | None) -> Spelling:
    """The spelling with a main key that need not be that of most of its notes."""
    return _changed(spelling, key=key)


def with_notes(spelling: Spelling, notes: Notes) -> Spelling:
    """The same names and keys for the same notes in another form: retimed, say, or retuned."""
    return _changed(spelling, notes=notes)


def spelled_rows(spelling: Spelling, rows: slice | Ints | Bools) -> Spelling:
    """The spelling of some of the notes."""
    return _changed(spelling, **{name: vars(spelling)[name][rows] for name in _BY_NOTE})


def joined(spellings: Sequence[Spelling], notes: Notes) -> Spelling:
    """One spelling for `notes`, which are those of several spellings end to end."""
    columns = {
        name: np.concatenate([vars(one)[name] for one in spellings]) for name in _BY_NOTE[1:]
    }
    whole = object.__new__(Spelling)
    whole.__setstate__({"notes": notes, **columns})
    return whole


def _changed(spelling: Spelling, **checked: object) -> Spelling:
    state = {name: value for name, value in vars(spelling).items() if name in (*_BY_NOTE, "key")}
    copy = object.__new__(Spelling)
    copy.__setstate__(state | checked)
    return copy


def note_names(notes: Notes, fifths: Ints) -> list[str]:
    """The scientific name of each note at the given position; empty where that is unknown."""
    distinct, index = _distinct_pitches(notes, fifths)
    names = list(map(_name, distinct))
    return [names[which] for which in index.tolist()]


def _name(pitch: Pitch) -> str:
    from ditone.pitch._note import Note
    from ditone.pitch._pitch import NaP

    if pitch is NaP:
        return ""
    return pitch.format("scientific") if pitch.is_tempered else str(Note(pitch))


def _distinct_pitches(notes: Notes, fifths: Ints) -> tuple[list[Pitch], Ints]:
    """The few different pitches in a piece, and which of them each note has."""
    hundredths = np.rint(notes.midi * 10_000 + notes.cents * 100).astype(np.int64)
    rows, index = distinct_rows(hundredths, fifths)
    pitches = [_pitch(*row) for row in rows]
    if notes.pitches is not None:
        exact = np.flatnonzero((fifths == notes.fifths) & ~notes.pitches.is_nap)
        numbers: dict[Pitch, int] = {}
        index[exact] = [
            numbers.setdefault(one, len(rows) + len(numbers)) for one in notes.pitches[exact]
        ]
        pitches += numbers
    return pitches, index


@lru_cache(maxsize=4096)
def _pitch(hundredths_of_cents: int, fifths: int) -> Pitch:
    from ditone.pitch._pitch import NaP, Pitch

    if fifths == UNKNOWN:
        return NaP
    semitones = Fraction(hundredths_of_cents, 10_000)
    octaves = round((semitones - 7 * fifths) / 12)
    return Pitch.from_steps(4 * fifths + 7 * octaves, semitones)
