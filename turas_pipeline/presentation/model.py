"""All that a reader sees of a wave. The outputs draw this, and decide nothing themselves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import SEVERITIES, Notice
from turas_pipeline.presentation import legend
from turas_pipeline.presentation.findings import Finding, key_findings
from turas_pipeline.presentation.methods import facts, method_tests
from turas_pipeline.presentation.methods.methodology import Section, methodology
from turas_pipeline.presentation.names import brief, question_topics
from turas_pipeline.presentation.numbers import show_level
from turas_pipeline.presentation.palette import palette
from turas_pipeline.presentation.questions.question import (
    QuestionSection,
    ShownQuestion,
    shown_sections,
)
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.sources import RowSources, records
from turas_pipeline.presentation.results.statements import alarms
from turas_pipeline.presentation.sample import ShownSample
from turas_pipeline.presentation.sheets.audit import audit_tables
from turas_pipeline.presentation.sheets.tables import SheetTable, tables, warnings_table
from turas_pipeline.presentation.warnings import (
    MOST_HEADLINES,
    WarningKind,
    headline,
    warning_kinds,
)
from turas_pipeline.presentation.wording import report_title, some_of


class Presentation:
    """Each part is worked out when an output first asks for it."""

    def __init__(self, report: WaveReport) -> None:
        self._sources = sources = RowSources(report)
        failed = list(alarms(sources.check_table))
        self.notices = tuple(
            sorted([*failed, *report.notices], key=lambda n: SEVERITIES.index(n.severity))
        )
        self.alarms = [notice.message for notice in failed]
        self.report = replace(report, checks=sources.check_table, notices=self.notices)
        self.settings = settings = report.study.settings
        self.title = report_title(report)
        self.level = show_level(settings.confidence_level, settings.decimal_separator)
        self.colours = palette(settings)
        self.banner, self.sample = sources.banner, ShownSample(report)
        self.has_tests, self.has_baseline = sources.has_tests, bool(len(report.changes))
        self.weighted, self.shows_effective_base = sources.weighted, sources.shows_effective_base

    @property
    def byline(self) -> list[str]:
        created = self.report.created
        date = f"{created.day} {created:%B %Y}"
        return list(filter(None, (self.settings.research_house, self.settings.analyst_name, date)))

    @cached_property
    def sections(self) -> list[QuestionSection]:
        return shown_sections(self._sources)

    @cached_property
    def questions(self) -> list[ShownQuestion]:
        return [question for section in self.sections for question in section.questions]

    @property
    def key_first(self) -> list[ShownQuestion]:
        return sorted(self.questions, key=lambda question: not question.is_key)

    @cached_property
    def rows(self) -> dict[str, ShownRow]:
        return {row.key: row for question in self.questions for row in question.rows}

    @property
    def dropped(self) -> str:
        """The rows that the baseline has and this wave lacks."""
        changes = self.report.changes
        gone = changes[~changes["row_key"].isin(list(self.rows))].drop_duplicates("row_key")
        named = ((row.description, brief(row.question_id)) for row in records(gone))
        return some_of([f"{label} ({name})" if label else name for label, name in named])

    @cached_property
    def findings(self) -> list[Finding]:
        return key_findings(self.report, self.questions)

    @cached_property
    def warning_kinds(self) -> list[WarningKind]:
        return warning_kinds(self.notices, self.settings.decimal_separator)

    @property
    def warning_headlines(self) -> list[tuple[str, str]]:
        """The first warning of each of the gravest kinds, with its severity. None is Low."""
        kinds = [kind for kind in self.warning_kinds if kind.severity != "Low"][:MOST_HEADLINES]
        names, separator = question_topics(self.report), self.settings.decimal_separator
        return [(kind.severity, headline(kind, names, separator)) for kind in kinds]

    @property
    def top_notices(self) -> list[Notice]:
        """The most severe warnings other than the alarms, each of another kind."""
        firsts: dict[str, Notice] = {}
        for notice in self.notices:
            if notice.kind != "Regression":
                firsts.setdefault(notice.kind, notice)
        return list(firsts.values())[:MOST_HEADLINES]

    @cached_property
    def methods(self) -> list[Section]:
        return methodology(self.report)

    @cached_property
    def test_footer(self) -> str:
        return method_tests.test_footer(self.report)

    @property
    def test_levels(self) -> str:
        """The least that a printed page says of its tests."""
        levels = method_tests.levels_text(self.settings)
        adjustment = method_tests.adjustment_text(self.settings)
        return f"Tests {levels}. {adjustment}" if self.has_tests else ""

    @property
    def table_notes(self) -> list[str]:
        return legend.table_notes(self._sources)

    @property
    def grid_notes(self) -> list[str]:
        return legend.legend(self._sources, by_banner=False)

    @property
    def legend(self) -> list[str]:
        return legend.legend(self._sources)

    @property
    def facts(self) -> dict[str, str]:
        return facts.analysis_facts(self.report)

    @property
    def declaration(self) -> dict[str, dict[str, str]]:
        return facts.declared_facts(self.report)

    def tables(self, all_comparisons: bool = False) -> Iterator[SheetTable]:
        """The table sheets in the workbook's order, the warnings last."""
        return tables(self.report, all_comparisons)

    def audit_tables(self) -> list[SheetTable]:
        """The audit workbook's table sheets, the warnings last."""
        return [*audit_tables(self.report), warnings_table(self.report)]

    def frames(self) -> dict[str, pd.DataFrame]:
        """Each table sheet by its name, under the sheet's own column names."""
        return {table.layout.name: table.named() for table in self.tables(all_comparisons=True)}


def present(report: WaveReport | Presentation) -> Presentation:
    """Make it once for a wave, and hand it to every output."""
    return report if isinstance(report, Presentation) else Presentation(report)
