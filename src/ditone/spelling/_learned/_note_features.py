"""What the note networks are told about a note: its harmony, its line and its place in the key.

A note has two rival names, on either side of its centre. The flatter is its `flat`, and the sharper
lies twelve fifths above. Chroma vectors are rotated so that the note's own class comes first.
"""

from typing import NamedTuple

import numpy as np

from ditone._arrays import Bools, Floats, Ints
from ditone.inference._network import Floats32
from ditone.notes._columns import MINOR, spell_from
from ditone.spelling._learned._network import ROTATIONS
from ditone.spelling._learned._texture import BASSES, COUNTS, LENGTHS, Texture, Windows, shares
from ditone.spelling._passage import span_edges

# The numbers here only scale and space the networks' inputs. Changing one calls for retraining.
_WINDOWS = Windows.around({COUNTS: (4, 12, 32, 100, 400), BASSES: (6, 20)})
_CHORDS = np.array([-2, -1, 0, 1, 2, 3])
_STEPS = np.array([-12, -7, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 12])
_NEAR_STEPS = slice(5, 10)
_AROUND = np.arange(-6, 7)[:, None]
_DRIFT_REACH = np.array([-60, -16, 16, 60])
_MELODY_REACH = np.array([-2, -1, 1, 2])  # in notes, a repeated one counting once
_LEAP = 8  # semitones, beyond which all steps are alike
_NAMED_WINDOWS = Windows.around({COUNTS: (6, 24, 100, 1_000_000)})
_PARTS_OF_A_NAME = 16  # a doubtful name lies between its rivals, in so many steps
# For each class above a note's own, the place on the line of fifths that favours neither of the
# note's names, counted from the flatter.
_NEUTRAL = (np.arange(12) + 6 * np.sign(6 - np.arange(12))).astype(np.float32)
# Thermometer coding of the flatter name's distance from the centre, from the signature and from C:
# a column for each step, which rises from -1/2 to 1/2.
_RANGES = (range(2, 10), range(-4, 12), range(-14, 6))
_THERMOMETER_STEPS = np.concatenate(_RANGES, dtype=np.float32) + 0.5
_THERMOMETER_OF_STEP = np.arange(3).repeat([len(steps) for steps in _RANGES])

_CLASSES = np.eye(12, dtype=np.float32)
_TURNS = np.ascontiguousarray(_CLASSES[ROTATIONS].transpose(0, 2, 1))


class Frame(NamedTuple):
    """For each note of a texture: the centre of its surroundings, its signature and its mode."""

    centres: Floats
    signatures: Ints
    modes: Ints


class NoteFeatures:
    """Describes any notes of one texture in one frame."""

    def __init__(self, texture: Texture, frame: Frame) -> None:
        self.texture = texture
        self._frame = frame
        self.flats = spell_from(texture.midi, np.floor(frame.centres).astype(np.int64) - 11)
        self.above_flat = frame.centres - self.flats
        chords = len(texture.bass)
        # Each chord's classes: 1 where struck, 1/2 where only held, with silence at both ends.
        size, struck = (chords + 2) * 12, (texture.chord + 1) * 12 + texture.classes
        changes = np.bincount(struck, minlength=size)
        changes -= np.bincount((texture.release + 1) * 12 + texture.classes, minlength=size)
        self._sounding = (changes.reshape(-1, 12).cumsum(axis=0) > 0) * np.float32(0.5)
        self._sounding.put(struck, 1)
        # Notes by key and then by time, to find the nearest note at any interval by bisection.
        self._by_key = texture.midi.astype(np.int8).argsort(kind="stable")
        self._codes = (texture.midi * chords + texture.chord)[self._by_key]

    @property
    def tonics(self) -> Ints:
        """The tonic of each note's key, on the line of fifths."""
        tonics: Ints = self._frame.signatures + 3 * (self._frame.modes == MINOR)
        return tonics

    def in_scale(self, names: Ints) -> Bools:
        """Which of a name for each note belong to the scale of its signature."""
        is_near: Bools = np.abs(names - self._frame.signatures - 2) <= 3
        return is_near

    def describe(self, rows: Ints) -> Floats32:
        """A note's harmony, and then its line."""
        return np.concatenate([self._harmony(rows), *self._line(rows)], axis=1, dtype=np.float32)

    def describe_melody(self, rows: Ints) -> Floats32:
        """What even a bare melody shows of a note: its line, and the steps to and from it."""
        texture = self.texture
        runs = span_edges(texture.midi)
        others = runs.searchsorted(rows, side="right")[:, None] - 1 + _MELODY_REACH
        is_there = (others >= 0) & (others < len(runs) - 1)
        others = runs[:-1].take(others, mode="clip")
        # Among chords, the next note is no step of a melody.
        is_alone = (np.diff(texture.chord_starts) == 1)[texture.chord]
        is_there &= is_alone[others] & is_alone[rows, None]
        steps = (texture.midi[others] - texture.midi[rows, None]).clip(-_LEAP, _LEAP)
        kinds = (steps[:, :, None] == np.arange(-_LEAP, _LEAP + 1)) & is_there[:, :, None]
        columns = [*self._line(rows), kinds.reshape(len(rows), -1)]
        return np.concatenate(columns, axis=1, dtype=np.float32)

    def describe_names(self, rows: Ints, odds: Floats) -> Floats32:
        """How the notes around are named, class by class, if `odds` favour the sharper names."""
        texture = self.texture
        sharper = np.rint(_PARTS_OF_A_NAME / 2 * (1 + np.tanh(odds / 2)))
        totals = np.zeros((len(texture) + 1, 12), np.int32)
        cells = np.arange(12, totals.size, 12) + texture.classes
        totals.put(cells, _PARTS_OF_A_NAME * self.flats + 12 * sharper)
        chord = texture.chord[rows]
        starts, ends = texture.chord_starts[chord], texture.chord_starts[chord + 1]
        turns = _TURNS.take(texture.classes[rows], axis=0)
        counts, names = (
            _NAMED_WINDOWS.sums(running[None], starts, ends) @ turns
            for running in (texture.totals[COUNTS], totals.cumsum(axis=0, out=totals))
        )
        neutral = self.flats[rows, None, None].astype(np.float32) + _NEUTRAL
        leanings = (names / _PARTS_OF_A_NAME - counts * neutral) / (6 * counts + 3)
        described: Floats32 = leanings.reshape(len(rows), -1).clip(-2, 2)
        return described

    def _line(self, rows: Ints) -> list[Floats | Floats32]:
        return [*self._voice_leading(rows), self._shape(rows), *self._place(rows)]

    def _harmony(self, rows: Ints) -> Floats32:
        texture = self.texture
        chord, release = texture.chord[rows], texture.release[rows]
        starts, ends = texture.chord_starts[chord], texture.chord_starts[chord + 1]
        lengths = texture.totals[LENGTHS]
        during = lengths.take(texture.chord_starts[release], axis=0) - lengths.take(ends, axis=0)
        chords = np.concatenate([chord[:, None] + _CHORDS, release[:, None]], axis=1)
        basses = 7 * texture.bass.take(chords[:, 2::4], mode="clip") % 12
        chroma = [
            _WINDOWS.shares(texture, starts, ends),
            shares(during[:, None].astype(np.float32)),
            self._sounding.take(chords + 1, axis=0, mode="clip"),
            _CLASSES.take(basses, axis=0),
        ]
        turned = np.concatenate(chroma, axis=1) @ _TURNS.take(texture.classes[rows], axis=0)
        return turned.reshape(len(rows), -1)

    def _voice_leading(self, rows: Ints) -> list[Floats]:
        """How near the nearest earlier and later note at each interval is, if there is one."""
        texture = self.texture
        keys, chord = texture.midi[rows, None] + _STEPS, texture.chord[rows, None]
        codes = keys * len(texture.bass) + chord
        at = self._codes.searchsorted(codes)
        later = at + (self._codes.take(at, mode="clip") == codes)
        places = np.concatenate([at - 1, later], axis=1).reshape(len(rows), 2, -1)
        nearest = self._by_key.take(places, mode="clip")
        found = (texture.midi[nearest] == keys[:, None]) & (places >= 0) & (places < len(texture))
        chords_away = np.abs(texture.chord[nearest] - chord[:, None])
        near, found_near = nearest[:, :, _NEAR_STEPS], found[:, :, _NEAR_STEPS]
        length, lengths = texture.durations[rows, None, None], texture.durations[near]
        time_away = np.abs(texture.onsets[near] - texture.onsets[rows, None, None])
        time_away[:, 0] /= lengths[:, 0]
        time_away[:, 1] /= length[:, 0]
        nearness = found_near / np.maximum(time_away, 1)
        features = [
            found / np.maximum(chords_away, 1),
            nearness,
            found_near * 6 / (5 + chords_away[:, :, _NEAR_STEPS]),
            nearness * (lengths - length) / (lengths + length),
        ]
        return [feature.reshape(len(rows), -1) for feature in features]

    def _shape(self, rows: Ints) -> Floats:
        texture = self.texture
        midi, chord = texture.midi[rows], texture.chord[rows]
        start, end = texture.chord_starts[chord], texture.chord_starts[chord + 1]
        above = midi - texture.midi.take(rows + _AROUND, mode="clip")
        columns = [
            np.log(texture.durations[rows]) / 3,
            *np.minimum([texture.release[rows] - chord, end - start], 8) / 4,
            midi == texture.bass[chord],
            rows == end - 1,
            above.sum(axis=0) / (16 * len(above)),
            *np.minimum([-above.min(axis=0), above.max(axis=0)], 12) / 12,
            *np.log1p(np.minimum([start, len(texture) - end], 400)) / 6,
        ]
        return np.array(columns).T

    def _place(self, rows: Ints) -> list[Floats | Floats32]:
        """Where the flatter name lies, where the centre drifts, and whether the key is minor."""
        centres, signatures, modes = self._frame
        flats = self.flats[rows]
        distances = np.array([self.above_flat[rows], signatures[rows] - flats, flats], np.float32)
        steps = distances[_THERMOMETER_OF_STEP].T - _THERMOMETER_STEPS
        drift = centres.take(rows[:, None] + _DRIFT_REACH, mode="clip") - centres[rows, None]
        return [steps.clip(-0.5, 0.5), (drift / 4).clip(-1.5, 1.5), modes[rows, None] == MINOR]
