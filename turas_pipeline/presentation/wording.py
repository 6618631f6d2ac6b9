"""Names and phrases that several reports share."""

from collections.abc import Iterable
from pathlib import Path

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.config.settings import Settings
from turas_pipeline.presentation.names import target_heading, wave_name

ADJUSTMENTS = {"none": "None", "bonferroni": "Bonferroni", "holm": "Holm", "fdr": "FDR"}
MOST_NAMES = 6


def listed(items: Iterable[str], joint: str = "and") -> str:
    """
    >>> listed(["Holm", "Welch", "Wilson"])
    'Holm, Welch and Wilson'
    """
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {joint} {last}" if others else last


def some_of(names: list[str], joint: str = "and") -> str:
    more = len(names) - MOST_NAMES
    return listed([*names[:MOST_NAMES], f"{more} more"] if more > 1 else names, joint)


def report_title(report: WaveReport) -> str:
    name = report.study.settings.project_name or "Confidence analysis"
    title = name if report.wave is None else f"{name}: {wave_name(report.wave)}"
    return f"{title}, among {people(group)}" if (group := subgroup(report)) else title


def people(wording: str) -> str:
    """Whom a filter keeps, from its wording, which is either a condition or already a noun.

    >>> people("Region is North"), people("those who answered Yes to “Do you cycle?”")
    ('those for whom Region is North', 'those who answered Yes to “Do you cycle?”')
    """
    return wording if wording.startswith("those ") else f"those for whom {wording}"


def subgroup(report: WaveReport) -> str:
    """Whom a Report_Filter keeps."""
    kept = (each for each in report.profile.removals if each.cause == "Report_Filter")
    return next((each.wording or each.filter for each in kept), "")


def weighting(report: WaveReport) -> str:
    """How the data are weighted; empty if they are not."""
    rim, variable = report.profile.rim, report.profile.weight_variable
    if rim:
        return f"rim-weighted to targets for {rim_targets(report)}"
    if variable and variable.casefold() in ("weight", "weights"):
        return "weighted"
    return f"weighted by {variable}" if variable else ""


def rim_targets(report: WaveReport) -> str:
    variables = report.profile.rim.variables if report.profile.rim else ()
    return listed(target_heading(report, names) for names in variables)


def sampling_caveat(settings: Settings) -> str:
    """What the way of sampling means for the intervals; nothing for a random sample."""
    if settings.sampling_method == "census":
        return (
            "Everyone was invited, so the intervals treat those who answered as a random sample "
            "of a larger population. They do not allow for any bias in who answered."
        )
    if settings.probability_sample is False:
        method = settings.sampling_method.replace("_", " ")
        return (
            f"The sample was not drawn at random (sampling method: {method}). Read each interval "
            "as a guide to how much the figure would move if the survey were repeated the same "
            "way, not as a bound on its distance from the whole population."
        )
    return ""


def timestamp(report: WaveReport) -> str:
    return f"{report.created:%Y-%m-%d %H:%M:%S}"


def input_files(report: WaveReport) -> dict[Path, str]:
    """What each input file is."""
    paths = report.study.paths
    roles = {
        paths.config_file: "Config",
        paths.survey_structure_file: "Survey structure",
        paths.crosstab_config_file: "Crosstab config",
    }
    return {path: roles.get(path, "Data") for path in report.input_hashes}
