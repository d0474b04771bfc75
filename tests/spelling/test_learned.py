import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ditone
from ditone import Key, Notes, spell
from ditone.spelling._learned import _speller
from ditone.spelling._learned._names import smoothed_odds
from ditone.spelling._learned._note_features import Frame, NoteFeatures
from ditone.spelling._learned._texture import texture_of

ELISE = Path(__file__).parents[2] / "examples" / "fur_elise.mid"

SCALES = {
    "major": ["P1 M2 M3 P4 P5 M6 M7 P8"],
    "minor": ["P1 M2 m3 P4 P5 m6 m7 P8", "P1 M2 m3 P4 P5 m6 M7 P8", "P1 M2 m3 P4 P5 M6 M7 P8"],
}
TONICS = {
    "major": "Cb Gb Db Ab Eb Bb F C G D A E B F# C#",
    "minor": "Ab Eb Bb F C G D A E B F# C# G# D# A#",
}
KEYS = [(tonic, mode) for mode, tonics in TONICS.items() for tonic in tonics.split()]


def respelled(music, **options):
    """Music such as "C4 E4+G4" through its key numbers and back."""
    chords = [chord.split("+") for chord in music.split()]
    midi = [ditone.note(name).midi for chord in chords for name in chord]
    onsets = [beat for beat, chord in enumerate(chords) for _ in chord]
    names = iter(spell(midi, onsets, **options).names)
    return " ".join("+".join(next(names) for _ in chord) for chord in chords)


def scales_on(tonic, mode):
    for form in SCALES[mode]:
        pitches = [ditone.note(f"{tonic}4") + ditone.interval(step) for step in form.split()]
        yield " ".join(pitch.format("scientific") for pitch in pitches)


@pytest.mark.parametrize(("tonic", "mode"), KEYS)
def test_a_scale_in_each_key(tonic, mode):
    key = Key(f"{tonic} {mode}")
    for scale in scales_on(tonic, mode):
        assert respelled(scale, key=key) == scale
        assert respelled(scale, key=key.signature) == scale
        falling = " ".join(reversed(scale.split()))
        assert respelled(falling, key=key) == falling


@pytest.mark.parametrize(("tonic", "mode"), KEYS[3:12] + KEYS[18:27])
def test_a_scale_in_a_common_key_needs_no_hint(tonic, mode):
    for scale in scales_on(tonic, mode):
        assert respelled(scale) == scale


@pytest.mark.parametrize(
    ("music", "key"),
    [
        ("C4", None),
        ("Bb4", None),
        ("F#4", None),
        ("C4+Eb4+G4", None),
        ("E4+G#4+B4", None),
        ("Ab3+C4+Eb4", None),
        ("B3+D#4+F#4", None),
        ("G#3+B3+D#4", None),
        ("Eb4+Gb4+Bb4", None),
        ("C4+E4+G4+Bb4", None),
        ("C3+Eb4+G4 Ab2+C4+Eb4+F#4 G2+B3+D4+G4 C3+C4+Eb4+G4", None),
        ("G3+B3+D4 B3+D#4+F#4 C4+E4+G4 C4+Eb4+G4", None),
        ("C4+E4+G4 E4+G#4+B4 F4+A4+C5 F4+Ab4+C5 C4+E4+G4", None),
        ("D3+F4+A4+C5 Db3+F4+Ab4+C5 C3+E4+G4+B4", None),
        ("Ab4 C5 Eb5", -4),
        ("F#3 F#4", "A minor"),
        ("B4 Bb4 A4 Ab4 G4", "G major"),
        ("G4 F#4 G4", "G minor"),
        ("C4 C#4 D4 D#4 E4", "C major"),
        ("G#4 B#4 D#5", "C# minor"),
        ("Cb4", "Gb major"),
        ("E#4", "F# major"),
        ("G#4 A#4 B#4 C#5 D#5 E#5 F##5 G#5", "G# major"),
    ],
)
def test_small_music(music, key):
    assert respelled(music, key=key) == music


def test_a_real_piece():
    spelling = spell(ditone.read(ELISE))
    assert {name[:-1] for name in spelling.names} == {*"ABCDEFG", "D#", "G#"}
    assert set(spelling.keys.tolist()) == {0}
    assert spelling.confidence.min() > 0.8


def test_the_signature_holds_through_a_visit_and_follows_a_long_move():
    elise = ditone.read(ELISE)

    def signatures(*sections):
        midi = np.concatenate([elise.midi[:size] + shift for shift, size in sections])
        gaps = np.diff(elise.onsets, prepend=0)
        onsets = np.cumsum(np.concatenate([gaps[:size] for _, size in sections]))
        return [key for key, _ in itertools.groupby(spell(midi, onsets).keys.tolist())]

    home, far = [(0, None)] * 3, [(-4, None)] * 5
    assert signatures(*home, (7, 50), *home) == [0]
    assert signatures(*home, *far, *home) == [0, -4, 0]


def test_the_names_follow_a_modulation_under_one_signature():
    in_c = "C4 D4 E4 F4 G4 A4 B4 C5 G4 E4 D4 C4 "
    in_b = "B3 C#4 D#4 E4 F#4 G#4 A#4 B4 F#4 D#4 C#4 B3 "
    in_a_flat = "Ab3 Bb3 C4 Db4 Eb4 F4 G4 Ab4 Eb4 C4 Bb3 Ab3 "
    music = (in_c * 2 + in_b * 3 + in_c * 2 + in_a_flat * 3 + in_c * 2).strip()
    assert respelled(music, key=0) == music


class TestSmoothing:
    def smoothed(self, odds):
        midi = np.full(len(odds), 68)
        texture, _ = texture_of(midi, np.arange(len(odds), dtype=float), np.ones(len(odds)))
        return smoothed_odds(texture, np.full(len(odds), -4), np.array(odds, float))

    def test_a_doubtful_note_follows_its_repetitions(self):
        assert (self.smoothed([4, 4, -0.5, 4, 4]) > 0).all()

    def test_one_sure_note_does_not_overrule_fairly_sure_ones(self):
        assert (self.smoothed([-4, -4, 90, -4, -4]) > 0).tolist() == [0, 0, 1, 0, 0]


class TestWhatTheNetworksSee:
    def features(self, midi, onsets):
        texture, _ = texture_of(np.array(midi), np.array(onsets, float), np.ones(len(midi)))
        in_c = np.zeros(len(midi), np.int64)
        return NoteFeatures(texture, Frame(in_c + 2.0, in_c, in_c))

    @pytest.mark.parametrize(("odds", "leaning"), [(20, 2 / 3), (-20, -2 / 3), (0, 0)])
    def test_a_note_is_told_how_its_sound_was_named_just_before(self, odds, leaning):
        features = self.features([68, 68], [0, 1])
        bands = features.describe_names(np.array([1]), np.array([odds, 0.0])).reshape(-1, 12)
        just_before = bands[len(bands) // 2 - 1]
        assert just_before == pytest.approx([leaning] + [0] * 11)

    @pytest.mark.parametrize(("onsets", "steps"), [([0, 1, 2], [-1, 1]), ([0, 0, 1], [])])
    def test_only_single_notes_make_the_steps_of_a_melody(self, onsets, steps):
        described = self.features([67, 68, 69], onsets).describe_melody(np.array([1]))
        assert (described[0, -4 * 17 :].reshape(4, 17).nonzero()[1] - 8).tolist() == steps


@pytest.mark.parametrize("signature", [-14, 14])
def test_the_remotest_signature_leaves_the_sound_alone(signature):
    assert (7 * spell([60, 62, 64, 65, 67], key=signature).fifths % 12).tolist() == [0, 2, 4, 5, 7]


def test_six_sharps_or_six_flats_is_doubtful_until_the_key_is_given():
    scale = [66, 68, 70, 71, 73, 75, 77, 78] * 4
    assert spell(scale).confidence.max() < 0.9
    assert spell(scale, key="Gb major").confidence.min() > 0.95


class TestLockedNotes:
    def test_a_corrected_name_is_remembered(self):
        spelling = spell([68, 69, 68, 69], key="C major", locked=["Ab4", None, None, None])
        assert spelling.names == ["Ab4", "A4", "Ab4", "A4"]
        assert spelling.confidence[0] == 1

    def test_a_lock_chooses_the_side(self):
        scale = [61, 63, 65, 66, 68, 70, 72, 73]
        spelling = spell(scale, locked=["C#"] + [None] * 7)
        assert spelling.names == next(scales_on("C#", "major")).split()
        assert set(spelling.keys.tolist()) == {7}

    def test_a_strange_lock_stays_alone(self):
        names = spell([60, 62, 64, 65, 67], key=0, locked=[None, "Ebb4", None, None, None]).names
        assert names == ["C4", "Ebb4", "E4", "F4", "G4"]


NOTES = st.lists(
    st.tuples(st.integers(0, 127), st.integers(0, 40), st.integers(0, 8)), min_size=1, max_size=90
)


@given(NOTES, st.sampled_from([0.01, 1 / 3, 0.7, 480]))
def test_any_notes_keep_their_sound_in_any_tempo(rows, tempo):
    midi, onsets, durations = np.array(rows).T
    spelling = spell(midi, onsets, durations)
    assert (7 * spelling.fifths % 12).tolist() == (midi % 12).tolist()
    assert ((spelling.confidence > 0) & (spelling.confidence <= 1)).all()
    assert spell(midi, 5 + onsets * tempo, durations * tempo).names == spelling.names


def test_octaves_of_one_chord_agree():
    random = np.random.default_rng(0)
    line = random.integers(48, 60, 200)
    fifths = spell([*line, *(line + 24)], [*range(200)] * 2).fifths
    assert fifths[:200].tolist() == fifths[200:].tolist()


def test_a_doubled_note_has_one_name():
    elise = ditone.read(ELISE)
    doubled = Notes(*(np.tile(one, 2) for one in (elise.midi, elise.onsets, elise.durations)))
    assert spell(doubled).names == spell(elise).names * 2


def test_a_very_long_piece_is_taken_in_stretches(monkeypatch):
    elise = ditone.read(ELISE)
    whole = spell(elise).names
    monkeypatch.setattr(_speller, "_LONGEST_STRETCH", 80)
    assert spell(elise).names == whole


def test_the_weights_are_small():
    assert _speller.WEIGHTS_FILE.stat().st_size < 2_000_000


def test_the_well_tempered_clavier(shared):
    notes = ditone.read(shared / "corpora/dev/wtc1.tsv.gz")
    assert ditone.evaluate(notes).total.shifted_errors < 30
    assert ditone.evaluate(notes, given_keys=True).total.errors < 30


def test_real_performances_are_the_same_in_any_tempo(shared):
    for path in sorted((shared / "samples/midi").glob("*.mid"))[::3]:
        notes = ditone.read(path)
        slower = notes.replace(onsets=notes.onsets * 1.7, durations=notes.durations * 1.7)
        assert spell(slower).names == spell(notes).names
