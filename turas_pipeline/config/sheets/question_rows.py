"""The rules of the Question_Analysis sheet."""

import re
from collections import Counter

from turas_pipeline.config.settings import Settings
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.config.syntax.filter_syntax import parse_filter
from turas_pipeline.errors import TurasError
from turas_pipeline.statistics import NPS, Scoring, Statistic, statistic_named

NPS_CODES = dict(NPS.default_cells)
_RUNS = ("run_moe", "run_bootstrap", "run_credible")
_PRIOR = ("prior_mean", "prior_sd", "prior_n")


def check_filter(record: Record, name: str) -> None:
    if name in record.values:
        try:
            parse_filter(record.values[name])
        except TurasError as error:
            record.refuse(name, "The filter cannot be read.", str(error))


def without_headings(records: list[Record], findings: Findings) -> list[Record]:
    """Drops rows that hold only a note, or only words where the Question_ID belongs."""
    kept = []
    for record in records:
        name = record.values.get("question_id", "")
        if "statistic_type" not in record.origin.cells:
            kept.append(record)
        elif set(record.typed) == {"question_id"} and re.fullmatch(r"[^\d_]+|.*\s.*", name):
            problem = f"{name!r} stands alone in its row, so it was read as a heading."
            remedy = "If it is a question, give it a Statistic_Type."
            findings.warn("Low", "Skipped_Row", record.fault("question_id", problem, remedy))
        elif set(record.typed) != {"notes"}:
            kept.append(record)
    return kept


def question_rows(
    records: list[Record], settings: Settings, has_waves: bool, findings: Findings
) -> list[QuestionRow]:
    """The sound rows; the others' faults go to `findings`."""
    _keep_telling_padding(records)
    rows = []
    for record in records:
        _check_filters(record)
        if "statistic_type" in record.values:
            statistic = statistic_named(record.values["statistic_type"])
            record.ignore(*statistic.ignored_cells)
            record.values = {**statistic.default_cells, **record.values}
            _check_methods(record, statistic, settings)
            _check_prior(record, statistic)
        findings.faults += record.faults.values()
        if not record.faults:
            rows.append(QuestionRow(**record.values, origin=record.origin))
            _warn_of_idle_cells(rows[-1], has_waves, findings)
    return rows


def _keep_telling_padding(records: list[Record]) -> None:
    """An id keeps its padding only where that tells it from another row's."""
    padded = [r for r in records if isinstance(r.typed.get("question_id"), str)]
    forms = Counter(form.strip() for form in {r.typed["question_id"] for r in padded})
    for record in padded:
        if forms[record.values.get("question_id")] > 1:
            record.values["question_id"] = record.typed["question_id"]


def _check_filters(record: Record) -> None:
    check_filter(record, "base_filter")
    if "filter_variable" in record.typed and "filter_values" not in record.typed:
        problem = "Filter_Values is empty, but the row has a Filter_Variable."
        record.refuse("filter_values", problem, "List the answers to keep.")
    if "filter_values" in record.typed and "filter_variable" not in record.typed:
        problem = "Filter_Variable is empty, but the row has Filter_Values."
        record.refuse("filter_variable", problem, "Name the variable that holds those answers.")


def _check_methods(record: Record, statistic: Statistic, settings: Settings) -> None:
    values = record.values
    if values.get("run_wilson"):
        values.update(run_moe=True, use_wilson=True)
    if statistic.takes_ci_method and ("ci_method" in values or "adjust_for" in values):
        values.setdefault("run_moe", True)
    if statistic.scoring is Scoring.CHOSEN and "categories" not in record.typed:
        remedy = "List the answers to count, such as 4,5, or type * for every answer."
        record.refuse("categories", f"Categories is empty on a {statistic.name} row.", remedy)
    mistyped = record.faults.keys() & {*_RUNS, "run_wilson", "ci_method"}
    if not (statistic.always_has_interval or mistyped or any(map(values.get, _RUNS))):
        remedy = "Type Y under Run_MOE, Run_Bootstrap or Run_Credible."
        record.refuse("run_moe", "The row asks for no interval.", remedy)
    if "adjust_for" in values and not statistic.takes_adjust_for:
        problem = f"Adjust_For works on proportions, and this row's type is {statistic.name}."
        record.refuse("adjust_for", problem, "Clear the cell.")
    elif "adjust_for" in values and settings.variance_method == "design":
        problem = (
            "Adjust_For cannot be combined with strata, clusters, a finite population or "
            "Variance_Method = design."
        )
        record.refuse("adjust_for", problem, "Clear the cell, or the sample design's settings.")


def _check_prior(record: Record, statistic: Statistic) -> None:
    if "prior_mean" not in record.values:
        return
    prior, (low, high) = record.values["prior_mean"], statistic.limits
    if not low <= prior <= high:
        problem = f"Prior_Mean {prior:g} is out of range."
        record.refuse("prior_mean", problem, statistic.prior_remedy)
    if not statistic.prior_needs_sd:
        return
    if "prior_sd" not in record.typed:
        problem = f"Prior_SD is empty, but this {statistic.name} row has a Prior_Mean."
        record.refuse("prior_sd", problem, "Type the prior's standard deviation, above 0.")
    for name in ("prior_mean", "prior_sd"):
        if "%" in str(record.typed.get(name)):
            problem = f"The prior of this {statistic.name} row is typed as a percentage."
            record.refuse(name, problem, "Type it in the question's own points, without the %.")


def _prior_looks_like_a_share(row: QuestionRow) -> bool:
    if row.prior_mean is None or row.prior_sd is None:
        return False
    return abs(row.prior_mean) <= 1 and row.prior_sd < 1


def _warn_of_idle_cells(row: QuestionRow, has_waves: bool, findings: Findings) -> None:
    def warn(name: str, problem: str, remedy: str) -> None:
        fault = row.origin.fault(name, problem, remedy)
        findings.warn("Medium", "Config_Check", fault, row.question_id)

    typed_prior = [name for name in _PRIOR if getattr(row, name) is not None]
    from_waves = row.prior_source == "previous_wave"
    add_waves = "Put {wave} in Data_File, fill the Waves sheet, or set Wave_Variable."
    if (typed_prior or from_waves) and not row.run_credible:
        cell = typed_prior[0] if typed_prior else "prior_source"
        warn(cell, "The prior is not used, as Run_Credible is not Y.", "Set Run_Credible to Y.")
    elif typed_prior and row.prior_mean is None and not from_waves:
        warn(typed_prior[0], "The prior is not used, as Prior_Mean is empty.", "Fill it in.")
    elif row.statistic is NPS and _prior_looks_like_a_share(row):
        problem = "The NPS prior looks like a share, but it is read in points from -100 to 100."
        warn("prior_mean", problem, "Type 25 for an NPS of +25, and its SD likewise.")
    if from_waves and not has_waves:
        warn("prior_source", "The study has no waves to take a prior from.", add_waves)
    if row.regression_check and not has_waves:
        warn("regression_check", "The study has no waves, so nothing is checked.", add_waves)
    if row.ci_method and not row.statistic.takes_ci_method:
        warn("ci_method", "CI_Method applies to proportions only.", "Clear the cell.")
