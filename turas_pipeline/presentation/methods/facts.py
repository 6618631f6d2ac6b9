"""What was run, and on what: the facts of the Summary and of the audit workbook's declaration."""

from collections import Counter
from pathlib import PurePath

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.methods.method_tests import adjustment_text, levels_text
from turas_pipeline.presentation.methods.methodology import seed_text, software_versions
from turas_pipeline.presentation.methods.notes import hidden_note
from turas_pipeline.presentation.methods.sampling import losses, question_count, rim_facts
from turas_pipeline.presentation.numbers import COUNT, counted, show_level
from turas_pipeline.presentation.wording import input_files, sampling_caveat, timestamp, weighting
from turas_pipeline.statistics import STATISTICS


def analysis_facts(report: WaveReport) -> dict[str, str]:
    settings, profile, rows = report.study.settings, report.profile, report.rows
    cells = report.cells
    kinds = Counter(rows["statistic"].tolist())
    methods = {
        "margin of error or t interval": cells["lower"].notna(),
        "Wilson interval": cells["method"].isin(
            [name for name in cells["method"].unique() if "wilson" in name.casefold()]
        ),
        "bootstrap": cells["boot_lower"].notna(),
        "credible interval": cells["cred_lower"].notna(),
    }
    uses = {name: cells.loc[used, "row_key"].nunique() for name, used in methods.items()}
    files = {role: path.name for path, role in input_files(report).items() if role != "Data"} | {
        "Data": PurePath(profile.data_file).name
    }
    separator = settings.decimal_separator
    size = f"{COUNT.text(profile.respondents, separator)}, {weighting(report) or 'not weighted'}"
    by_statistic = "; ".join(
        f"{each.title}: {COUNT.text(kinds[name], separator)}"
        for name, each in STATISTICS.items()
        if kinds[name]
    )
    tested = report.comparisons["p"].notna().any()
    return {
        "Analysis date": timestamp(report),
        **{f"{role} file": name for role, name in files.items()},
        "Respondents": ". ".join([size, " ".join(losses(report))]).strip(),
        "Rim weighting": " ".join(f"{name}: {text}." for name, text in rim_facts(report).items()),
        "Hidden figures": hidden_note(report),
        "Questions analysed": f"{COUNT.text(question_count(report), separator)}, with "
        f"{counted(len(rows), 'result', separator)} in each banner column ({by_statistic})",
        "Rows in the config": f"{COUNT.text(len(report.study.rows), separator)}, of at most "
        + COUNT.text(settings.max_questions, separator),
        "Methods applied": "; ".join(
            f"{name}: {counted(count, 'result', separator)}"
            for name, count in uses.items()
            if count
        ),
        "Confidence level": show_level(settings.confidence_level, settings.decimal_separator),
        "Bootstrap iterations": COUNT.text(settings.bootstrap_iterations, separator)
        if uses["bootstrap"]
        else "",
        "Column tests": f"Two-sided, {levels_text(settings)}. {adjustment_text(settings)}"
        if tested
        else "None",
        "Effective sample size": "Used in every interval and test",
        "Decimal separator": "Comma" if settings.decimal_separator == "," else "Point",
    }


def declared_facts(report: WaveReport) -> dict[str, dict[str, str]]:
    settings, profile = report.study.settings, report.profile
    analysed = {*report.rows["question_id"], *report.rows["grid"]}
    separator = settings.decimal_separator
    return {
        "Study": {
            "Project": settings.project_name or "Not given",
            "Wave": report.wave or "",
            "Analyst": settings.analyst_name or "Not given",
            "Research house": settings.research_house or "Not given",
            "Analysis date": timestamp(report),
        },
        "Sample": {
            "Sampling method": settings.sampling_method.replace("_", " ").capitalize(),
            "What that means": sampling_caveat(settings),
            "Respondents received": COUNT.text(profile.received, separator),
            "Left out": " ".join(losses(report)) or "None",
            "Respondents analysed": COUNT.text(profile.respondents, separator),
            "Weight": profile.weight_variable or "None",
            **rim_facts(report),
        },
        "How the data file was read": {
            name.replace("_", " ").capitalize(): str(found)
            for name, found in profile.detected.items()
        },
        "Analysis": {
            "Analysed": f"{counted(question_count(report), 'question', separator)} in "
            f"{counted(len(report.weights), 'banner column')}",
            "Without results": ", ".join(q for q in report.study.questions if q not in analysed),
            "Confidence level": show_level(settings.confidence_level, settings.decimal_separator),
            "Warnings": COUNT.text(len(report.notices), separator),
            "Random seed": seed_text(report),
        },
        "Software": software_versions(),
    }
