"""The key findings, in the order that a researcher would say them."""

from collections.abc import Iterator, Sequence
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.findings import phrases
from turas_pipeline.presentation.findings.differences import Differences
from turas_pipeline.presentation.findings.finding import Finding
from turas_pipeline.presentation.findings.subjects import Subjects
from turas_pipeline.presentation.names import brief, led_by, wave_name
from turas_pipeline.presentation.numbers import COUNT, counted, show_level, show_number
from turas_pipeline.presentation.questions.question import ShownQuestion, shown_sections
from turas_pipeline.presentation.questions.sentences import close_second, measure, second_figure
from turas_pipeline.presentation.results.banner import on_total
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.sources import RowSources, records
from turas_pipeline.presentation.results.statements import failed_on_total
from turas_pipeline.presentation.wording import listed, sampling_caveat, weighting

_MOST_ALARMS = 5
_MOST_RESULTS = 8
_MOST_OF_A_KIND = 3
_HIGH_DEFF = 2
_LARGE_LOSS = 0.1  # of the file's rows


def key_findings(
    report: WaveReport, questions: Sequence[ShownQuestion] | None = None
) -> list[Finding]:
    """Failed checks, the key questions' results, changes, differences, then the sample's limits."""
    if questions is None:
        questions = [q for section in shown_sections(RowSources(report)) for q in section.questions]
    subjects = Subjects(questions)
    differences = Differences(report, subjects)
    alarms = [*_failed_checks(report, subjects), *_holes(report)]
    banner = (name for names in report.weights["made_from"] for name in names.splitlines())
    headlines = subjects.headline_questions(banner)[:_MOST_RESULTS]
    moves = _real_changes(report, subjects)
    # A question has one finding, so a key question that moved is told by its change.
    key_moves = [move for q in headlines if (move := _own_move(q, moves))]
    changes = [_change(move, subjects) for move in key_moves]
    results = [
        _result(question, lead, differences.largest_in(lead))
        for question in headlines
        if (lead := question.headline) and subjects.claim(lead.key)
    ]
    others = [move for move in moves if subjects.claim(move.row_key)]
    changes += [_change(move, subjects) for move in others[:_MOST_OF_A_KIND]]
    findings = [
        *alarms,
        *results,
        *changes,
        *_change_count(report, untold=len(others) > _MOST_OF_A_KIND),
        *differences.findings(),
        *_caveats(report),
    ]
    return list(phrases.with_bases(findings))


def _movement(move: Any, row: ShownRow) -> str:
    verb = "rose" if move.value > move.baseline_value else "fell"
    now, then = row.figures.apart(move.value, move.baseline_value)
    return phrases.about(row, f"{verb} from {then} in {wave_name(move.baseline_wave)} to {now}")


def _failed_checks(report: WaveReport, subjects: Subjects) -> Iterator[Finding]:
    fails = records(failed_on_total(report.checks))
    for check in fails[:_MOST_ALARMS]:
        subjects.claim(check.row_key)
        if row := subjects.rows.get(check.row_key):
            threshold = row.figures.apart(check.value, check.threshold)[1]
            text = f"FAIL: {_movement(check, row)}, past its threshold of {threshold}."
        else:
            name, then = check.description or check.question_id, wave_name(check.baseline_wave)
            text = f"FAIL: “{name}” had answers in {then}, and has none now."
        yield Finding("alarm", text, check.row_key, row.base_text if row else "")
    if len(fails) > _MOST_ALARMS:
        yield Finding("alarm", f"In all, {len(fails)} regression checks fail on Total.")


def _holes(report: WaveReport) -> Iterator[Finding]:
    critical = [notice for notice in report.notices if notice.severity == "Critical"]
    for notice in critical[:_MOST_ALARMS]:
        yield Finding("alarm", notice.message)
    if len(critical) > _MOST_ALARMS:
        count = counted(len(critical), "critical warning", report.study.settings.decimal_separator)
        yield Finding("alarm", f"Read the {count} before using these results.")


def _result(question: ShownQuestion, lead: ShownRow, difference: str) -> Finding:
    said, settings = question.finding, lead.sources.settings
    says_all = lead.stands_alone and said.startswith(lead.label)
    text = said if says_all else led_by(brief(question.heading), said)
    # With two figures in the sentence, an interval or an "it" could be taken for either's.
    has_one_figure = not question.is_grid and not second_figure(question.items[0], lead)
    if has_one_figure and (interval := lead.total.interval):
        level = show_level(settings.confidence_level, settings.decimal_separator)
        text += f" ({level} interval {interval.text})"
    if question.is_grid:
        rival = close_second(question.items, lead, question.info)
        text += f". {rival}" if rival else ""
    elif question.lead and lead.is_answer:
        text += f". {question.lead.removesuffix('.')}"
    elif difference:
        text += f". {'It' if has_one_figure else measure(lead)} {difference}"
    rows = [row for row in question.rows if row.measure == lead.measure]
    return Finding("result", f"{text}.", lead.key, phrases.whom(rows))


def _real_changes(report: WaveReport, subjects: Subjects) -> list[Any]:
    """On Total and a sound base: nets and scores first, then the clearest."""
    totals, rows = on_total(report.changes), subjects.open_rows()
    moved = records(totals[totals["direction"].isin(["Up", "Down"])])
    sound = [move for move in moved if move.row_key in rows and not rows[move.row_key].small[0]]
    return sorted(sound, key=lambda move: (rows[move.row_key].is_answer, move.p))


def _own_move(question: ShownQuestion, moves: list[Any]) -> Any:
    """The change in a question's headline, or in another of its nets or scores."""
    lead = question.headline
    telling = {row.key for row in question.rows if row is lead or not row.is_answer}
    own = [move for move in moves if move.row_key in telling]
    return min(own, key=lambda move: lead is None or move.row_key != lead.key, default=None)


def _change(move: Any, subjects: Subjects) -> Finding:
    subjects.claim(move.row_key)
    row = subjects.rows[move.row_key]
    text = f"{_movement(move, row)}. The change of {row.figures.gap(move.change)} is significant."
    return Finding("change", text, row.key, row.base_text)


def _change_count(report: WaveReport, untold: bool) -> Iterator[Finding]:
    totals, separator = on_total(report.changes), report.study.settings.decimal_separator
    tested = totals[totals["p"].notna()]
    moved = int(tested["direction"].isin(["Up", "Down"]).sum())
    if untold:
        counts = f"{COUNT.text(moved, separator)} of {counted(len(tested), 'figure', separator)}"
        yield Finding("info", f"In all, {counts} on Total changed significantly.")
    elif len(tested) and not moved and failed_on_total(report.checks).empty:
        baseline = wave_name(tested["baseline_wave"].iloc[0])
        yield Finding("info", f"No figure on Total shows a clear change since {baseline}.")


def _caveats(report: WaveReport) -> Iterator[Finding]:
    settings, profile = report.study.settings, report.profile
    separator = settings.decimal_separator
    # A filter is meant to lose rows. Every loss also stands beside the sample size.
    weightless = sum(removal.count for removal in profile.removals if removal.cause == "weight")
    if weightless > _LARGE_LOSS * profile.received:
        lost = counted(weightless, "respondent", separator)
        yield Finding("caution", f"The results leave out {lost} whose weight is blank or zero.")
    filled = report.cells.loc[report.cells["value"].notna(), "small_base"]
    if small := int(filled.sum()):
        base = "effective base" if weighting(report) or profile.design_df is not None else "base"
        text = (
            f"The {base} is under {show_number(settings.small_base_warning, separator)} for "
            f"{COUNT.text(small, separator)} of {counted(len(filled), 'figure', separator)}. They "
            "carry a star: treat them as rough."
        )
        yield Finding("caution", text)
    missed = report.quotas.loc[report.quotas["flag"] == "RED", "category_label"].tolist()
    if missed:
        more = len(missed) - _MOST_OF_A_KIND
        names = listed(missed[:_MOST_OF_A_KIND] + [f"{more} more"] * (more > 0))
        yield Finding("caution", f"The sample is 5 points or more off its target for {names}.")
    if weighting(report) and len(report.weights) and profile.design_df is None:
        total = report.weights.iloc[0]
        text = (
            f"After weighting, the {counted(total['actual_n'], 'respondent', separator)} are as "
            f"precise as {COUNT.text(total['effective_n'], separator)} unweighted ones."
        )
        yield Finding("caution" if total["deff"] > _HIGH_DEFF else "info", text)
    if caveat := sampling_caveat(settings):
        yield Finding("caution", caveat)
