"""One panel of the page for each question row."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import Notice
from turas_pipeline.outputs.page.figures import Figures, by_row, records
from turas_pipeline.outputs.page.intervals import IntervalTable, interval_table
from turas_pipeline.outputs.page.reading import change_reading, gap_readings, total_reading
from turas_pipeline.outputs.page.waves import ChangeTable, change_table, trend_chart
from turas_pipeline.presentation.names import brief, code_and_wording, question_title, row_label
from turas_pipeline.presentation.numbers import mean_digits
from turas_pipeline.presentation.wording import STATISTICS, listed

MOST_NAMES = 6
LONG_LABEL = 36  # characters


@dataclass(frozen=True)
class RowPanel:
    """`anchor` is made from the row's place, so nothing a user typed reaches an id or a link."""

    anchor: str
    row: Any
    question: str
    code: str
    wording: str
    title: str
    kind: str
    reading: str
    gaps: list[tuple[int | None, str]]
    notices: list[Notice]
    table: IntervalTable
    cautions: list[tuple[str, str]]
    changes: ChangeTable | None
    change_reading: str
    trend: dict[str, Any] | None


def banner_groups(report: WaveReport) -> dict[str, int]:
    """Each group's number, from 1; Total is 0."""
    names = report.cells.loc[report.cells["column"] > 0, "banner_group"].unique()
    return {name: number for number, name in enumerate(names, 1)}


def results(report: WaveReport, groups: dict[str, int]) -> list[RowPanel]:
    settings = report.study.settings
    digits = mean_digits(report.cells)
    cells, clearest = by_row(report.cells), by_row(_clearest_gaps(report))
    changes, checks, history = map(by_row, (report.changes, report.checks, report.history))
    notices = _row_notices(report)
    alpha, small = settings.significance_level, settings.small_base_warning
    adjusted = settings.adjustment != "none"
    found = []
    for number, row in enumerate(records(report.rows), 1):
        key = row.row_key
        figures = Figures(row.statistic, settings.decimal_separator, digits.get(key, 2))
        table = interval_table(cells[key], figures, groups)
        changed = change_table(changes[key], checks[key], cells[key], figures, groups)
        code, wording = code_and_wording(row)
        found.append(
            RowPanel(
                anchor=f"result-{number}",
                row=row,
                question=question_title(row),
                code=code,
                wording=wording,
                title=row_label(row),
                kind="Net" if row.is_net else STATISTICS[row.statistic],
                reading=total_reading(table, settings),
                gaps=gap_readings(clearest[key], cells[key], figures, groups, alpha),
                notices=notices[row.question_id, ""] + notices[row.question_id, key],
                table=table,
                cautions=_cautions(cells[key]),
                changes=changed,
                change_reading=change_reading(changed, adjusted) if changed else "",
                trend=trend_chart(history[key], report.waves, figures, groups, small),
            )
        )
    return found


def dropped_rows(report: WaveReport) -> list[str]:
    """The rows that the baseline has and this wave lacks."""
    gone = report.changes[~report.changes["row_key"].isin(report.rows["row_key"])]
    return [
        f"{row.description} ({name})" if row.description else name
        for row in records(gone.drop_duplicates("row_key"))
        for name in [brief(row.question_id)]
    ]


def some_of(names: list[str]) -> str:
    more = len(names) - MOST_NAMES
    return listed([*names[:MOST_NAMES], f"{more} more"] if more > 1 else names)


def _clearest_gaps(report: WaveReport) -> pd.DataFrame:
    """Each group's clearest significant gap: between two columns, else between one and the rest."""
    tests = report.comparisons
    real = tests[tests["adjusted_p"] < report.study.settings.significance_level]
    ranked = real.assign(to_total=real["base"] == 0).sort_values(["to_total", "p"], kind="stable")
    return ranked.drop_duplicates(["row_key", "banner_group"]).sort_values("other")


def _short(label: str) -> str:
    return label if len(label) <= LONG_LABEL else f"{label[: LONG_LABEL - 1].rstrip()}…"


def _row_notices(report: WaveReport) -> dict[tuple[str, str], list[Notice]]:
    """Serious warnings about a whole row or question, which belong beside its figures."""
    found = defaultdict(list)
    for notice in report.notices:
        if notice.severity in ("Critical", "High") and not notice.banner_column:
            found[notice.question_id, notice.row_key].append(notice)
    return found


def _cautions(cells: list[Any]) -> list[tuple[str, str]]:
    """Each of the cells' warnings, with the columns that have it."""
    columns = defaultdict(list)
    for cell in cells:
        for warning in filter(None, cell.warning.split("; ")):
            letter = f" ({cell.letter})" if cell.column and cell.letter else ""
            columns[warning].append(_short(cell.banner_column) + letter)
    everywhere = len(cells) if len(cells) > 1 else 0
    return [
        (warning, "all columns" if len(names) == everywhere else some_of(names))
        for warning, names in columns.items()
    ]
