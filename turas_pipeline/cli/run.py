"""`turas run`."""

from __future__ import annotations

import atexit
import gc
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from turas_pipeline.cli.terminal import (
    QUESTIONS_FAILED,
    REGRESSION,
    counted,
    progress_bar,
    said_once,
    show_notices,
    tell,
)
from turas_pipeline.errors import InputError, Notice, OutputError

if TYPE_CHECKING:
    from turas_pipeline.orchestration.runner import RunSummary, WaveOutcome

_PATH = click.Path(path_type=Path)
_GRAVE = ("Critical", "High")


@click.command()
@click.argument("config", type=_PATH)
@click.option("--wave", "waves", multiple=True, help="Only this wave. Repeat it for more.")
@click.option("--data", "data_file", type=_PATH, help="Use this data file, not the config's.")
@click.option("--output", "output_file", type=_PATH, help="Write the workbook here instead.")
@click.option("--force", is_flag=True, help="Compute everything again, even what is current.")
@click.option("--allow-partial", is_flag=True, help="Write the reports even if questions fail.")
@click.option("--tables", type=_PATH, metavar="DIR", help="Also write each table as a CSV file.")
@click.option("--fail-on-regression", is_flag=True, help="Exit 3 if a check fails on Total.")
@click.option("--json", "as_json", is_flag=True, help="Print the outcome as one JSON object.")
@click.option("--quiet", is_flag=True, help="Show only failures.")
def run(config: Path, fail_on_regression: bool, as_json: bool, quiet: bool, **options: Any) -> None:
    """Bring every wave's reports up to date.

    Exits 0 when done, 1 when some questions failed, 2 for a bad config, data file or call.
    """
    collect_garbage_rarely()
    with progress_bar(quiet) as progress:
        summary, unwritten = _run(config, progress=progress, **options)
    if as_json:
        click.echo(json.dumps({"waves": [_as_json(wave) for wave in summary.waves]}))
    # An old wave is history: its FAIL must not fail every refresh that comes after it.
    in_focus = summary.waves if options["waves"] else summary.waves[-1:]
    _sum_up(summary, in_focus, quiet)
    if not (quiet or as_json):
        _list_files(summary, in_focus)
    if unwritten:
        raise unwritten
    if summary.failures:
        if not options["allow_partial"]:
            tell("The other results are stored. Mend these and run again, or use --allow-partial.")
        raise click.exceptions.Exit(QUESTIONS_FAILED)
    if fail_on_regression and any(wave.regressions for wave in in_focus):
        raise click.exceptions.Exit(REGRESSION)


def collect_garbage_rarely() -> None:
    """Searching the libraries' long-lived objects for cycles took a quarter of a small run."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _run(config: Path, **options: Any) -> tuple[RunSummary, OutputError | None]:
    from turas_pipeline.config.loader import read_study
    from turas_pipeline.orchestration.runner import UnwrittenReportsError, run_study
    from turas_pipeline.runs.validation import full_audit

    try:
        return run_study(config, **options), None
    except UnwrittenReportsError as error:
        return error.summary, error
    except InputError as error:
        # A faulty config stops the run before it reads the data, where more faults may wait.
        inputs = (config, options["data_file"], options["output_file"])
        if read_study(*inputs)[1]:
            raise InputError(*error.faults, *full_audit(*inputs).faults) from None
        raise


def _as_json(wave: WaveOutcome) -> dict[str, Any]:
    return {
        "wave": wave.wave,
        "workbook": str(wave.workbook) if wave.workbook else None,
        "computed": wave.computed,
        "reused": wave.reused,
        "failed": [{"question": name, "message": message} for name, message in wave.failed],
    }


def _sum_up(summary: RunSummary, in_focus: list[WaveOutcome], quiet: bool) -> None:
    """An earlier wave is told of only when it needed work."""
    waves = [w for w in summary.waves if w in in_focus or w.computed or w.failed or w.held_back]
    warnings = [[n for n in w.notices if _is_worth_saying(n, w in in_focus)] for w in waves]
    *by_wave, of_study = said_once([*warnings, summary.notices])
    for wave, notices in zip(waves, by_wave, strict=True):
        if not quiet:
            _describe(wave, notices)
            if wave in in_focus and len(notices) < len(wave.notices):
                tell("  The workbook's Warnings sheet has notes on single questions.")
        for question, message in wave.failed:
            tell(f"  {question} failed: {message}", "red")
        if wave.held_back:
            tell(f"  {wave.held_back}", "red")
    if not quiet:
        show_notices(of_study)


def _is_worth_saying(notice: Notice, in_focus: bool) -> bool:
    """The workbook has every warning. One about a whole wave counts for more than a question's."""
    is_grave, of_whole_wave = notice.severity in _GRAVE, not notice.question_id
    if in_focus:
        return is_grave or of_whole_wave
    return notice.severity == "Critical" or (is_grave and of_whole_wave)


def _describe(wave: WaveOutcome, notices: list[Notice]) -> None:
    counts = [f"{counted(len(wave.computed), 'question')} computed", f"{len(wave.reused)} reused"]
    if wave.failed:
        counts.append(f"{len(wave.failed)} failed")
    tell((f"Wave {wave.wave}: " if _is_named(wave) else "") + ", ".join(counts))
    for statement in wave.regressions:
        tell(f"  FAIL: {statement}", "red")
    show_notices(notices)


def _list_files(summary: RunSummary, in_focus: list[WaveOutcome]) -> None:
    others = [wave.workbook for wave in summary.waves if wave.workbook and wave not in in_focus]
    if others:
        folder = os.path.commonpath([workbook.parent for workbook in others])
        tell(f"The reports of {counted(len(others), 'earlier wave')} are up to date in {folder}.")
    for wave in (wave for wave in in_focus if wave.files):
        tell(f"Open the reports of wave {wave.wave}:" if _is_named(wave) else "Open the reports:")
        for label, path in wave.files.items():
            click.echo(f"  {label}: {path}")


def _is_named(wave: WaveOutcome) -> bool:
    from turas_pipeline.survey.model import ONLY_WAVE

    return wave.wave != ONLY_WAVE
