"""From a config row to each respondent's score."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import nan

import numpy as np

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import Fault, InputError, Notice, QuestionError
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.statistics import Scoring, statistic_named
from turas_pipeline.survey.limits import MAX_STAR_ROWS
from turas_pipeline.survey.model import ScoredRow
from turas_pipeline.survey.questions.misreadings import ambiguity, answer_doubts, scale_doubts
from turas_pipeline.survey.questions.selection import Selection, select, unknown_notices
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.scores.base import Base, find_base, row_filter, row_strata
from turas_pipeline.survey.scores.scales import mean_scores, nps_scores
from turas_stats._types import Bools, Floats

_BASE_CELLS = ("exclude_codes", "filter_variable", "filter_values", "base_filter")


class RowPlan:
    """A config row, checked against the wave. Raises InputError for faults in its cells."""

    def __init__(self, people: Respondents, row: QuestionRow, position: int, identity: str) -> None:
        self.people, self.row, self.position, self.identity = people, row, position, identity
        self.question = people.question(row.question_id, row.multi_separator)
        self.statistic = statistic_named(row.statistic_type)
        self.is_star = self.statistic.scoring is Scoring.CHOSEN and row.categories.strip() == "*"
        checks: list[Callable[[], object]] = [
            partial(self._select, "exclude_codes"),
            self._check_codes,
            partial(row_filter, people, row),
            partial(row_strata, people, row),
        ]
        faults: list[Fault] = []
        for check in checks:
            try:
                check()
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def score(self, keep_description: bool) -> Iterator[ScoredRow]:
        row, question = self.row, self.question
        base = find_base(self.people, row, question)
        if self.statistic.scoring is not Scoring.CHOSEN:
            yield self._scored(base, question.spread(self._scale(base)))
            return
        if problem := ambiguity(question, self.people.study.settings.data_decimal):
            raise QuestionError(f"{self.people.file}: {problem}")
        base.notices.extend(answer_doubts(question, ~base.dropped))
        if not self.is_star or base.dropped.all():  # with no answers, * is one empty row
            yield self._share(base, self._select("categories"))
            return
        for key, code, title, positions in self._star(base.dropped):
            text = f"{row.description}: {title}" if keep_description and row.description else title
            yield replace(
                self._scored(base, question.any_of(question.mask(positions) & ~base.dropped)),
                row=row.model_copy(update={"categories": code, "description": text}),
                identity=f"{self.identity} = {key}",
                is_net=key.startswith("net "),
            )
            base.notices.clear()  # the first row says it for all

    def count_statistics(self) -> int:
        """How many rows `score` gives, without scoring anyone."""
        if not self.is_star:
            return 1
        try:
            dropped = self._select("exclude_codes").chosen | self.question.missing
            return 1 if dropped.all() else sum(1 for _ in self._star(dropped))
        except QuestionError:
            return 0

    def _select(self, cell: str) -> Selection:
        return select(self.question, self.row, cell)

    def _check_codes(self) -> None:
        cells = () if self.is_star else self.statistic.code_cells
        chosen = [self._select(cell).chosen for cell in cells]
        if len(chosen) == 2 and (both := listing(self.question.codes(chosen[0] & chosen[1]))):
            problem = f"{both} counts both as a promoter and as a detractor."
            raise InputError(self.row.origin.fault("detractor_codes", problem, "Keep it in one."))

    def _scored(self, base: Base, scores: Floats | Bools) -> ScoredRow:
        return ScoredRow(
            row=self.row,
            position=self.position,
            identity=self.identity,
            wording=self.question.wording,
            is_net=False,
            scores=np.where(base.members, scores, nan),
            filtered_out=base.filtered_out,
            blank=base.blank,
            excluded=base.excluded,
            strata=row_strata(self.people, self.row),
            notices=tuple(dict.fromkeys(base.notices)),
        )

    def _share(self, base: Base, found: Selection) -> ScoredRow:
        question = self.question
        base.notices.extend(unknown_notices(question, found.unknown, "Categories"))
        if names := listing(question.titles(found.named & base.dropped)):
            message = f"Categories names {names}, which is excluded or declared missing."
            advice = "Nobody counts towards it: take it out of one of the two."
            base.notices.append(Notice("High", "Unknown_Code", message, advice))
        scored = self._scored(base, question.any_of(found.chosen & ~base.dropped))
        is_net = found.items > 1 or found.chosen.sum() > 1 or (found.chosen & ~found.named).any()
        return replace(scored, is_net=bool(is_net))

    def _star(self, dropped: Bools) -> Iterator[tuple[str, str, str, list[int]]]:
        """The key, code, title and choices of each answer, then of each net."""
        question = self.question
        if (count := int((~dropped).sum())) > MAX_STAR_ROWS:
            raise QuestionError(
                f"{self.people.file}: {question.name} has {count:,} different answers, and * takes "
                f"at most {MAX_STAR_ROWS}. List the Categories that you want."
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

    def _scale(self, base: Base) -> Floats:
        question, file = self.question, self.people.file
        if question.multi:
            example = listing(question.variable.answers, 3)
            raise QuestionError(
                f"{file}: {question.name} is a multi-mention question ({example}), so it has no "
                f"{self.row.statistic_type}. Ask for a proportion, or name a single-answer column."
            )
        used = question.given_by(base.members)
        if self.statistic.scoring is Scoring.CLASSES:
            promoters, detractors = map(self._select, self.statistic.code_cells)
            return nps_scores(question, used, promoters, detractors, file, base.notices)
        scores = mean_scores(question, used, file)
        base.notices.extend(scale_doubts(question, used))
        return scores


def identities(rows: tuple[QuestionRow, ...]) -> list[str]:
    """What each row measures, from its cells alone; a repeat of one measure gets a number."""
    found: list[str] = []
    repeats: Counter[str] = Counter()
    for row in rows:
        cells = (*statistic_named(row.statistic_type).code_cells, *_BASE_CELLS)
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
        several_stars = sum(plan.is_star for plan in plans) > 1
        return [scored for plan in plans for scored in plan.score(several_stars)]
