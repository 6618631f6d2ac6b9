"""From a config workbook to a Study, with every fault found on the way."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from turas_pipeline.config.precedence import choose_settings, choose_weight
from turas_pipeline.config.settings import MOST_QUESTIONS, Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.sheets.as_typed import plain_sheets
from turas_pipeline.config.sheets.derived_rows import derived_rows
from turas_pipeline.config.sheets.described import (
    Description,
    check_item_comparisons,
    merged_questionnaire,
)
from turas_pipeline.config.sheets.fillers import without_fillers
from turas_pipeline.config.sheets.grids import ConfigBook, read_book
from turas_pipeline.config.sheets.layout import ALL_SETTINGS
from turas_pipeline.config.sheets.other_rows import (
    banner_rows,
    check_wave_name,
    margin_rows,
    rename_rows,
    wave_rows,
)
from turas_pipeline.config.sheets.paths import WAVE, absolute, input_path, output_path, overwriting
from turas_pipeline.config.sheets.question_rows import question_rows, without_headings
from turas_pipeline.config.sheets.records import (
    Findings,
    Record,
    read_settings,
    read_table,
)
from turas_pipeline.config.study import (
    FilePaths,
    Margin,
    Origin,
    QuestionInfo,
    QuestionRow,
    Study,
    WaveRow,
)
from turas_pipeline.config.turas.composites import with_composites
from turas_pipeline.config.turas.crosstab_rows import rows_from_crosstab, with_base_filters
from turas_pipeline.config.turas.turas_files import (
    Crosstab,
    read_crosstab,
    read_structure,
)
from turas_pipeline.config.values.cells import name_key
from turas_pipeline.config.values.entries import entries
from turas_pipeline.errors import Fault, InputError, suggest

PathLike = str | Path
_FOR_PEOPLE = re.compile(r"note|instruction|help|read ?me|guess|reference|^sheet ?\d*$", re.I)


def load_study(
    config_path: PathLike, data_file: PathLike | None = None, output_file: PathLike | None = None
) -> Study:
    """Raises InputError with every fault. The overrides start at the working directory."""
    return sound_study(*read_study(config_path, data_file, output_file))


def sound_study(study: Study | None, faults: list[Fault]) -> Study:
    if study is None or faults:
        raise InputError(*faults)
    return study


def read_study(
    config_path: PathLike, data_file: PathLike | None = None, output_file: PathLike | None = None
) -> tuple[Study | None, list[Fault]]:
    """The sound part of a config, and its faults. There is no study when there is no data."""
    try:
        book = read_config_book(config_path)
    except InputError as error:
        return None, list(error.faults)
    return study_in(book, data_file, output_file)


def read_config_book(config_path: PathLike) -> ConfigBook:
    return read_book(absolute(Path.cwd(), config_path), [sheet.name for sheet in layout.SHEETS])


def study_in(
    book: ConfigBook, data_file: PathLike | None = None, output_file: PathLike | None = None
) -> tuple[Study | None, list[Fault]]:
    findings, folder = Findings(), book.path.parent
    if not book.grids:
        return None, [_not_a_config(book)]
    if fault := _far_too_long(book):
        return None, [fault]
    book = without_fillers(_without_other_uses(book), findings)
    _check_sheet_names(book, findings)
    if book.path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        problem = "In this file format a cell that shows an error, such as #REF!, reads as blank."
        fault = Fault(book.path.name, "", problem, "If it has formulas, save it as .xlsx.")
        findings.warn("Low", "Config_Check", fault)
    tables = {
        sheet: read_table(book.grids.get(sheet.name), entries(sheet.model), findings)
        for sheet in layout.SHEETS
        if sheet.is_table
    }
    typed = _typed_settings(book, data_file, output_file, findings)
    wave_records = [] if data_file else tables[layout.WAVES]
    pattern = str(typed.values.get("data_file", ""))
    waves = wave_rows(wave_records, pattern, folder, findings)
    wave_names = [record.values["wave"] for record in wave_records if "wave" in record.values]
    has_waves = _check_waves(typed, wave_names, findings)
    _check_required(typed, bool(wave_records), findings)

    crosstab_file = input_path(typed, "crosstab_config_file", folder, findings)
    crosstab = read_crosstab(crosstab_file, findings)
    name = "survey_structure_file"
    if crosstab_file and name not in typed.typed:
        structure_file = input_path(crosstab.settings, name, crosstab_file.parent, findings)
    else:
        structure_file = input_path(typed, name, folder, findings)
    structure = read_structure(structure_file, findings)

    output = output_path(typed, "output_file", folder, (".xlsx",), findings)
    paths = FilePaths(
        book.path,
        output or folder / "output" / "results.xlsx",  # only a faulty config has none
        None if wave_records else input_path(typed, "data_file", folder, findings),
        output_path(typed, "html_output_file", folder, (".html", ".htm"), findings),
        structure_file,
        crosstab_file,
        _slides_template(typed, folder, findings),
    )
    if output:
        _check_outputs(paths, typed, waves, has_waves, findings)

    weight = choose_weight(typed, crosstab, structure)
    weighted = bool(weight) or any(wave.weight_variable for wave in waves)
    settings = choose_settings(typed, crosstab, weighted, findings)
    records = without_headings(tables[layout.QUESTIONS], findings)
    rows = question_rows(records, settings, has_waves, findings)
    own = Description(tables[layout.QUESTIONNAIRE], tables[layout.OPTIONS], typed_in_config=True)
    questionnaire = merged_questionnaire([structure.description, own], findings)
    added = _added_rows(typed, crosstab, questionnaire, rows, findings)
    check_item_comparisons(rows, questionnaire, findings)
    raked = settings.weighting == "rim"
    margins = margin_rows(tables[layout.MARGINS], findings, wave_names, raked)
    _check_targets(typed, margins, raked, has_waves, findings)
    _check_question_count(book, typed, settings, len(records) + len(added), findings)
    study = Study(
        paths=paths,
        settings=settings,
        rows=(*rows, *added),
        weight_variable=weight,
        banner=tuple(banner_rows(tables[layout.BANNER], findings)) or crosstab.banner,
        margins=tuple(margins),
        waves=tuple(waves),
        renames=tuple(rename_rows(tables[layout.RENAMES], wave_names, findings)),
        structure=with_base_filters(questionnaire, crosstab.selection, [*rows, *added], findings),
        origins=typed.origins,
        inputs=plain_sheets(book),
        derived=tuple(derived_rows(tables[layout.DERIVED], findings)),
    )
    study = with_composites(study, structure.composites, findings)
    study = replace(study, notices=tuple(dict.fromkeys(findings.notices)))
    return study if paths.data_file or waves else None, list(dict.fromkeys(findings.faults))


def _not_a_config(book: ConfigBook) -> Fault:
    return Fault(
        book.path.name,
        "",
        "This is not a confidence config: it has no File_Paths or Question_Analysis sheet.",
        "Name the config workbook, or draft one from a data file with turas init.",
    )


def _far_too_long(book: ConfigBook) -> Fault | None:
    """Checking each row of such a sheet would take minutes. Twice the limit allows for headings."""
    grid = book.grids.get(layout.QUESTIONS.name)
    if not grid or len(grid.rows) <= 2 * MOST_QUESTIONS:
        return None
    problem = (
        f"Question limit exceeded: {len(grid.rows):,} rows are filled in, and Max_Questions goes "
        f"up to {MOST_QUESTIONS}."
    )
    return Fault(grid.file, grid.sheet, problem, "Delete the spare rows, or split the study.")


def _without_other_uses(book: ConfigBook) -> ConfigBook:
    """A sheet called Questions or Options that has no QuestionCode is the user's own notes."""
    theirs = [
        sheet.name
        for sheet in (layout.QUESTIONNAIRE, layout.OPTIONS)
        if (grid := book.grids.get(sheet.name))
        and grid.rows
        and not any(name_key(cell) == "questioncode" for row in grid.rows.values() for cell in row)
    ]
    grids = {name: grid for name, grid in book.grids.items() if name not in theirs}
    return replace(book, grids=grids, other_sheets=(*book.other_sheets, *theirs))


def _check_sheet_names(book: ConfigBook, findings: Findings) -> None:
    known = [sheet.name for sheet in layout.SHEETS]
    for title in book.other_sheets:
        if title in known:
            problem = "The sheet has no QuestionCode column, so it has no effect."
            fault = Fault(book.path.name, title, problem, "Add the column, or rename the sheet.")
            findings.warn("Medium", "Config_Check", fault)
        elif suggest(title, known) or not _FOR_PEOPLE.search(title):
            findings.unknown(Origin(book.path.name), "sheet", title, known)


def _missing_sheet(book: ConfigBook, name: str) -> Fault:
    near = suggest(name, book.other_sheets).replace("Did you mean", "Is it")
    return Fault(book.path.name, "", f"The sheet {name} is missing.", f"Add it. {near}".strip())


def _typed_settings(
    book: ConfigBook, data_file: PathLike | None, output_file: PathLike | None, findings: Findings
) -> Record:
    sheets = (layout.FILE_PATHS.name, layout.STUDY_SETTINGS.name)
    typed = read_settings(map(book.grids.get, sheets), ALL_SETTINGS, findings)
    typed.origin = Origin(book.path.name, layout.FILE_PATHS.name)
    for name, path in (("data_file", data_file), ("output_file", output_file)):
        if path:
            typed.values[name] = typed.typed[name] = absolute(Path.cwd(), path)
            typed.origins[name] = Origin(f"--{name.removesuffix('_file')}")
    if output_file:
        typed.ignore("html_output_file")  # the page follows the workbook to its new place
    if sheets[0] not in book.grids and "output_file" not in typed.typed:
        missing = _missing_sheet(book, sheets[0])
        findings.faults.append(missing)
        typed.faults.update(data_file=missing, output_file=missing)
    return typed


def _check_required(typed: Record, has_waves_sheet: bool, findings: Findings) -> None:
    needs = {
        "data_file": "Type the path of the survey data, such as data/survey.csv.",
        "output_file": "Type where the results go, such as output/results.xlsx.",
    }
    for name, remedy in needs.items():
        if name not in typed.typed and not (has_waves_sheet and name == "data_file"):
            state = "empty" if name in typed.origins else "missing"
            typed.refuse(name, f"{ALL_SETTINGS[name].name} is required and is {state}.", remedy)
            findings.faults.append(typed.faults[name])


def _check_waves(typed: Record, listed: list[str], findings: Findings) -> bool:
    """Whether the study has waves."""
    data_file = str(typed.values.get("data_file", ""))
    by_file = bool(listed) or WAVE in data_file
    if by_file and "wave_variable" in typed.values:
        problem = "Wave_Variable splits one file, but this study has a file for each wave."
        typed.refuse("wave_variable", problem, "Declare the waves in one way only.")
    check_wave_name(typed, "baseline_wave", listed)
    findings.faults += typed.faults.values()
    if listed and data_file and WAVE not in data_file:
        problem = "Data_File is not used, as the Waves sheet names the files."
        findings.warn("Medium", "Config_Check", typed.fault("data_file", problem, "Clear it."))
    return by_file or "wave_variable" in typed.values


def _slides_template(typed: Record, folder: Path, findings: Findings) -> Path | None:
    if not typed.values.get("generate_slides"):
        return None
    return input_path(typed, "slides_template", folder, findings)


def _check_targets(
    typed: Record, margins: list[Margin], raked: bool, has_waves: bool, findings: Findings
) -> None:
    if raked and not margins and not findings.faults:
        problem = "Weighting is rim, but Population_Margins has no targets."
        findings.faults.append(typed.fault("weighting", problem, "Add a row for each category."))
    for margin in margins:
        if margin.wave and not has_waves:
            problem = f"The target is for wave {margin.wave}, but the study has no waves."
            findings.faults.append(margin.origin.fault("wave", problem, "Clear the cell."))


def _check_outputs(
    paths: FilePaths, typed: Record, waves: list[WaveRow], has_waves: bool, findings: Findings
) -> None:
    named = (paths.data_file, paths.survey_structure_file, paths.crosstab_config_file)
    inputs = [paths.config_file, *filter(None, named), *(wave.data_file for wave in waves)]
    names = [wave.wave for wave in waves] if has_waves else None
    findings.faults += overwriting(typed, "output_file", paths.output_file, inputs, names)


def _added_rows(
    typed: Record,
    crosstab: Crosstab,
    questionnaire: Mapping[str, QuestionInfo],
    rows: list[QuestionRow],
    findings: Findings,
) -> list[QuestionRow]:
    if not typed.values.get("questions_from_crosstab"):
        return []
    if "crosstab_config_file" not in typed.typed:
        problem = "Questions_From_Crosstab is Y, but no crosstab config is named."
        remedy = "Fill in Crosstab_Config_File on the File_Paths sheet."
        findings.faults.append(typed.fault("questions_from_crosstab", problem, remedy))
    added = rows_from_crosstab(questionnaire, crosstab.selection, rows, findings)
    if "ci_method" in typed.values:
        return [row.model_copy(update={"use_wilson": False}) for row in added]
    return added


def _check_question_count(
    book: ConfigBook, typed: Record, settings: Settings, count: int, findings: Findings
) -> None:
    sheet, limit = layout.QUESTIONS.name, settings.max_questions
    at = Origin(book.path.name, sheet)
    remedy = f"Raise Max_Questions in Study_Settings (up to {MOST_QUESTIONS}), or split the study."
    if count > limit and "max_questions" not in typed.faults:
        problem = f"Question limit exceeded: there are {count} rows, and Max_Questions is {limit}."
        findings.faults.insert(0, at.fault("", problem, remedy))
    elif count == limit:
        problem = f"The config has reached its limit of {limit} question rows."
        findings.warn("Low", "Question_Limit", at.fault("", problem, remedy))
    elif count == 0 and not (findings.faults and settings.questions_from_crosstab):
        empty = at.fault("", "There is no question to analyse.", "Add a row under the header.")
        findings.faults.append(empty if sheet in book.grids else _missing_sheet(book, sheet))
