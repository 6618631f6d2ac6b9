"""The rows of a wave under their questions, and the questions under their sections."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from math import isfinite

from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.drafting.kinds import shown_as
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.names import led_by, split_name
from turas_pipeline.presentation.questions import sentences
from turas_pipeline.presentation.questions.charts import Chart, chart_of
from turas_pipeline.presentation.questions.items import (
    Labelled,
    ShownItem,
    arranged,
    distinct,
    leading,
)
from turas_pipeline.presentation.questions.tables import (
    BannerTable,
    Matrix,
    across_items,
    question_tables,
    under_own_labels,
)
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.sources import RowSources, records

_MOST_TRENDS = 6  # lines that one chart can tell apart


class ShownQuestion:
    """A question or a whole grid. `code` is empty for a variable named by its wording."""

    def __init__(self, name: str, rows: list[ShownRow], sources: RowSources) -> None:
        first = rows[0].record
        self.id, self.number, self._sources = name, 0, sources
        self.info = sources.report.study.info(name) or QuestionInfo(name)
        self.is_grid = bool(first.grid)
        self.code, self.wording = split_name(name, first.grid_text if first.grid else first.wording)
        if not self.wording and len(rows) == 1 and rows[0].stands_alone:
            self.wording = rows[0].label
        self.heading = self.wording or self.code
        says_code = self.code.casefold() == self.wording.casefold()
        self.title = ": ".join(filter(None, ("" if says_code else self.code, self.wording)))
        self.kind: str = shown_as(first.variable_type, in_grid=self.is_grid)
        self.section, self.is_key = self.info.section, self.info.role == "key"
        self.items = arranged(rows, self.info, self.kind)
        self.rows = [row for item in self.items for row in item.rows]

    @cached_property
    def headline(self) -> ShownRow | None:
        """The row that stands for the question; in a grid, that of the item that comes first."""
        if not self.is_grid:
            return leading(self.items[0], self.kind)
        known = [row for row in self.rows if isfinite(row.value)]
        measures = distinct(row for row in known if not row.is_answer)
        if lead := leading(ShownItem(self.items[0].label, measures), self.kind):
            return sentences.ranked(self.items, lead, self.info)[0].row
        leads = filter(None, (leading(item, self.kind) for item in self.items))
        return max(leads, key=lambda r: (*sentences.standing(r), r.value), default=None)

    @cached_property
    def finding(self) -> str:
        """One sentence, with no full stop, that needs the question's wording beside it."""
        if self.headline is None:
            return "No result can be shown"
        return sentences.finding(self.items, self.headline, self.info)

    @cached_property
    def lead(self) -> str:
        """A sentence on the gap between the first two items or answers; empty if not compared."""
        row = self.headline
        return sentences.lead_sentence(self.items, row, self.info) if row else ""

    @cached_property
    def base_text(self) -> str:
        return sentences.base_sentence(self.items)

    @cached_property
    def chart(self) -> Chart | None:
        return chart_of(self.items, self.kind, self.headline, self.info)

    @cached_property
    def tables(self) -> list[BannerTable | Matrix]:
        return question_tables(self.items, self.kind)

    @property
    def in_brief(self) -> list[Labelled]:
        """The rows for a list of results, under labels that need only the question.

        A grid is listed by its nets and scores, if it has any.
        """
        tables = [table for table in self.tables if isinstance(table, BannerTable)]
        entries = []
        for table in tables:
            for label, row in table.entries:
                parts = (label, table.title) if table.of_items else (table.title, label)
                entries.append(Labelled(led_by(*parts), row))
        return entries

    @property
    def matrix(self) -> Matrix | None:
        """A grid's items by its answers."""
        return next((table for table in self.tables if isinstance(table, Matrix)), None)

    @property
    def trend_rows(self) -> list[Labelled]:
        """The rows to follow across waves, all in one unit; none in a first wave."""
        lead = self.headline
        if lead is None:
            return []
        if self.is_grid:
            entries = across_items(self.items, lead)
        else:
            alike = self.items[0].answers if lead.is_answer else self.items[0].measures
            proper = [r for r in alike if r.figures.look == lead.figures.look and not r.is_residual]
            entries = under_own_labels(proper or [lead])
        entries = [entry for entry in entries if entry.row.trend]
        largest = sorted(entries, key=lambda e: (e.row is not lead, -e.row.value))[:_MOST_TRENDS]
        return [entry for entry in entries if entry in largest]

    @property
    def notices(self) -> list[Notice]:
        """The serious warnings about the question or its rows, each said once."""
        whole = self._sources.serious_notices[self.id, ""]
        found = [n for row in self.rows for n in (*row.without_column_bases(whole), *row.notices)]
        return list({notice.message: notice for notice in found}.values())


@dataclass(frozen=True)
class QuestionSection:
    """`title` is empty where the questions need no heading."""

    title: str
    questions: list[ShownQuestion]


def shown_sections(sources: RowSources) -> list[QuestionSection]:
    """Sections stand in the order of their first questions."""
    rows, sections = defaultdict(list), defaultdict(list)
    for number, record in enumerate(records(sources.report.rows), 1):
        rows[record.grid or record.question_id].append(ShownRow(number, record, sources))
    for name, own in rows.items():
        question = ShownQuestion(name, own, sources)
        sections[question.section].append(question)
    for number, question in enumerate((q for own in sections.values() for q in own), 1):
        question.number = number
    return [
        QuestionSection(title or ("Other questions" if place else ""), questions)
        for place, (title, questions) in enumerate(sections.items())
    ]
