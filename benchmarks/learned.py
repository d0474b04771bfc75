"""The default speller: accuracy, the use of its confidence, and speed beside partitura."""

import numpy as np
from threadpoolctl import threadpool_limits

import ditone
from benchmarks.common import cpu_seconds, music21_folder, partitura_seconds, print_table, shared
from ditone import Notes
from ditone.spelling._evaluate import add_up
from training.speller.editions import is_held_out

# Corpus, whether its key signatures are given, and the style.
TRIALS = (
    ("dev/asap", False, "auto"),
    ("dev/asap", True, "auto"),
    ("dev/asap-performed", False, "auto"),
    ("dev/wtc1", False, "auto"),
    ("dev/wtc1", True, "auto"),
    ("dev/jazz-standards", False, "classical"),
    ("dev/jazz-standards", False, "popular"),
    ("dev/pop-sheets", False, "popular"),
    ("dev/tinpan-ewld", False, "popular"),
    ("dev/pop-cantopop", False, "popular"),
    ("dev/barbershop", False, "popular"),
    ("test/meredith", False, "auto"),
    ("test/meredith-noisy", False, "auto"),
)
# The training tables, of which one piece in twelve is held out of every stage, and their styles.
HELD_OUT = {
    "piano and duos": (("chopin", "polish-piano", "polish-duos", "mutopia-piano"), "auto"),
    "songs": (("lieder",), "auto"),
    "quartets and orchestra": (("quartets", "orchestra"), "auto"),
    "Baroque, hymns and other": (("mutopia-baroque", "hymns", "mutopia-other"), "auto"),
    "lead sheets": (("standards", "sheets-1930"), "popular"),
}
DOUBTFUL_SHARE = 0.02
# Folders of music21's corpus whose works are in no corpus for fitting or choosing.
OTHER_REPERTOIRE = (
    *("trecento", "palestrina", "monteverdi", "mozart/k80", "mozart/k156", "weber"),
    *("beethoven/opus59no1", "beethoven/opus59no2", "schumann_clara", "joplin"),
)


def corpus(name: str) -> Notes:
    return ditone.read(shared(f"corpora/{name}.tsv.gz"))


def held_out(tables: tuple[str, ...]) -> list[Notes]:
    return [one for name in tables for one in corpus(f"train/{name}").split() if is_held_out(one)]


def accuracy_row(name: str, given_keys: bool, style: str) -> list[object]:
    notes = corpus(name)
    evaluation = ditone.evaluate(notes, given_keys=given_keys, style=style)
    total = evaluation.total
    by_confidence = np.argsort(evaluation.spelling.confidence, kind="stable")
    doubtful = by_confidence[: round(DOUBTFUL_SHARE * len(notes))]
    return [
        name + ", signatures given" * given_keys + f", {style}" * (style != "auto"),
        f"{total.notes:,}",
        f"{total.accuracy:.2%}",
        f"{total.errors:,}",
        f"{total.shifted_errors:,}",
        f"{total.key_accuracy:.1%}" if total.keyed_notes and not given_keys else "-",
        f"{np.isin(evaluation.wrong, doubtful).mean():.0%}",
    ]


def held_out_row(kind: str) -> list[object]:
    """Beside ps13s1, which is the method of partitura's estimate_spelling."""
    tables, style = HELD_OUT[kind]
    pieces = held_out(tables)
    ours = add_up(ditone.evaluate(piece, style=style).total for piece in pieces)
    peer = add_up(ditone.evaluate(piece, "ps13s1").total for piece in pieces)
    shares = (ours.accuracy, peer.accuracy, ours.shifted_accuracy, peer.shifted_accuracy)
    percentages = [f"{share:.2%}" for share in shares]
    return [kind, len(pieces), f"{ours.notes:,}", *percentages, f"{ours.key_accuracy:.1%}"]


def repertoire_row(folder: str) -> list[object]:
    """About a hundred evenly spaced scores of a folder of music21's corpus, or all."""
    files = sorted((music21_folder() / folder).rglob("*"))
    files = [file for file in files if file.suffix in (".mxl", ".xml", ".krn")]
    pieces = [ditone.read(file) for file in files[:: max(1, len(files) // 100)]]
    errors = [
        sum(ditone.evaluate(piece, method).total.errors for piece in pieces)
        for method in ("learned", "ps13s1")
    ]
    return [folder, len(pieces), f"{sum(map(len, pieces)):,}", *errors]


def speed_row(name: str, turn_count: int) -> list[object]:
    """A call for each piece, on one thread: the best of some turns, taken alternately."""
    notes = corpus(name)
    pieces = notes.split()
    columns = [(piece.midi, piece.onsets, piece.durations) for piece in pieces]
    with threadpool_limits(1):
        turns = [
            (
                cpu_seconds(lambda: [ditone.spell(*piece) for piece in columns], runs=2),
                partitura_seconds(pieces, runs=1),
            )
            for _ in range(turn_count)
        ]
    ours, peer = np.min(turns, axis=0)
    return [name, f"{len(notes) / ours:,.0f}", f"{len(notes) / peer:,.0f}", f"{peer / ours:.1f}"]


def main() -> None:
    header = ["corpus", "notes", "strict", "errors", "shifted errors", "signatures right"]
    print_table(
        [*header, f"errors in the least confident {DOUBTFUL_SHARE:.0%}"],
        (accuracy_row(*trial) for trial in TRIALS),
    )
    print_table(
        [
            "held out",
            "pieces",
            "notes",
            "strict",
            "ps13s1",
            "shifted",
            "ps13s1",
            "signatures right",
        ],
        map(held_out_row, HELD_OUT),
    )
    print_table(
        ["music21's corpus", "scores", "notes", "errors", "errors of ps13s1"],
        map(repertoire_row, OTHER_REPERTOIRE),
    )
    print_table(
        ["corpus", "notes a second", "partitura's estimate_spelling", "times as fast"],
        [speed_row("dev/asap", 2), speed_row("dev/wtc1", 10)],
    )


if __name__ == "__main__":
    main()
