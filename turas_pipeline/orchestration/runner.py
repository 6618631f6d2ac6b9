"""Bringing a study's reports up to date from the command line or from Python."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from turas_pipeline.config.api import AnyConfig, study_of
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice, OutputError, QuestionError
from turas_pipeline.runs.context import Progress
from turas_pipeline.runs.plan import RunPlan
from turas_pipeline.runs.stages import StudyRun

if TYPE_CHECKING:
    import pandas as pd
    from dagster import DagsterInstance

    from turas_pipeline.orchestration.in_process import Pipeline
    from turas_pipeline.orchestration.unrecorded import UnrecordedPipeline


@dataclass(frozen=True)
class WaveOutcome:
    """`workbook` is None when this run left the wave without a current one. `held_back` says why,
    when the cause is a question that failed in another wave."""

    wave: str
    workbook: Path | None = None
    page: Path | None = None
    computed: list[str] = field(default_factory=list)
    reused: list[str] = field(default_factory=list)
    failed: list[tuple[str, str]] = field(default_factory=list)  # a question and its message
    notices: list[Notice] = field(default_factory=list)
    regressions: list[str] = field(default_factory=list)
    held_back: str = ""
    files: dict[str, Path] = field(default_factory=dict)  # every report, by its label
    _frames: Callable[[], dict] = field(default=dict, repr=False, compare=False)

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The workbook's tables by sheet name; empty when the wave has no current workbook."""
        return self._frames()

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes the tables along, and not the study that they are made from."""
        return {**vars(self), "tables": self.tables, "_frames": dict}


@dataclass(frozen=True)
class RunSummary:
    """The waves asked for, and any that they lean on whose questions needed work."""

    waves: list[WaveOutcome]
    notices: list[Notice] = field(default_factory=list)  # of the study's files, and of this run

    @property
    def failures(self) -> list[str]:
        return [
            f"{question} (wave {wave.wave}): {message}"
            for wave in self.waves
            for question, message in wave.failed
        ] or [wave.held_back for wave in self.waves if wave.held_back]


class UnwrittenReportsError(OutputError):
    """Some waves' reports could not be written. `summary` tells of those that were."""

    def __init__(self, errors: Sequence[OutputError], summary: RunSummary) -> None:
        super().__init__("\n".join(map(str, errors)), any(error.passing for error in errors))
        self.summary = summary


def run_study(
    config: str | Path | Study,
    *,
    waves: Sequence[str] = (),
    data_file: Path | None = None,
    output_file: Path | None = None,
    force: bool = False,
    allow_partial: bool = False,
    tables: str | Path | None = None,
    progress: Progress | None = None,
    instance: "DagsterInstance | None" = None,
    name: str | None = None,
) -> RunSummary:
    """Execute the study's assets for whatever is not current.

    The runs are recorded on `instance`, or in DAGSTER_HOME when that is set, under the study's
    `name`. A failed question is reported in the summary; bad input raises InputError, and a
    report that cannot be written raises OutputError, once the other waves have theirs.
    """
    run = StudyRun(config, data_file, output_file, force, allow_partial, progress)
    recording = instance is not None or bool(os.environ.get("DAGSTER_HOME"))
    plan = None if recording else RunPlan(run, waves)
    unwritten: list[OutputError] = []
    notices: list[Notice] = []
    if plan is not None and plan.idle:  # not worth the second that Dagster takes to load
        outcomes = [_outcome(run, wave, reported=True) for wave in plan.asked]
    else:
        from turas_pipeline.orchestration.in_process import open_pipeline

        path = config.paths.config_file if isinstance(config, Study) else Path(config)
        path = path.resolve()
        with open_pipeline(run, name, path, instance) as pipeline:
            pipeline.check_config()
            plan = plan or RunPlan(run, waves, pipeline.recorded())
            outcomes = _execute(pipeline, plan, unwritten)
            notices = pipeline.session.notices
        if any(outcome.workbook is None for outcome in outcomes):  # else writing one has done it
            run.prune()
    if tables is not None:
        for outcome in outcomes:
            if outcome.workbook:
                run.wave(outcome.wave).write_tables(Path(tables))
    summary = RunSummary(outcomes, [*notices, *run.notices()])
    if unwritten:
        raise UnwrittenReportsError(unwritten, summary)
    return summary


def run_confidence_analysis(
    config_path: AnyConfig,
    data_file: str | Path | None = None,
    output_file: str | Path | None = None,
    **options: Any,
) -> RunSummary:
    """Write the reports of a config file, or of a config that is already loaded.

    The other options are those of `run_study`. Raises QuestionError when a question fails, unless
    `allow_partial` is set; the other questions' results are kept for the next call.
    """
    summary = run_study(study_of(config_path, data_file, output_file), **options)
    if summary.failures and not options.get("allow_partial"):
        raise QuestionError("\n".join(summary.failures))
    return summary


def _execute(
    pipeline: "Pipeline | UnrecordedPipeline", plan: RunPlan, unwritten: list[OutputError]
) -> list[WaveOutcome]:
    run, session = pipeline.session.run, pipeline.session
    faults: list[Fault] = []
    for wave in plan.questions:
        try:
            pipeline.read_wave(wave)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)

    for wave, due in plan.questions.items():
        if due:
            pipeline.compute_questions(wave, due)

    outcomes = []
    for wave in (wave.name for wave in run.waves):
        reported = wave in plan.asked and (run.allow_partial or not session.failed[wave])
        held_back = ""
        if reported and wave in plan.questions:
            try:
                pipeline.write_reports(wave)
            except QuestionError as error:
                reported, held_back = False, str(error)
            except OutputError as error:
                reported = False
                unwritten.append(error)
        if wave in plan.asked or session.computed[wave] or session.failed[wave]:
            done = (session.computed[wave], session.failed[wave])
            outcomes.append(_outcome(run, wave, reported, *done, held_back))
    return outcomes


def _outcome(
    run: StudyRun,
    name: str,
    reported: bool,
    computed: Collection[str] = (),
    failed: Mapping[str, str] = {},
    held_back: str = "",
) -> WaveOutcome:
    wave, questions = run.wave(name), run.study.questions
    files = {kind.label: path for kind, path in wave.paths.items()}
    files |= {"Weights": wave.weights_path} if wave.weights_path else {}
    return WaveOutcome(
        wave=name,
        workbook=wave.workbook_path if reported else None,
        page=wave.page_path if reported else None,
        computed=[question for question in questions if question in computed],
        reused=[q for q in questions if q not in computed and q not in failed],
        failed=[(question, failed[question]) for question in questions if question in failed],
        notices=list(wave.top_notices()) if reported else [],
        regressions=list(wave.failed_checks()) if reported else [],
        held_back=held_back,
        files=files if reported else {},
        _frames=(lambda: wave.shown.frames()) if reported else dict,
    )
