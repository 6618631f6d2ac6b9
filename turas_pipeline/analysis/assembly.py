"""A wave's report, put together from stored results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from turas_pipeline.analysis.cells.respelling import in_latest_spelling
from turas_pipeline.analysis.column_tests.significance import WaveTables
from turas_pipeline.analysis.records import QuestionResult
from turas_pipeline.analysis.sample import SurveyResult
from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.analysis.warnings import of_waves
from turas_pipeline.analysis.warnings.merging import said_once
from turas_pipeline.analysis.waves.changes import history, wave_changes
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Notice
from turas_pipeline.survey.model import Wave


@dataclass(frozen=True)
class WaveAnalysis:
    """One wave's results. `holes` says why each question without one has none."""

    name: str
    results: Sequence[QuestionResult]
    holes: Mapping[str, str]
    tables: WaveTables


def assemble_report(
    study: Study,
    wave: Wave,
    survey: SurveyResult,
    so_far: Sequence[WaveAnalysis],
    baselines: Sequence[str],
    input_hashes: Mapping[Path, str],
    notices: Iterable[Notice] = (),
) -> WaveReport:
    """`so_far` runs from the earliest wave to this one; `notices` are the caller's own."""
    latest = so_far[-1]
    cells = in_latest_spelling({each.name: each.tables.cells for each in so_far})
    distributions = {
        each.name: {
            key: own for result in each.results for key, own in result.distributions.items()
        }
        for each in so_far
    }
    changes, checks = wave_changes(cells, baselines, study.settings, distributions)
    of_questions = (notice for result in latest.results for notice in result.notices)
    all_notices = [
        *of_waves.hole_notices({each.name: each.holes for each in so_far}, wave.name),
        *of_waves.missing_verdicts(checks),
        *notices,
        *study.notices,
        *survey.notices,
        *survey.weight_notices,
        *said_once(of_questions, latest.tables.rows, len(survey.weights)),
        *of_waves.low_power(latest.tables.comparisons),
        *of_waves.hidden_figures(latest.tables.cells, study.settings.hide_below),
        *of_waves.tracker_notices(study, latest.tables.cells, bool(baselines)),
    ]
    return WaveReport(
        study=study,
        wave=wave.name if wave.declared else None,
        waves=tuple(cells),
        created=datetime.now().astimezone(),
        input_hashes=input_hashes,
        profile=survey.profile,
        **vars(latest.tables),
        weights=survey.weights,
        quotas=survey.quotas,
        changes=changes,
        checks=checks,
        history=history(cells),
        notices=of_waves.most_severe_first(all_notices),
    )
