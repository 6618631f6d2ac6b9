"""The Question_Analysis rows that suit a column, or a set of columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from turas_pipeline.drafting.profile import Answer, Profile, code_list
from turas_pipeline.drafting.scales import is_count, numbered_scale, warmth, worded_scale
from turas_pipeline.readers.spelling import fold, listing, natural_key
from turas_pipeline.readers.table import MultiSet

MOST_ANSWERS = 20
RECOMMENDATION = r"nps|net ?pro\w*|recommend\w*|ltr"
_YES = {"yes", "y", "true", "selected", "checked", "1"}
_NO = {"no", "n", "false", "not selected", "unchecked", "0"}


@dataclass(frozen=True)
class Guess:
    """What a column was taken for. One that was skipped has no rows."""

    name: str
    reading: str
    rows: tuple[dict[str, Any], ...] = ()


def skipped(name: str, why: str) -> Guess:
    return Guess(name, f"Skipped: {why}.")


def _row(statistic: str, description: str, **cells: Any) -> dict[str, Any]:
    row = {"statistic_type": statistic, "description": description}
    return row | {"run_moe": True, "run_bootstrap": statistic != "proportion"} | cells


def _share(description: str, categories: str, **cells: Any) -> dict[str, Any]:
    return _row("proportion", description, categories=categories, **cells)


def _guess(name: str, reading: str, rows: Sequence[dict], excluded: Sequence[Answer]) -> Guess:
    cells = {"question_id": name}
    if excluded:  # a don't know that nobody chose may be chosen once the file is refreshed
        cells["exclude_codes"] = code_list(excluded)
        reading += f" Left out as no answer: {listing(answer.label for answer in excluded)}."
    return Guess(name, reading, tuple(row | cells for row in rows))


def guess_question(column: Profile, is_nps: bool) -> Guess:
    found = _nps(column) if is_nps else _scale(column) or _choice(column) or _quantity(column)
    if found:
        return _guess(column.name, *found, column.excluded)
    if len(column.given) == 1:
        return skipped(column.name, "everyone gave the same answer")
    if not column.is_labelled and column.distinct > column.base / 5:
        return skipped(column.name, "it is an open end")
    return skipped(column.name, f"it has more than {MOST_ANSWERS} different answers")


def as_first_mention(guess: Guess) -> Guess:
    """Its shares leave out those who gave an answer second or third, so the rows must say so."""
    rows = (
        row
        if row.get("categories", "*") == "*"
        else row | {"description": f"{row['description']} (first mention)"}
        for row in guess.rows
    )
    return Guess(
        guess.name, guess.reading + " First mentions only." * bool(guess.rows), tuple(rows)
    )


Found = tuple[str, list[dict[str, Any]]]


def could_be_nps(column: Profile) -> bool:
    points = list(column.whole_numbers)
    is_named = column.says(RECOMMENDATION)
    if is_named and len(points) >= 5 and points[0] >= 0 and points[-1] in (10, 11):
        return True
    # A name with a word in it, such as `satisfaction`, says that the scale is about something else.
    is_nameless = not (column.variable.label or re.search(r"[^\W\d_]{3}| ", column.name))
    return is_nameless and numbered_scale(column) == (0, 10)


def _nps(column: Profile) -> Found:
    points = column.whole_numbers
    if 11 in points:
        codes = {"promoter_codes": "10-11", "detractor_codes": "1-7"}
        reading = "A Net Promoter question coded 1 to 11 in place of 0 to 10."
        return reading, [_row("nps", column.describe("Net Promoter Score"), **codes)]
    why = "" if column.says(RECOMMENDATION) else ", as it is the only scale from 0 to 10"
    return f"A Net Promoter question{why}.", [
        _row("nps", column.describe("Net Promoter Score")),
        _row("mean", column.describe(f"Mean ({min(*points, 1)} to 10)")),
    ]


def _scale(column: Profile) -> Found | None:
    if ordered := worded_scale(column):
        warm = [answer for answer in ordered if (warmth(answer) or 0) > 0]
        net = _share(column.describe(f"{' or '.join(a.label for a in warm)}"), code_list(warm))
        points = list(column.whole_numbers)
        runs_in_order = tuple(ordered) in (column.answers, column.answers[::-1])
        if points and runs_in_order and points[-1] - points[0] < len(points):
            low, high = (f"{a.code} = {a.label}" for a in (column.answers[0], column.answers[-1]))
            return "A rating scale.", [net, _row("mean", column.describe(f"Mean ({low}, {high})"))]
        nets = [net] if len(warm) > 1 else []
        return "A scale in words.", nets + _each(column, ordered)
    if not (ends := numbered_scale(column)):
        return None
    bottom, top = ends
    is_reversed = (warmth(column.answers[0]) or 0) > 0
    best = (bottom, bottom + 1) if is_reversed else (top - 1, top)
    # A range cannot be mistaken for a label, as in a scale coded from 1 and labelled from 0.
    codes = f"{best[0]}{'-' if column.is_labelled else ','}{best[1]}"
    return f"A rating from {bottom} to {top}, with {bottom if is_reversed else top} the best.", [
        _share(column.describe(f"Top two ({best[0]} or {best[1]})"), codes),
        _row("mean", column.describe(f"Mean ({bottom} to {top})")),
    ]


def _each(column: Profile, answers: Sequence[Answer]) -> list[dict[str, Any]]:
    def name(answer: Answer) -> str:
        is_bare = column.is_numeric and not column.is_labelled
        return column.describe(f"{'Code ' if is_bare else ''}{answer.label}")

    return [_share(name(answer), code_list([answer])) for answer in answers]


def yes_answer(column: Profile) -> Answer | None:
    yes = [answer for answer in column.answers if fold(answer.label) in _YES]
    no = [answer for answer in column.answers if fold(answer.label) in _NO]
    return yes[0] if len(yes) == 1 and len(column.answers) == 1 + len(no) else None


def _choice(column: Profile) -> Found | None:
    given = column.given
    if (yes := yes_answer(column)) and len(given) > 1:
        return "A yes or no question.", _each(column, [yes])
    if separator := _separator(column):
        row = _share("Every answer", "*", multi_separator=separator)
        return f"A multi-mention question, with {separator!r} between the mentions.", [row]
    is_coded = column.is_labelled or not column.is_numeric
    if not is_coded and (is_count(column) or not column.whole_numbers or len(given) > 15):
        return None
    if not is_coded and 2 < given[0].value <= given[-1].value <= 10:
        return None  # codes start at 1, so these are the upper points of a scale
    if not 2 <= len(given) <= MOST_ANSWERS or (not is_coded and len(given) > column.base / 2):
        return None
    if not column.is_labelled and len(given) == column.base > 2:
        return None
    reading = "A choice of one answer."
    if not is_coded:
        given = tuple(answer for answer in given if answer.count >= column.base / 100)
        reading = "Codes without labels, from 1% up: name each under Description."
    codes = [answer.code for answer in given]
    if is_coded and (column.is_numeric or codes == sorted(codes, key=natural_key)):
        return reading, [_share("Every answer", "*")]
    return reading, _each(column, given)


def _separator(column: Profile) -> str:
    """The mark that splits the answers into a few pieces that recur in different company."""
    if column.is_numeric or column.is_labelled:
        return ""
    for mark in ";|,":
        lists = [[part.strip() for part in a.code.split(mark)] for a in column.given]
        pieces = Counter(part for parts in lists for part in set(parts))
        recurring = sum(count > 1 for count in pieces.values())
        has_thousands = any(re.search(r"\d,\d{3}", answer.code) for answer in column.given)
        if mark == "," and has_thousands:
            continue
        has_lone_piece = any(len(parts) == 1 and pieces[parts[0]] > 1 for parts in lists)
        if len(pieces) <= MOST_ANSWERS and recurring > len(pieces) / 2 and has_lone_piece:
            return mark
    return ""


def _quantity(column: Profile) -> Found | None:
    if not column.is_numeric or len(column.given) < 2:
        return None
    if sum(answer.label != answer.code for answer in column.given) > len(column.given) / 2:
        return None
    return "A quantity.", [_row("mean", column.describe("Mean"))]


def guess_multi_mention(family: MultiSet, members: Sequence[Profile]) -> Guess | None:
    """None if the columns are separate questions, such as a grid of ratings."""
    are_slots = _are_slots(members) and not worded_scale(members[0])
    is_ticked = all(len(member.given) <= 1 for member in members)
    is_yes_no = all(yes_answer(member) or len(member.given) <= 1 for member in members)
    if not (family.counted or is_ticked or is_yes_no or are_slots):
        return None
    excluded = {a.code: a for member in members for a in member.excluded if a.count}
    reading = f"A multi-mention question in {len(members)} columns."
    left_out = list(excluded.values()) if are_slots else []
    return _guess(family.name, reading, [_share("Every answer", "*")], left_out)


def _are_slots(members: Sequence[Profile]) -> bool:
    """First, second and third mentions: each column is emptier than the one before."""
    filled = np.array([member.variable.codes >= 0 for member in members])
    answers = {answer.code for member in members for answer in member.given}
    thins_out = (filled[:-1] >= filled[1:]).all() and 2 * filled[-1].sum() < filled[0].sum()
    return bool(thins_out) and 2 < len(answers) <= 2 * MOST_ANSWERS
