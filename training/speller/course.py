"""What each stage of the model is shown, and how often."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.random import Generator

from ditone import Notes
from ditone.inference._network import Model
from ditone.spelling._learned._sides import FEWEST_SIGNS_WITH_TWIN
from training.fitting import Arrays
from training.speller.blues import blues, blues_lines
from training.speller.centres import train_centres
from training.speller.examples import Example, example_of, melody_of, perhaps_played, variants
from training.speller.exercises import exercises
from training.speller.medleys import in_a_nearby_key, keyless, medleys, restated, strung
from training.speller.modes import recast
from training.speller.names import train_first_look, train_idiom, train_second_look
from training.speller.sections import section_sample, train_boundaries, train_sections
from training.speller.sides import train_sides

_FEWEST_NAMES = 6  # with which a tune shows its key


@dataclass
class Course:
    """The scores and lead sheets to learn from, and how hard to work at them.

    `proofread` are those of the scores that have few misprints.
    """

    scores: Sequence[Notes]
    proofread: Sequence[Notes]
    sheets: Sequence[Notes]
    effort: float

    def _scaled(self, amount: int) -> int:
        return max(1, round(amount * self.effort))

    def _examples(
        self, passes: int, exercise_count: int, random: Generator, *, for_names: bool = False
    ) -> Iterator[Example]:
        """Misprints do the keys no harm, but they teach wrong names, so those see them once."""
        count = self._scaled(exercise_count)
        for number in range(self._scaled(passes)):
            scores = self.proofread if for_names and number else self.scores
            yield from map(example_of, variants(scores, random))
            yield from map(example_of, exercises(count, random))
            yield from map(example_of, strung(exercises(count // 2, random), random))

    def _blues(self, count: int, random: Generator) -> Iterator[Notes]:
        return (perhaps_played(tune, random) for tune in blues(self._scaled(count), random))

    def _restated(self, random: Generator) -> Iterator[Notes]:
        chosen = random.integers(len(self.scores), size=self._scaled(300))
        tunes = chain(
            exercises(self._scaled(1500), random),
            blues(self._scaled(200), random),
            [*self.sheets] * self._scaled(2),
            (self.scores[at] for at in chosen),
        )
        in_a_key = (tune for tune in tunes if len(np.unique(tune.fifths)) >= _FEWEST_NAMES)
        return (perhaps_played(song, random) for song in restated(in_a_key, random))

    def _recast(self, random: Generator) -> Iterator[Notes]:
        melodies = chain(
            (melody_of(piece, random) for piece in [*self.scores, *self.sheets] * self._scaled(2)),
            exercises(self._scaled(2000), random),
        )
        return (perhaps_played(tune, random) for tune in recast(melodies, random))

    def boundaries(self, _: Arrays, random: Generator) -> Arrays:
        pieces = (perhaps_played(piece, random) for piece in self.scores)
        return train_boundaries(map(example_of, pieces), self._scaled(5))

    def sections(self, earlier: Arrays, random: Generator) -> Arrays:
        # A melody or a MIDI file of a piano does not say that it is popular.
        def in_either_style(pieces: Iterable[Notes], share: float) -> Iterator[Example]:
            return (example_of(piece, popular=random.random() < share) for piece in pieces)

        examples = chain(
            self._examples(7, 1500, random),
            in_either_style(variants([*self.sheets] * self._scaled(12), random), 0.75),
            in_either_style(self._blues(4000, random), 0.6),
            in_either_style(exercises(self._scaled(4000), random), 1),
            in_either_style(self._restated(random), 0.5),
            in_either_style(self._recast(random), 0.3),
            map(example_of, medleys(self.scores, self._scaled(2500), random)),
            map(example_of, keyless(self.scores, self._scaled(1700), random)),
        )
        model = Model(earlier)
        samples = [section_sample(example, model) for example in examples]
        return train_sections(samples, self._scaled(4), random)

    def sides(self, _: Arrays, __: Generator) -> Arrays:
        pieces = [*self.scores, *self.sheets]
        remote = [one for one in pieces if np.abs(one.keys).max() >= FEWEST_SIGNS_WITH_TWIN]
        return train_sides(map(example_of, remote or pieces[:1]))

    def centres(self, _: Arrays, random: Generator) -> Arrays:
        examples = chain(
            self._examples(4, 4000, random, for_names=True),
            map(example_of, blues_lines(self._scaled(6000), random)),
        )
        return train_centres(examples, self._scaled(3), random)

    def first_look(self, earlier: Arrays, random: Generator) -> Arrays:
        examples = self._examples(3, 5000, random, for_names=True)
        return train_first_look(examples, Model(earlier), self._scaled(4), random)

    def second_look(self, earlier: Arrays, random: Generator) -> Arrays:
        examples = self._examples(7, 5000, random, for_names=True)
        return train_second_look(examples, Model(earlier), self._scaled(3), random)

    def idiom(self, earlier: Arrays, random: Generator) -> Arrays:
        pieces = chain(
            self.sheets,
            (perhaps_played(sheet, random) for sheet in [*self.sheets] * 2),
            (in_a_nearby_key(sheet, random) for sheet in self.sheets),
            self._blues(120, random),
            exercises(self._scaled(300), random),
        )
        examples = (example_of(piece, popular=True) for piece in pieces)
        return train_idiom(examples, Model(earlier), self._scaled(14), random)


STAGES = {
    stage.__name__: stage
    for stage in (
        Course.boundaries,
        Course.sections,
        Course.sides,
        Course.centres,
        Course.first_look,
        Course.second_look,
        Course.idiom,
    )
}
