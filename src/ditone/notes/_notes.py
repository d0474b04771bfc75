"""`Notes`: what every reader gives and every speller takes."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ditone._arrays import Bools, Floats, Ints, distinct_values, rows_by_value
from ditone._checks import bad_value, quoted
from ditone._errors import DitoneError
from ditone._limits import check_note_count
from ditone.notations._tone import natural_height, round_inward
from ditone.notes._annotations import Annotations
from ditone.notes._columns import MAJOR, MINOR, UNKNOWN
from ditone.notes._timeline import Timeline

if TYPE_CHECKING:
    from ditone.pitch._array import PitchArray
    from ditone.pitch._pitch import Pitch

MELODY_NOTE_SECONDS = 0.5
_MAX_SECONDS = 1e12
_DETAILS = ("piece_names", "part_details", "timeline", "title", "annotations")

# Column: its default, lowest value and highest value.
_WHOLE_COLUMNS = {
    "parts": (1, -(2**31), 2**31),
    "velocities": (80, 0, 127),
    "fifths": (UNKNOWN, UNKNOWN, 127),
    "keys": (UNKNOWN, UNKNOWN, 127),
    "pieces": (0, 0, 2**31),
}
_COLUMNS = ("midi", "onsets", "durations", "cents", "percussion", "modes", *_WHOLE_COLUMNS)


class Part(NamedTuple):
    """What is known of a part.

    Args:
        name: The name of the instrument or track.
        program: Its MIDI program, counted from 0.
        track: Its track in the MIDI file, counted from 0.
        channel: Its MIDI channel, counted from 0.
    """

    name: str = ""
    program: int | None = None
    track: int | None = None
    channel: int | None = None


@final
class Notes:
    """Notes as read-only columns of equal length, in any order.

    One value stands for a whole column. A column of whole numbers has `UNKNOWN` for a gap.

    Args:
        midi: Key numbers; middle C is 60. A fraction is split into the nearest key and `cents`.
        onsets: Seconds. Without them the notes are a melody, each after the one before.
        durations: Seconds. Without them each note lasts until the next begins.
        cents: How far above its key each note sounds.
        percussion: True for a drum, whose key number chooses a sound and not a pitch.
        parts: The number of each note's part; 1 by default.
        velocities: From 0 to 127; 80 by default.
        fifths: The name that the source wrote, on the line of fifths (C is 0, G is 1).
        keys: The key signature that the source wrote, sharps positive and flats negative.
        modes: The mode that the source wrote: 0 for major and 1 for minor.
        pieces: For a corpus, each note's piece, as an index of `piece_names`.
        piece_names: The name of each piece.
        part_details: A `Part` for each part's number.
        timeline: The source's tempos, metres and key signatures.
        title: The name of the music.
        annotations: The source's lyrics, pedals, markers, chord symbols and credits.
        pitches: An exact pitch, such as a just one, for each note, or `NaP` where it has none.
            It overrides that note's `midi`, `cents` and `fifths`, and no speller renames it.

    >>> notes = Notes([60, 64, 67.25], onsets=0, durations=2)
    >>> notes.midi.tolist(), notes.cents.tolist()
    ([60, 64, 67], [0.0, 0.0, 25.0])
    """

    midi: Ints
    onsets: Floats
    durations: Floats
    cents: Floats
    percussion: Bools
    parts: Ints
    velocities: Ints
    fifths: Ints
    keys: Ints
    modes: Ints
    pieces: Ints
    piece_names: tuple[str, ...]
    part_details: Mapping[int, Part]
    timeline: Timeline | None
    title: str
    # The defaults serve the pickles of release 0.1.
    annotations: Annotations = Annotations()
    pitches: PitchArray | None = None

    def __init__(
        self,
        midi: ArrayLike,
        onsets: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        *,
        cents: ArrayLike | None = None,
        percussion: ArrayLike | None = None,
        parts: ArrayLike | None = None,
        velocities: ArrayLike | None = None,
        fifths: ArrayLike | None = None,
        keys: ArrayLike | None = None,
        modes: ArrayLike | None = None,
        pieces: ArrayLike | None = None,
        piece_names: Sequence[str] = (),
        part_details: Mapping[int, Part] | None = None,
        timeline: Timeline | None = None,
        title: str = "",
        annotations: Annotations | None = None,
        pitches: Iterable[Any] | None = None,
    ) -> None:
        heights = number_column("midi", midi, None, -0.5, 127.5)
        count = len(heights)
        check_note_count(count, title or "notes")
        columns: dict[str, NDArray[Any]] = {}
        columns["midi"] = np.maximum(np.ceil(heights - 0.5), 0).astype(np.int64)
        columns["cents"] = (heights - columns["midi"]) * 100
        if columns["cents"].any():
            columns["cents"] = columns["cents"].round(9)
        if cents is not None:
            columns["cents"] += number_column("cents", cents, count, -12800, 12800)
        columns["onsets"], columns["durations"] = _times(onsets, durations, count)
        columns["percussion"] = np.zeros(count, np.bool_)
        if percussion is not None:
            columns["percussion"] = number_column("percussion", percussion, count, 0, 1) != 0
        given = (parts, velocities, fifths, keys, pieces)
        for (name, (default, low, high)), values in zip(_WHOLE_COLUMNS.items(), given, strict=True):
            if values is None:
                columns[name] = np.full(count, default, np.int64)
            else:
                columns[name] = whole_column(name, values, count, low, high)
        columns["modes"] = np.full(count, UNKNOWN) if modes is None else mode_column(modes, count)
        if not isinstance(annotations, Annotations | None):
            raise bad_value("annotations", annotations, "those of other Notes, or None")
        details = (
            tuple(piece_names),
            dict(part_details or {}),
            timeline,
            title,
            annotations or Annotations(),
        )
        exact = {"pitches": None if pitches is None else _exact_pitches(pitches, columns)}
        self.__setstate__(columns | exact | dict(zip(_DETAILS, details, strict=True)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name in _COLUMNS:
            state[name].flags.writeable = False
        vars(self).update(state)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Notes cannot be changed; use replace({name}=...)")

    def __len__(self) -> int:
        return len(self.midi)

    def __repr__(self) -> str:
        return f"<Notes: {len(self)} notes{f' of {self.title!r}' if self.title else ''}>"

    def __getitem__(self, rows: slice | Sequence[int] | Ints | Bools) -> Notes:
        """The notes chosen by a slice, by indices or by a mask."""
        if isinstance(rows, int | np.integer):
            raise TypeError("Notes takes a slice, indices or a mask; for one value, index a column")
        names = _COLUMNS if self.pitches is None else (*_COLUMNS, "pitches")
        return self._with({name: getattr(self, name)[rows] for name in names})

    def replace(self, **changes: Any) -> Notes:
        """A copy with some columns or details changed; None in `changes` restores a default.

        A note that gets another key, cents or name loses its exact pitch, and notes that get other
        times are no longer exactly as a score wrote them.
        """
        state = vars(self) | changes
        retimed = "timeline" not in changes and not changes.keys().isdisjoint(
            ("onsets", "durations")
        )
        if retimed and self.timeline is not None and self.timeline.timing == "written":
            state["timeline"] = dataclasses.replace(self.timeline, timing="sequenced")
        if self.pitches is None or "pitches" in changes:
            return Notes(**state)
        del state["pitches"]
        copy = Notes(**state)
        kept = (copy.midi == self.midi) & (copy.cents == self.cents) & (copy.fifths == self.fifths)
        if kept.all():
            return copy._with({"pitches": self.pitches})
        pairs = zip(self.pitches, kept.tolist(), strict=True)
        return with_pitches(copy, [pitch if is_kept else "NaP" for pitch, is_kept in pairs])

    def split(self) -> list[Notes]:
        """One `Notes` for each piece, with the piece's name as its title."""
        names = dict(enumerate(self.piece_names))
        return [
            self[rows]._with({"title": names.get(int(self.pieces[rows[0]]), self.title)})
            for rows in piece_rows(self)
        ]

    def _with(self, checked: dict[str, Any]) -> Notes:
        copy = object.__new__(Notes)
        copy.__setstate__(vars(self) | checked)
        return copy


def with_pitches(notes: Notes, pitches: Iterable[Any]) -> Notes:
    """The notes with these exact pitches, and the keys, cents and names that go with them.

    >>> notes = with_pitches(Notes([0, 67]), ["E{-1}5", "NaP"])
    >>> notes.midi.tolist(), notes.cents.round(1).tolist(), notes.fifths[0].item()
    ([64, 67], [-13.7, 0.0], 4)
    """
    return notes.replace(pitches=pitches)


def piece_rows(notes: Notes) -> list[Ints]:
    """The row numbers of each piece that has notes."""
    return rows_by_value(notes.pieces)


def piece_labels(notes: Notes) -> dict[int, str]:
    """A label for each piece, all different so that no two pieces read back as one."""
    labels: dict[str, int] = {}
    for piece in distinct_values(notes.pieces):
        label = notes.piece_names[piece].strip() if piece < len(notes.piece_names) else str(piece)
        while label in labels:
            label += f" ({piece + 1})"
        labels[label] = piece
    return {piece: label for label, piece in labels.items()}


def _exact_pitches(pitches: Iterable[Any], columns: dict[str, NDArray[Any]]) -> PitchArray | None:
    """The pitches as an array, or None if all are `NaP`; `columns` are made to agree with them."""
    from ditone.pitch._array import PitchArray, distinct_pitches

    exact, count = PitchArray(pitches), len(columns["midi"])
    if exact.shape != (count,):
        raise DitoneError(f"pitches: {exact.size} values for {count} notes; expected one a note")
    rows = np.flatnonzero(~exact.is_nap)
    if not len(rows):
        return None
    known, index = distinct_pitches(exact[rows])
    keys, cents, fifths = np.array(list(map(_key_cents_and_fifths, known)))[index].T
    if (beyond := (keys < 0) | (keys > 127)).any():
        row = int(rows[beyond.argmax()])
        raise bad_value(f"pitches[{row}]", exact[row], "a pitch within MIDI keys 0 to 127")
    columns["midi"][rows] = keys
    columns["cents"][rows] = np.round(cents - 100 * keys, 9)
    columns["fifths"][rows] = fifths
    return exact


@lru_cache(maxsize=4096)
def _key_cents_and_fifths(pitch: Pitch) -> tuple[float, float, float]:
    """The key of a pitch's plain name, its own height, and that name on the line of fifths."""
    key = natural_height(pitch.steps) + round_inward(pitch.alteration)
    return float(key), float(pitch.cents), float(pitch.from_steps(pitch.steps, key).fifths)


def _times(
    onsets: ArrayLike | None, durations: ArrayLike | None, count: int
) -> tuple[Floats, Floats]:
    """Onsets and durations; where one is missing, each note lasts until the next begins."""
    if onsets is None:
        given = MELODY_NOTE_SECONDS if durations is None else durations
        lengths = number_column("durations", given, count, 0, _MAX_SECONDS)
        return np.cumsum(lengths) - lengths, lengths
    starts = number_column("onsets", onsets, count, -_MAX_SECONDS, _MAX_SECONDS)
    if durations is not None:
        return starts, number_column("durations", durations, count, 0, _MAX_SECONDS)
    moments, moment = np.unique(starts, return_inverse=True)
    gaps = np.diff(moments)
    return starts, np.append(gaps, gaps[-1] if len(gaps) else MELODY_NOTE_SECONDS)[moment]


def number_column(
    name: str, values: ArrayLike, count: int | None, low: float, high: float, *, nan: bool = False
) -> Floats:
    """A new column of `count` numbers from `low` to `high`; `nan` allows NaN among them."""
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise _not_flat(name, values) from None
    if column.ndim == 0 and count is not None:
        column = np.full(count, column)
    if column.ndim != 1:
        raise _not_flat(name, values)
    if count is not None and len(column) != count:
        raise DitoneError(f"{name}: {len(column)} values for {count} notes; expected one a note")
    outside = (column < low) | (column > high) if nan else ~((column >= low) & (column <= high))
    if outside.any():
        row, span = int(outside.argmax()), f"from {int(low):g} to {int(high):g}"
        raise DitoneError(f"{name}[{row}] is {column[row]:g}; expected a number {span}")
    return column


def _not_flat(name: str, values: object) -> DitoneError:
    message = f"{name}: expected a flat list of numbers, not {quoted(values)}"
    hint = "; middle C is 60, and the notes of a chord share a value in onsets"
    return DitoneError(message + hint if name == "midi" else message)


def whole_column(name: str, values: ArrayLike, count: int, low: int, high: int) -> Ints:
    """A new column of `count` whole numbers from `low` to `high`."""
    column = number_column(name, values, count, low, high)
    whole = column.astype(np.int64)
    if (whole != column).any():
        row = int((whole != column).argmax())
        raise DitoneError(f"{name}[{row}] is {column[row]:g}; expected a whole number")
    return whole


def mode_column(values: ArrayLike, count: int) -> Ints:
    """A new column of `count` modes."""
    modes = whole_column("modes", values, count, UNKNOWN, MINOR)
    if (is_wrong := (modes != UNKNOWN) & (modes < MAJOR)).any():
        row = int(is_wrong.argmax())
        raise bad_value(f"modes[{row}]", modes[row], "0, 1 or UNKNOWN")
    return modes
