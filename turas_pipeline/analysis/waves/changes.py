"""What changed since the baseline wave, and the verdicts of the regression checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.cells.estimates import gap_interval, shrunk_for_df, without_rounding
from turas_pipeline.analysis.cells.hiding import HIDDEN
from turas_pipeline.analysis.column_tests.comparisons import summary_test
from turas_pipeline.analysis.column_tests.outcomes import (
    BELOW_MINIMUM,
    EMPTY_BASE,
    FIXED,
    NO_VARIANCE,
    TOO_FEW,
    minimum_base,
)
from turas_pipeline.analysis.records import BLANKS, as_frame, stacked
from turas_pipeline.analysis.waves.distributions import Distributions, own_changes
from turas_pipeline.analysis.waves.watched import out_of_reach, with_absent_answers
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import Study
from turas_pipeline.statistics import Statistic, statistic_named
from turas_pipeline.statistics.cells import Arrays
from turas_stats import (
    Summary,
    adjust,
    compare,
    difference_limits,
    pool,
    regression_check,
    trend_test,
    wald_test,
)
from turas_stats._types import Floats
from turas_stats.estimation.two_samples import unpooled_se

KEYS = ["row_key", "banner_group", "banner_column"]
_NAMES = ["question_id", "description", "statistic", "regression_check", "significance_level"]
_SUMMARY = ["value", "effective_n", "sd", "promoters", "detractors"]
_FIGURES = [
    *_SUMMARY,
    "df",
    "base_n",
    "column",
    "cluster_stretch",
    "hidden",
    "fixed",
    "lowest_score",
    "highest_score",
]
# The columns of CHECKS, and the fields of a regression check that they come from
_CHECK_FIELDS = {
    "threshold": "threshold",
    "shortfall": "shortfall",
    "z": "z",
    "one_sided_p": "p_value",
    "detectable_change": "detectable_change",
}


def baseline_waves(study: Study, waves: Sequence[str], wave: str) -> list[str]:
    """The waves that are pooled as this one's baseline; none for the first or a fixed baseline."""
    settings, position = study.settings, waves.index(wave)
    end = waves.index(settings.baseline_wave) + 1 if settings.baseline_wave else position
    return list(waves[max(end - settings.baseline_waves, 0) : end]) if end <= position else []


@dataclass(frozen=True)
class _Pair:
    """Cells of one statistic in this wave and its baseline. `df` is set for a complex sample."""

    now: Summary
    before: Summary
    df: Floats | None


def wave_changes(
    cells: Mapping[str, pd.DataFrame],
    baselines: Sequence[str],
    settings: Settings,
    distributions: Mapping[str, Distributions] | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The CHANGES and CHECKS of the last wave in `cells`, which holds every wave up to it."""
    if not baselines:
        return stacked([], tables.CHANGES), stacked([], tables.CHECKS)
    cells, waves = with_absent_answers(cells, baselines), list(cells)
    found = pd.concat(cells[wave][KEYS + _NAMES] for wave in (waves[-1], *reversed(baselines)))
    found = found.drop_duplicates(KEYS)
    found = found.iloc[np.argsort(pd.factorize(found["row_key"])[0], kind="stable")]
    index = pd.MultiIndex.from_frame(found[KEYS])
    aligned = [cells[wave].set_index(KEYS)[_FIGURES].astype(float).reindex(index) for wave in waves]
    # Each is cells × waves.
    figures = {name: np.column_stack([frame[name] for frame in aligned]) for name in _FIGURES}
    pooled = [waves.index(wave) for wave in baselines]

    out: Arrays = {
        name: np.full(len(found), BLANKS[kind], dtype=object if kind is str else kind)
        for name, kind in (tables.CHANGES | tables.CHECKS).items()
    }
    out |= {name: found[name].to_numpy() for name in found}
    out |= {"check": out["regression_check"].copy(), "value": figures["value"][:, -1]}
    # `pull` has the sign of the way that the test points.
    out |= {name: np.full(len(found), np.nan) for name in ("pull", "trend_z", "smaller_n")}
    too_small = np.zeros(len(found), dtype=bool)
    for statistic in map(statistic_named, np.unique(out["statistic"])):
        own = np.flatnonzero(out["statistic"] == statistic.name)
        part = {name: values[own] for name, values in figures.items()}
        if statistic.is_average:
            tested = _average_changes(statistic, part, pooled, out["check"][own], settings)
        else:
            stored = [(distributions or {}).get(wave, {}) for wave in waves]
            tested = own_changes(statistic, out["row_key"][own], part["column"], stored, pooled)
            if settings.variance_method == "design":
                tested["p"] = _on_fewer_df(tested["pull"], part, pooled)
            out["check"][own] = ""
        too_small[own] = tested["smaller_n"] < minimum_base(statistic, settings)
        for name, values in tested.items():
            out[name][own] = values
    for name in ("p", "change_lower", "change_upper", *_CHECK_FIELDS):
        out[name][too_small] = np.nan

    out["change"] = without_rounding(out["value"] - out["baseline_value"], out["baseline_value"])
    counted = ~np.isnan(figures["base_n"][:, pooled]) & (figures["hidden"][:, pooled] != 1)
    out["baseline_wave"] = np.array(
        [", ".join(compress(baselines, used)) or ", ".join(baselines) for used in counted.tolist()],
        dtype=object,
    )
    why_not = _why_not(figures, pooled, out, too_small)
    out |= _directions(out, why_not, settings)
    out |= _verdicts(out, figures, why_not)

    changes, checks = (
        as_frame({name: out[name] for name in columns}, columns)
        for columns in (tables.CHANGES, tables.CHECKS)
    )
    checks = checks[checks["check"] != ""].reset_index(drop=True)
    # A verdict is at the study's level, whatever the row's.
    return changes, checks.assign(significance_level=settings.significance_level)


def _why_not(figures: Arrays, pooled: list[int], out: Arrays, too_small: np.ndarray) -> np.ndarray:
    """Why each cell would have no test, if it has none."""
    present, compared = ~np.isnan(figures["base_n"]), [*pooled, -1]
    no_change = np.isnan(out["change"])
    reasons = {
        "Not in this wave": ~present[:, -1],
        "Not in baseline": ~present[:, pooled].any(axis=1),
        HIDDEN: no_change & (figures["hidden"][:, compared] == 1).any(axis=1),
        EMPTY_BASE: no_change,
        BELOW_MINIMUM: too_small,
        FIXED: (figures["fixed"][:, compared] == 1).any(axis=1),
        TOO_FEW: (present & np.isnan(figures["cluster_stretch"]))[:, compared].any(axis=1),
    }
    return np.select(list(reasons.values()), list(reasons), NO_VARIANCE)


def _directions(out: Arrays, why_not: np.ndarray, settings: Settings) -> Arrays:
    rows, alpha = pd.factorize(out["row_key"])[0], out["significance_level"]
    p, trend_p = (adjust(out[name], settings.adjustment, rows) for name in ("p", "trend_p"))
    # Medians may be equal, or differ against their test.
    clear = (p < alpha) & (out["change"] * out["pull"] > 0)
    moved = _worded(clear, out["change"], "Up", "Down", "No clear change")
    trended = _worded(trend_p < alpha, out["trend_z"], "Rising", "Falling", "No clear trend")
    return {
        "adjusted_p": p,
        "direction": np.where(np.isnan(p), why_not, moved),
        "trend_p": trend_p,
        "trend": np.where(np.isnan(trend_p), "", trended),
    }


def _verdicts(out: Arrays, figures: Arrays, why_not: np.ndarray) -> Arrays:
    lowest = np.fmin.reduce(figures["lowest_score"], axis=1)
    highest = np.fmax.reduce(figures["highest_score"], axis=1)
    failed = out["shortfall"] > 0
    cannot_fail = out_of_reach(out, lowest, highest) & ~failed
    judged = ~np.isnan(out["threshold"]) & ~cannot_fail
    why_not = np.where(cannot_fail, "No result could fail on this base", why_not)
    return {
        "verdict": np.where(judged, np.where(failed, "FAIL", "PASS"), ""),
        "why_not": np.where(judged, "", why_not),
        **{name: np.where(cannot_fail, np.nan, out[name]) for name in ("threshold", "shortfall")},
    }


def _average_changes(
    statistic: Statistic, figures: Arrays, pooled: list[int], checks: np.ndarray, settings: Settings
) -> Arrays:
    series, df = Summary(statistic.kind.name, *(figures[name] for name in _SUMMARY)), figures["df"]
    baseline = pool(series[:, pooled])
    found = {"baseline_value": baseline.value, "smaller_n": np.minimum(series.n[:, -1], baseline.n)}
    n = series.n / figures["cluster_stretch"] ** 2
    series = replace(series, value=np.where(np.isnan(n), np.nan, series.value), n=n)
    pair = _Pair(series[:, -1], pool(series[:, pooled]), None)
    if settings.variance_method == "design":
        pair = replace(pair, df=_joint_df(pair, df[:, -1], np.nansum(df[:, pooled], axis=1)))
    found["trend_z"], found["trend_p"] = _trend(series, df, settings)
    return found | _tested(pair, checks, settings)


def history(cells: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    def best(frame: pd.DataFrame, limit: str) -> pd.Series:
        return frame[limit].fillna(frame[f"boot_{limit}"]).fillna(frame[f"cred_{limit}"])

    waves = [
        frame.assign(wave=wave, lower=best(frame, "lower"), upper=best(frame, "upper"))[
            list(tables.HISTORY)
        ]
        for wave, frame in cells.items()
    ]
    return pd.concat(waves, ignore_index=True)


def _tested(pair: _Pair, checks: np.ndarray, settings: Settings) -> dict[str, Floats]:
    now, before, level = pair.now, pair.before, settings.confidence_level
    test = summary_test(now.statistic, settings)
    result = compare(now, before, test)
    p = result.p_value if pair.df is None else wald_test(result.statistic, 1, pair.df).p_value
    if pair.df is None:
        limits = difference_limits(now, before, level, settings.difference_method, test)
    elif now.kind.counted:
        first, second = (shrunk_for_df(side, pair.df, level) for side in (now, before))
        limits = difference_limits(first, second, level, settings.difference_method)
    else:
        change, se = now.value - before.value, unpooled_se(now, before)
        limits = gap_interval(now.statistic, change, se, pair.df, level)
    has_width = limits.upper > limits.lower
    found = {
        "p": p,
        "pull": now.value - before.value,
        "change_lower": np.where(has_width, limits.lower, np.nan),
        "change_upper": np.where(has_width, limits.upper, np.nan),
    }
    found |= {name: np.full(len(checks), np.nan) for name in _CHECK_FIELDS}
    for direction in set(checks) - {""}:
        own = checks == direction
        verdict = regression_check(
            before[own],
            now[own],
            direction,
            settings.significance_level,
            settings.regression_method,
            None if pair.df is None else pair.df[own],
        )
        for name, source in _CHECK_FIELDS.items():
            found[name][own] = verdict[source]
    return found


def _trend(series: Summary, df: Floats, settings: Settings) -> tuple[Floats, Floats]:
    usable = series.n >= minimum_base(statistic_named(series.statistic), settings)
    value, n = (np.where(usable, part, np.nan) for part in (series.value, series.n))
    result = trend_test(replace(series, value=value, n=n))
    if settings.variance_method != "design":
        return result.statistic, result.p_value
    return result.statistic, wald_test(result.statistic, 1, np.nansum(df, axis=1)).p_value


def _on_fewer_df(z: Floats, figures: Arrays, pooled: list[int]) -> Floats:
    """The p-value of t on the degrees of freedom of the side that has fewer."""
    df, asked = figures["df"], ~np.isnan(figures["value"])
    before = np.where(asked, df, 0)[:, pooled].sum(axis=1)
    return wald_test(z, 1, np.minimum(df[:, -1], before)).p_value


def _joint_df(pair: _Pair, now_df: Floats, before_df: Floats) -> Floats:
    """Satterthwaite's degrees of freedom for the difference of two independent waves."""
    now, before = pair.now.se**2, pair.before.se**2
    with np.errstate(divide="ignore", invalid="ignore"):
        df = (now + before) ** 2 / (now**2 / now_df + before**2 / before_df)
    return np.where(now + before == 0, now_df + before_df, df)


def _worded(clear: np.ndarray, sign: Floats, up: str, down: str, unclear: str) -> np.ndarray:
    return np.where(clear, np.where(sign > 0, up, down), unclear)
