"""Who was asked a question, as far as the earlier answers show."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from turas_pipeline import words
from turas_pipeline.drafting.columns.profile import Answer, Profile, Standing
from turas_pipeline.drafting.columns.wording import plain_title
from turas_stats._types import Bools

_LOOK_BACK = 12  # questions
_MOST_ANSWERS = 8
_FEWEST_SKIPPED = 15  # people; that fewer all passed a question by could be chance
_RESPONSE_RATE = 0.8  # of those routed to a question


class Route(NamedTuple):
    column: Profile
    answers: list[Answer]
    others: list[Answer]  # that lead past the question

    @property
    def filter(self) -> str:
        name = self.column.name
        name = name if name.isidentifier() and name.isascii() else f"`{name}`"
        if self._is_negative:
            return f"{name} != {_literal(self.others[0])}"
        codes = [_literal(answer) for answer in self.answers]
        return f"{name} == {codes[0]}" if len(codes) == 1 else f"{name} %in% c({', '.join(codes)})"

    @property
    def _is_negative(self) -> bool:
        return len(self.others) == 1 < len(self.answers)

    def __str__(self) -> str:
        named = self.others if self._is_negative else self.answers
        labels = " or ".join(f"“{answer.label}”" for answer in named)
        verb = "did not answer" if self._is_negative else "answered"
        return f"those who {verb} {labels} to “{plain_title(self.column.wording)}”"


def _literal(answer: Answer) -> str:
    escaped = answer.code.replace("\\", "\\\\").replace('"', '\\"')
    return answer.code if answer.is_number else f'"{escaped}"'


def find_route(answered: Bools, earlier: Sequence[Profile]) -> Route | None:
    """The nearest earlier question whose answers part those who answered from those who did not."""
    if np.count_nonzero(~answered) < _FEWEST_SKIPPED or not answered.any():
        return None
    for column in reversed(earlier[-_LOOK_BACK:]):
        if column.distinct > _MOST_ANSWERS or "`" in column.name or column.unit:
            continue
        if (answered & ~column.asked).any():
            continue
        reached = np.bincount(
            column.variable.codes[answered], minlength=len(column.variable.values)
        )
        offered = [a for a in column.answers if a.count and a.standing is not Standing.VOID]
        rates = {a: reached[column.places[a.code]].sum() / a.count for a in offered}
        inside = [answer for answer in offered if rates[answer]]
        skipped = sum(answer.count for answer in offered if not rates[answer])
        is_clean = answered.sum() >= _RESPONSE_RATE * sum(answer.count for answer in inside)
        # Those who skipped that question too were routed by an earlier one.
        is_skip = all(words.meaning(answer.label) == "not_applicable" for answer in inside)
        if is_clean and skipped >= _FEWEST_SKIPPED and not is_skip:
            return Route(column, inside, [a for a in column.answers if a.count and a not in inside])
    return None
