"""Which of the config, the preset, the Turas files and the defaults decides each setting."""

from turas_pipeline.config.settings import PRESETS, Settings
from turas_pipeline.config.sheets.question_rows import check_filter
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.turas.turas_files import Crosstab, Structure
from turas_pipeline.config.values.entries import entries

_DESIGN = ("strata_variable", "cluster_variable", "fpc_variable")


def choose_weight(typed: Record, crosstab: Crosstab, structure: Structure) -> str | None:
    """Also points `typed` at the cell that the weight came from."""
    name = "weight_variable"
    inherits = crosstab.settings.values.get("apply_weighting", True)
    for record in (typed, crosstab.settings, structure.project) if inherits else (typed,):
        if name in record.values:
            typed.origins[name] = record.origins[name]
            return str(record.values[name])
    return None


def choose_settings(
    typed: Record, crosstab: Crosstab, weighted: bool, findings: Findings
) -> Settings:
    own, inherited = (
        {name: value for name, value in record.values.items() if name in entries(Settings)}
        for record in (typed, crosstab.settings)
    )
    values = inherited | dict(PRESETS.get(own.get("significance_preset", ""), {})) | own
    level = values.get("confidence_level", Settings().confidence_level)
    values.setdefault("significance_level", round(1 - level, 10))
    if values.get("adjustment_method") == "none":
        values["multiple_comparison_adjust"] = False
    if any(map(values.get, _DESIGN)):
        values["variance_method"] = "design"
    for name in ("study_filter", "report_filter"):
        check_filter(typed, name)
        if name in typed.faults:
            findings.faults.append(typed.faults[name])
            values.pop(name, None)
    settings = Settings(**values)
    _check_tests(settings, typed, weighted or settings.weighting == "rim", findings)
    _warn_of_idle_settings(settings, typed, findings)
    return settings


def _check_tests(settings: Settings, typed: Record, weighted: bool, findings: Findings) -> None:
    def refuse(name: str, problem: str, remedy: str) -> None:
        findings.faults.append(typed.fault(name, problem, remedy))

    design = settings.variance_method == "design"
    no_design = "cannot allow for strata, clusters or a finite population."
    if settings.proportion_test == "fisher" and (weighted or design):
        why = no_design if design else "needs whole counts, and this study is weighted."
        refuse("proportion_test", f"Fisher's test {why}", "Set Proportion_Test to auto.")
    if settings.mean_test == "permutation" and design:
        refuse("mean_test", f"The permutation test {no_design}", "Set Mean_Test to welch.")
    if settings.second_significance_level == settings.significance_level:
        problem = "Second_Significance_Level is the same as the first level."
        refuse("second_significance_level", problem, "Type another level, or clear the cell.")
    if settings.baseline_wave and settings.baseline_waves > 1:
        problem = "Baseline_Wave fixes one baseline, and Baseline_Waves pools several."
        refuse("baseline_waves", problem, "Clear one of the two.")


def _warn_of_idle_settings(settings: Settings, typed: Record, findings: Findings) -> None:
    def warn(name: str, problem: str, remedy: str) -> None:
        findings.warn("Medium", "Config_Check", typed.fault(name, problem, remedy))

    method_chosen = typed.values.get("adjustment_method", "none") != "none"
    switch_left_blank = "multiple_comparison_adjust" not in typed.typed
    if method_chosen and switch_left_blank and settings.adjustment == "none":
        problem = "An adjustment method is named, but the adjustment is not switched on."
        warn("adjustment_method", problem, "Set Multiple_Comparison_Adjustment to Y.")
    if typed.values.get("variance_method") == "kish" and settings.variance_method == "design":
        problem = "Variance_Method is kish, but the sample design's variables switch on design."
        warn("variance_method", problem, "Clear those variables to use Kish's method.")
    for bound in ("min_weight_factor", "max_weight_factor"):
        if bound in typed.values and settings.weighting != "rim":
            problem = "The bound is not used, as the study does not make its own weights."
            warn(bound, problem, "Set Weighting to rim, or clear the cell.")
    if "slides_template" in typed.values and "generate_slides" not in typed.typed:
        problem = "Slides_Template is not used, as no deck is asked for."
        warn("slides_template", problem, "Set Generate_Slides to Y.")
    if settings.sampling_method == "cluster" and not settings.cluster_variable:
        problem = "The sample is clustered, but no Cluster_Variable is set: margins are too narrow."
        warn("sampling_method", problem, "Name the variable that holds each respondent's cluster.")
