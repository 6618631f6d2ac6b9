"""The banner's columns."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from turas_pipeline.config.study import BannerRow
from turas_pipeline.errors import InputError, Notice
from turas_pipeline.readers.spelling import fold
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.limits import MAX_BANNER_COLUMNS
from turas_pipeline.survey.model import TOTAL, Banner
from turas_pipeline.survey.questions.misreadings import ambiguity, answer_doubts
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import select, unknown_notices
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.uses import banner_uses
from turas_stats._types import Bools

_FILTER_GROUP = "Filters"


class BannerBuilder:
    def __init__(self, people: Respondents, notices: list[Notice]) -> None:
        self.people, self.notices = people, notices
        self.groups: dict[str, dict[str, Bools]] = defaultdict(dict)
        self.names: dict[str, str] = {}  # each group's first spelling
        self.headings: dict[str, tuple[str, str]] = {}  # each group's outer and inner name
        self.sources: dict[str, frozenset[str]] = defaultdict(frozenset)
        self.size = 0
        everyone = np.ones(len(people), dtype=bool)
        self.reported = everyone if people.domain is None else people.domain

    def add(self, row: BannerRow) -> None:
        name = _not_total(row.group_label or row.variable or _FILTER_GROUP, "group")
        columns = list(self._columns(row))
        sources = self.people.made_from(*(use.name for use in banner_uses(row)))
        nests = [("", self.reported)]
        if row.nested_in:
            nests = list(self._columns(_outer_row(row)))
            self._check_room(row, len(nests) * len(columns))
        for outer, inside in nests:
            group = f"{outer}: {name}" if outer else name
            group = self.names.setdefault(fold(group), group)
            self.headings.setdefault(group, (outer, name))
            self.sources[group] |= sources
            for title, members in columns:
                found = members & inside & self.reported
                # Of the columns that answers make, only those with someone in them are wanted.
                if row.codes or row.filter or found.any():
                    self._add_column(group, _not_total(title, "answer"), found)

    def finish(self) -> Banner:
        columns = [(TOTAL, TOTAL, self.reported)]
        columns += [(g, *column) for g, found in self.groups.items() for column in found.items()]
        groups, labels, members = zip(*columns, strict=True)
        outer, inner = zip(
            *(self.headings.get(group, ("", group)) for group in groups), strict=True
        )
        sources = tuple(self.sources[group] for group in groups)
        return Banner(groups, labels, np.array(members), outer, inner, sources)

    def _add_column(self, group: str, title: str, members: Bools) -> None:
        numbered = (f"{title} ({n})" if n > 1 else title for n in count(1))
        label = next(name for name in numbered if name not in self.groups[group])
        self.groups[group][label] = members
        self.size += 1
        if not members.any():
            message = f"Nobody is in the banner column {label!r} of {group}."
            advice = "Check its codes or its filter."
            self.notices.append(Notice("High", "Empty_Column", message, advice))

    def _columns(self, row: BannerRow) -> Iterator[tuple[str, Bools]]:
        people = self.people
        if not (row.codes or row.filter):
            info = people.study.info(row.variable)
            is_grouped = row.by_net or (info and any(option.is_band for option in info.options))
            self._check_room(row, 0 if is_grouped else people.count_if_open(row.variable))
            question = self._question(row)
            for title, positions in self._values(row, question):
                members = question.any_of(question.mask(positions) & ~question.missing)
                if (members & self.reported).any():
                    yield title, members
            return
        self._check_room(row, 1)
        title, members = row.filter, np.ones(len(people), dtype=bool)
        if row.filter:
            members, notices = apply_filter(people, row.filter, row, "filter")
            self.notices += notices
        if row.codes:
            question = self._question(row)
            found = select(question, row, "codes")
            self.notices += unknown_notices(question, found.unknown, "The banner")
            self.notices += answer_doubts(question, found.chosen)
            members = members & question.any_of(found.members(question))
            is_one = found.items == found.named.sum() == 1
            title = question.title(int(found.named.argmax())) if is_one else row.codes
        yield row.label or title, members

    def _question(self, row: BannerRow) -> Question:
        question = self.people.question(row.variable, row.multi_separator)
        if problem := ambiguity(question, self.people.study.settings.data_decimal):
            raise InputError(row.origin.fault("variable", problem, ""))
        return question

    def _values(self, row: BannerRow, question: Question) -> list[tuple[str, list[int]]]:
        occurs = question.where(lambda choice: choice.occurs and not choice.missing)
        if row.by_net and question.nets:
            nets = [(net, inside) for net, inside in question.nets.items() if occurs[inside].any()]
            self._check_room(row, len(nets))
            return nets
        if row.by_net:
            message = f"{row.variable} has no BoxCategory, so each answer is a banner column."
            self.notices.append(Notice("Low", "Banner", message, "Give its options a BoxCategory."))
        shown = occurs & question.where(lambda choice: choice.shown)
        self._check_room(row, len(question.bands) or int(shown.sum()))
        self.notices += answer_doubts(question, shown)
        if not shown.any():
            message = f"Nobody answered {row.variable}, so it has no banner columns."
            self.notices.append(Notice("Medium", "Not_In_Wave", message, "Check the export."))
        return [(answer.title, answer.positions) for answer in question.answers(shown)]

    def _check_room(self, row: BannerRow, more: int) -> None:
        if self.size + more > MAX_BANNER_COLUMNS:
            problem = (
                f"{row.variable or 'This row'} brings the banner to {self.size + more:,} columns; "
                f"the limit is {MAX_BANNER_COLUMNS}."
            )
            remedy = "Group its values with Codes, or use fewer variables."
            raise InputError(row.origin.fault("variable", problem, remedy))


def _outer_row(row: BannerRow) -> BannerRow:
    """The row that would make a column of each answer to Nested_In, with faults at that cell."""
    cells = {"variable": cell} if (cell := row.origin.cells.get("nested_in")) else {}
    return BannerRow(variable=row.nested_in, origin=replace(row.origin, cells=cells))


def _not_total(name: str, kind: str) -> str:
    return f"{name} ({kind})" if fold(name) == fold(TOTAL) else name
