"""The warnings that only a whole wave can give, and the order of them all."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from turas_pipeline.analysis.warnings import texts
from turas_pipeline.config.study import Study
from turas_pipeline.errors import SEVERITIES, Notice
from turas_pipeline.survey.model import TOTAL


def hole_notices(holes: Mapping[str, Mapping[str, str]], wave: str) -> Iterator[Notice]:
    """`holes` maps each wave to its failed questions and their causes."""
    for name, failures in holes.items():
        for question_id, why in failures.items():
            what = question_id if name == wave else f"Wave {name} of {question_id}"
            yield texts.QUESTION_FAILED.notice({"what": what, "why": why}, question_id=question_id)


def missing_verdicts(checks: pd.DataFrame) -> Iterator[Notice]:
    """A check that could not be made must not pass for one that found no change."""
    unjudged = (checks["verdict"] == "") & checks["baseline_value"].notna()
    for check in checks[unjudged & (checks["banner_group"] == TOTAL)].itertuples():
        words = {"name": check.description or check.question_id, "why": check.why_not.lower()}
        yield texts.NOT_CHECKED.notice(words, question_id=check.question_id)


def tracker_notices(study: Study, cells: pd.DataFrame, has_baseline: bool) -> Iterator[Notice]:
    if not has_baseline:
        return
    if study.settings.exact_baseline and any(row.regression_check for row in study.rows):
        yield texts.EXACT_BASELINE.notice({"method": study.settings.regression_method})
    for row in study.rows:
        if row.adjust_for:
            words = {"variable": row.adjust_for}
            yield texts.CHANGES_NOT_ADJUSTED.notice(words, question_id=row.question_id)
    unused = all(row.prior_source != "previous_wave" for row in study.rows)
    if unused and cells["small_base"].any():
        yield texts.TRACKER_WITHOUT_PRIORS.notice()


def low_power(comparisons: pd.DataFrame) -> Iterator[Notice]:
    if weak := int(comparisons["low_power"].sum()):
        yield texts.LOW_POWER.notice({"count": weak, "tests": int(comparisons["p"].count())})


def hidden_figures(cells: pd.DataFrame, least: int) -> Iterator[Notice]:
    if count := int(cells["hidden"].sum()):
        yield texts.FIGURES_HIDDEN.notice({"count": count, "least": least})


def most_severe_first(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(sorted(dict.fromkeys(notices), key=lambda each: SEVERITIES.index(each.severity)))
