"""The figures of a plan: one record for each measure in each column."""

from dataclasses import replace
from typing import Any

import numpy as np

import turas_stats as stats
from turas_pipeline.cli.plan_measures import Brief, Measure

Record = dict[str, Any]


def answer(brief: Brief) -> list[Record]:
    """`n` counts the interviews in a cell's base, and `total_n` those in the whole wave."""
    records = []
    for measure in brief.measures:
        baseline = measure.baseline
        figures = {
            "value": baseline.per_respondent.value,
            "sd": baseline.per_respondent.sd,
            "deff": baseline.deff,
            "baseline_n": np.nan if baseline.n is None else baseline.n,
            **_figures(brief, measure),
        }
        figures["effective_n"] = figures["n"] / baseline.deff
        figures["total_n"] = np.ceil(figures["n"] / measure.incidence - 1e-6)
        cells = np.column_stack(np.broadcast_arrays(*figures.values())).tolist()
        for (group, column), cell in zip(measure.columns, cells, strict=True):
            names = {
                "question": measure.question,
                "description": measure.description,
                "banner_group": group,
                "banner_column": column,
                "statistic": measure.statistic,
                "direction": measure.direction,
            }
            records.append(names | dict(zip(figures, map(_plain, cell), strict=True)))
    return records


def _figures(brief: Brief, measure: Measure) -> Record:
    baseline = measure.baseline
    if brief.margin is not None:
        needed = stats.sample_size_for_margin(baseline, brief.margin, brief.confidence)
        return {"n": needed, "margin": brief.margin}
    check: Record = {"method": brief.method, "direction": measure.direction}
    rates: Record = {"alpha": brief.alpha, "power": brief.power}
    n = (brief.n or np.nan) * measure.incidence
    change: Any = brief.change
    if change is not None and brief.source:
        # In a study, one cell without room for the change must not stop the plan of the others.
        change = np.where(baseline.can_move(change, measure.direction), change, np.nan)
    extra: Record = {}
    if brief.threshold is not None:
        plan = stats.plan_threshold_first(baseline, n, brief.threshold, power=brief.power, **check)
    elif brief.approach == "confidence_first":
        plan = stats.plan_confidence_first(baseline, change, **rates, **check)
        both_to_come = replace(baseline, n=None)
        extra["n_each_wave"] = stats.sample_size_for_power(both_to_come, change, **rates, **check)
    else:
        plan = stats.plan_sample_size_first(baseline, n, **rates, **check)
        if change is not None:
            power = stats.power_to_detect(baseline, n, change, brief.alpha, **check)
            extra = {"change": change, "power": power}
    margin = stats.margin_of_error(baseline, plan.n, brief.confidence)
    return {**vars(plan), "margin": margin, **extra}


def _plain(number: float) -> float | None:
    """JSON has no NaN, and a count reads best without a decimal."""
    if not np.isfinite(number):
        return None
    return round(number) if number >= 1 and abs(number - round(number)) < 1e-9 else number
