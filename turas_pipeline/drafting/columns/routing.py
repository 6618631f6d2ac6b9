"""Who was asked a question, as far as the earlier answers show."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from turas_pipeline.drafting.columns.profile import Answer, Profile, Standing
from turas_pipeline.drafting.columns.wording import either, plain_title
from turas_stats._types import Bools

_LOOK_BACK = 12  # questions
_MOST_ANSWERS = 8
_FEWEST_SKIPPED = 15  # people; that fewer all passed a question by could be chance
_RESPONSE_RATE = 0.8  # of those routed to a question


class Route(NamedTuple):
    column: Profile
    answers: list[Answer]

    @property
    def filter(self) -> str:
        name = self.column.name
        name = name if name.isidentifier() and name.isascii() else f"`{name}`"
        codes = [_literal(answer) for answer in self.answers]
        return f"{name} == {codes[0]}" if len(codes) == 1 else f"{name} %in% c({', '.join(codes)})"

    def __str__(self) -> str:
        labels = either([answer.label for answer in self.answers])
        return f"those who answered “{labels}” to “{plain_title(self.column.wording)}”"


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
        skipped = sum(a.count for a in column.given if not rates[a])
        is_clean = answered.sum() >= _RESPONSE_RATE * sum(answer.count for answer in inside)
        if is_clean and skipped >= _FEWEST_SKIPPED:
            return Route(column, inside)
    return None
