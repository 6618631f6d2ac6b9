"""The largest differences between banner columns that are worth a reader's time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.findings.finding import Finding
from turas_pipeline.presentation.findings.subjects import Subjects
from turas_pipeline.presentation.numbers import COUNT, counted
from turas_pipeline.presentation.results.rows import ShownRow
from turas_stats import adjust

_MOST = 4
_MOST_OF_A_GROUP = 2  # so that one dividing trait does not fill the list
_LIST_OF_ANSWERS = 3
# A share this near 0% in one column and 100% in another is routing or a recode, not a finding.
_BY_CONSTRUCTION = 0.98


def differences(report: WaveReport, subjects: Subjects) -> Iterator[Finding]:
    settings, pairs = report.study.settings, report.comparisons
    separator, tested = settings.decimal_separator, int(pairs["p"].notna().sum())
    real = int((pairs["adjusted_p"] < pairs["significance_level"]).sum())
    groups: list[str] = []
    for pair, row in _candidates(report, subjects):
        if groups.count(pair.banner_group) < _MOST_OF_A_GROUP and subjects.claim(row.key):
            groups.append(pair.banner_group)
            yield Finding("difference", _sentence(pair, row), row.key)
        if len(groups) == _MOST:
            break
    if tested and not real:
        yield Finding("info", "No banner column differs significantly from another.")
    by_chance = round(tested * settings.significance_level)
    if settings.adjustment == "none" and real and by_chance:
        text = (
            f"{COUNT.text(real, separator)} of {counted(tested, 'column test', separator)} are "
            "significant. They are not adjusted for their number, so chance alone would give about "
            f"{COUNT.text(by_chance, separator)}."
        )
        yield Finding("caution", text)


def _candidates(report: WaveReport, subjects: Subjects) -> Iterator[tuple[Any, ShownRow]]:
    """Pairs that hold after adjustment: nets and scores first, then by the size of the effect."""
    pairs, rows = report.comparisons, subjects.open_rows()
    adjusted = pairs["adjusted_p"].to_numpy()
    if report.study.settings.adjustment == "none":
        adjusted = adjust(adjusted, "holm", pd.factorize(pairs["row_key"])[0])
    real = pairs[(adjusted < pairs["significance_level"]) & pairs["row_key"].isin(list(rows))]
    minor = [key for key in real["row_key"].unique() if _one_of_many(rows[key], subjects)]
    ranked = real.assign(
        minor=real["row_key"].isin(minor), rest=real["base"] == 0, size=-real["effect_size"].abs()
    ).sort_values(["minor", "rest", "size"], kind="stable")
    made_from = [set(names.splitlines()) for names in report.weights["made_from"]]
    for pair in ranked.itertuples():
        row = rows[pair.row_key]
        own = set(row.record.made_from.splitlines())
        if not own & made_from[pair.other] and _is_sound(pair, row, subjects):
            yield pair, row


def _one_of_many(row: ShownRow, subjects: Subjects) -> bool:
    """One answer of a scale or a list says less than a net or a score, unless it is a tick."""
    if row.is_summary or row.record.variable_type == "multi_mention":
        return False
    item = [r for r in subjects.question_of[row.key].rows if r.item_label == row.item_label]
    return sum(not r.is_summary and not r.is_residual for r in item) >= _LIST_OF_ANSWERS


def _is_sound(pair: Any, row: ShownRow, subjects: Subjects) -> bool:
    # Among many columns, the two extremes differ by chance even when the group as a whole does not.
    alike = row.numbers("group_p")[pair.other] >= pair.significance_level
    if alike or row.small[pair.base] or row.small[pair.other]:
        return False
    columns = [c.number for c in row.sources.banner.columns if c.group == pair.banner_group]
    for other in subjects.question_of[row.key].rows:
        if other.is_share and other.item_label == row.item_label:
            shares = [
                share
                for at, (share, small) in enumerate(
                    zip(other.numbers("value"), other.small, strict=True)
                )
                if at in columns and not small and np.isfinite(share)
            ]
            if shares and max(shares) - min(shares) >= _BY_CONSTRUCTION:
                return False
    return True


def _sentence(pair: Any, row: ShownRow) -> str:
    (low, low_name), (high, high_name) = sorted(
        [(pair.base_value, pair.base_column), (pair.comp_value, pair.comparison_column)]
    )
    higher, lower = row.figures.apart(high, low)
    return (
        f"{row.subject} differs by {pair.banner_group}: {higher} for {high_name} against {lower} "
        f"for {low_name}."
    )
