"""From a config row to each respondent's score."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import nan

import numpy as np

from turas_pipeline.config.faults import InputError, Notice, QuestionError
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.survey.doubts import answer_doubts, scale_doubts
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.limits import MAX_STAR_ROWS
from turas_pipeline.survey.model import ScoredRow
from turas_pipeline.survey.question import Question
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.scales import mean_scores, nps_scores
from turas_pipeline.survey.selection import Selection, select, span_of, unknown_notices
from turas_pipeline.survey.spelling import NULL_WORDS, fold, listing
from turas_stats._types import Bools, Floats, Ints

STAR = "*"
_CODE_CELLS = {
    "proportion": ("categories",),
    "mean": (),
    "nps": ("promoter_codes", "detractor_codes"),
}


@dataclass
class RowPlan:
    """A config row whose codes and filters have been checked against the wave."""

    people: Respondents
    row: QuestionRow
    position: int
    identity: str
    question: Question = field(init=False)
    cells: dict[str, Selection] = field(default_factory=dict)

    def __post_init__(self) -> None:
        row, faults = self.row, []
        self.question = self.people.question(row.question_id, row.multi_separator)
        for cell in ("exclude_codes", *_CODE_CELLS[row.statistic_type]):
            try:
                if not (cell == "categories" and self.is_star):
                    self.cells[cell] = select(self.question, row, cell)
            except InputError as error:
                faults += error.faults
        try:
            self._filter()
            self._strata()
        except InputError as error:
            faults += error.faults
        if faults:
            raise InputError(*faults)
        if row.statistic_type == "nps":
            both = self.cells["promoter_codes"].chosen & self.cells["detractor_codes"].chosen
            if codes := listing(self.question.choices[at].code for at in np.flatnonzero(both)):
                problem = f"{codes} counts both as a promoter and as a detractor."
                raise InputError(row.origin.fault("detractor_codes", problem, "Keep it in one."))

    @property
    def is_star(self) -> bool:
        return self.row.statistic_type == "proportion" and self.row.categories.strip() == STAR

    def score(self, name_rows: bool = False) -> Iterator[ScoredRow]:
        """`name_rows` keeps the row's description in the rows that `*` stands for."""
        row, question = self.row, self.question
        inside, notices = self._filter()
        dropped = self.cells["exclude_codes"].chosen | question.missing
        filled = question.filled()
        if row.statistic_type != "proportion":
            nulls = question.mask([question.by_key[k] for k in NULL_WORDS & question.by_key.keys()])
            nulls &= np.array([choice.option is None for choice in question.choices], bool)
            if nulls.any():
                filled &= ~question.any_of(nulls & ~dropped)
                dropped = dropped | nulls
        if row.statistic_type == "mean":
            dropped = dropped | self._outside_index(dropped, notices)
        base = inside & question.answered()
        if dropped.any():
            base &= ~question.any_of(dropped) | question.any_of(~dropped)
        excluded = self.cells["exclude_codes"]
        words = Selection(dropped, dropped, unknown=[i for i in excluded.unknown if not span_of(i)])
        notices += unknown_notices(question, words, "Exclude_Codes", "Low")
        blank, strata = int((inside & ~filled).sum()), self._strata()

        def scored(
            row: QuestionRow, identity: str, scores: Floats, is_net: bool = False
        ) -> ScoredRow:
            return ScoredRow(
                row=row,
                position=self.position,
                identity=identity,
                wording=question.wording,
                is_net=is_net,
                scores=np.where(base, scores, nan),
                filtered_out=int((~inside).sum()),
                blank=blank,
                excluded=int((inside & ~base).sum()) - blank,
                strata=strata,
                notices=tuple(dict.fromkeys(notices)),
            )

        if row.statistic_type != "proportion":
            yield scored(row, self.identity, question.spread(self._scale(base, notices)))
            return
        notices += answer_doubts(question, ~dropped)
        if not self.is_star:
            found = self.cells["categories"]
            notices += unknown_notices(question, found, "Categories")
            if names := listing(question.title(at) for at in np.flatnonzero(found.named & dropped)):
                message = f"Categories names {names}, which is excluded or declared missing."
                notices.append(Notice("High", "Unknown_Code", message, "Nobody counts towards it."))
            is_net = found.items > 1 or bool((found.chosen & ~found.named).any())
            yield scored(row, self.identity, question.any_of(found.chosen & ~dropped), is_net)
            return
        for key, code, title, positions in self._star(dropped):
            text = f"{row.description}: {title}" if name_rows and row.description else title
            own = row.model_copy(update={"categories": code, "description": text})
            scores = question.any_of(question.mask(positions) & ~dropped)
            yield scored(own, f"{self.identity} = {key}", scores, key.startswith("net "))
            notices.clear()  # the first row says it for all

    def _star(self, dropped: Bools) -> Iterator[tuple[str, str, str, list[int]]]:
        question = self.question
        if not 0 < (count := int((~dropped).sum())) <= MAX_STAR_ROWS:
            raise QuestionError(
                f"{self.people.file}: {question.name} has {count:,} different answers, and * takes "
                f"from 1 to {MAX_STAR_ROWS}. List the Categories that you want."
            )
        shown = [at for at in question.in_order() if question.choices[at].shown and not dropped[at]]
        titles = {fold(question.title(at)): [at] for at in shown}
        for at in shown:
            choice = question.choices[at]
            yield f"answer {choice.key}", choice.code, question.title(at), [at]
        for net, positions in question.nets.items():
            if not dropped[positions].all() and titles.get(fold(net)) != positions:
                title = f"{net} (net)" if fold(net) in titles else net
                yield f"net {fold(net)}", net, title, positions

    def _scale(self, base: Bools, notices: list[Notice]) -> Floats:
        question, file = self.question, self.people.file
        if question.multi:
            example = listing(question.variable.answers, 3)
            raise QuestionError(
                f"{file}: {question.name} is a multi-mention question ({example}), so it has no "
                f"{self.row.statistic_type}. Ask for a proportion, or name a single-answer column."
            )
        used = question.mask([])
        used[question.positions()[base]] = True
        if self.row.statistic_type == "nps":
            classes = self.cells["promoter_codes"], self.cells["detractor_codes"]
            return nps_scores(question, used, *classes, file, notices)
        scores = mean_scores(question, used, file)
        notices += scale_doubts(question, used)
        return scores

    def _outside_index(self, dropped: Bools, notices: list[Notice]) -> Bools:
        choices = self.question.choices
        marked = np.array([bool(c.option and c.option.excluded_from_index) for c in choices], bool)
        if names := listing(choices[at].title for at in np.flatnonzero(marked & ~dropped)):
            message = f"The mean leaves out {names}, marked ExcludeFromIndex in the structure."
            notices.append(Notice("Low", "Excluded_Answer", message, "Clear the mark to count it."))
        return marked

    def _filter(self) -> tuple[Bools, list[Notice]]:
        people, row = self.people, self.row
        inside, notices = np.ones(len(people), dtype=bool), []
        info = people.study.info(row.question_id)
        for text in filter(None, (row.base_filter, info and info.base_filter)):
            members, remarks = apply_filter(people, text, row, "base_filter")
            inside &= members
            notices += remarks
        if row.filter_variable:
            question = people.question(row.filter_variable)
            found = select(question, row, "filter_values")
            inside &= (
                question.any_of(found.members(question)) if found.items else question.answered()
            )
            notices += unknown_notices(question, found, "Filter_Values")
        if not inside.any():
            notices.append(
                Notice("High", "Filter", "The filter selects nobody.", "Check its values.")
            )
        return inside, notices

    def _strata(self) -> Ints | None:
        if not self.row.adjust_for:
            return None
        question = self.people.question(self.row.adjust_for)
        if question.multi:
            problem = f"{question.name} is a multi-mention question, so its answers overlap."
            raise InputError(self.row.origin.fault("adjust_for", problem, "Name a single answer."))
        return np.unique(
            np.where(question.answered(), question.positions(), -1), return_inverse=True
        )[1]


def identities(rows: tuple[QuestionRow, ...]) -> list[str]:
    """What each row measures, from its cells alone; a repeat of one measure gets a number."""
    found: list[str] = []
    for row in rows:
        cells = (*_CODE_CELLS[row.statistic_type], "exclude_codes", "filter_variable")
        typed = [fold(getattr(row, cell)) for cell in (*cells, "filter_values", "base_filter")]
        first = name = "|".join([row.statistic_type, *typed]).rstrip("|")
        repeats = 1
        while name in found:
            repeats += 1
            name = f"{first} #{repeats}"
        found.append(name)
    return found


@dataclass(frozen=True)
class PlannedScorer:
    """Scores are made when asked for, so that a wide study never holds them all."""

    plans: dict[str, list[RowPlan]]

    def __call__(self, question_id: str) -> list[ScoredRow]:
        plans = self.plans[question_id]
        several_stars = sum(plan.is_star for plan in plans) > 1
        return [scored for plan in plans for scored in plan.score(several_stars)]
