"""The odds between a note's two rival names: by networks, the idiom, its neighbours and locks."""

import numpy as np

from ditone._arrays import Floats, Ints
from ditone.inference._network import Floats32, Model, in_batches
from ditone.notes._columns import UNKNOWN
from ditone.spelling._learned._note_features import NoteFeatures
from ditone.spelling._learned._texture import Texture
from ditone.spelling._passage import span_edges

# The figures below were set by trial on the development corpora.
# A note this near its centre, in fifths, takes the nearer name without asking a network. The first
# is for a name outside the scale of the signature, and the second for one inside it.
_CERTAIN_WITHIN = np.array([3.0, 4.2])
_ODDS_A_FIFTH = 2.0
_IN_SCALE_ODDS = 2.0
# A note gets a second look unless the first gives one name these log odds.
_SETTLED_ODDS = 3.0
_FIRST_SHARE = 0.25  # of the verdict on such a note
# Log odds are averaged with those of the same sound a few times before and after, with a weight
# that falls by e in so many chords. The cap keeps one sure note from overruling the others.
_ODDS_CAP = 4.0
_SMOOTHING_NEIGHBOURS = 3
_SMOOTHING_WEIGHT = 0.3
_SMOOTHING_CHORDS = 6.0
# A locked name outweighs the network for the same sound within about so many chords.
_LOCK_ODDS = 20.0
_LOCK_REACH = 12.0

# In the popular style the classical odds count for this share, and a third network adds its own.
CLASSICAL_SHARE = 0.7
_IDIOM_BEYOND = 3.2  # fifths from the centre
# Outside their key, lead sheets mostly keep to the names from G flat to A sharp. Those that the
# network learned from are freer than most, so the others lose some log odds: C flat least, and
# double signs most. A blue fifth, which those songs seldom have, gains a little.
_FLATTEST_PLAIN, _SHARPEST_PLAIN = -6, 10
_ODD_NAMES = (-9, -8, -7, _FLATTEST_PLAIN, _SHARPEST_PLAIN, 11, 12, 13)
_ODD_NAME_LOSSES = (4.5, 2, 0.5, 0, 0, 1.75, 3, 4.5)
_IDIOM_CAP = 4.0  # under the loss of a double sign, so that none is left
_BLUE_FIFTH_ODDS = 0.5
_FLAT_FIFTH = -6
_NOTHING = np.zeros((0, 0), np.float32)


def open_notes(features: NoteFeatures) -> tuple[Floats, Ints, Floats32]:
    """The log odds by the centre and the signature alone; the notes left open, described."""
    past_middle = features.above_flat - 6
    is_in_scale = features.in_scale(features.flats + 12 * (past_middle > 0))
    is_open = 6 - np.abs(past_middle) > _CERTAIN_WITHIN.take(is_in_scale)
    odds = _ODDS_A_FIFTH * past_middle + np.copysign(_IN_SCALE_ODDS * is_in_scale, past_middle)
    rows = is_open.nonzero()[0]
    return odds, rows, in_batches(features.describe, rows) if len(rows) else _NOTHING


def first_look(
    features: NoteFeatures, model: Model, settled_odds: float = _SETTLED_ODDS
) -> tuple[Floats, Ints, Floats32]:
    """The log odds by a small network; the notes still open, and what a second look sees of them.

    That includes how the notes around them were named at the first look.
    """
    odds, rows, described = open_notes(features)
    if not len(rows):
        return odds, rows, described
    odds[rows] = model.network("first_look")(described)[:, 0]
    is_open = np.abs(odds[rows]) < settled_odds
    if not is_open.any():
        return odds, rows[:0], _NOTHING
    names = features.describe_names(rows[is_open], odds)
    return odds, rows[is_open], np.concatenate([described[is_open], names], axis=1)


def sharper_odds(features: NoteFeatures, model: Model, locked: Ints, *, is_popular: bool) -> Floats:
    """The log odds of each note's sharper name."""
    odds = classical_odds(features, model)
    if is_popular:
        odds = _popular_odds(features, model, odds)
    if (locked != UNKNOWN).any():
        odds += _pull_of_locks(features.texture, features.flats, locked)
    return odds


def classical_odds(features: NoteFeatures, model: Model) -> Floats:
    odds, rows, described = first_look(features, model)
    if len(rows):
        second = model.network("second_look")(described)[:, 0]
        odds[rows] = _FIRST_SHARE * odds[rows] + (1 - _FIRST_SHARE) * second
    return smoothed_odds(features.texture, features.flats, odds)


def idiom_features(features: NoteFeatures, odds: Floats) -> tuple[Ints, Floats32, Ints]:
    """The notes on which a lead sheet may differ, their features, and how often each sound comes.

    `odds` are the classical ones. A copyist tends to give a sound one name throughout a song.
    """
    names = features.flats + 12 * (odds > 0)
    is_open = 6 - np.abs(features.above_flat - 6) > _IDIOM_BEYOND
    is_open |= (names < _FLATTEST_PLAIN) | (names > _SHARPEST_PLAIN)
    rows = (is_open & ~features.in_scale(names)).nonzero()[0]
    if not len(rows):
        return rows, _NOTHING, rows
    sounds = features.flats - features.flats.min()
    counts = np.bincount(sounds)[sounds[rows]]
    columns = [
        2 * np.bincount(sounds, np.tanh(odds / 4))[sounds[rows]] / counts,
        np.log(np.minimum(counts, 64)) / 2,
        4 * np.sqrt(counts / len(odds)),
        2 * np.tanh(odds[rows] / 2),
        2 * np.tanh(odds[rows] / 6),
    ]
    line = in_batches(features.describe_melody, rows)
    return rows, np.concatenate([line, np.array(columns).T], axis=1, dtype=np.float32), counts


def _popular_odds(features: NoteFeatures, model: Model, classical: Floats) -> Floats:
    rows, described, _ = idiom_features(features, classical)
    if not len(rows):
        return classical
    odds, flats = classical.copy(), features.flats
    idiomatic = CLASSICAL_SHARE * odds[rows] + model.network("idiom")(described)[:, 0]
    odds[rows] = idiomatic.clip(-_IDIOM_CAP, _IDIOM_CAP)
    odds += _oddness(features, flats) - _oddness(features, flats + 12)
    odds -= _BLUE_FIFTH_ODDS * (flats - features.tonics == _FLAT_FIFTH)
    return smoothed_odds(features.texture, flats, odds)


def _oddness(features: NoteFeatures, names: Ints) -> Floats:
    """The log odds that each of these names loses on a lead sheet."""
    losses: Floats = np.interp(names, _ODD_NAMES, _ODD_NAME_LOSSES) * ~features.in_scale(names)
    return losses


def smoothed_odds(texture: Texture, flats: Ints, odds: Floats) -> Floats:
    """Give the octaves of a chord's note their mean odds, tempered by that sound close by."""
    order = flats.astype(np.int8).argsort(kind="stable")
    flats, chords = flats[order], texture.chord[order]
    edges = span_edges(flats, chords)
    starts, sizes = edges[:-1], edges[1:] - edges[:-1]
    flats, chords = flats[starts], chords[starts]
    own = np.add.reduceat(odds[order], starts) / sizes
    capped = own.clip(-_ODDS_CAP, _ODDS_CAP)
    fading = np.exp(np.abs(chords[1:] - chords[:-1]) / -_SMOOTHING_CHORDS)
    fading *= flats[1:] == flats[:-1]
    votes = np.array([capped, np.ones(len(own))])
    sums, weights = votes.copy(), _SMOOTHING_WEIGHT * fading
    for apart in range(1, _SMOOTHING_NEIGHBOURS + 1):
        sums[:, apart:] += weights * votes[:, :-apart]
        sums[:, :-apart] += weights * votes[:, apart:]
        weights = weights[:-1] * fading[apart:]
    # What the cap took off is given back only where the neighbours leave the choice standing.
    agreed = np.empty(len(odds))
    agreed[order] = (sums[0] / sums[1] + (own - capped) * (sums[0] * own > 0)).repeat(sizes)
    return agreed


def _pull_of_locks(texture: Texture, flats: Ints, locked: Ints) -> Floats:
    """A name that was fixed by hand is kept for the notes of its class close by."""
    pull = np.zeros(len(texture))
    is_locked = locked != UNKNOWN
    for own in np.unique(texture.classes[is_locked]):
        rows = np.flatnonzero(texture.classes == own)
        locks = rows[is_locked[rows]]
        after = np.searchsorted(locks, rows)
        for nearest in (locks.take(after - 1, mode="clip"), locks.take(after, mode="clip")):
            chords_away = np.abs(texture.chord[nearest] - texture.chord[rows])
            above_flat = locked[nearest] - flats[rows]
            side = np.select([above_flat == 12, above_flat == 0], [1.0, -1.0])
            pull[rows] += side * _LOCK_ODDS * np.exp(-((chords_away / _LOCK_REACH) ** 2))
    return pull
