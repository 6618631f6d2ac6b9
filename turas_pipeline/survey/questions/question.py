"""A question: the answers it can have, and who gave each."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import isnan, nan

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.study import Option
from turas_pipeline.readers.spelling import NULL_WORDS, NUMBER, fold, natural_key
from turas_pipeline.readers.table import Variable, tally
from turas_pipeline.survey.questions.choices import (
    AnswerLine,
    Choice,
    Choices,
    Part,
    band_positions,
)
from turas_stats._types import Bools, Floats, Ints

_MOST_WORDED = 2000  # more different answers are an open end, whose words are not looked up


def _place(band: Option) -> float:
    return np.inf if band.order is None else band.order


@dataclass(frozen=True, eq=False)
class Question:
    name: str
    wording: str
    choices: Choices
    parts: list[Part]
    multi: bool = False
    by_column: bool = False  # the choices are yes/no columns
    separator: str = ""  # between the mentions in one cell
    remarks: list[tuple[str, str]] = field(default_factory=list)  # doubts, each with its advice
    bands: tuple[Option, ...] = ()
    derived: bool = False  # so none of its numbers is a code for no answer

    @property
    def variable(self) -> Variable:
        return self.parts[0].variable

    @cached_property
    def values(self) -> Floats:
        return np.append([choice.value for choice in self.choices.listed], self.choices.numbers)

    @cached_property
    def missing(self) -> Bools:
        return self.where(lambda choice: choice.missing)

    @cached_property
    def scores(self) -> Floats:
        """Each choice's number in a mean: the questionnaire's score, else its own."""
        scores = self.values.copy()
        for at, choice in enumerate(self.choices.listed):
            option = choice.option
            if option and option.score is not None and (option.recodes or isnan(choice.value)):
                scores[at] = option.score
        return scores

    def meaning(self, *meanings: str) -> Bools:
        """The choices whose words have one of these meanings."""
        found = np.zeros(len(self.choices), dtype=bool)
        if any(self._meanings):
            found[: len(self._meanings)] = [each in meanings for each in self._meanings]
        return found

    @cached_property
    def nulls(self) -> Bools:
        """NA and the like, which other programs write for a blank."""
        return self.where(lambda choice: choice.key in NULL_WORDS and not choice.option)

    @cached_property
    def unscored(self) -> Bools:
        """Don't know and the like, by their words or by ExcludeFromIndex.

        One that has a score, or a code inside the scale, is a point of the scale.
        """
        worded = self.meaning(*words.NON_ANSWERS)
        if worded.any():
            worded &= ~self.where(lambda c: bool(c.option and c.option.score is not None))
            if len(points := self.values[~worded & ~self.missing & (self.values >= 0)]):
                is_between = np.isin(self.values - 1, points) & np.isin(self.values + 1, points)
                # "Never used" may be the foot of a scale of how often.
                is_foot = self.meaning("not_applicable") & (self.values == points.min() - 1)
                worded &= ~(is_between | (is_foot & (self.values > 0)))
        return worded | self.out_of_index

    @cached_property
    def out_of_index(self) -> Bools:
        """The choices that the questionnaire marks ExcludeFromIndex."""
        return self.where(lambda c: bool(c.option and c.option.excluded_from_index))

    @cached_property
    def no_answer(self) -> Bools:
        """The choices that no mean counts."""
        return self.missing | self.nulls | self.unscored

    def mask(self, positions: list[int] | Ints) -> Bools:
        chosen = np.zeros(len(self.choices), dtype=bool)
        chosen[positions] = True
        return chosen

    def where(self, test: Callable[[Choice], bool]) -> Bools:
        """`test` must not tell one plain number from another."""
        found = np.array([test(choice) for choice in self.choices.listed], dtype=bool)
        if plain := len(self.choices.numbers):
            return np.append(found, np.full(plain, test(Choice("0", "0", 0, occurs=True))))
        return found

    def find(self, key: str) -> int | None:
        """The position of the choice with this key."""
        numbers = self.choices.numbers
        if len(numbers) and NUMBER.fullmatch(key):
            at = int(numbers.searchsorted(float(key)))
            if at < len(numbers) and numbers[at] == float(key):
                return len(self.choices.listed) + at
        return self._by_key.get(key)

    def codes(self, chosen: Bools) -> Iterator[str]:
        return (self.choices[at].code for at in np.flatnonzero(chosen))

    def titles(self, chosen: Bools) -> Iterator[str]:
        return map(self.title, np.flatnonzero(chosen).tolist())

    def given_by(self, members: Bools) -> Bools:
        """The choices of these respondents, who all answered a single-answer question."""
        given = np.zeros(len(self.variable.values), dtype=bool)
        given[self.variable.codes[members]] = True
        return self.mask(self.parts[0].choices[given])

    def any_of(self, chosen: Bools) -> Bools:
        """The respondents who mention any of these choices."""
        found = np.zeros(len(self.variable.codes), dtype=bool)
        for variable, answers, choices in self.parts:
            by_answer = np.zeros(len(variable.values), dtype=bool)
            by_answer[answers[chosen[choices]]] = True
            if by_answer.any():
                found |= variable.spread(by_answer, False)
        return found

    def counts(self, members: Bools | None = None) -> Ints:
        """How often these respondents, or all, mention each choice."""
        found = np.zeros(len(self.choices), np.intp)
        for variable, answers, choices in self.parts:
            given = variable.counts
            if members is not None:
                given = tally(variable.codes[members], len(given))
            found += np.bincount(choices, given[answers], len(found)).astype(np.intp)
        return found

    def positions(self) -> Ints:
        """Each respondent's choice in a single-answer question, or -1."""
        return self.variable.spread(self.parts[0].choices, -1)

    def spread(self, by_choice: Floats) -> Floats:
        """Each respondent's figure in a single-answer question, or NaN."""
        return self.variable.spread(by_choice[self.parts[0].choices], nan)

    def filled(self) -> Bools:
        found = self.variable.codes >= 0
        for part in self.parts[1:]:
            found |= part.variable.codes >= 0
        return found

    def answered(self) -> Bools:
        """Those with a cell that is neither blank nor declared missing."""
        if not any(part.variable.missing.any() for part in self.parts):
            return self.filled()
        return np.any([v.spread(~v.missing, False) for v, _, _ in self.parts], axis=0)

    def in_order(self, wanted: Bools | None = None) -> list[int]:
        """By DisplayOrder, then by code in natural order."""

        def rank(at: int) -> tuple[float, float, list[tuple[int, int, str]]]:
            choice = self.choices[at]
            order = choice.option.order if choice.option else None
            value = at if self.by_column else np.inf if isnan(choice.value) else choice.value
            return np.inf if order is None else order, value, natural_key(choice.code)

        everything = range(len(self.choices))
        return sorted(everything if wanted is None else np.flatnonzero(wanted).tolist(), key=rank)

    def title(self, at: int) -> str:
        """A choice's label, with its code when another choice has the same label."""
        choice = self.choices[at]
        is_shared = choice.labels and self._titles[fold(choice.title)] > 1
        return f"{choice.title} ({choice.code})" if is_shared else choice.title

    @cached_property
    def nets(self) -> dict[str, list[int]]:
        """Each BoxCategory's choices."""
        names: dict[str, str] = {}
        found = defaultdict(list)
        for at in self.in_order(self.where(lambda choice: bool(choice.option))):
            if (option := self.choices[at].option) and option.net:
                found[names.setdefault(fold(option.net), option.net)].append(at)
        for band, positions in zip(self.bands, self._in_bands, strict=True):
            if band.net:
                found[names.setdefault(fold(band.net), band.net)] += positions
        return dict(found)

    @cached_property
    def named_bands(self) -> dict[str, list[int]]:
        """The choices of each band, by its name in the data's terms and in the reports'."""
        pairs = zip(self.bands, self._in_bands, strict=True)
        return {
            name: inside for band, inside in pairs for name in (band.text, band.display) if name
        }

    def answers(self, wanted: Bools) -> list[AnswerLine]:
        """What a table lists: the bands, then the wanted choices that no band holds."""
        found, alone = [], wanted.copy()
        pairs = zip(self.bands, self._in_bands, strict=True)
        for band, inside in sorted(pairs, key=lambda pair: _place(pair[0])):
            alone[inside] = False
            if band.shown:
                title = band.display or band.text
                found.append(AnswerLine(f"band {fold(band.text)}", band.text, title, inside))
        if self.bands:  # stray numbers stay in the base, and get a warning but no row
            alone &= ~self.outside_bands
        for at in self.in_order(alone):
            if (choice := self.choices[at]).shown:
                found.append(AnswerLine(f"answer {choice.key}", choice.code, self.title(at), [at]))
        return found

    @cached_property
    def outside_bands(self) -> Bools:
        """The unlabelled numbers that no band holds, if the question has bands."""
        if not self.bands:
            return self.mask([])
        found = ~np.isnan(self.values) & ~self.no_answer
        for inside in self._in_bands:
            found[inside] = False
        return found & self.where(lambda choice: not (choice.option or choice.meaning))

    @cached_property
    def _in_bands(self) -> list[list[int]]:
        return band_positions(self.bands, self.values, self.no_answer) if self.bands else []

    @cached_property
    def _meanings(self) -> list[str]:
        listed = self.choices.listed
        return [choice.meaning for choice in listed] if len(listed) <= _MOST_WORDED else []

    @cached_property
    def _by_key(self) -> dict[str, int]:
        return {choice.key: at for at, choice in enumerate(self.choices.listed)}

    @cached_property
    def by_label(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for at, choice in enumerate(self.choices.listed):
            for label in dict.fromkeys(map(fold, choice.labels)):
                found[label].append(at)
        return dict(found)

    @cached_property
    def _titles(self) -> Counter[str]:
        return Counter(fold(choice.title) for choice in self.choices.listed)
