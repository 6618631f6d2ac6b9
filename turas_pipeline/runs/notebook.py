"""A study in four steps on data frames, for a notebook. They use no store and no Dagster.

They treat one sample at a time. For changes between waves, call `run_confidence_analysis`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pandas as pd

from turas_pipeline.analysis.assembly import WaveAnalysis, assemble_report
from turas_pipeline.analysis.column_tests.significance import wave_tables
from turas_pipeline.analysis.questions import Analyser, Failure
from turas_pipeline.analysis.sample import describe_survey
from turas_pipeline.config.api import AnyConfig, ConfidenceConfig, study_of
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import BannerRow, FilePaths, Study
from turas_pipeline.errors import Fault, InputError, QuestionError, suggest
from turas_pipeline.presentation.model import Presentation, present
from turas_pipeline.presentation.sheets.tables import weights_table
from turas_pipeline.readers.files import read_data
from turas_pipeline.runs.files import refuse_if_open, replace_file
from turas_pipeline.runs.frames import FRAME, frame_of, table_of
from turas_pipeline.runs.publishing import refuse_to_overwrite
from turas_pipeline.runs.stages import StudyRun
from turas_pipeline.runs.wave_reports import WORKBOOK
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.model import ONLY_WAVE, Wave
from turas_pipeline.survey.uses import study_names
from turas_pipeline.survey.waves import splitting_variable


class ProcessedQuestions(Mapping[str, pd.DataFrame]):
    """The workbook's tables by sheet name. Each is a copy, so editing one changes no report."""

    def __init__(self, shown: Presentation, sources: Sequence[Path]) -> None:
        self.shown, self.sources = shown, sources
        self._frames = shown.frames()

    def __getitem__(self, sheet: str) -> pd.DataFrame:
        return self._frames[sheet].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._frames)

    def __len__(self) -> int:
        return len(self._frames)

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {len(frame):,} rows" for name, frame in self._frames.items())


def load_survey_data(
    data_file_path: str | Path | ConfidenceConfig,
    required_questions: Sequence[str] = (),
    weight_variable: str | None = None,
    wave: str | None = None,
) -> pd.DataFrame:
    """Read a data file of any format that `turas run` reads.

    Parameters
    ----------
    data_file_path
        The file, or a loaded config, whose data file and reading settings are then used.
    required_questions, weight_variable
        Variables that the file must have.
    wave
        Which of a config's waves to read. The default is the latest.

    Returns
    -------
    pandas.DataFrame
        One row for each respondent. Values that the file declares missing are blank, and its
        labels are in `attrs`, where `process_questions` finds them.
    """
    names = [*required_questions, *filter(None, [weight_variable])]
    if isinstance(data_file_path, ConfidenceConfig):
        run = StudyRun(data_file_path)
        chosen = run.wave(wave or run.waves[-1].name).wave
        path, wave = chosen.data_file, chosen.name if chosen.declared else None
        table = read_data(path, run.study.settings, None, study_names(run.study))
    else:
        table = read_data(path := Path(data_file_path), Settings(), None, names)
    if lacking := [name for name in names if not table.header.knows(name)]:
        near = {name: suggest(name, table.header.names) or "Check the name." for name in lacking}
        raise InputError(
            *(Fault(path.name, "", f"It has no variable {n!r}.", near[n]) for n in lacking)
        )
    frame = frame_of(table)
    frame.attrs |= {"file": path.resolve(), "wave": wave}
    return frame


def calculate_study_level_stats(
    survey_data: pd.DataFrame,
    weight_variable: str | ConfidenceConfig | None = None,
    group_variable: str | None = None,
) -> pd.DataFrame:
    """The sample's size, its design effect and its effective size, by Kish's formula.

    Parameters
    ----------
    survey_data
        One row for each respondent.
    weight_variable
        The column of weights. Or a loaded config, whose weighting and banner are then used.
    group_variable
        A column whose answers each get a row beside Total.

    Returns
    -------
    pandas.DataFrame
        The workbook's Study_Level table.
    """
    if isinstance(weight_variable, ConfidenceConfig):
        study = replace(study_of(weight_variable), rows=())
    else:
        study = Study(FilePaths(FRAME, FRAME, FRAME), Settings(), (), weight_variable)
    if group_variable:
        study = replace(study, banner=(BannerRow(variable=group_variable),))
    return weights_table(_analysed(study, survey_data, None).report).named()


def process_questions(
    config: AnyConfig, survey_data: pd.DataFrame, wave: str | None = None
) -> ProcessedQuestions:
    """Estimate and test every question of a config, on these respondents.

    Parameters
    ----------
    config
        What `load_confidence_config` gave, or a config's path.
    survey_data
        One row for each respondent. It stands in for the config's data file.
    wave
        In a tracker, the wave whose weight, names and targets apply. The default is the one that
        `load_survey_data` read.

    Returns
    -------
    ProcessedQuestions
        A data frame for each sheet, such as `results["Proportions_Detail"]`. If a question
        cannot be computed, QuestionError says why.
    """
    study = study_of(config)
    named = (survey_data.attrs.get("file"), study.paths.data_file)
    sources = [*filter(None, named), *(row.data_file for row in study.waves)]
    return ProcessedQuestions(_analysed(study, survey_data, wave), sources)


def write_confidence_output(output_path: str | Path, results: ProcessedQuestions) -> Path:
    """Write the workbook of what `process_questions` gave.

    Parameters
    ----------
    output_path
        The .xlsx file to write. It appears whole or not at all, and never replaces an input.
    results
        What `process_questions` returned.

    Returns
    -------
    pathlib.Path
        The workbook's full path.
    """
    path = Path(output_path).resolve()
    if path.suffix.lower() != ".xlsx":
        raise InputError(Fault(path.name, "", "The output is a workbook.", "End it in .xlsx."))
    inputs = [Wave(ONLY_WAVE, source, None) for source in results.sources]
    refuse_to_overwrite([path], results.shown.report.study, inputs)
    refuse_if_open(path)
    WORKBOOK.write(results.shown, buffer := BytesIO())
    replace_file(path, buffer.getvalue(), path.with_name(f".{path.name}.draft"), durable=True)
    return path


def _analysed(study: Study, frame: pd.DataFrame, name: str | None) -> Presentation:
    name = name or frame.attrs.get("wave")
    if not name and (variable := splitting_variable(study)):
        problem = f"The study's waves are told apart by {variable}, and no wave is named."
        raise InputError(Fault(FRAME.name, "", problem, "Name one with the argument wave."))
    own_weights = (row.weight_variable for row in study.waves if row.wave == name)
    weight = next(own_weights, None) or study.weight_variable
    wave = Wave(name or ONLY_WAVE, FRAME, weight, declared=bool(name))
    survey = load_survey(study, wave, table=table_of(frame, study.settings))
    results, failures = [], []
    for question, outcome in Analyser(study, survey).analyse(list(study.questions)):
        if isinstance(outcome, Failure):
            failures.append(f"{question}: {outcome.message}")
        else:
            results.append(outcome)
    if failures:
        raise QuestionError("\n".join(failures))
    analysis = WaveAnalysis(wave.name, results, {}, wave_tables(results, study.settings))
    return present(assemble_report(study, wave, describe_survey(study, survey), [analysis], [], {}))
