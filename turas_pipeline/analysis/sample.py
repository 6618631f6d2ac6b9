"""The sample as a whole: its weights, its quotas and its seed."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.cells.pairs import banner_letters
from turas_pipeline.analysis.records import ColumnLists, as_frame
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.analysis.warnings.of_cells import HIGH_DEFF
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Notice
from turas_pipeline.statistics.cells import WarningText
from turas_pipeline.survey.model import Quota, RuleResult, Survey
from turas_stats import WeightDiagnostics, weight_diagnostics

_EXTREME_RANGE, _WIDE_RANGE = 10, 5
_VARIED_CV = 0.3
_CONCENTRATED = 0.25
# In a column of three, one respondent is "the heaviest 5%" even without weights.
_FEWEST_FOR_CONCENTRATION = 20
_AMBER_POINTS, _RED_POINTS = 2, 5
_HISTOGRAM_BINS = 24


@dataclass(frozen=True)
class SurveyResult:
    """`missing` is the share of each question's filter that left it blank."""

    profile: tables.SurveyProfile
    weight_table: ColumnLists
    quota_table: ColumnLists
    notices: list[Notice]
    weight_notices: list[Notice]
    missing: dict[str, float]
    rules: list[RuleResult]

    @cached_property
    def weights(self) -> pd.DataFrame:
        return as_frame(self.weight_table, tables.WEIGHTS)

    @cached_property
    def quotas(self) -> pd.DataFrame:
        return as_frame(self.quota_table, tables.QUOTAS)


def run_seed(survey: Survey, settings: Settings) -> int:
    """The typed seed, or else one made from the respondents' number and their weights' order.

    That one survives saving the file in another format, rescaling the weights or editing a row.
    """
    if settings.random_seed is not None:
        return settings.random_seed
    order = np.argsort(survey.weights.astype(np.float32), kind="stable").astype("<i8")
    return int.from_bytes(hashlib.sha256(order.tobytes()).digest()[:4]) // 2


def describe_survey(study: Study, survey: Survey) -> SurveyResult:
    banner, columns, notices = survey.banner, [], []
    letters = banner_letters(len(banner.labels))
    for column, (group, label) in enumerate(zip(banner.groups, banner.labels, strict=True)):
        found = weight_diagnostics(survey.weights[banner.members[column]])
        place = {"banner_group": group, "banner_column": label}
        words = {"n": int(found.actual_n), "n_eff": float(found.effective_n)}
        said = list(_weight_rules(found, is_total=column == 0))
        notices += [each.notice(words, value=v, threshold=t, **place) for each, v, t in said]
        warning = "; ".join(each.flag for each, _, _ in said if each.flag)
        columns.append(
            {
                **vars(found),
                **place,
                "letter": letters[column],
                "warning": warning,
                "outer": banner.outer[column],
                "inner": banner.inner[column],
                "made_from": "\n".join(sorted(banner.made_from[column])),
            }
        )

    quotas = [_quota_row(quota, survey) for quota in survey.quotas]
    lights = {
        "RED": (texts.QUOTA_MISSED, _RED_POINTS),
        "AMBER": (texts.QUOTA_NEAR, _AMBER_POINTS),
    }
    for quota, row in zip(survey.quotas, quotas, strict=True):
        if row["flag"] in lights:
            each, points = lights[str(row["flag"])]
            notices.append(each.notice(vars(quota), value=row["diff_pp"], threshold=points))
    return SurveyResult(
        profile=_profile(survey, study.settings),
        weight_table=_by_column(columns, tables.WEIGHTS),
        quota_table=_by_column(quotas, tables.QUOTAS),
        notices=list(survey.notices),
        weight_notices=notices,
        missing=dict(survey.blank_shares),
        rules=list(survey.schema_report),
    )


def _weight_rules(
    found: WeightDiagnostics, is_total: bool
) -> Iterator[tuple[WarningText, float, float]]:
    ratio = float(found.max_weight / found.min_weight)
    if found.deff > HIGH_DEFF:
        yield texts.HIGH_DEFF, float(found.deff), HIGH_DEFF
    elif is_total and found.weight_cv > _VARIED_CV:
        yield texts.VARIED_WEIGHTS, float(found.weight_cv), _VARIED_CV
    if ratio > _EXTREME_RANGE:
        yield texts.EXTREME_WEIGHT_RANGE, ratio, _EXTREME_RANGE
    elif is_total and ratio > _WIDE_RANGE:
        yield texts.WIDE_WEIGHT_RANGE, ratio, _EXTREME_RANGE
    if found.concentration == "HIGH" and found.actual_n >= _FEWEST_FOR_CONCENTRATION:
        yield texts.CONCENTRATED_WEIGHTS, float(found.top5_share), _CONCENTRATED


def _quota_row(quota: Quota, survey: Survey) -> dict[str, object]:
    unweighted = weighted = np.nan
    if quota.base.any():
        unweighted = quota.members.sum() / quota.base.sum()
        weighted = survey.weights[quota.members].sum() / survey.weights[quota.base].sum()
    targets = survey.rim.summary.targets if survey.rim else ()
    starts = {(each.variable, each.category_label): each.before for each in targets}
    points = float(100 * (weighted - quota.target))
    gap = round(abs(points), 9)  # so that 52% against 50% is 2 points, not a hair under
    return {
        "variable": quota.variable,
        "category_label": quota.label,
        "target": quota.target,
        "unweighted": unweighted,
        "start": starts.get((quota.variable, quota.label), np.nan),
        "weighted": weighted,
        "diff_pp": points,
        "flag": "GREEN" if gap < _AMBER_POINTS else "AMBER" if gap < _RED_POINTS else "RED",
    }


def _profile(survey: Survey, settings: Settings) -> tables.SurveyProfile:
    edges, counts = [], []
    weights = survey.weights[survey.banner.members[0]]
    if survey.weighted:
        low, high = weights.min(), weights.max()
        span = (low, high) if high > low * (1 + 1e-6) else (low / 2, high * 1.5)
        counts, edges = (each.tolist() for each in np.histogram(weights, _HISTOGRAM_BINS, span))
    return tables.SurveyProfile(
        data_file=survey.wave.data_file.name,
        received=survey.received,
        respondents=len(weights),
        weight_variable=survey.wave.weight_variable,
        seed=run_seed(survey, settings),
        seed_derived=settings.random_seed is None,
        design_df=float(survey.design.df) if survey.design else None,
        detected=dict(survey.detected or {}),
        weight_edges=edges,
        weight_counts=counts,
        rim=survey.rim.summary if survey.rim else None,
        removals=list(survey.removals),
    )


def _by_column(rows: list[dict], columns: tables.Columns) -> ColumnLists:
    return {name: [kind(row[name]) for row in rows] for name, kind in columns.items()}
