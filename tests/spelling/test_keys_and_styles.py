"""The default speller's keys, sections, styles, chord symbols and plain sounds."""

from pathlib import Path

import mido
import numpy as np
import pytest

import ditone
from ditone import UNKNOWN, DitoneError, Key, Notes, Part, spell
from ditone.notes._annotations import Annotations, ChordSymbol, Marker
from ditone.spelling._setting import setting_of

ELISE = Path(__file__).parents[2] / "examples" / "fur_elise.mid"
BLUE_THIRD = "E4 G4 G#4 B4 C#5 B4 G4 G#4 E4 E4"


def melody(names, **columns):
    return Notes([ditone.note(name).midi for name in names.split()], **columns)


def steps_above_the_bass(spelling, size):
    """The different shapes, in fifths, of chords that have `size` notes each."""
    chords = spelling.fifths.reshape(-1, size)
    return {tuple(shape) for shape in (chords - chords[:, :1]).tolist()}


def twelve_bars(tonic):
    """Seventh chords over a walking bass, under a riff in the blues scale."""
    rows = []
    for bar, root in enumerate([0, 5, 0, 0, 5, 5, 0, 0, 7, 5, 0, 0]):
        rows += [(36 + root + up, 4 * bar + beat, 1) for beat, up in enumerate([0, 4, 7, 9])]
        rows += [(48 + root + up, 4 * bar + beat, 2) for beat in (0, 2) for up in (4, 7, 10)]
        rows += [(60 + up, 4 * bar + at / 2, 0.5) for at, up in enumerate([12, 10, 7, 5, 3, 0])]
    midi, onsets, durations = np.array(rows).T
    return Notes(midi + tonic, onsets, durations)


class TestTheKey:
    def test_has_its_mode(self):
        spelling = spell(ELISE)
        assert spelling.key == Key("A minor")
        assert set(spelling.modes.tolist()) == {1}
        assert spell(melody("C4 E4 G4 F4 D4 B3 C4")).key == Key("C major")

    @pytest.mark.parametrize("tonic", [60, 62, 64, 65, 67, 69, 71])
    def test_of_a_few_notes_is_one_that_holds_them_all(self, tonic):
        fifths = spell([tonic, tonic - 1, tonic + 3]).fifths
        # The first note is the tonic of a minor key, or its sixth degree.
        assert (fifths - fifths[0]).tolist() in ([0, 5, -3], [0, 5, 9])

    def test_gets_a_mode_where_only_the_signature_is_given(self):
        assert spell(ELISE, key=0).key == Key("A minor")

    def test_gets_a_mode_in_each_piece_of_a_corpus(self):
        both = melody("C4 E4 G4 F4 D4 B3 C4 A3 C4 E4 D4 B3 G#3 A3", pieces=[0] * 7 + [1] * 7)
        assert spell(both, key=0).modes.tolist() == [0] * 7 + [1] * 7

    @pytest.mark.parametrize("key", ["C major", "D dorian"])
    def test_that_is_given_stands(self, key):
        assert spell(ELISE, key=key).key == Key(key)

    @pytest.mark.parametrize(
        ("tune", "key"),
        [
            ("D4 D4 A4 A4 E4 F4 E4 D4 A4 C5 D5 C5 A4 B4 G4 A4 F4 E4 C4 D4 D4", "D dorian"),
            ("G4 A4 B4 G4 F4 G4 D5 C5 B4 G4 F4 D4 F4 A4 G4 G4", "G mixolydian"),
            ("E5 F#5 G5 F#5 E5 D5 C#5 A4 A4 C#5 B4 G4 A4 A4 E5 D5 C#5 A4 B4 G4 A4", "A mixolydian"),
            ("A4 A4 E5 E5 B4 C5 B4 A4 E5 G5 A5 G5 E5 F#5 D5 E5 C5 B4 G4 A4 A4", "A dorian"),
        ],
    )
    def test_of_a_modal_tune_is_its_church_mode(self, tune, key):
        spelling = spell(melody(tune))
        assert spelling.key == Key(key)
        assert set(spelling.modes.tolist()) == {UNKNOWN}

    @pytest.mark.parametrize("style", ["auto", "popular"])
    @pytest.mark.parametrize(("tonic", "key"), [(4, "E major"), (7, "G major"), (10, "Bb major")])
    def test_of_a_blues_is_the_major_of_its_tonic(self, tonic, key, style):
        assert spell(twelve_bars(tonic), style=style).key == Key(key)

    @pytest.mark.parametrize("start", [60, 61])
    def test_is_none_for_a_whole_tone_scale(self, start):
        assert spell([*range(start, start + 13, 2)] * 8).key is None

    def test_is_none_for_twelve_tone_music(self):
        row = np.array([4, 5, 7, 1, 6, 3, 8, 2, 11, 0, 9, 10])
        forms = [row, (8 - row) % 12, (row[::-1] + 6) % 12, (2 - row[::-1]) % 12] * 3
        octaves = np.random.default_rng(0).integers(4, 7, 144)
        spelling = spell(np.concatenate(forms) + 12 * octaves)
        assert spelling.key is None
        assert not spelling.keys.any()

    @pytest.mark.parametrize(
        ("kind", "words"), [("musicxml", "<mode>minor</mode>"), ("krn", "*a:"), ("html", "A minor")]
    )
    def test_is_written_on_the_page(self, tmp_path, kind, words):
        spell(ELISE).write(tmp_path / f"elise.{kind}")
        assert words in (tmp_path / f"elise.{kind}").read_text()

    def test_lets_deg_read_our_own_kern(self, cli, tmp_path):
        spell(melody("A4 C5 E5 G#4 A4")).write(tmp_path / "tune.krn")
        lines = cli("humdrum", "deg", tmp_path / "tune.krn").stdout.splitlines()
        degrees = [line.strip("^v") for line in lines if line[0] not in "*!=r"]
        assert [degree[0] for degree in degrees] == list("13571")

    @pytest.mark.parametrize("written", [None, -5])
    def test_turns_to_its_twin_when_the_notes_are_locked_to_it(self, written):
        names = ["C#4", "E#4", "G#4", "F#4", "D#4", "B#3", "C#4", "G#3"] * 40
        spelling = spell(melody(" ".join(names), keys=written), locked=names)
        assert spelling.key == Key("C# major")
        assert set(spelling.keys.tolist()) == {7}


class TestSections:
    def minuet_and_trio(self):
        elise = ditone.read(ELISE)
        length = (elise.onsets + elise.durations).max()
        shifts = [0, 0, 0, -4, -4, -4, -4, 0, 0, 0]
        midi = np.concatenate([elise.midi + shift for shift in shifts])
        onsets = np.concatenate([elise.onsets + at * length for at in range(len(shifts))])
        return Notes(midi, onsets, np.tile(elise.durations, len(shifts))), 3 * len(elise)

    def test_a_marker_places_the_change(self):
        notes, trio = self.minuet_and_trio()
        marked = notes.replace(annotations=Annotations(markers=(Marker(notes.onsets[trio], "B"),)))
        spelling = spell(marked)
        assert spelling.keys[trio - 1 : trio + 1].tolist() == [0, -4]
        assert spelling.key == Key("A minor")

    def test_a_trio_is_found_from_the_notes_alone(self):
        notes, trio = self.minuet_and_trio()
        keys = spell(notes).keys
        changes = np.flatnonzero(np.diff(keys)) + 1
        assert keys[[0, *changes]].tolist() == [0, -4, 0]
        assert changes == pytest.approx([trio, trio * 7 // 3], abs=24)

    def test_a_short_passage_may_change_its_signature(self):
        in_c, in_e = "C4 D4 E4 F4 G4 A4 B4 C5 G4 E4 C4 ", "E4 F#4 G#4 A4 B4 C#5 D#5 E5 B4 G#4 E4 "
        assert spell(melody(in_c * 8 + in_e * 8)).keys[[0, -1]].tolist() == [0, 4]

    @pytest.mark.parametrize(("semitones", "signature"), [(1, -5), (2, 2), (3, -3)])
    def test_a_last_verse_in_a_higher_key_gets_its_signature(self, semitones, signature):
        verse = 60 + np.array([4, 4, 5, 7, 7, 5, 4, 2, 0, 0, 2, 4, 2, 0, -1, 0, 9, 7, 0] * 4)
        spelling = spell([*verse, *verse, *(verse + semitones)])
        assert spelling.keys[[0, 2 * len(verse) - 12, -1]].tolist() == [0, 0, signature]

    def test_a_new_tempo_or_metre_is_a_landmark_but_rubato_is_not(self, tmp_path):
        events = [mido.MetaMessage("set_tempo", tempo=500_000)]
        changes = {
            16: mido.MetaMessage("set_tempo", tempo=520_000),
            32: mido.MetaMessage("set_tempo", tempo=250_000),
            48: mido.MetaMessage("time_signature", numerator=3),
        }
        for beat in range(72):
            events += [changes[beat]] if beat in changes else []
            events += [
                mido.Message("note_on", note=60),
                mido.Message("note_off", note=60, time=480),
            ]
        mido.MidiFile(tracks=[mido.MidiTrack(events)]).save(tmp_path / "song.mid")
        notes = ditone.read(tmp_path / "song.mid")
        landmarks = setting_of(notes, np.arange(len(notes))).landmarks
        assert landmarks == pytest.approx(notes.onsets[[32, 48]])


class TestStyle:
    @pytest.mark.parametrize("times", [1, 3, 8, 20])
    @pytest.mark.parametrize("tonic", ["Ab", "Db", "Gb"])
    def test_a_blues_lick_stays_on_the_side_of_its_key(self, tonic, times):
        lick = ditone.note(f"{tonic}4").midi + np.array([0, 3, 5, 6, 7, 10, 7, 6, 5, 3, 0, 3, 0])
        names = spell(np.tile(lick, times), key=f"{tonic} major", style="popular").names
        assert names.count(f"{tonic}4") == 3 * times
        assert not any("#" in name or "bb" in name[1:] for name in names)

    def test_a_blue_third_is_flat_in_popular_music(self):
        tune = melody(BLUE_THIRD)
        assert spell(tune, key="E major", style="popular").names == BLUE_THIRD.split()
        assert spell(tune, key="E major", style="classical").names[1] == "F##4"

    @pytest.mark.parametrize(
        ("tune", "key"),
        [
            ("F#4 A4 C#5 C5 C#5 D5 A4 F4 F#4 D4", "D major"),
            ("Ab4 C5 Eb5 F5 E5 Eb5 Db5 C5 Bb4 Ab4", "Ab major"),
            ("A4 C5 D5 E5 Eb5 D5 C5 A4 G4 A4", "A minor"),
        ],
    )
    def test_a_line_has_plain_names_and_a_blue_fifth(self, tune, key):
        assert spell(melody(tune), key=key, style="popular").names == tune.split()

    def test_a_key_keeps_its_own_remote_names(self):
        scale = "Gb4 Ab4 Bb4 Cb5 Db5 Eb5 F5 Gb5"
        assert spell(melody(scale), key="Gb major", style="popular").names == scale.split()

    @pytest.mark.parametrize(("program", "name"), [(27, "G4"), (40, "F##4"), (0, "F##4")])
    def test_auto_goes_by_the_instrument(self, program, name):
        tune = melody(BLUE_THIRD, part_details={1: Part(program=program)})
        assert spell(tune, key="E major").names[1] == name

    @pytest.mark.parametrize(("drum", "name"), [(42, "G4"), (81, "F##4")])
    def test_auto_tells_a_hi_hat_from_a_triangle(self, drum, name):
        midi = [*melody(BLUE_THIRD).midi, *[drum] * 10]
        band = Notes(midi, [*range(10)] * 2, percussion=[False] * 10 + [True] * 10)
        assert spell(band, key="E major").names[1] == name

    def test_another_word_is_refused(self):
        with pytest.raises(DitoneError, match="popular"):
            spell([60], style="jazz")

    def test_the_commands_take_it(self, cli, tmp_path):
        table = tmp_path / "tune.csv"
        rows = [f"{ditone.note(name).midi},{name},4" for name in BLUE_THIRD.split()]
        table.write_text("\n".join(["midi,name,key", *rows]))
        assert "F##4" in cli("spell", table).stdout
        assert "F##4" not in cli("spell", table, "--style", "popular").stdout
        wrong = ("evaluate", table, "--given-keys", "--wrong")
        assert "F##4" in cli(*wrong).stdout
        assert "F##4" not in cli(*wrong, "--style", "popular").stdout
        assert "--style" in cli("spell", "--help").stdout


class TestChordSymbols:
    def under(self, tune, *chords, **options):
        symbols = tuple(ChordSymbol(onset, fifths) for onset, fifths in chords)
        return spell(melody(tune, annotations=Annotations(chord_symbols=symbols)), **options)

    @pytest.mark.parametrize(("chord", "name"), [((4, 8, 5), "G#4"), ((-1, -4, 0), "Ab4")])
    def test_a_tone_takes_its_name_from_the_chord(self, chord, name):
        spelling = self.under("C4 E4 G4 C5 G#4 G4", (0, (0, 4, 1)), (2, chord), key="C major")
        assert spelling.names[4] == name

    @pytest.mark.parametrize(("root", "key"), [(6, "F# major"), (-6, "Gb major")])
    def test_the_chords_choose_the_side(self, root, key):
        chords = [
            (at, (root + up, root + up + 4, root + up + 1)) for at, up in enumerate([0, -1, 1, 0])
        ]
        spelling = self.under("F#4 A#4 B4 D#5 C#5 G#4 F#4 F#4", *chords)
        assert spelling.key == Key(key)

    def test_a_lock_outranks_the_chord(self):
        spelling = self.under("E4 G#4 B4", (0, (4, 8, 5)), locked=[None, "Ab4", None])
        assert spelling.names == ["E4", "Ab4", "B4"]

    def test_a_stray_symbol_lapses_and_makes_no_lead_sheet(self):
        tune = "G4 A4 Bb4 C5 D5 C5 Bb4 A4 " * 8 + "G4 D5 Eb5 D5 G4"
        b_major = (5, 9, 6)
        spelling = self.under(tune, (0, b_major))
        assert spelling.names[-3] == "Eb5"
        assert not setting_of(spelling.notes, np.arange(len(spelling))).is_popular
        sheet = self.under(tune, *((at, (1, -2, 2)) for at in range(0, 32, 4)))
        assert setting_of(sheet.notes, np.arange(len(sheet))).is_popular

    def test_no_chord_names_nothing(self):
        assert self.under("G4 F#4 G4 Bb4 D5", (0, ())).names == ["G4", "F#4", "G4", "Bb4", "D5"]


class TestPlainSounds:
    @pytest.mark.parametrize("key", [None, "C major", "Ab major", "F# minor"])
    @pytest.mark.parametrize("way", [1, -1])
    @pytest.mark.parametrize(
        ("semitones", "shape"),
        [((0, 7), (0, 1)), ((0, 5), (0, -1)), ((0, 4), (0, 4)), ((0, 3, 7), (0, -3, 1))],
    )
    def test_a_chromatic_run_keeps_its_shape(self, semitones, shape, way, key):
        run = [[60 + way * step + up for up in semitones] for step in range(13)]
        assert steps_above_the_bass(spell(run, key=key), len(shape)) == {shape}

    @pytest.mark.parametrize("way", [1, -1])
    def test_fifths_stay_plain_under_a_held_note_and_a_tune(self, way):
        rows = [(60 + way * step + up, step, 1.1) for step in range(13) for up in (0, 7)]
        others = [(36, 0, 13), *((84 + step % 3 * 2, step + 0.5, 0.5) for step in range(13))]
        spelling = spell(*np.array(rows + others).T)
        assert steps_above_the_bass(spelling[:26], 2) == {(0, 1)}

    def test_block_triads_in_any_order_are_plain(self):
        roots = np.random.default_rng(1).integers(48, 60, 60).tolist()
        triads = [[root, root + 4, root + 7] for root in roots]
        assert steps_above_the_bass(spell(triads), 3) == {(0, 4, 1)}

    def test_a_bare_chromatic_scale_rises_in_sharps_and_falls_in_flats(self):
        rising = "C4 C#4 D4 D#4 E4 F4 F#4 G4 G#4 A4 A#4 B4 C5"
        falling = "C5 B4 Bb4 A4 Ab4 G4 Gb4 F4 E4 Eb4 D4 Db4 C4"
        for scale in (rising, falling, rising + falling[2:]):
            assert spell(melody(scale)).names == scale.split()
