"""From a config row to each respondent's score."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import nan
from typing import Any

import numpy as np

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import Fault, InputError, Notice, QuestionError
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.statistics import Scoring
from turas_pipeline.survey.limits import MAX_STAR_ROWS
from turas_pipeline.survey.model import RuleResult, ScoredRow
from turas_pipeline.survey.questions.choices import AnswerLine
from turas_pipeline.survey.questions.misreadings import answer_doubts, reading_remarks, scale_doubts
from turas_pipeline.survey.questions.nps import nps_classes
from turas_pipeline.survey.questions.selection import Selection, select, unknown_notices
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.scores.base import (
    Base,
    dropped_choices,
    filled_in,
    find_base,
    row_strata,
    who_was_asked,
)
from turas_pipeline.survey.scores.facts import is_ordered, residuals, variable_type
from turas_pipeline.survey.scores.grids import GridItems
from turas_pipeline.survey.scores.scales import nps_scores
from turas_pipeline.survey.validation.answer_rules import AnswerRules
from turas_pipeline.survey.validation.checking import AnswerColumn, SchemaRule, check_answers
from turas_pipeline.survey.validation.known_codes import answer_column
from turas_stats._types import Bools, Floats, Ints

_BASE_CELLS = ("exclude_codes", "filter_variable", "filter_values", "base_filter")


class RowPlan:
    """A config row, or one item of a grid's row, checked against the wave.

    Raises InputError for faults in its cells.
    """

    def __init__(
        self,
        people: Respondents,
        row: QuestionRow,
        position: int,
        identity: str,
        grid: GridItems | None = None,
        item: str = "",
    ) -> None:
        self.people, self.row, self.position, self.grid = people, row, position, grid
        self.identity = f"{identity} @ {fold(item)}" if grid else identity
        self.question = (
            grid.questions[item] if grid else people.question(row.question_id, row.multi_separator)
        )
        self.is_share = row.statistic.scoring is Scoring.CHOSEN
        self.is_star = self.is_share and row.categories.strip() == "*"
        self.is_checked = False
        checks: list[Callable[[], object]] = [
            partial(self._select, "exclude_codes"),
            self._check_codes,
            partial(who_was_asked, people, row, self.question.name),
            lambda: self._strata,
        ]
        faults: list[Fault] = []
        for check in checks:
            try:
                check()
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    @cached_property
    def rules(self) -> list[SchemaRule]:
        return list(AnswerRules(self.people, self.row, self.question, self._counts, self._dropped))

    def score(self, keep_description: bool) -> Iterator[ScoredRow]:
        """Raises QuestionError where the answers break a rule of the schema."""
        row, question = self.row, self.question
        said = self._verdicts()
        base = find_base(self.people, row, question, self._took_part, self._dropping)
        base.notices.extend(said)
        if not self.is_share:
            yield self._scored(base, question.spread(self._scale(base)))
            return
        base.notices.extend(answer_doubts(question, ~base.dropped))
        if not self.is_star or not self._star:  # with no answers, * is one empty row
            yield self._share(base, self._select("categories"))
            return
        for key, code, title, positions in self._star:
            text = f"{row.description}: {title}" if keep_description and row.description else title
            is_net = key.startswith("net ")
            yield self._scored(
                base,
                question.any_of(question.mask(positions) & ~base.dropped),
                row=row.model_copy(update={"categories": code, "description": text}),
                identity=f"{self.identity} = {key}",
                is_net=is_net,
                is_answer=not is_net,
                **(self._of_choice(positions[0]) if key.startswith("answer ") else {}),
            )
            base.notices.clear()  # the first row says it for all

    def blank_share(self) -> float:
        """Of those who were asked, without scoring anyone."""
        asked = who_was_asked(self.people, self.row, self.question.name).members
        filled = filled_in(self.row, self.question, self._took_part)
        return int(np.count_nonzero(asked & ~filled)) / max(int(np.count_nonzero(asked)), 1)

    def count_statistics(self) -> int:
        """How many rows `score` gives, without scoring anyone."""
        if not self.is_star:
            return 1
        is_refused = not self.question.bands and (~self._dropped).sum() > MAX_STAR_ROWS
        return 0 if is_refused else len(self._star) or 1

    def _verdicts(self) -> list[Notice]:
        if not self.is_checked:
            check_plans([self])
        notices = []
        for rule in self.rules:
            if rule.failing is not None:
                if isinstance(said := rule.explain(rule.failing), str):
                    raise QuestionError(said)
                notices.append(said)
        return notices

    @property
    def _took_part(self) -> Bools | None:
        """Whoever ranked any item is in the base of each item's shares."""
        grid = self.grid
        return grid.took_part if grid and grid.is_ranking and self.is_share else None

    @cached_property
    def _dropping(self) -> tuple[Bools, list[Notice]]:
        return dropped_choices(self.row, self.question)

    @property
    def _dropped(self) -> Bools:
        return self._dropping[0]

    @cached_property
    def _counts(self) -> Ints:
        asked = who_was_asked(self.people, self.row, self.question.name)
        return self.question.counts(None if asked.is_everyone else asked.members) * ~self._dropped

    @cached_property
    def _strata(self) -> Ints | None:
        return row_strata(self.people, self.row)

    def _select(self, cell: str) -> Selection:
        return select(self.question, self.row, cell)

    def _check_codes(self) -> None:
        cells = () if self.is_star else self.row.statistic.code_cells
        chosen = [self._select(cell).chosen for cell in cells]
        if len(chosen) == 2 and (both := listing(self.question.codes(chosen[0] & chosen[1]))):
            problem = f"{both} counts both as a promoter and as a detractor."
            raise InputError(self.row.origin.fault("detractor_codes", problem, "Keep it in one."))

    @cached_property
    def _facts(self) -> dict[str, Any]:
        """The fields that all its scored rows share."""
        study, question, grid = self.people.study, self.question, self.grid
        info, rows = study.info(question.name), study.questions.get(self.row.question_id, ())
        kind = variable_type(question, info, {row.statistic.scoring for row in rows})
        facts = {
            "row": self.row,
            "position": self.position,
            "identity": self.identity,
            "question_id": question.name,
            "wording": question.wording,
            "is_net": False,
            "strata": self._strata,
            "variable_type": kind,
            "ordered": bool(grid and grid.is_ranking) or is_ordered(question, info, kind),
            "made_from": self.people.made_from(question.name),
        }
        if grid:
            facts |= {
                "grid": self.row.question_id,
                "grid_text": grid.text,
                "grid_type": grid.info.variable_type,
                "item_label": grid.labels[question.name],
                "wording": grid.wording(question.name),
            }
        elif info and info.grid and (parent := study.info(info.grid)):
            facts["wording"] = GridItems(self.people, parent, (question.name,)).wording(
                question.name
            )
        return facts

    @cached_property
    def _residuals(self) -> tuple[Bools, Bools]:
        return residuals(self.question)

    def _of_choice(self, at: int) -> dict[str, Any]:
        is_residual, is_non_answer = (bool(marks[at]) for marks in self._residuals)
        score = nan if is_non_answer else float(self.question.scores[at])
        return {"is_residual": is_residual, "is_non_answer": is_non_answer, "answer_score": score}

    def _scored(self, base: Base, scores: Floats | Bools, **own: Any) -> ScoredRow:
        return ScoredRow(
            scores=np.where(base.members, scores, nan),
            filtered_out=base.filtered_out,
            blank=base.blank,
            excluded=base.excluded,
            notices=tuple(dict.fromkeys(base.notices)),
            base_text=base.text,
            left_out=base.left_out,
            **self._facts | own,
        )

    def _share(self, base: Base, found: Selection) -> ScoredRow:
        question = self.question
        if not self.is_star or not base.dropped.any():
            base.notices.extend(unknown_notices(question, found.unknown, "Categories"))
        if names := listing(question.titles(found.named & base.dropped)):
            message = f"Categories names {names}, which is excluded or declared missing."
            advice = "Nobody counts towards it: take it out of one of the two."
            base.notices.append(Notice("High", "Unknown_Code", message, advice))
        is_net = found.items > 1 or found.chosen.sum() > 1 or (found.chosen & ~found.named).any()
        is_one = found.chosen.any() and not is_net
        own = self._of_choice(int(found.chosen.argmax())) if is_one else {}
        scores = question.any_of(found.chosen & ~base.dropped)
        return self._scored(base, scores, is_net=bool(is_net), **own)

    @cached_property
    def _star(self) -> list[AnswerLine]:
        """Each answer, then each net."""
        question, dropped = self.question, self._dropped
        found = question.answers(~dropped)
        titles = {fold(answer.title): answer.positions for answer in found}
        for net, positions in question.nets.items():
            if not dropped[positions].all() and titles.get(fold(net)) != positions:
                title = f"{net} (net)" if fold(net) in titles else net
                found.append(AnswerLine(f"net {fold(net)}", net, title, positions))
        return found

    def _scale(self, base: Base) -> Floats:
        question, used = self.question, self._counts > 0
        if self.row.statistic.scoring is Scoring.CLASSES:
            base.notices.extend(reading_remarks(question))
            classes = nps_classes(question, self.row)
            return nps_scores(question, used, *classes, self.people.file, base.notices)
        base.notices.extend(scale_doubts(question, used))
        return question.scores


def check_plans(plans: Sequence[RowPlan], others: Sequence[AnswerColumn] = ()) -> list[RuleResult]:
    """Validate the answers that these rows use. A broken rule fails a row when it is scored."""
    columns: dict[int, AnswerColumn] = {}
    for plan in plans:
        question = plan.question
        if id(question) not in columns:
            columns[id(question)] = answer_column(question)
        columns[id(question)].rules += plan.rules
        plan.is_checked = True
    return check_answers([*columns.values(), *others])


def identities(rows: tuple[QuestionRow, ...]) -> list[str]:
    """What each row measures, from its cells alone; a repeat of one measure gets a number."""
    found: list[str] = []
    repeats: Counter[str] = Counter()
    for row in rows:
        cells = (*row.statistic.code_cells, *_BASE_CELLS)
        typed = [fold(getattr(row, cell)) for cell in cells]
        first = name = "|".join([row.statistic_type, *typed]).rstrip("|")
        while repeats[name]:
            repeats[first] += 1
            name = f"{first} #{repeats[first]}"
        repeats[name] = 1
        found.append(name)
    return found


@dataclass(frozen=True)
class PlannedScorer:
    """Scores are made when asked for, so that a wide study never holds them all."""

    plans: dict[str, list[RowPlan]]

    def __call__(self, question_id: str) -> list[ScoredRow]:
        plans = self.plans[question_id]
        several_stars = len({plan.position for plan in plans if plan.is_star}) > 1
        return [scored for plan in plans for scored in plan.score(several_stars)]
