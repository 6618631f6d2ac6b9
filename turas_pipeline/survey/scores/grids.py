"""The items of a grid or a ranking."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from turas_pipeline.config.study import QuestionInfo
from turas_pipeline.readers.spelling import fold
from turas_pipeline.survey.questions.choices import Choices
from turas_pipeline.survey.questions.multi import short_labels
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.respondents import Respondents
from turas_stats._types import Bools

_MOST_SHARED_ANSWERS = 50  # with more, the items are amounts and have no common list


@dataclass(frozen=True, eq=False)
class GridItems:
    """A grid in one wave. `names` are those of its items that the wave has."""

    people: Respondents
    info: QuestionInfo
    names: tuple[str, ...]
    separator: str = ""

    @property
    def is_ranking(self) -> bool:
        return self.info.variable_type == "ranking"

    @cached_property
    def text(self) -> str:
        return self.info.text or self._stem_and_labels[0]

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each item's short name, with its variable where two are the same."""
        found = {}
        for name, short in zip(self.names, self._stem_and_labels[1], strict=True):
            info = self.people.study.info(name)
            found[name] = (info.item_label if info else "") or short or name
        folded = [fold(label) for label in found.values()]
        return {
            name: f"{label} ({name})" if folded.count(fold(label)) > 1 else label
            for name, label in found.items()
        }

    def wording(self, name: str) -> str:
        """It says both what was asked and of what."""
        info, label = self.people.study.info(name), self.labels[name]
        if info and info.text and info.item_label:
            return info.text
        if not self.text:
            return self.questions[name].wording or label
        return f"{self.text}{' ' if self.text[-1] in '?:.…' else ': '}{label}"

    @cached_property
    def questions(self) -> dict[str, Question]:
        """Each item, knowing the answers that only other items got, so that rows line up."""
        own = {name: self.people.question(name, self.separator) for name in self.names}
        coded = [question for question in own.values() if not question.by_column]
        if any(len(question.choices) > _MOST_SHARED_ANSWERS for question in coded):
            return own
        given = {c.key: c for question in reversed(coded) for c in question.choices if c.occurs}
        if len(given) > _MOST_SHARED_ANSWERS:
            return own
        for name, question in own.items():
            unknown = [choice for key, choice in given.items() if question.find(key) is None]
            if unknown and not question.by_column:
                added = [replace(choice, occurs=False) for choice in unknown]
                own[name] = replace(question, choices=Choices([*question.choices, *added]))
        return own

    @cached_property
    def took_part(self) -> Bools:
        """Those who gave any item a rank."""
        ranked = [question.any_of(~question.no_answer) for question in self.questions.values()]
        return np.any(ranked, axis=0)

    @cached_property
    def _stem_and_labels(self) -> tuple[str, list[str]]:
        return short_labels([question.wording for question in self.questions.values()])
