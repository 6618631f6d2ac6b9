"""The metadata that a researcher reads in the UI. None of it holds a respondent's row."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import isfinite
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import dagster as dg
import pandas as pd

from turas_pipeline.analysis.sample import SurveyResult
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import Study
from turas_pipeline.config.values.entries import entries
from turas_pipeline.errors import Fault, Notice
from turas_pipeline.outputs.declarations import OUTPUTS
from turas_pipeline.presentation.figures import Figures
from turas_pipeline.presentation.names import row_label
from turas_pipeline.presentation.numbers import PERCENT, Look
from turas_pipeline.presentation.warnings import notice_place
from turas_pipeline.statistics import statistic_named
from turas_pipeline.survey.model import RuleResult
from turas_pipeline.survey.rim_summary import RimSummary

Metadata = dict[str, Any]

LONGEST_TABLE = 60  # the workbook has the rest
_MOST_RULES = 1000  # no other place lists them
MOST_PLOTS = 5  # for one question
_SCHEMA = "dagster/column_schema"
_LIGHTS = {"GREEN": "🟢 GREEN", "AMBER": "🟠 AMBER", "RED": "🔴 RED"}
_INTERVALS = {"Interval": "", "Bootstrap": "boot_", "Credible": "cred_"}


def table(rows: Sequence[Mapping[str, Any]], longest: int = LONGEST_TABLE) -> dg.TableMetadataValue:
    """A table, not Markdown, so that a label stays text."""
    shown = [{name: str(cell) for name, cell in row.items()} for row in rows[:longest]]
    header = list(shown[0]) if shown else []
    if len(rows) > longest:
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
            "Where": notice_place(notice),
            "Warning": notice.message,
            "Advice": notice.recommendation,
        }
        for notice in dict.fromkeys(found)
    ]
    return {"Warnings": table(rows)} if rows else {}


def config(study: Study, waves: Sequence[str], more: Sequence[Notice] = ()) -> Metadata:
    return {
        "Config": dg.MetadataValue.path(study.paths.config_file),
        "Questions": len(study.questions),
        "Waves": ", ".join(waves),
        "Weight": "rim" if study.settings.weighting == "rim" else study.weight_variable or "none",
        **notices([*more, *study.notices]),
    }


def survey(result: SurveyResult, more: Sequence[Notice] = ()) -> Metadata:
    profile = result.profile
    return {
        "Data file": profile.data_file,
        "Respondents received": profile.received,
        "Respondents used": profile.respondents,
        **{name: str(value) for name, value in profile.detected.items()},
        **_respondent_columns(result.rules),
        **notices([*more, *result.notices]),
    }


def columns(types: Mapping[str, type]) -> Metadata:
    schema = dg.TableSchema([dg.TableColumn(name, kind.__name__) for name, kind in types.items()])
    return {_SCHEMA: schema}


def _respondent_columns(results: Sequence[RuleResult]) -> Metadata:
    """The pandera schema, with each variable's rules as its constraints."""
    by_variable = defaultdict(list)
    for result in results:
        by_variable[result.variable, result.type].append(result.rule)
    listed = [
        dg.TableColumn(name, kind, constraints=dg.TableColumnConstraints(other=said))
        for (name, kind), said in by_variable.items()
    ]
    return {_SCHEMA: dg.TableSchema(listed)} if listed else {}


def rules(results: Sequence[RuleResult]) -> Metadata:
    """Each rule's count of failures, the broken rules first."""
    rows = [
        {"Variable": r.variable, "Rule": r.rule, "Severity": r.severity, "Failures": r.failures}
        for r in sorted(results, key=lambda result: not result.failures)
    ]
    broken = sum(bool(result.failures) for result in results)
    return {"Rules checked": len(rows), "Rules broken": broken, "Rules": table(rows, _MOST_RULES)}


def rim(summary: RimSummary | None, path: Path | None) -> Metadata:
    if summary is None:
        return {"Weights": "Not made, since Weighting is no longer rim. Reload the definitions."}
    targets = [
        {
            "Category": f"{target.variable}: {target.category_label}",
            "Target": PERCENT.text(target.target),
            "Before": PERCENT.text(target.before),
            "After": PERCENT.text(target.after),
            "At a bound": target.at_min + target.at_max,
        }
        for target in summary.targets
    ]
    factors = {"Smallest factor": summary.min_factor, "Largest factor": summary.max_factor}
    return {
        **_plotted({"Efficiency": summary.efficiency, **factors}),
        "Respondents at a bound": summary.at_min + summary.at_max,
        "Targets": table(targets),
        "Path": dg.MetadataValue.path(path) if path else "Set Respondent_ID to get a CSV file.",
    }


def frames(by_sheet: Mapping[str, pd.DataFrame]) -> Metadata:
    """One schema for all the tables, each column named after its sheet."""
    listed = [
        dg.TableColumn(f"{sheet}.{name}", str(kind))
        for sheet, frame in by_sheet.items()
        for name, kind in frame.dtypes.items()
    ]
    sizes = [{"Table": sheet, "Rows": len(frame)} for sheet, frame in by_sheet.items()]
    return {"Tables": table(sizes), _SCHEMA: dg.TableSchema(listed)}


def weights(columns: pd.DataFrame, quotas: pd.DataFrame) -> Metadata:
    total = columns.iloc[0]
    by_column = [
        {
            "Column": _column(row.banner_group, row.banner_column),
            "Respondents": row.actual_n,
            "Effective n": Look(1).text(row.effective_n),
            "DEFF": Look(2).text(row.deff),
            "Top 5% hold": PERCENT.text(row.top5_share),
            "Concentration": row.concentration,
        }
        for row in columns.itertuples()
    ]
    lights = [
        {
            "Light": _LIGHTS.get(row.flag, row.flag),
            "Quota": f"{row.variable}: {row.category_label}",
            "Target": PERCENT.text(row.target),
            "Unweighted": PERCENT.text(row.unweighted),
            "Weighted": PERCENT.text(row.weighted),
            "Off by, points": Look(1).text(row.diff_pp),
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
    described = {row.row_key: row for row in _records(rows)}
    intervals = {
        title: prefix
        for title, prefix in _INTERVALS.items()
        if any(map(_is_number, estimates[f"{prefix}lower"]))
    }
    lines = []
    totals: dict[str, float] = {}
    for cell in sorted(_records(estimates), key=lambda cell: cell.column > 0):
        row = described[cell.row_key]
        label, figures = row_label(row), Figures(row.statistic, ".")
        if cell.column == 0 and len(totals) < MOST_PLOTS and _is_number(cell.value):
            totals[f"{name}: {label}"] = cell.value * statistic_named(row.statistic).shown_scale
        lines.append(
            {
                **({"Row": label} if len(described) > 1 else {}),
                "Column": _column(cell.banner_group, cell.banner_column),
                "Base": cell.base_n,
                "Estimate": figures.value(cell.value),
                **{title: _limits(cell, prefix, figures) for title, prefix in intervals.items()},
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
            "Baseline": Figures(row.statistic, ".").value(row.baseline_value),
            "Now": Figures(row.statistic, ".").value(row.value),
        }
        for row in moved[moved.banner_group == "Total"].itertuples()
    ]
    return {
        "Cells compared": int(cells.p.notna().sum()),
        "Cells that changed": len(moved),
        **({"Changes on Total": table(on_total)} if on_total else {}),
    }


def files(asset: str, paths: Sequence[Path]) -> Metadata:
    if not paths:
        setting = next(str(kind.setting) for kind in OUTPUTS if kind.asset == asset)
        return {"Path": f"Not written: {entries(Settings)[setting].name} is N."}
    return {"Path": dg.MetadataValue.path(paths[0]), "Size, KB": paths[0].stat().st_size // 1000}


def _records(columns: Mapping[str, list]) -> list[SimpleNamespace]:
    rows = zip(*columns.values(), strict=True)
    return [SimpleNamespace(**dict(zip(columns, row, strict=True))) for row in rows]


def _plotted(numbers: Mapping[str, float]) -> Metadata:
    return {label: round(float(value), 4) for label, value in numbers.items() if _is_number(value)}


def _is_number(value: float | None) -> bool:
    return value is not None and isfinite(value)


def _column(group: str, column: str) -> str:
    return column if group == column else f"{group}: {column}"


def _limits(cell: SimpleNamespace, prefix: str, figures: Figures) -> str:
    span = figures.span(getattr(cell, f"{prefix}lower"), getattr(cell, f"{prefix}upper"))
    return span.replace(" ", "\xa0")  # a narrow pane would wrap it
