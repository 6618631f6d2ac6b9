"""What changed since the baseline wave, and the verdicts of the regression checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.cells.estimates import gap_interval, shrunk_for_df, without_rounding
from turas_pipeline.analysis.column_tests.comparisons import summary_test
from turas_pipeline.analysis.records import BLANKS, as_frame
from turas_pipeline.analysis.waves.statements import statement
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import Study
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
_NAMES = ["question_id", "description", "statistic", "regression_check", "wording"]
_SUMMARY = ["value", "effective_n", "sd", "promoters", "detractors"]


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
    cells: Mapping[str, pd.DataFrame], baselines: Sequence[str], settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The CHANGES and CHECKS of the last wave in `cells`, which holds every wave up to it."""
    waves = list(cells)
    compared = [cells[wave][KEYS + _NAMES] for wave in (waves[-1], *reversed(baselines))]
    found = pd.concat(compared if baselines else [compared[0][:0]]).drop_duplicates(KEYS)
    found = found.iloc[np.argsort(pd.factorize(found["row_key"])[0], kind="stable")]
    index = pd.MultiIndex.from_frame(found[KEYS])
    # Fields × cells × waves.
    figures = np.stack(
        [
            cells[w].set_index(KEYS)[[*_SUMMARY, "df", "base_n"]].reindex(index).to_numpy(float).T
            for w in waves
        ],
        axis=-1,
    )
    pooled = [waves.index(wave) for wave in baselines]
    present = ~np.isnan(figures[-1])

    out: dict[str, np.ndarray] = {
        name: np.full(len(found), BLANKS[kind], dtype=object if kind is str else kind)
        for name, kind in (tables.CHANGES | tables.CHECKS).items()
    }
    out |= {name: found[name].to_numpy(dtype=object) for name in found}
    out["check"], trend_z = out["regression_check"], np.full(len(found), np.nan)
    too_small = np.zeros(len(found), dtype=bool)
    for statistic in np.unique(out["statistic"]):
        own = np.flatnonzero(out["statistic"] == statistic)
        series, df = Summary(statistic, *figures[: len(_SUMMARY), own]), figures[-2, own]
        pair = _Pair(series[:, -1], pool(series[:, pooled]), None)
        if settings.variance_method == "design":
            pair = replace(pair, df=_joint_df(pair, df[:, -1], np.nansum(df[:, pooled], axis=1)))
        too_small[own] = np.minimum(pair.now.n, pair.before.n) < settings.min_base
        out["value"][own], out["baseline_value"][own] = pair.now.value, pair.before.value
        for name, values in _tested(pair, out["check"][own], settings).items():
            out[name][own] = np.where(too_small[own], np.nan, values)
        trend_z[own], out["trend_p"][own] = _trend(series, df, settings)

    out["change"] = without_rounding(out["value"] - out["baseline_value"], out["baseline_value"])
    rows = pd.factorize(out["row_key"])[0]
    out["adjusted_p"] = adjust(out["p"], settings.adjustment, rows)
    out["trend_p"] = adjust(out["trend_p"], settings.adjustment, rows)
    out["baseline_wave"] = np.array(
        [
            ", ".join(np.compress(asked, baselines)) or ", ".join(baselines)
            for asked in present[:, pooled]
        ],
        dtype=object,
    )
    why_not = np.select(
        [~present[:, -1], ~present[:, pooled].any(axis=1), np.isnan(out["change"]), too_small],
        ["Not in this wave", "Not in baseline", "Empty base", "Below the minimum base"],
        "No variance",
    )
    alpha = settings.significance_level
    moved = _worded(out["adjusted_p"] < alpha, out["change"], "Up", "Down", "No clear change")
    out["direction"] = np.where(np.isnan(out["p"]), why_not, moved)
    trended = _worded(out["trend_p"] < alpha, trend_z, "Rising", "Falling", "No clear trend")
    out["trend"] = np.where(np.isnan(out["trend_p"]), "", trended)
    judged = np.where(out["shortfall"] > 0, "FAIL", "PASS")
    out["verdict"] = np.where(np.isnan(out["threshold"]), "", judged)
    out["why_not"] = np.where(out["verdict"] == "", why_not, "")

    changes, checks = (
        as_frame({name: out[name] for name in columns}, columns)
        for columns in (tables.CHANGES, tables.CHECKS)
    )
    checks = checks[checks["check"] != ""].reset_index(drop=True)
    said = [statement(check, settings) for check in checks.itertuples()]
    return changes, checks.assign(statement=pd.array(said, dtype="str"))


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
    result = compare(now, before, summary_test(now.statistic, settings))
    p = result.p_value if pair.df is None else wald_test(result.statistic, 1, pair.df).p_value
    if pair.df is None:
        limits = difference_limits(now, before, level, settings.difference_method)
    elif now.kind.counted:
        first, second = (shrunk_for_df(side, pair.df, level) for side in (now, before))
        limits = difference_limits(first, second, level, settings.difference_method)
    else:
        change, se = now.value - before.value, unpooled_se(now, before)
        limits = gap_interval(now.statistic, change, se, pair.df, level)
    has_width = limits.upper > limits.lower
    found = {
        "p": p,
        "change_lower": np.where(has_width, limits.lower, np.nan),
        "change_upper": np.where(has_width, limits.upper, np.nan),
    }
    fields = {
        "threshold": "threshold",
        "shortfall": "shortfall",
        "z": "z",
        "one_sided_p": "p_value",
        "detectable_change": "detectable_change",
    }
    found |= {name: np.full(len(checks), np.nan) for name in fields}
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
        for name, source in fields.items():
            found[name][own] = verdict[source]
    return found


def _trend(series: Summary, df: Floats, settings: Settings) -> tuple[Floats, Floats]:
    usable = series.n >= settings.min_base
    value, n = (np.where(usable, part, np.nan) for part in (series.value, series.n))
    result = trend_test(replace(series, value=value, n=n))
    if settings.variance_method != "design":
        return result.statistic, result.p_value
    return result.statistic, wald_test(result.statistic, 1, np.nansum(df, axis=1)).p_value


def _joint_df(pair: _Pair, now_df: Floats, before_df: Floats) -> Floats:
    """Satterthwaite's degrees of freedom for the difference of two independent waves."""
    now, before = pair.now.se**2, pair.before.se**2
    with np.errstate(divide="ignore", invalid="ignore"):
        df = (now + before) ** 2 / (now**2 / now_df + before**2 / before_df)
    return np.where(now + before == 0, now_df + before_df, df)


def _worded(clear: np.ndarray, sign: Floats, up: str, down: str, unclear: str) -> np.ndarray:
    return np.where(clear, np.where(sign > 0, up, down), unclear)
