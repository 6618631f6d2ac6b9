"""Where a grid's header is, and what the rows under it are."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from turas_pipeline.readers.spelling import NULL_WORDS, fold, is_figure, means_no_answer
from turas_pipeline.readers.table import Header, MultiSet

HEAD_ROWS = 200
_SEARCHED_ROWS = 30  # titles above a header take no more
_MOST_UNNAMED = 0.1  # of the columns in use, under a header
_FEWEST_NAMES = 0.6  # of a header's cells, those that are no figure and no answer
_LONGEST_UNIT = 3  # as in kg, % or min

TextRows = Sequence[Sequence[str]]  # trimmed cells

_QUALTRICS_LABELS = {"start date", "response id", "responseid", "response type", "recorded date"}
_IMPORT_ID = re.compile(r"""\{\s*['"]ImportId\W*([^'"]*)""", re.IGNORECASE)
_MONKEY_IDS = {"respondent id", "respondentid", "respondent_id"}
_MONKEY_SINGLE = {"Response", "Open-Ended Response"}


@dataclass(frozen=True)
class HeaderLayout:
    """Rows count from 0. `labels` are the columns' labels, by name."""

    header_row: int
    first_row: int
    header: Header
    labels: dict[str, str] = field(default_factory=dict)
    export: str = ""
    import_ids: dict[str, str] = field(default_factory=dict)


def find_layout(
    head: TextRows, header_row: int | None, expected: Collection[str]
) -> HeaderLayout | None:
    """`expected` are the names that the study uses. None when there is no such row."""
    filled = [at for at, row in enumerate(head) if any(row)]
    if not filled or (header_row and header_row - 1 not in filled):
        return None
    if header_row:
        return _describe(head, header_row - 1)
    found = _describe(head, _first_header(head, filled))
    if expected and not known_names(found.header, expected):
        named = {
            at: known_names(Header(tuple(head[at])), expected) for at in filled[:_SEARCHED_ROWS]
        }
        best = max(named, key=named.__getitem__)
        if named[best]:
            return _describe(head, best)
    return found


def known_names(header: Header, expected: Collection[str]) -> int:
    return sum(header.knows(name) for name in expected)


def _first_header(head: TextRows, filled: list[int]) -> int:
    """The first row that names the columns in use below it; titles leave most unnamed."""
    for rank, at in enumerate(filled[:_SEARCHED_ROWS]):
        row, below = head[at], [head[later] for later in filled[rank + 1 :][:_SEARCHED_ROWS]]
        if below and _is_survey_monkey(row, below[0]):
            return at
        width = max(map(len, below), default=0)
        used = [n for n in range(1, width) if 2 * sum(map(bool, _column(below, n))) >= len(below)]
        unnamed = sum(not cell(row, n) for n in used)
        if unnamed <= _MOST_UNNAMED * len(used) and (rank == 0 or _could_be_names(row, below)):
            return at
    return filled[0]


def _could_be_names(row: Sequence[str], below: TextRows) -> bool:
    own = [
        not is_figure(text) and text not in _column(below[2:], at)
        for at, text in enumerate(row)
        if text
    ]
    return bool(below) and sum(own) > _FEWEST_NAMES * len(own)


def _describe(head: TextRows, at: int) -> HeaderLayout:
    names = tuple(head[at])
    under = [later for later in range(at + 1, len(head)) if any(head[later])]
    rows = [head[later] for later in under]
    if not rows:
        return HeaderLayout(at, at + 1, Header(names))
    if _is_survey_monkey(names, rows[0]):
        header, labels = _survey_monkey_header(names, rows[0])
        return HeaderLayout(at, under[0] + 1, header, labels, "SurveyMonkey")
    labels = dict(zip(names, rows[0], strict=False))
    for extra, row in enumerate(rows[:2]):
        marks = zip(names, map(_IMPORT_ID.match, row), strict=False)
        if ids := {name: mark[1] for name, mark in marks if mark}:
            texts = labels if extra else {}
            return HeaderLayout(at, under[extra] + 1, Header(names), texts, "Qualtrics", ids)
    if _QUALTRICS_LABELS.intersection(map(fold, rows[0])):
        return HeaderLayout(at, under[0] + 1, Header(names), labels, "Qualtrics")
    if _holds_labels(rows[0], rows[1:]):
        return HeaderLayout(at, under[0] + 1, Header(names), labels, "Labels")
    return HeaderLayout(at, at + 1, Header(names))


def _holds_labels(row: Sequence[str], below: TextRows) -> bool:
    """Different words above the numeric columns are question texts or units, not answers."""
    if any(is_figure(text) or (means_no_answer(text) and "?" not in text) for text in row):
        return False
    over_numbers, over_text = [], 0
    for at, text in enumerate(row):
        answers = [other for other in _column(below, at) if other and fold(other) not in NULL_WORDS]
        if text in answers:
            return False
        if text and answers and all(map(is_figure, answers)):
            over_numbers.append(text)
        else:
            over_text += bool(text)
    words = [text for text in over_numbers if fold(text) not in NULL_WORDS]
    has_unit = any(len(word) <= _LONGEST_UNIT for word in words)
    is_units = has_unit and len(over_numbers) > 2 and not over_text
    fewest = 2 if any(" " in word for word in words) else 3
    return is_units or (len(set(words)) >= fewest and len(set(words)) > len(words) / 2)


def _is_survey_monkey(names: Sequence[str], row: Sequence[str]) -> bool:
    """Its second row is empty under the respondent's details, then describes each column."""
    if not cell(names, 0):
        return False
    marks = sum(text in _MONKEY_SINGLE for text in row)
    if cell(row, 0):  # people delete those details before they share a file
        return marks > 1
    over_gaps = any(text and not _question(names, at) for at, text in enumerate(row))
    is_marked = marks > 1 or (marks == 1 and (over_gaps or sum(map(bool, row)) == 1))
    return is_marked or (fold(names[0]) in _MONKEY_IDS and bool(over_gaps or marks))


def _survey_monkey_header(top: Sequence[str], sub: Sequence[str]) -> tuple[Header, dict[str, str]]:
    """A question's text stands over its first column only; the second row names its options."""
    width = max(len(top), len(sub))
    starts = [at for at in range(width) if _question(top, at)]
    names: list[str] = []
    labels, sets = {}, {}
    for start, end in pairwise([*starts, width]):
        question, members = top[start], []
        for at in range(start, end):
            option = cell(sub, at)
            if option and option not in _MONKEY_SINGLE and end - start > 1:
                members.append(f"{question} - {option}")
                labels[members[-1]] = option
                names.append(members[-1])
            else:
                names.append(question if at == start else "")
        if members and names[start] != question:
            sets[question] = MultiSet(question, question, tuple(members), ticked=True)
    return Header(tuple(names), sets), labels


def _question(top: Sequence[str], at: int) -> str:
    """pandas fills the gaps of a header when it saves a file again."""
    return "" if re.fullmatch(r"Unnamed: \d+", cell(top, at)) else cell(top, at)


def cell(row: Sequence[str], at: int) -> str:
    return row[at] if at < len(row) else ""


def _column(rows: TextRows, at: int) -> list[str]:
    return [cell(row, at) for row in rows]
