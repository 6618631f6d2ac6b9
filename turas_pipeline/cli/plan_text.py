"""A plan as sentences, as a table or as JSON."""

import json
from itertools import groupby

from turas_pipeline.cli.plan_answers import Record
from turas_pipeline.cli.plan_measures import Brief
from turas_stats import format_decimal, statistic_kind
from turas_stats.tracking.baseline_checks import EXACT_BASELINE_METHODS

_BLANK = "-"
_COLUMNS = {
    "precision": {"n": "Base needed", "total_n": "Interviews"},
    "confidence_first": {
        "n": "Base needed",
        "total_n": "Interviews",
        "threshold": "Threshold",
        "n_each_wave": "Each of two new waves",
    },
    "power": {"n": "Next base", "threshold": "Threshold", "power": "Power"},
    "sample_size_first": {
        "n": "Next base",
        "margin": "Margin",
        "threshold": "Threshold",
        "change": "Detectable",
    },
    "threshold_first": {"n": "Next base", "alpha": "False alarms", "change": "Detectable"},
}


def as_json_text(brief: Brief, plans: list[Record]) -> str:
    whole = {name: getattr(brief, name) for name in ("approach", "source", "method", "confidence")}
    return json.dumps(whole | {"plans": plans}, allow_nan=False)


def as_text(brief: Brief, plans: list[Record]) -> str:
    return "\n".join(_tables(brief, plans) if brief.source else _sentences(brief, plans[0]))


def _shown(plan: Record, name: str) -> str:
    value, kind = plan[name], statistic_kind(plan["statistic"])
    if value is None:
        return _BLANK
    if name in ("n", "total_n", "baseline_n", "n_each_wave", "effective_n"):
        return f"{int(value + 0.5):,}"
    if name in ("alpha", "power") or (kind.counted and name in ("value", "threshold")):
        return f"{format_decimal(100 * value, digits=1)}%"
    if name == "deff" or kind.points is None:
        return format_decimal(value, digits=3 if 0 < abs(value) < 0.1 else 2)
    return format_decimal(kind.points * value, digits=1)


def _percent(level: float) -> str:
    return f"{100 * level:.4g}%"


def _sentences(brief: Brief, plan: Record) -> list[str]:
    said = {name: _shown(plan, name) for name, v in plan.items() if not isinstance(v, str)}
    kind, way = statistic_kind(plan["statistic"]), plan["direction"]
    points = " points" if kind.points else ""
    measure = f"{kind.noun[0].upper()}{kind.noun[1:]} of {said['value']}"
    if kind.free_spread:
        measure += f" with an SD of {said['sd']}"
    lines = [f"{measure}, at a design effect of {said['deff']}."]
    checked = brief.approach != "precision"
    two_waves = checked and brief.method not in EXACT_BASELINE_METHODS
    if plan["n"] is None:
        if checked and plan["n_each_wave"]:
            return [
                *lines,
                f"A baseline of {said['baseline_n']} is too small for any next wave to show that.",
                f"Two new waves would need {said['n_each_wave']} interviews each.",
            ]
        return [*lines, "No sample will do: the measure has no spread, or the aim is too fine."]
    against = f", against a baseline of {said['baseline_n']}" if plan["baseline_n"] else " a wave"
    size = said["n"] + (against if two_waves else "")
    lines.append(f"Interviews: {size} (effective n {said['effective_n']}).")
    if plan["margin"] is not None:
        level = _percent(brief.confidence)
        lines.append(f"Margin of error: ±{said['margin']}{points} at {level} confidence.")
    if not checked:
        return lines
    if plan["threshold"] is None or plan["alpha"] is None:
        return [*lines, f"No {way} can be judged with this sample."]
    lines += [
        f"The {brief.method} check fails a result {'below' if way == 'drop' else 'above'} "
        f"{said['threshold']}.",
        f"If nothing changed, it fails {said['alpha']} of the time"
        + ("." if two_waves else ", provided that the baseline has no error of its own."),
    ]
    if plan["change"] is None or plan["power"] is None:
        return [*lines, f"No {way} is sure to be caught {_percent(brief.power)} of the time."]
    return [
        *lines,
        f"A true {way} of {said['change']}{points} is caught {said['power']} of the time.",
    ]


def _tables(brief: Brief, plans: list[Record]) -> list[str]:
    level, power = _percent(brief.confidence), _percent(brief.power)
    check = f"{brief.method} check at a one-sided alpha of {_percent(brief.alpha)}"
    aim = {
        "precision": f"Sample for the margin of error, at {level} confidence",
        "confidence_first": f"Sample for {power} power in the {check}",
        "power": f"Power of {brief.n or 0:,} interviews in the {check}",
        "sample_size_first": f"Margins of {brief.n or 0:,} interviews, at {level} confidence.\n"
        f"Changes detectable with {power} power in the {check}",
        "threshold_first": f"False alarms of the threshold with {brief.n or 0:,} interviews",
    }[brief.approach]
    lines = [f"{aim}.", f"Values, bases and design effects are those of {brief.source}."]
    lines += [
        f"There is no plan for {kind}, so those rows are left out." for kind in brief.left_out
    ]
    headers = {"value": "Value", "baseline_n": "Base", "deff": "DEFF"} | _COLUMNS[brief.approach]
    width = len(brief.measures[0].columns)
    for _, numbered in groupby(enumerate(plans), key=lambda pair: pair[0] // width):
        cells = [plan for _, plan in numbered]
        first = cells[0]
        watch = "" if brief.approach == "precision" else f", watching for a {first['direction']}"
        title = ": ".join(filter(None, (first["question"], first["description"])))
        table = [["Column", *headers.values()]]
        table += [[_column(cell), *(_shown(cell, name) for name in headers)] for cell in cells]
        lines += ["", f"{title} ({first['statistic']}{watch})", *_aligned(table)]
    if any(plan[name] is None for plan in plans for name in headers):
        lines += ["", f"{_BLANK} marks a cell that is empty, has no spread or cannot meet the aim."]
    return lines


def _column(plan: Record) -> str:
    return ": ".join(dict.fromkeys((plan["banner_group"], plan["banner_column"])))


def _aligned(table: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return [
        "  ".join(["", name.ljust(first), *map(str.rjust, figures, widths)])
        for name, *figures in table
    ]
