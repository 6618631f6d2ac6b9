"""What a data file of any format is read into."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from turas_pipeline.errors import Notice
from turas_pipeline.readers.numerals import all_digits
from turas_pipeline.readers.spelling import fold
from turas_stats._types import Bools, Floats, Ints

Codes = NDArray[np.signedinteger[Any]]

# How REDCap, LimeSurvey and Kobo name the column of one option.
_PLATFORM_OPTION = re.compile(r"(.+?)(?:___\w+| ?\[[^\[\]]+\]|/[^/]+)")


@dataclass(frozen=True, eq=False)
class Variable:
    """One column. `codes` index the distinct answers, and -1 is a blank."""

    name: str
    codes: Codes
    texts: pa.Array  # the distinct answers, trimmed
    values: Floats  # of each answer; NaN where it is no number
    counts: Ints  # of each answer
    missing: Bools  # of each answer: the file declares it missing
    label: str = ""
    value_labels: Mapping[str, str] = field(default_factory=dict)
    missing_labels: frozenset[str] = frozenset()  # labelled codes that are declared missing
    is_date: bool = False
    is_text: bool = False  # the file's format says so, whatever the answers look like
    doubtful: str = ""  # an answer such as 1,234 that only Data_Decimal can decide
    decimal_mark: str = ""  # the file's, if it shows one or is told one
    measure: str = ""  # as the file declares it: nominal, ordinal or scale
    display_format: str = ""  # such as F8.2 or DOLLAR8
    import_id: str = ""  # Qualtrics' own name for the column

    @cached_property
    def answers(self) -> list[str]:
        return list(self.texts.to_pylist())

    @cached_property
    def is_whole_numbers(self) -> bool:
        """Whether every answer is only digits, which leaves nothing to interpret."""
        return all_digits(self.texts)

    @property
    def share_of_words(self) -> float:
        """Of the cells that are not blank, those that are no number."""
        return float(self.counts[np.isnan(self.values)].sum() / max(self.counts.sum(), 1))

    def spread(self, by_answer: NDArray[Any], blank: Any) -> NDArray[Any]:
        """Each respondent's entry of a table that has one for each answer."""
        table = np.empty(len(by_answer) + 1, by_answer.dtype)
        table[:-1], table[-1] = by_answer, blank
        return table.take(self.codes)


def tally(codes: Codes, answers: int) -> Ints:
    return np.bincount(np.add(codes, 1, dtype=np.intp), minlength=answers + 1)[1:]


@dataclass(frozen=True)
class MultiSet:
    """Columns that make one question.

    `counted` is the answer that means yes in a set of yes/no columns, and `ticked` says that any
    answer does.
    """

    name: str
    label: str
    members: tuple[str, ...]
    counted: str | None = None
    ticked: bool = False


@dataclass(frozen=True, eq=False)
class Header:
    names: tuple[str, ...]
    sets: Mapping[str, MultiSet] = field(default_factory=dict)

    def positions(self, name: str) -> list[int]:
        """The columns with exactly this name, else those that differ in case and padding."""
        near = self._folded.get(fold(name), []) if name.strip() else []
        return [at for at in near if self.names[at] == name] or near

    def family(self, name: str) -> MultiSet | None:
        """The set of this name, else columns such as NAME_1, NAME___1, NAME[a] or NAME/a."""
        key = fold(name)
        if declared := self._sets.get(key.lstrip("$")):
            return declared
        numbered = sorted(self._numbered.get(key, []))
        return MultiSet(name, "", tuple(column for _, column in numbered)) if numbered else None

    def set_of(self, columns: Collection[str]) -> MultiSet | None:
        """The declared set that holds all these columns."""
        wanted = {self.names[at] for column in columns for at in self.positions(column)}
        return next((found for found in self.sets.values() if wanted <= {*found.members}), None)

    def select(self, wanted: Collection[str] | None) -> list[int]:
        """The columns to read. A name that stands twice cannot be told apart, so it is not read."""
        chosen: set[int] = set()
        more = wanted.also(self) if isinstance(wanted, Wanted) else []
        for name in self.names if wanted is None else (*wanted, *more):
            family = None if self.positions(name) else self.family(name)
            for column in family.members if family else (name,):
                if len(found := self.positions(column)) == 1:
                    chosen.update(found)
        return sorted(chosen)

    def knows(self, name: str) -> bool:
        return bool(self.positions(name) or self.family(name))

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for at, name in enumerate(self.names):
            found[fold(name)].append(at)
        return dict(found)

    @cached_property
    def _numbered(self) -> dict[str, list[tuple[int, str]]]:
        found = defaultdict(list)
        for name in self.names:
            if match := re.fullmatch(r"(.+)_([0-9]{1,9})", fold(name)):
                found[match[1]].append((int(match[2]), name))
        written = defaultdict(list)
        for at, name in enumerate(self.names):
            if match := _PLATFORM_OPTION.fullmatch(fold(name)):
                written[match[1]].append((at, name))
        return {root: columns for root, columns in written.items() if len(columns) > 1} | found

    @cached_property
    def _sets(self) -> dict[str, MultiSet]:
        return {fold(name).lstrip("$"): found for name, found in reversed([*self.sets.items()])}


class Wanted(list[str]):
    """Names to read, and a function that picks more once the header is known."""

    def __init__(self, names: Iterable[str], also: Callable[[Header], list[str]]) -> None:
        super().__init__(names)
        self.also = also


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    header: Header
    variables: Mapping[str, Variable]  # those that were read, in the file's order
    row_numbers: Codes  # each respondent's row, as a spreadsheet would number it
    detected: Mapping[str, str]
    notices: tuple[Notice, ...] = ()
    weight: str = ""  # the variable that the file declares as its weight

    @property
    def platform(self) -> str:
        """The survey platform whose header the file has, if any."""
        return self.detected.get("Export", "")

    @property
    def rows(self) -> int:
        return len(self.row_numbers)
