"""The metadata that a researcher reads in the UI. None of it holds a respondent's row."""

from collections.abc import Iterable, Mapping, Sequence
from math import isfinite
from typing import Any

import dagster as dg
import pandas as pd

from turas_pipeline.analysis.sample import SurveyResult
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, Notice
from turas_stats import format_decimal

Metadata = dict[str, Any]

LONGEST_TABLE = 60  # the workbook has the rest
MOST_PLOTS = 5  # for one question
_LIGHTS = {"GREEN": "🟢 GREEN", "AMBER": "🟠 AMBER", "RED": "🔴 RED"}
_INTERVALS = {"Interval": "", "Bootstrap": "boot_", "Credible": "cred_"}


def table(rows: Sequence[Mapping[str, Any]]) -> dg.TableMetadataValue:
    """A table, not Markdown, so that a label stays text."""
    shown = [{name: str(cell) for name, cell in row.items()} for row in rows[:LONGEST_TABLE]]
    header = list(shown[0]) if shown else []
    if len(rows) > LONGEST_TABLE:
        shown.append(dict.fromkeys(header, "") | {header[0]: f"{len(rows) - len(shown)} more"})
    return dg.MetadataValue.table(
        [dg.TableRecord(row) for row in shown],
        dg.TableSchema([dg.TableColumn(name) for name in header]),
    )


def faults(found: Iterable[Fault]) -> Metadata:
    rows = [
        {"File": f.file, "Place": f.place, "Problem": f.problem, "Remedy": f.remedy} for f in found
    ]
    return {"What to mend": table(rows)}


def notices(found: Iterable[Notice]) -> Metadata:
    rows = [
        {
            "Severity": notice.severity,
            "Where": " ".join(filter(None, (notice.question_id, notice.banner_column))),
            "Warning": notice.message,
            "Advice": notice.recommendation,
        }
        for notice in found
    ]
    return {"Warnings": table(rows)} if rows else {}


def config(study: Study, waves: Sequence[str]) -> Metadata:
    return {
        "Config": dg.MetadataValue.path(study.paths.config_file),
        "Questions": len(study.questions),
        "Waves": ", ".join(waves),
        "Weight": study.weight_variable or "none",
        **notices(study.notices),
    }


def survey(result: SurveyResult) -> Metadata:
    profile = result.profile
    return {
        "Data file": profile.data_file,
        "Respondents received": profile.received,
        "Respondents used": profile.respondents,
        **{name: str(value) for name, value in profile.detected.items()},
        **notices(result.notices),
    }


def weights(columns: pd.DataFrame, quotas: pd.DataFrame) -> Metadata:
    total = columns.iloc[0]
    by_column = [
        {
            "Column": _column(row.banner_group, row.banner_column),
            "Respondents": row.actual_n,
            "Effective n": _number(row.effective_n, 1),
            "DEFF": _number(row.deff, 2),
            "Top 5% hold": _percent(row.top5_share),
            "Concentration": row.concentration,
        }
        for row in columns.itertuples()
    ]
    lights = [
        {
            "Light": _LIGHTS.get(row.flag, row.flag),
            "Quota": f"{row.variable}: {row.category_label}",
            "Target": _percent(row.target),
            "Unweighted": _percent(row.unweighted),
            "Weighted": _percent(row.weighted),
            "Off by, points": _number(row.diff_pp, 1),
        }
        for row in quotas.itertuples()
    ]
    return {
        **_plotted({"DEFF": total.deff, "Effective n": total.effective_n}),
        **_plotted({"Weight held by the top 5%": total.top5_share}),
        "Concentration": total.concentration,
        **({"Quotas": table(lights)} if lights else {}),
        "By column": table(by_column),
    }


def question(name: str, rows: Mapping[str, list], estimates: Mapping[str, list]) -> Metadata:
    """Totals come first. A plot takes every number with one label, so labels name the question."""
    described = {row["row_key"]: row for row in _records(rows)}
    cells = sorted(_records(estimates), key=lambda cell: cell["column"] > 0)
    intervals = {
        title: prefix
        for title, prefix in _INTERVALS.items()
        if any(map(_is_number, estimates[f"{prefix}lower"]))
    }
    lines = []
    totals: dict[str, float] = {}
    for cell in cells:
        row = described[cell["row_key"]]
        label = row["description"] or f"{row['statistic']} {row['categories']}".strip()
        statistic = row["statistic"]
        if cell["column"] == 0 and len(totals) < MOST_PLOTS and _is_number(cell["value"]):
            totals[f"{name}: {label}"] = cell["value"] * (100 if statistic == "proportion" else 1)
        lines.append(
            {
                **({"Row": label} if len(described) > 1 else {}),
                "Column": _column(cell["banner_group"], cell["banner_column"]),
                "Base": cell["base_n"],
                "Estimate": _value(cell["value"], statistic),
                **{title: _limits(cell, prefix, statistic) for title, prefix in intervals.items()},
            }
        )
    return {**_plotted(totals), "Estimates": table(lines)}


def tests(comparisons: pd.DataFrame, alpha: float) -> Metadata:
    return {
        "Pairs tested": int(comparisons.p.notna().sum()),
        "Significant before adjustment": int((comparisons.p < alpha).sum()),
        "Significant after adjustment": int((comparisons.adjusted_p < alpha).sum()),
    }


def changes(cells: pd.DataFrame) -> Metadata:
    moved = cells[cells.direction.isin(["Up", "Down"])]
    on_total = [
        {
            "Question": row.question_id,
            "Row": row.description,
            "Direction": row.direction,
            "Baseline": _value(row.baseline_value, row.statistic),
            "Now": _value(row.value, row.statistic),
        }
        for row in moved[moved.banner_group == "Total"].itertuples()
    ]
    return {
        "Cells compared": int(cells.p.notna().sum()),
        "Cells that changed": len(moved),
        **({"Changes on Total": table(on_total)} if on_total else {}),
    }


def _records(columns: Mapping[str, list]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _plotted(numbers: Mapping[str, float]) -> Metadata:
    return {label: round(float(value), 4) for label, value in numbers.items() if _is_number(value)}


def _is_number(value: float | None) -> bool:
    return value is not None and isfinite(value)


def _column(group: str, column: str) -> str:
    return column if group == column else f"{group}: {column}"


def _number(value: float, digits: int) -> str:
    return str(format_decimal(value, ".", digits)) if _is_number(value) else ""


def _percent(share: float) -> str:
    return f"{_number(100 * share, 1)}%" if _is_number(share) else ""


def _value(value: float, statistic: str) -> str:
    if statistic == "proportion":
        return _percent(value)
    return _number(value, 1 if statistic == "nps" else 2)


def _limits(cell: Mapping[str, Any], prefix: str, statistic: str) -> str:
    lower, upper = (_value(cell[f"{prefix}{side}"], statistic) for side in ("lower", "upper"))
    return f"{lower}\xa0to\xa0{upper}" if lower else ""  # a narrow pane would wrap it
