"""The few things that a reader should know first, in plain words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.names import row_titles
from turas_pipeline.presentation.numbers import WHOLE, counted, show_level, show_number
from turas_pipeline.presentation.results.banner import on_total
from turas_pipeline.presentation.results.sources import RowSources
from turas_pipeline.presentation.results.statements import failed_on_total
from turas_pipeline.presentation.wording import listed, sampling_caveat
from turas_pipeline.statistics import STATISTICS, Scoring

Tone = Literal["alarm", "change", "result", "difference", "caution", "info"]
_TAGS = {"alarm": "Alert", "info": "Note"}
_MOST_ALARMS = 5
_MOST_OF_A_KIND = 3
_LIST_OF_ANSWERS = 3  # shares of one question
_HIGH_DEFF = 2
# That these go with age or region describes the sample, and is no news of the survey's subject.
_DEMOGRAPHIC = re.compile(
    r"age|gender|sex|region|race|ethnicity|education|(household )?income|occupation|employment"
    r"|marital status|population density",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Finding:
    """`row_key` names the row that the finding is about, and is empty for the whole study."""

    tone: Tone
    text: str
    row_key: str = ""

    @property
    def tag(self) -> str:
        return _TAGS.get(self.tone, self.tone.capitalize())


class _Voice:
    """Words a report's rows and values."""

    def __init__(self, sources: RowSources) -> None:
        self.figures, self._titles = sources.figures, row_titles(sources.report)

    def title(self, row: Any) -> str:
        return self._titles.get(row.row_key, row.question_id)

    def movement(self, row: Any) -> str:
        verb = "rose" if row.value > row.baseline_value else "fell"
        now, then = self.figures(row).apart(row.value, row.baseline_value)
        return f"{self.title(row)} {verb} from {then} in {row.baseline_wave} to {now}"


def key_findings(report: WaveReport, sources: RowSources | None = None) -> list[Finding]:
    """Failed checks, holes, changes, the NPS, column differences, then the sample's limits."""
    voice = _Voice(sources or RowSources(report))
    news = [*_failed_checks(report, voice), *_holes(report), *_changes(report, voice)]
    scores = _scores(report, voice, said={finding.row_key for finding in news})
    return [*news, *scores, *_differences(report, voice), *_caveats(report)]


def _scored(table: pd.DataFrame, scoring: Scoring) -> pd.Series:
    return table["statistic"].isin([s.name for s in STATISTICS.values() if s.scoring is scoring])


def _failed_checks(report: WaveReport, voice: _Voice) -> Iterator[Finding]:
    fails = failed_on_total(report.checks)
    for row in fails.head(_MOST_ALARMS).itertuples():
        threshold = voice.figures(row).value(row.threshold)
        text = f"FAIL: {voice.movement(row)}, past its threshold of {threshold}."
        yield Finding("alarm", text, row.row_key)
    if len(fails) > _MOST_ALARMS:
        yield Finding("alarm", f"In all, {len(fails)} regression checks fail on Total.")


def _holes(report: WaveReport) -> Iterator[Finding]:
    critical = [notice for notice in report.notices if notice.severity == "Critical"]
    holes = critical[:_MOST_ALARMS]
    for notice in holes:
        yield Finding("alarm", notice.message)
    if len(critical) > len(holes):
        count = counted(len(critical), "critical warning")
        yield Finding("alarm", f"Read the {count} before using these results.")


def _changes(report: WaveReport, voice: _Voice) -> Iterator[Finding]:
    totals = on_total(report.changes)
    tested = totals[totals["p"].notna()]
    moved = tested[tested["direction"].isin(["Up", "Down"])]
    fails = failed_on_total(report.checks)
    unsaid = moved[~moved["row_key"].isin(fails["row_key"])].sort_values("p", kind="stable")
    for row in unsaid.head(_MOST_OF_A_KIND).itertuples():
        gap = voice.figures(row).gap(row.change)
        text = f"{voice.movement(row)}. The change of {gap} is significant."
        yield Finding("change", text, row.row_key)
    if len(unsaid) > _MOST_OF_A_KIND:
        text = f"In all, {len(moved)} of {len(tested)} figures on Total changed significantly."
        yield Finding("info", text)
    if len(tested) and moved.empty and fails.empty:
        baseline = tested["baseline_wave"].iloc[0]
        yield Finding("info", f"No figure on Total shows a clear change since {baseline}.")


def _scores(report: WaveReport, voice: _Voice, said: set[str]) -> Iterator[Finding]:
    totals = on_total(report.cells)
    scores = totals[_scored(totals, Scoring.CLASSES) & totals["lower"].notna()]
    settings = report.study.settings
    level = show_level(settings.confidence_level, settings.decimal_separator)
    for row in scores[~scores["row_key"].isin(said)].head(_MOST_OF_A_KIND).itertuples():
        figures = voice.figures(row)
        text = (
            f"{voice.title(row)} is {figures.value(row.value)}, with a {level} interval of "
            f"{figures.span(row.lower, row.upper)}{', on a small base' * row.small_base}."
        )
        yield Finding("result", text, row.row_key)


def _differences(report: WaveReport, voice: _Voice) -> Iterator[Finding]:
    settings = report.study.settings
    tested = report.comparisons[report.comparisons["p"].notna()]
    real = tested[tested["adjusted_p"] < settings.significance_level]
    for row in _most_telling(report, real).itertuples():
        (low, low_name), (high, high_name) = sorted(
            [(row.base_value, row.base_column), (row.comp_value, row.comparison_column)]
        )
        higher, lower = voice.figures(row).apart(high, low)
        text = (
            f"{voice.title(row)} differs by {row.banner_group}: {higher} for {high_name} against "
            f"{lower} for {low_name}"
            f"{', on a small base' * row.shaky}."
        )
        yield Finding("difference", text, row.row_key)
    if len(tested) and real.empty:
        yield Finding("info", "No banner column differs significantly from another.")
    by_chance = round(len(tested) * settings.significance_level)
    if settings.adjustment == "none" and len(real) and by_chance:
        text = (
            f"{len(real)} of {len(tested)} column tests are significant. They are not adjusted for "
            f"their number, so chance alone would give about {by_chance}."
        )
        yield Finding("caution", text)


def _most_telling(report: WaveReport, real: pd.DataFrame) -> pd.DataFrame:
    """The largest effect of each question, those on sound bases and between columns first."""
    cells, rows = report.cells, report.rows
    small = cells[cells["small_base"]]
    shaky = set(zip(small["row_key"].tolist(), small["column"].tolist(), strict=True))
    # A question set against its own banner group differs by definition.
    own = {
        (row.variable.casefold(), row.group_label or row.variable) for row in report.study.banner
    }
    # Among many columns, the two extremes differ by chance even when the group as a whole does not.
    level = cells[cells["group_p"] >= report.study.settings.significance_level]
    alike = set(zip(level["row_key"].tolist(), level["banner_group"].tolist(), strict=True))
    # One answer of a list, such as a level of education, says less than a score or a net.
    shares = rows[_scored(rows, Scoring.CHOSEN) & ~rows["is_net"].astype(bool)]
    in_list = shares.groupby("question_id")["row_key"].transform("size") >= _LIST_OF_ANSWERS
    about_people = [
        row.row_key
        for row in rows.itertuples()
        if _DEMOGRAPHIC.fullmatch(row.wording or row.question_id)
    ]
    real = real[~real["row_key"].isin(about_people)]
    names = ["row_key", "base", "other", "question_id", "banner_group"]
    pairs = list(zip(*(real[name].tolist() for name in names), strict=True))
    ranked = real.assign(
        shaky=[(key, a) in shaky or (key, b) in shaky for key, a, b, _, _ in pairs],
        one_of_many=real["row_key"].isin(shares.loc[in_list, "row_key"]),
        with_total=real["base"] == 0,
        size=-real["effect_size"].abs(),
    ).loc[[(q.casefold(), g) not in own and (key, g) not in alike for key, _, _, q, g in pairs]]
    ranked = ranked.sort_values(["shaky", "one_of_many", "with_total", "size"], kind="stable")
    return ranked.drop_duplicates("question_id").head(_MOST_OF_A_KIND)


def _caveats(report: WaveReport) -> Iterator[Finding]:
    settings, cells = report.study.settings, report.cells
    filled = cells[cells["base_n"] > 0]
    if small := int(filled["small_base"].sum()):
        limit = show_number(settings.small_base_warning, settings.decimal_separator)
        text = (
            f"The effective base is under {limit} for {small} of {counted(len(filled), 'figure')}. "
            "Treat those as rough."
        )
        yield Finding("caution", text)
    missed = report.quotas.loc[report.quotas["flag"] == "RED", "category_label"].tolist()
    if missed:
        more = len(missed) - _MOST_OF_A_KIND
        names = listed(missed[:_MOST_OF_A_KIND] + [f"{more} more"] * (more > 0))
        yield Finding("caution", f"The sample is 5 points or more off its target for {names}.")
    if report.profile.weight_variable and len(report.weights):
        total = report.weights.iloc[0]
        text = (
            f"After weighting, the {total['actual_n']} respondents are as precise as "
            f"{WHOLE.text(total['effective_n'])} unweighted ones."
        )
        if report.profile.design_df is None:
            yield Finding("caution" if total["deff"] > _HIGH_DEFF else "info", text)
    if caveat := sampling_caveat(settings):
        yield Finding("caution", caveat)
