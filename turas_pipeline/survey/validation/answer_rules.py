"""What a config row asks of its question's answers, and what to say of those that fail."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import listing, number_text
from turas_pipeline.statistics import Scoring
from turas_pipeline.survey.limits import MAX_STAR_ROWS
from turas_pipeline.survey.questions.misreadings import (
    OFF_SCALE,
    ambiguity,
    filler_codes,
    negative_codes,
)
from turas_pipeline.survey.questions.nps import NPS_POINTS, SHIFT_ADVICE, nps_classes, starts_at_one
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import select
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.validation.checking import SchemaRule
from turas_pipeline.survey.validation.known_codes import (
    code_rules,
    described_choices,
    scale_ends,
    with_labels,
)
from turas_pipeline.words.degrees import degrees
from turas_stats._types import Bools, Floats, Ints

_LARGEST = 1e18  # its square still fits the bootstrap's float32


@dataclass(frozen=True)
class AnswerRules:
    """`counts` says how many in the row's base gave each choice."""

    people: Respondents
    row: QuestionRow
    question: Question
    counts: Ints
    dropped: Bools

    def __iter__(self) -> Iterator[SchemaRule]:
        """The first error that fails is the one that the question reports."""
        scoring = self.row.statistic.scoring
        if scoring is Scoring.CHOSEN:
            yield from self._of_share()
        elif self.question.multi:
            yield self._whole("holds one answer", self._several_answers())
        elif scoring is Scoring.CLASSES:
            yield from self._of_classes()
        else:
            yield from self._of_values()

    def _error(
        self, name: str, passes: Callable[[Floats], Bools], say: Callable[[Bools], str]
    ) -> SchemaRule:
        return SchemaRule(
            name, "error", passes, self.counts, lambda bad: f"{self.people.file}: {say(bad)}"
        )

    def _warning(
        self, name: str, passes: Callable[[Floats], Bools], say: Callable[[Bools], Notice]
    ) -> SchemaRule:
        return SchemaRule(name, "warning", passes, self.counts, say)

    def _whole(self, name: str, problem: str) -> SchemaRule:
        """A rule that the column fails as a whole."""
        rule = self._error(name, lambda _: np.zeros(1, dtype=bool), lambda _: problem)
        rule.counts = np.array([np.count_nonzero(self.question.answered())])
        return rule

    def _of_share(self) -> Iterator[SchemaRule]:
        question, is_star = self.question, self.row.categories.strip() == "*"
        if problem := ambiguity(question, self.people.study.settings.data_decimal):
            yield self._whole("is one code or one number", problem)
        if is_star and (count := int((~self.dropped).sum())) > MAX_STAR_ROWS and not question.bands:
            problem = (
                f"{question.name} has {count:,} different answers, and * takes at most "
                f"{MAX_STAR_ROWS}. List the Categories that you want, or give it bands in Options."
            )
            yield self._whole(f"has at most {MAX_STAR_ROWS} answers", problem)
        if question.by_column or question.derived:
            return
        yield self._warning("is no code for a missing answer", self._no_filler, self._negative_code)
        if question.bands:
            yield self._warning("is in a band", lambda _: ~question.outside_bands, self._no_band)
        else:
            yield from code_rules(question, self.counts)

    def _no_filler(self, numbers: Floats) -> Bools:
        """A negative code that has a label, or that the row counts, is an answer."""
        question, odd = self.question, negative_codes(numbers)
        if odd.any():
            odd &= question.where(lambda c: not (c.option or c.labels or c.unticked))
            if self.row.categories.strip() != "*":
                odd &= ~select(question, self.row, "categories").chosen
        return ~odd

    def _negative_code(self, failing: Bools) -> Notice:
        message = (
            f"The base of {self.question.name} includes {self.counts[failing].sum():,} with "
            f"{with_labels(self.question, failing)}, which may stand for not asked or no answer."
        )
        return Notice("High", "Possible_Missing", message, "If so, add it to Exclude_Codes.")

    def _no_band(self, failing: Bools) -> Notice:
        shown = with_labels(self.question, failing)
        message = f"No band of {self.question.name} holds {shown}. It stays in the base."
        advice = "Widen a band's Min or Max. If it is no answer, add it to Exclude_Codes."
        return Notice("Medium", "Unlisted_Answer", message, advice)

    def _several_answers(self) -> str:
        question, examples = self.question, listing(self.question.variable.answers, 3)
        return (
            f"{question.name} is a multi-mention question ({examples}), "
            f"so it has no {self.row.statistic_type}. Ask for a proportion, or name a "
            "single-answer column."
        )

    def _of_values(self) -> Iterator[SchemaRule]:
        question, name = self.question, self.question.name
        if doubtful := question.variable.doubtful:
            problem = (
                f"{name} holds {doubtful!r}, whose mark could be a decimal or a thousands "
                "separator. Set Data_Decimal."
            )
            yield self._whole("has a clear decimal mark", problem)
        yield self._error(
            "is a number", lambda numbers: np.abs(numbers) < _LARGEST, self._no_number
        )
        if question.derived:
            return
        yield self._warning("is no code for a missing answer", self._is_real, self._filler)
        info = self.people.study.info(name)
        grid = self.people.study.info(info.grid) if info and info.grid else None
        if grid and grid.variable_type == "ranking":
            yield self._warning("is a rank", lambda numbers: numbers != 0, self._no_rank)
        elif ends := scale_ends(question, self.counts):
            yield self._warning(
                f"is from {number_text(ends[0])} to {number_text(ends[1])}",
                lambda numbers: (ends[0] <= numbers) & (numbers <= ends[1]) | self._is_explained,
                lambda failing: self._out_of_range(failing, ends),
            )

    def _no_number(self, failing: Bools) -> str:
        question = self.question
        problem = f"{question.name} holds {listing(question.codes(failing))}"
        return f"{problem}, which cannot be averaged. {_scoring_advice(question, failing)}"

    def _is_real(self, numbers: Floats) -> Bools:
        """A label or a score says what a code is; only a bare code is judged by its number."""
        question, info = self.question, self.people.study.info(self.question.name)
        is_amount = bool(info and info.variable_type == "numeric")
        far_off = filler_codes(np.where(self.dropped, np.nan, numbers), is_amount)
        worded = question.meaning(*OFF_SCALE)
        if not (far_off.any() or worded.any()):
            return ~far_off
        unscored = question.where(lambda c: not (c.option and c.option.score is not None))
        return ~(unscored & (worded | far_off & question.where(lambda c: not c.labels)))

    @property
    def _is_explained(self) -> Bools:
        """The answers that another rule or the questionnaire speaks of."""
        scores = self.question.scores
        return np.isnan(scores) | described_choices(self.question) | ~self._is_real(scores)

    def _out_of_range(self, failing: Bools, ends: tuple[float, float]) -> Notice:
        message = (
            f"The {self.row.statistic.noun} of {self.question.name} includes "
            f"{with_labels(self.question, failing)}, though its scale runs from "
            f"{number_text(ends[0])} to {number_text(ends[1])}."
        )
        advice = "If it is a typing error, correct the data or add it to Exclude_Codes."
        count = int(self.counts[failing].sum())
        return Notice("Medium", "Unlisted_Answer", message, advice, value=count)

    def _no_rank(self, failing: Bools) -> Notice:
        message = (
            f"The {self.row.statistic.noun} of {self.question.name} counts 0 as the best rank."
        )
        advice = "If 0 means that the item was not ranked, add it to Exclude_Codes."
        return Notice("High", "Possible_Missing", message, advice)

    def _filler(self, failing: Bools) -> Notice:
        message = (
            f"The {self.row.statistic.noun} of {self.question.name} includes "
            f"{with_labels(self.question, failing)}, which may stand for no answer."
        )
        return Notice("High", "Possible_Missing", message, "If so, add it to Exclude_Codes.")

    def _of_classes(self) -> Iterator[SchemaRule]:
        question = self.question
        promoters, detractors = nps_classes(question, self.row)
        listed = promoters.chosen | detractors.chosen
        if not np.isnan(question.scores).all():
            yield self._error(
                "is from 0 to 10",
                lambda numbers: listed | np.isin(numbers, NPS_POINTS),
                self._off_scale,
            )
        elif self.counts.any() and not listed.any():
            problem = (
                f"{question.name} holds {listing(question.codes(self.counts > 0))}, and none is in "
                "Promoter_Codes or Detractor_Codes. List the answers of each there."
            )
            yield self._whole("has promoters or detractors", problem)

    def _off_scale(self, failing: Bools) -> str:
        question = self.question
        codes = list(question.codes(failing))
        problem = f"{question.name} holds {listing(codes)}, but an NPS takes the answers 0 to 10."
        if starts_at_one(question, question.counts()):
            return (
                f"{problem} It has many 11s and no 0, so it is probably coded 1 to 11. "
                f"{SHIFT_ADVICE} If 11 is no answer, add it to Exclude_Codes."
            )
        if np.isnan(question.scores[failing]).any() or any(
            map(words.pole, question.titles(failing))
        ):
            return f"{problem} {_scoring_advice(question, failing)}"
        return (
            f"{problem} That is {self.counts[failing].sum():,} of {self.counts.sum():,} answers. "
            "Correct the data, or add an answer that is off the scale to Exclude_Codes."
        )


def _scoring_advice(question: Question, failing: Bools) -> str:
    """A point of a scale, or an amount in words, is never offered for exclusion."""
    advice = "Give it a score under OptionValue on the Options sheet, or correct the data."
    for title in islice(question.titles(failing), MAX_STAR_ROWS):
        if degrees([title])[0] or (" " in title and any(map(str.isdigit, title))):
            return advice
    return f"{advice} If it is no answer, add it to Exclude_Codes."
