"""Recognising rating scales, by their numbers or by their words."""

import re
from collections.abc import Sequence

from turas_pipeline.drafting.profile import Answer, Profile
from turas_pipeline.readers.spelling import fold

_GOOD = (
    "agree|satisfied|likely|important|easy|good|excellent|outstanding|happy|interested|useful"
    "|helpful|favou?rable|positive|support|approve|confident|appealing|would|will|better"
)
_BAD = (
    "disagree|dissatisfied|unsatisfied|unlikely|unimportant|difficult|hard|poor|bad|terrible"
    "|unhappy|uninterested|unhelpful|unfavou?rable|negative|oppose|disapprove|worse|below average"
)
_MIDDLE = r"neither|neutral|not sure|unsure|undecided|might|^(average|fair|ok|okay)$|same"
_STRONG = "extremely|strongly|definitely|completely|excellent|outstanding|terrible|at all"
_MILD = "somewhat|slightly|fairly|quite|probably|moderately|tend to|below average|not (very|so|too)"
_COUNTS = "number|num|count|many|size|children|kids|times|visits|days|hours|years|age"
_CODED = "region|state|brand|type|kind|channel|category|reason|purpose|occupation|which|status|race"
_TOPS = (5, 6, 7, 10)


def _has(words: str, text: str) -> bool:
    return bool(re.search(rf"\b({words})\b", text))


def warmth(answer: Answer) -> int | None:
    """From -4 for `strongly disagree` to 4 for `strongly agree`; None for other words."""
    text = fold(answer.label)
    if _has(_MIDDLE, text):
        return 0
    if len(text.split()) > 5 or not _has(f"{_GOOD}|{_BAD}", text):
        return None
    strength = 4 if _has(_STRONG, text) else 1 if _has(_MILD, text) else 2 + _has("very", text)
    return -strength if _has(f"{_BAD}|not", text) else strength


def worded_scale(column: Profile) -> list[Answer]:
    """The answers from the warmest to the coldest, if all of them are a scale's words."""
    levels = {answer: warmth(answer) for answer in column.answers}
    known = {answer: level for answer, level in levels.items() if level is not None}
    if len(known) < max(len(levels), 3) or not min(known.values()) < 0 < max(known.values()):
        return []
    return sorted(known, key=lambda answer: -known[answer])


def is_count(column: Profile) -> bool:
    return column.is_numeric and not column.is_labelled and column.says(_COUNTS)


def _is_rating(column: Profile) -> bool:
    """Labels at the ends only, labels that repeat the numbers, or no labels at all."""
    inner = column.answers[1:-1]
    named = [a for a in inner if a.label != a.code and not re.match(rf"{a.value:g}\b", a.label)]
    return len(named) <= 1 < len(inner) and not is_count(column)


def numbered_scale(column: Profile) -> tuple[int, int] | None:
    """The ends of a scale such as 1 to 5 or 0 to 10. Nobody need have chosen the lowest points."""
    points = list(column.whole_numbers)
    if not points or not _is_rating(column) or points[0] < 0 or points[-1] not in _TOPS:
        return None
    is_dense = len(points) >= max(0.6 * points[-1], 4) or points == [
        *range(points[0], points[-1] + 1)
    ]
    if (column.says(_CODED) and not column.is_labelled) or not is_dense:
        return None
    counts = list(column.whole_numbers.values())
    if points[0] == 0 and points[-1] < 10 and counts[0] == max(counts):
        return None  # it tails off from 0, as a count does
    return min(points[0], 1), points[-1]


def has_blank_zero(column: Profile) -> bool:
    """On a short scale that peaks higher up, a 0 more common than the 1 stands for no answer."""
    counts = column.whole_numbers
    if column.is_labelled or numbered_scale(column) not in ((0, 5), (0, 6)):
        return False
    return counts[0] > counts.get(1, 0) and max(counts, key=counts.__getitem__) >= 3


def without_off_scale_codes(columns: Sequence[Profile]) -> list[Profile]:
    """Drops an 11 from 0 to 10, and 0 and 6 from 1 to 5. A file has one meaning for its 0."""
    zero_is_blank = any(map(has_blank_zero, columns))
    cleaned = []
    for column in columns:
        points = set() if column.is_labelled or is_count(column) else set(column.whole_numbers)
        if {0, 9, 10, 11} <= set(column.whole_numbers) <= set(range(12)) and not is_count(column):
            column = column.without_values(11)
        elif has_blank_zero(column):
            column = column.without_values(0, 6)
        elif zero_is_blank and {0, 1, 2} <= points and numbered_scale(column) != (0, 10):
            column = column.without_values(0) if max(points) <= 20 else column
        cleaned.append(column)
    if not any(numbered_scale(column) == (1, 5) for column in cleaned):
        return cleaned
    return [column.without_values(6) if _has_stray_six(column) else column for column in cleaned]


def _has_stray_six(column: Profile) -> bool:
    """Beside ratings from 1 to 5, a 6 that is rarer than the 4 stands for not applicable."""
    counts = column.whole_numbers
    is_bare = not column.is_labelled and numbered_scale(column) == (1, 6)
    return is_bare and counts[6] < counts.get(4, 0)
