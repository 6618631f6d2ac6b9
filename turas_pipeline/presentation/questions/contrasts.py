"""How a question differs between columns and between waves, where there is no room for tables."""

from collections.abc import Sequence
from itertools import zip_longest
from math import isfinite
from operator import itemgetter
from typing import NamedTuple

from turas_pipeline.presentation.names import brief, wave_name
from turas_pipeline.presentation.questions.items import Labelled, is_low_better
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.questions.sentences import measure
from turas_pipeline.presentation.questions.tables import across_items, under_own_labels
from turas_pipeline.presentation.results.banner import ShownGroup
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import Change
from turas_pipeline.presentation.wording import listed, some_of


class Contrast(NamedTuple):
    """One significant difference in a row, in the banner group of this number."""

    label: str
    row: ShownRow
    group: int
    text: str


def other_groups(row: ShownRow) -> list[ShownGroup]:
    """The banner's groups, but for Total and those that were made from the row's own question."""
    own = set(row.record.made_from.splitlines())
    made_from = row.sources.report.weights["made_from"].array
    return [
        group
        for group in row.sources.banner.groups[1:]
        if own.isdisjoint(made_from[group.columns[0].number].splitlines())
    ]


def telling_rows(question: ShownQuestion) -> list[Labelled]:
    """The rows whose differences say most. A scale is told by its nets and scores."""
    lead = question.headline
    if lead is None:
        return []
    if question.is_grid and question.kind != "matrix":
        return across_items(question.items, lead)
    if question.is_grid:
        return [Labelled(f"{row.item_label}: {row.label}", row) for row in question.rows]
    item = question.items[0]
    answers = [row for row in item.answers if not row.is_residual]
    if not lead.is_answer:
        answers = []
    elif len(answers) == 2 and lead.record.variable_type != "multi_mention":
        answers = [lead]  # the other is its mirror
    return under_own_labels([*(answers or [lead] * lead.is_answer), *item.measures])


def contrasts(entries: Sequence[Labelled]) -> list[Contrast]:
    """Those on sound bases first and then the largest, with one for every row before a second."""
    by_row = filter(None, map(_ranked, entries))
    turns = (sorted(filter(None, turn), key=itemgetter(0)) for turn in zip_longest(*by_row))
    return [contrast for turn in turns for _, contrast in turn]


def _ranked(entry: Labelled) -> list[tuple[tuple[bool, float], Contrast]]:
    label, row = entry
    tests = row.sources.clearest_gaps[row.key]
    if not tests:
        return []
    columns, small = row.sources.banner.columns, row.small
    ranks = {
        columns[test.other].group_number: (
            small[test.base] or small[test.other] or row.is_residual,
            -abs(test.effect_size) if isfinite(test.effect_size) else 0,
        )
        for test in tests
    }
    groups = {group.number for group in other_groups(row)}
    found = (Contrast(label, row, n, text) for n, text in row.gaps if n is not None and n in groups)
    return sorted(((ranks[each.group], each) for each in found), key=itemgetter(0))


def no_contrast(row: ShownRow, found: Sequence[Contrast]) -> str:
    """A sentence on the groups in which the row was tested and does not differ."""
    differing, tested = {each.group for each in found if each.row is row}, row.numbers("tested")
    names = [
        brief(group.name)
        for group in other_groups(row)
        if group.number not in differing and any(tested[each.number] for each in group.columns)
    ]
    groups = some_of(names, "or")
    return f"{_subject(row)} shows no clear difference by {groups}." if names else ""


def none_differs(entries: Sequence[Labelled], of_items: bool = False) -> str:
    """A sentence that says so, if the rows were tested and none does."""
    is_tested = any(any(row.numbers("tested")) and other_groups(row) for _, row in entries)
    if not is_tested or contrasts(entries):
        return ""
    about = f"{_name(entries[0].row)} shows no" if of_items else "These figures show no"
    return f"{about} clear difference between the groups that were tested."


def total_change(row: ShownRow) -> Change | None:
    """Total's change from the baseline, if it has one."""
    total = row.changes.total if row.changes else None
    return total if total and total.change else None


def is_significant(change: Change) -> bool:
    return change.direction in ("Up", "Down")


def trend_finding(question: ShownQuestion) -> str:
    """One sentence with no full stop: a failed check, else a real change, else the headline."""

    def rank(entry: Labelled) -> tuple[bool, bool, bool]:
        change = total_change(entry.row)
        fails, moved = change and change.verdict == "FAIL", change and is_significant(change)
        return not fails, not moved, entry.row is not question.headline

    row = min(question.trend_rows, key=rank).row
    name, change = _subject(row), total_change(row)
    small = ", on a small base" if row.small[0] else ""
    if change and (is_significant(change) or change.verdict == "FAIL"):
        verb = "fell" if row.total_change[0] < 0 else "rose"
        then = wave_name(change.baseline_wave)
        said = f"{name} {verb} from {change.baseline} in {then} to {change.value}"
        return said + (", and fails its check" if change.verdict == "FAIL" else "") + small
    if change is None or change.direction != "No clear change":
        return f"{name} is {row.text or 'not shown'} in this wave{small}"
    overall = " overall" if column_changes([Labelled("", row)]) else ""
    baseline = wave_name(change.baseline_wave)
    said = f"{name} is {row.text}, with no clear change{overall} since {baseline}"
    if change.trend in ("Rising", "Falling"):
        said += f", but {change.trend.lower()} across the waves"
    return said + small


def column_changes(entries: Sequence[Labelled]) -> list[Contrast]:
    """The significant changes within the banner's columns."""
    found = []
    for label, row in entries:
        for number, name, changes in row.changes.groups if row.changes else ():
            group = row.sources.banner.groups[number].name if number > 0 else name
            for change in filter(is_significant, changes if number else ()):
                verb = "rose" if change.direction == "Up" else "fell"
                text = (
                    f"{group}: {change.column} {verb} from {change.baseline} to "
                    f"{change.value}{'*' * change.small_base}."
                )
                found.append(Contrast(label, row, number, text))
    return found


def difference_finding(found: Sequence[Contrast]) -> str:
    """One sentence with no full stop, on the groups in which the first one's row differs."""
    row = found[0].row
    numbers = {each.group for each in found if each.row is row}
    groups = [brief(group.name) for group in other_groups(row) if group.number in numbers]
    return f"{_subject(row)} differs by {some_of(groups)}"


def item_finding(question: ShownQuestion) -> str:
    """One sentence with no full stop, on whom a grid's first item beats; empty if it beats none."""
    first = question.headline
    if first is None:
        return ""
    others = [entry for entry in across_items(question.items, first) if entry.row is not first]
    is_low = is_low_better(first, question.info)
    beaten = [
        brief(label)
        for label, row in others
        for high, low in [(row, first) if is_low else (first, row)]
        if low.item_letter in high.beats.split()
    ]
    if not beaten:
        return ""
    whom = listed(beaten) if len(beaten) <= 2 else f"{len(beaten)} of the {len(others)} others"
    whom = "all the others" if len(beaten) == len(others) > 2 else whom
    name = _name(first)
    return f"On {name[0].lower()}{name[1:]}, {first.item_label} is clearly ahead of {whom}"


def _subject(row: ShownRow) -> str:
    return f"{_name(row)} for {row.item_label}" if row.item_label else measure(row)


def _name(row: ShownRow) -> str:
    return measure(row) if row.has_plain_label else f"“{brief(row.label)}”"
