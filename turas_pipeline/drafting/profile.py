"""A column's real answers, told apart from its don't-know codes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from turas_pipeline.config.turas.crosstab_rows import quoted
from turas_pipeline.readers.spelling import code_key, fold, natural_key
from turas_pipeline.readers.table import Variable
from turas_stats._types import Ints

_NO_ANSWER = re.compile(
    r"(-?\d+\W+)?\W*(i |i'd )?(don'?t know|do not know|dk|refused|declined?( to \w+)?|can'?t say"
    r"|(prefer|rather|would rather) not( to)? \w+|not applicable|does(n't| not) apply|n/?a|blank"
    r"|no (answer|response|opinion)|not (answered|asked|stated)|missing|skipped)(\W*|\s*[/,(].*)"
)
_STAND_INS = (77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9997, 9998, 9999, 99999, 999999)
_NEGATIVE_STAND_INS = (-1, -2, -7, -8, -9, -66, -77, -88, -97, -98, -99, -999, -9999)
_MOST_LISTED = 1000
_LONGEST_SCALE = 12
_LONGEST_TITLE = 110


@dataclass(frozen=True)
class Answer:
    code: str  # as the data has it
    label: str  # its value label, else its code
    value: float  # NaN for text
    count: int


def code_list(answers: Iterable[Answer]) -> str:
    return ",".join(quoted(answer.code) for answer in answers)


def plain_title(text: str) -> str:
    """A question's wording without HTML; of a long one, the closing question or the start."""
    text = " ".join(re.sub(r"</?[A-Za-z][^<>]*>", " ", text).split())
    if len(text) > _LONGEST_TITLE and text.endswith("?"):
        text = re.split(r"(?<=[.!?:]) ", text)[-1]
    return text if len(text) <= _LONGEST_TITLE else text[:_LONGEST_TITLE].rsplit(" ", 1)[0] + "…"


@dataclass(frozen=True)
class Profile:
    """`answers` are in their natural order, and include labelled codes that nobody chose."""

    variable: Variable
    answers: tuple[Answer, ...]
    excluded: tuple[Answer, ...] = ()
    unlisted: int = 0  # answers left out of a very long list
    unlisted_people: int = 0

    @property
    def name(self) -> str:
        return self.variable.name

    @cached_property
    def title(self) -> str:
        return plain_title(self.variable.label or self.name)

    @cached_property
    def given(self) -> tuple[Answer, ...]:
        return tuple(answer for answer in self.answers if answer.count)

    @cached_property
    def base(self) -> int:
        return sum(answer.count for answer in self.answers) + self.unlisted_people

    @property
    def distinct(self) -> int:
        return len(self.given) + self.unlisted

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.answers) and all(a.value == a.value for a in self.answers)

    @cached_property
    def whole_numbers(self) -> dict[int, int]:
        """The count of each answer, if all are whole numbers."""
        whole = self.is_numeric and all(answer.value.is_integer() for answer in self.answers)
        return {int(answer.value): answer.count for answer in self.answers} if whole else {}

    @property
    def is_labelled(self) -> bool:
        return any(answer.label != answer.code for answer in self.answers)

    def describe(self, measure: str) -> str:
        """A row's description. Reports show the variable's name beside it, so that is left out."""
        return measure if self.title == self.name else f"{self.title}: {measure}"

    def says(self, pattern: str) -> bool:
        """Whether the name or the label has these words: Q5_AgeGroup has `age` and `group`."""
        texts = (self.name, self.variable.label)
        words = (re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", text).strip() for text in texts)
        return any(re.search(rf"\b(?:{pattern})\b", text, re.IGNORECASE) for text in words)

    def without(self, unwanted: Iterable[Answer]) -> "Profile":
        dropped = dict.fromkeys(unwanted)
        return replace(
            self,
            answers=tuple(answer for answer in self.answers if answer not in dropped),
            excluded=(*self.excluded, *dropped),
        )

    def without_values(self, *values: float) -> "Profile":
        return self.without(answer for answer in self.answers if answer.value in values)


def profile(variable: Variable) -> Profile:
    labels = {code_key(code): label.strip() for code, label in variable.value_labels.items()}
    answers: dict[str, Answer] = {}
    missing = {code_key(code) for code in variable.missing_labels}
    listed = _telling_answers(variable)
    columns = (variable.values[listed], variable.counts[listed], variable.missing[listed])
    for text, value, count, declared in zip(
        variable.texts.take(listed).to_pylist(), *columns, strict=True
    ):
        text = text.removesuffix(".0") if value.is_integer() else text
        key = code_key(text)
        if declared:
            missing.add(key)
        elif count:
            first = answers.get(key, Answer(text, labels.get(key) or text, float(value), 0))
            answers[key] = replace(first, count=first.count + int(count))
    for key in labels.keys() - answers.keys() - missing:
        if re.fullmatch(r"-?\d+", key):
            answers[key] = Answer(key, labels[key] or key, float(key), 0)
    whole = Profile(
        variable,
        tuple(sorted(answers.values(), key=_place)),
        unlisted=len(variable.values) - len(listed),
        unlisted_people=int(variable.counts.sum() - variable.counts[listed].sum()),
    )
    worded = whole.without(a for a in whole.answers if _NO_ANSWER.fullmatch(fold(a.label)))
    if worded.is_labelled and fold(worded.answers[-1].label) in ("not sure", "unsure"):
        worded = worded.without(worded.answers[-1:])  # in the middle of a scale it is an answer
    return worded.without(_stand_ins(worded))


def _telling_answers(variable: Variable) -> Ints:
    """Of a million ids or weights, the commonest and the extremes say what the column is."""
    by_count = np.argsort(-variable.counts, kind="stable")[:_MOST_LISTED]
    by_value = np.argsort(variable.values)  # text comes last
    numbers = by_value[: np.count_nonzero(~np.isnan(variable.values))]
    return np.unique(np.concatenate([by_count, numbers[:20], numbers[-20:], by_value[-20:]]))


def _place(answer: Answer) -> tuple[object, ...]:
    """Numbers, then bands such as `Under 18` or `$25,000 - $49,999`, then words."""
    if answer.value == answer.value:
        return 0, answer.value
    if figure := re.search(r"\d+", re.sub(r"(?<=\d)[,. ](?=\d{3})", "", answer.code)[:200]):
        is_below = re.search(r"<|\b(under|less|below|up to)\b", answer.code, re.IGNORECASE)
        if is_below or not re.match(r"[A-Za-z]+ ?\d+$", answer.code):
            return 1, int(figure[0]), not is_below, answer.code
    return 2, natural_key(answer.code)


def _stand_ins(column: Profile) -> list[Answer]:
    """Unlabelled codes such as 99 or -9 that lie well beyond the other answers."""
    if not column.is_numeric:
        return []
    suspects = [
        answer
        for answer in column.answers
        if answer.label == answer.code and answer.value in (*_STAND_INS, *_NEGATIVE_STAND_INS)
    ]
    others = [answer.value for answer in column.answers if answer not in suspects]
    if not others:
        return []
    low, high = others[0], others[-1]
    # -2 and -1 are no stand-ins on a scale from -2 to 2.
    is_bipolar = any(answer.value == -high for answer in suspects) and low == 0
    found = [
        answer
        for answer in suspects
        if (answer.value > 0 and (answer.value > 2 * high or high <= _LONGEST_SCALE))
        or (answer.value < 0 <= low and not is_bipolar)
    ]
    # 8 and 9 after a gap, as in 1, 2, 3, 4, 5, 9.
    rest = [answer for answer in column.answers if answer not in found]
    for place, (before, after) in enumerate(pairwise(rest), 1):
        tail = rest[place:]
        is_run = place >= 2 and before.value - low == place - 1 and before.value < after.value - 1
        if is_run and tail[-1].value == 9 and all(a.value >= 8 and a.label == a.code for a in tail):
            return found + tail
    return found
