"""The largest differences between banner columns that are worth a reader's time."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline import words
from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.findings import phrases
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
_SMALL_EFFECT = 0.2  # Cohen's h or d; a large sample makes lesser gaps significant, but not news
_FOLLOW_UP = 0.5  # a question put to less of the sample seldom makes sense by itself


class Differences:
    def __init__(self, report: WaveReport, subjects: Subjects) -> None:
        self._report, self._subjects = report, subjects
        self._made_from = [set(names.splitlines()) for names in report.weights["made_from"]]

    def largest_in(self, row: ShownRow) -> str:
        """The predicate for a row's largest difference; empty if it has none."""
        pairs = self._candidates({row.key: row})
        return next((phrases.differs(pair, row) for pair, _ in pairs), "")

    def findings(self) -> Iterator[Finding]:
        """Those of the questions that are still unsaid, and what holds for the tests as a whole."""
        groups: list[str] = []
        for pair, row in self._candidates(self._subjects.open_rows()):
            has_room = groups.count(pair.banner_group) < _MOST_OF_A_GROUP
            if has_room and self._subjects.claim(row.key):
                groups.append(pair.banner_group)
                said = phrases.about(row, phrases.differs(pair, row))
                yield Finding("difference", f"{said}.", row.key, row.base_text)
            if len(groups) == _MOST:
                break
        yield from _of_all_tests(self._report)

    @cached_property
    def _real(self) -> pd.DataFrame:
        """The pairs that hold after adjustment, and are large enough to matter."""
        pairs = self._report.comparisons
        adjusted = pairs["adjusted_p"].to_numpy()
        if self._report.study.settings.adjustment == "none":
            adjusted = adjust(adjusted, "holm", pd.factorize(pairs["row_key"])[0])
        # The largest of thousands of differences is often chance, unless all of them are counted.
        adjusted = np.maximum(adjusted, adjust(pairs["p"].to_numpy(), "fdr"))
        is_slight = pairs["effect_size"].abs() < _SMALL_EFFECT
        return pairs[(adjusted < pairs["significance_level"]) & pairs["agrees"] & ~is_slight]

    def _candidates(self, rows: Mapping[str, ShownRow]) -> Iterator[tuple[Any, ShownRow]]:
        """Nets and scores of the whole sample first, then by the size of the effect."""
        real = self._real[self._real["row_key"].isin(list(rows))]
        keys = real["row_key"].tolist()
        rank = {key: self._rank(rows[key]) for key in set(keys)}
        sizes = -real["effect_size"].abs().fillna(0).round(9)  # yes and no then tie
        lateness = np.array([rank[key] for key in keys], int).reshape(-1, 2)
        order = np.lexsort((lateness[:, 1], sizes, real["base"] == 0, lateness[:, 0]))
        for pair in real.iloc[order].itertuples():
            row = rows[pair.row_key]
            own = set(row.record.made_from.splitlines())
            if not own & self._made_from[pair.other] and _is_sound(pair, row, self._subjects):
                yield pair, row

    def _rank(self, row: ShownRow) -> tuple[int, bool]:
        """How many things tell against a row, and whether it is a no."""
        is_follow_up = row.on_total("base_n") < _FOLLOW_UP * self._report.profile.respondents
        has_net = any(r.is_share and not r.is_answer for r in self._subjects.siblings(row))
        is_harder_to_read = has_net and not row.is_share and not row.classes
        faults = (_one_of_many(row, self._subjects), is_follow_up, is_harder_to_read)
        return sum(faults), words.tick(row.label) is False


def _of_all_tests(report: WaveReport) -> Iterator[Finding]:
    settings, pairs = report.study.settings, report.comparisons
    separator, tested = settings.decimal_separator, int(pairs["p"].notna().sum())
    real = int((pairs["agrees"] & (pairs["adjusted_p"] < pairs["significance_level"])).sum())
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


def _one_of_many(row: ShownRow, subjects: Subjects) -> bool:
    """One answer of a scale or a list says less than a net or a score, unless it is a tick."""
    if row.is_summary or row.record.variable_type == "multi_mention":
        return False
    answers = (r for r in subjects.siblings(row) if not r.is_summary and not r.is_residual)
    return len(list(answers)) >= _LIST_OF_ANSWERS


def _is_sound(pair: Any, row: ShownRow, subjects: Subjects) -> bool:
    # Among many columns, the two extremes differ by chance even when the group as a whole does not.
    alike = row.numbers("group_p")[pair.other] >= pair.significance_level
    if alike or row.small[pair.base] or row.small[pair.other]:
        return False
    columns = [c.number for c in row.sources.banner.columns if c.group == pair.banner_group]
    shares = (other for other in subjects.siblings(row) if other.is_share)
    return not any(_spread(other, columns) >= _BY_CONSTRUCTION for other in shares)


def _spread(row: ShownRow, columns: list[int]) -> float:
    values, small = row.numbers("value"), row.small
    sound = [values[at] for at in columns if not small[at] and np.isfinite(values[at])]
    return max(sound) - min(sound) if sound else 0
