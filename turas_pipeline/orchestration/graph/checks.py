"""The asset checks: what each one asks, and how its verdict is reached."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from typing import TypeVar

import dagster as dg
import pandas as pd

from turas_pipeline.analysis.warnings import texts
from turas_pipeline.analysis.warnings.of_cells import MUCH_MISSING
from turas_pipeline.errors import InputError, Notice
from turas_pipeline.orchestration.graph import display
from turas_pipeline.orchestration.graph.layout import (
    CHANGES,
    CONFIG,
    QUESTIONS,
    RIM_WEIGHTS,
    SURVEY,
    WEIGHTS,
    GraphKeys,
)
from turas_pipeline.survey.model import RuleResult

Loaded = TypeVar("Loaded")

_UNPARTITIONED = (CONFIG, QUESTIONS)
_WEIGHT_WARNINGS = {
    "design_effect": texts.HIGH_DEFF,
    "weight_range": texts.EXTREME_WEIGHT_RANGE,
    "weight_concentration": texts.CONCENTRATED_WEIGHTS,
}

# For each asset: the check's name, whether it blocks, and what passing means.
_CHECKS: dict[str, list[tuple[str, bool, str]]] = {
    CONFIG: [("config_schemas", True, "Every sheet and cell of the config is valid.")],
    SURVEY: [
        ("respondent_schema", True, "The data has the config's variables and usable weights."),
        ("answer_rules", False, "Every answer keeps its variable's rules."),
        ("missing_data", False, f"No question is blank for over {MUCH_MISSING:.0%} of its base."),
    ],
    RIM_WEIGHTS: [("targets_met", True, "The weights meet every target, within their bounds.")],
    WEIGHTS: [
        ("design_effect", False, "Weighting costs no column much of its precision."),
        ("weight_range", False, "The largest weight is not far above the smallest."),
        ("weight_concentration", False, "The largest 5% of weights do not dominate."),
        ("quotas", False, "No quota's light is red."),
    ],
    QUESTIONS: [("result_schema", True, "The batch's limits are in order and in range.")],
    CHANGES: [("no_regression", False, "No Regression_Check has a FAIL on Total.")],
}


def specs(layout: GraphKeys, asset: str) -> list[dg.AssetCheckSpec]:
    """A wave's check keeps a verdict for each wave; a batch of questions gets one between them."""
    return [
        dg.AssetCheckSpec(
            name,
            asset=layout.key(asset),
            description=meaning,
            blocking=blocking,
            partitions_def=None if asset in _UNPARTITIONED else layout.waves,
        )
        for name, blocking, meaning in _CHECKS.get(asset, [])
    ]


def evaluation(
    layout: GraphKeys, asset: str, result: dg.AssetCheckResult, partition: str | None
) -> dg.AssetCheckEvaluation:
    """A verdict as the event that records it."""
    blocks = {name: blocking for name, blocking, _ in _CHECKS[asset]}
    return dg.AssetCheckEvaluation(
        asset_key=layout.key(asset),
        check_name=str(result.check_name),
        passed=result.passed,
        metadata=result.metadata,
        severity=result.severity,
        description=result.description,
        blocking=blocks[str(result.check_name)],
        partition=None if asset in _UNPARTITIONED else partition,
    )


def gate(
    name: str, load: Callable[[], Loaded], excused: tuple[type[Exception], ...] = ()
) -> Generator[dg.AssetCheckResult, None, Loaded]:
    """Fail the check and the step together. A backfill waits on materializations, not checks."""
    try:
        return load()
    except excused:
        raise
    except InputError as error:
        yield dg.AssetCheckResult(
            passed=False,
            check_name=name,
            description="\n".join(map(str, error.faults[: display.LONGEST_TABLE])),
            metadata=display.faults(error.faults),
        )
        raise


def passed(name: str) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(passed=True, check_name=name)


def result_schema(breaches: Sequence[str]) -> dg.AssetCheckResult:
    return _verdict("result_schema", breaches, dg.AssetCheckSeverity.ERROR)


def answers(rules: Sequence[RuleResult]) -> list[dg.AssetCheckResult]:
    """A bad column fails only its own questions, so it warns here and blocks nothing."""
    broken = [f"{r.variable}: {r.rule} ({r.failures:,} failing)." for r in rules if r.failures]
    schema = dg.AssetCheckResult(
        passed=True, check_name="respondent_schema", metadata=display.rules(rules)
    )
    return [schema, _verdict("answer_rules", broken)]


def missing_data(blank: Mapping[str, float]) -> dg.AssetCheckResult:
    gaps = [
        f"{name} is {share:.0%} blank." for name, share in blank.items() if share > MUCH_MISSING
    ]
    return _verdict("missing_data", gaps)


def weighting(notices: Iterable[Notice], quotas: pd.DataFrame) -> list[dg.AssetCheckResult]:
    found = defaultdict(list)
    for notice in notices:
        found[notice.kind, notice.severity].append(f"{notice.banner_column}: {notice.message}")
    red = [
        f"{row.variable}, {row.category_label}: {row.weighted:.1%}, target {row.target:.1%}."
        for row in quotas[quotas.flag == "RED"].itertuples()
    ]
    return [
        *(
            _verdict(name, found[said.kind, said.severity])
            for name, said in _WEIGHT_WARNINGS.items()
        ),
        _verdict("quotas", red),
    ]


def no_regression(statements: Sequence[str]) -> dg.AssetCheckResult:
    return _verdict("no_regression", statements)


def _verdict(
    name: str, findings: Sequence[str], severity: dg.AssetCheckSeverity = dg.AssetCheckSeverity.WARN
) -> dg.AssetCheckResult:
    if not findings:
        return passed(name)
    more = f" And {len(findings) - 1} more." if len(findings) > 1 else ""
    return dg.AssetCheckResult(
        passed=False,
        check_name=name,
        severity=severity,
        description=findings[0] + more,
        metadata={"Findings": display.table([{"Finding": finding} for finding in findings])},
    )
