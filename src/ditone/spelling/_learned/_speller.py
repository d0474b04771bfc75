"""The `learned` method: sections and their keys, then the centre, then each note."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from ditone._arrays import Ints
from ditone._checks import check_choice
from ditone.inference._network import Model, shipped_model
from ditone.notes._columns import UNKNOWN
from ditone.spelling._learned._centres import find_centres
from ditone.spelling._learned._keys import Evidence, find_keys
from ditone.spelling._learned._names import sharper_odds
from ditone.spelling._learned._note_features import Frame, NoteFeatures
from ditone.spelling._learned._sections import KEYLESS
from ditone.spelling._learned._symbols import accompaniment, harmony_of, under_symbols
from ditone.spelling._learned._texture import Texture, texture_of
from ditone.spelling._learned._wolves import bare_chromatic_scale, without_wolves
from ditone.spelling._passage import Labeller, Labels, Passage

WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
_STYLES = ("auto", "classical", "popular")
_LONGEST_STRETCH = 100_000
# The confidence of a name that a rule gave against the networks' odds.
_RULED = 0.9
_EARLY = 0.05  # seconds by which a note may come before a landmark and still open its section


def configure(*, style: Literal["auto", "classical", "popular"] = "auto") -> Labeller:
    """Spell as the editions that the model was trained on do.

    Args:
        style: Spell as scores do, or as lead sheets do; auto goes by instruments and chord symbols.
    """
    return partial(_spell, style=check_choice("style", style, _STYLES))


def _spell(passage: Passage, style: str) -> Labels:
    model = shipped_model(WEIGHTS_FILE)
    is_popular = passage.setting.is_popular if style == "auto" else style == "popular"
    stretches = [spell_with(model, one, is_popular=is_popular) for one in _stretches(passage)]
    if len(stretches) == 1:
        return stretches[0]
    return Labels(*map(np.concatenate, zip(*stretches, strict=True)))


def _stretches(passage: Passage) -> Iterator[Passage]:
    """Cut what is longer than any movement at its longest pauses, to bound memory."""
    while len(passage) > _LONGEST_STRETCH:
        earliest = _LONGEST_STRETCH // 2
        end = earliest + 1 + int(np.diff(passage.onsets[earliest:_LONGEST_STRETCH]).argmax())
        yield passage[:end]
        passage = passage[end:]
    yield passage


def spell_with(model: Model, passage: Passage, *, is_popular: bool) -> Labels:
    texture, place, printed = _heard(passage)
    locked = _gathered(_whole_key_locks(passage), place, texture)
    anchors = np.where(locked == UNKNOWN, printed, locked)
    hints, modes = (
        _gathered_hints(column, place, texture) for column in (passage.keys, passage.modes)
    )
    evidence = Evidence(hints, modes, anchors, _landmarks(passage, place, texture), is_popular)
    keys = find_keys(texture, model, evidence)
    centres = find_centres(texture, model, keys, anchors)
    features = NoteFeatures(texture, Frame(centres.places, keys.signatures, keys.modes))
    flats, odds = features.flats, sharper_odds(features, model, locked, is_popular=is_popular)
    if passage.setting.chord_symbols:
        flats, odds = flats.copy(), odds.copy()
        flats[place], odds[place] = under_symbols(harmony_of(passage), flats[place], odds[place])
    fifths = without_wolves(texture, flats, odds, anchors)
    confidence = centres.certainty * keys.certainty
    confidence *= np.where(
        fifths == flats + 12 * (odds > 0), 1 / (1 + np.exp(-np.abs(odds))), _RULED
    )
    signatures, modes = keys.signatures, np.where(keys.modes == KEYLESS, UNKNOWN, keys.modes)
    is_open = ((hints == UNKNOWN) | (hints == 0)) & (anchors == UNKNOWN)
    if is_open.all() and (scale := bare_chromatic_scale(texture)) is not None:
        fifths, signatures, modes = scale, np.zeros_like(scale), evidence.modes
        confidence[:] = _RULED
    free = passage.locked == UNKNOWN
    return Labels(
        np.where(free, fifths[place], passage.locked),
        np.where(passage.keys == UNKNOWN, signatures[place], passage.keys),
        np.where(free, np.minimum(confidence[place], 1.0), 1.0),
        np.where(passage.modes == UNKNOWN, modes[place], passage.modes),
    )


def _heard(passage: Passage) -> tuple[Texture, Ints, Ints]:
    """The texture with any printed chords in it, each note's place there, and the chords' names."""
    if not passage.setting.chord_symbols:
        texture, place = texture_of(passage.midi, passage.onsets, passage.durations)
        return texture, place, np.full(len(texture), UNKNOWN)
    midi, onsets, durations, names = accompaniment(passage)
    midi, onsets = np.append(passage.midi, midi), np.append(passage.onsets, onsets)
    durations = np.append(passage.durations, durations)
    order = np.argsort(onsets, kind="stable")
    texture, place = texture_of(midi[order], onsets[order], durations[order])
    place = place[np.argsort(order)]
    return texture, place[: len(passage)], _gathered(names, place[len(passage) :], texture)


def _gathered(column: Ints, place: Ints, texture: Texture) -> Ints:
    """Doublings share a place; what is known of any of them holds there."""
    known = np.full(len(texture), UNKNOWN)
    if (column != UNKNOWN).any():
        np.maximum.at(known, place, column)
    return known


def _gathered_hints(column: Ints, place: Ints, texture: Texture) -> Ints:
    """The same for a hint, which a printed chord's notes take from the note before them."""
    if column.min() == column.max():
        return np.full(len(texture), column[0])
    known = _gathered(column, place, texture)
    own = np.full(len(texture), place.min())
    own[place] = place
    return known[np.maximum.accumulate(own)]


def _landmarks(passage: Passage, place: Ints, texture: Texture) -> Ints:
    if not passage.setting.landmarks:
        return place[:0]
    rows = passage.onsets.searchsorted(np.array(passage.setting.landmarks) - _EARLY)
    starts: Ints = texture.chord_starts[texture.chord[place[rows[rows < len(passage)]]]]
    return starts


def _whole_key_locks(passage: Passage) -> Ints:
    """The locks that name the key struck; a microtone's may name its neighbour instead."""
    if passage.locked.max() == UNKNOWN:
        return passage.locked
    return np.where((7 * passage.locked - passage.midi) % 12 == 0, passage.locked, UNKNOWN)
