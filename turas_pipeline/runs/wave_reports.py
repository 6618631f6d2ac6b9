"""One wave, from its data to its report files."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from turas_pipeline.analysis.assembly import WaveAnalysis, assemble_report
from turas_pipeline.analysis.column_tests.significance import wave_tables
from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.analysis.waves.changes import baseline_waves
from turas_pipeline.errors import InputError, Notice, QuestionError
from turas_pipeline.outputs.declarations import OUTPUTS, OutputKind, output_faults
from turas_pipeline.outputs.tables import frame_csv, tidy_tables
from turas_pipeline.presentation.model import Presentation, present
from turas_pipeline.runs.cache import WaveCache
from turas_pipeline.runs.context import RunContext
from turas_pipeline.runs.files import refuse_if_open
from turas_pipeline.runs.publishing import (
    Output,
    refuse_to_overwrite,
    wave_outputs,
    weights_output,
    write_files,
)
from turas_pipeline.runs.reading import WaveReading
from turas_pipeline.runs.versions import WaveVersions
from turas_pipeline.runs.wave_results import WaveResults
from turas_pipeline.survey.model import Wave

WORKBOOK, PAGE = (next(k for k in OUTPUTS if k.name == name) for name in ("workbook", "page"))


class WaveRun:
    """Joins a wave's versions, cache, results and outputs. It knows only the `earlier` waves,
    which its baseline, its trends and its priors come from."""

    def __init__(self, run: RunContext, wave: Wave, earlier: Sequence["WaveRun"]) -> None:
        self.run, self.study, self.wave, self._earlier = run, run.study, wave, earlier
        self.leans_on = [each.wave.name for each in earlier]
        self.baselines = baseline_waves(run.study, [each.name for each in run.waves], wave.name)
        sources = [each for each in earlier if each.wave.name in self.baselines]
        self.reading = WaveReading(run, wave)
        self.versions: WaveVersions = WaveVersions(
            run,
            self.reading,
            [each.versions for each in earlier],
            [each.versions for each in sources],
        )
        self._cache = WaveCache(run.store, self.versions)
        self._results: WaveResults = WaveResults(
            run, wave, self._cache, [each._results for each in sources]
        )
        self.question_version = self.versions.question
        self.result = self._cache.result
        self.survey = self._results.survey
        self.is_described = self._results.is_described
        self.respondents = self._results.respondents
        self.due_questions = self._results.due_questions
        self.compute = self._results.compute
        self.holes = self._results.holes
        self._written: set[Path] = set()
        self._outputs = wave_outputs(run, wave)
        self.paths = {kind: output.path for kind, output in self._outputs.items()}
        self.workbook_path, self.page_path = self.paths[WORKBOOK], self.paths.get(PAGE)
        self._weights = weights_output(run, self.workbook_path)
        self.weights_path = self._weights.path if self._weights else None
        self.outputs = [*self._outputs.values(), *filter(None, [self._weights])]

    def adjusted(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The cells and the comparisons."""
        return self._analysis.tables.cells, self._analysis.tables.comparisons

    def changes(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The changes and the regression checks."""
        return self.report().changes, self.report().checks

    def report(self) -> WaveReport:
        return self.shown.report

    @cached_property
    def shown(self) -> Presentation:
        return present(self._report)

    def reports_current(self) -> bool:
        return self._weights_current() and all(map(self._is_current, self._outputs))

    def publish(self, asset: str) -> list[Path]:
        """Write the files of this asset that are not current, and give the paths of them all."""
        due = [kind for kind in self._outputs if not self._is_current(kind)]
        if mine := [kind for kind in due if kind.asset == asset]:
            if faults := output_faults(self.study):
                raise InputError(*faults)
            for kind in due:  # one open file holds back the rest, so that a wave's files agree
                refuse_if_open(self.paths[kind])
            has_holes = any(each._analysis.holes for each in (*self._earlier, self))
            version = "partial" if has_holes else self.versions.report  # so it is never current
            for kind in mine:
                write = partial(kind.write, self.shown)
                self._write(self._outputs[kind], write, version, {"headlines": self._headlines})
        return [path for kind, path in self.paths.items() if kind.asset == asset]

    def write_weights(self) -> Path | None:
        """Each respondent's weight as a CSV file, where the study makes weights and names an id."""
        if self._weights and not self._weights_current():
            rim = self.respondents().rim
            if rim and (table := rim.respondent_table()) is not None:
                content = frame_csv(table)
                self._write(self._weights, lambda f: f.write(content), self.versions.survey, {})
        return self.weights_path

    def write_workbook(self) -> Path:
        return self.publish(WORKBOOK.asset)[0]

    def write_page(self) -> Path | None:
        return next(iter(self.publish(PAGE.asset)), None)

    def write_tables(self, folder: Path) -> None:
        """A tidy CSV file for each table sheet."""
        contents = {folder / name: content for name, content in tidy_tables(self.shown).items()}
        write_files(self.run, self.wave, contents)

    def top_notices(self) -> list[Notice]:
        """The most severe warnings, each of another kind."""
        return [Notice(**each) for each in self._headlines["notices"]]

    def failed_checks(self) -> list[str]:
        """The statement of each FAIL on Total."""
        return self._headlines["alarms"]

    def live_keys(self) -> list[str]:
        outputs = (output.key for output in self.outputs)
        return [*self._cache.live_keys(self.study.questions), *self.reading.live_keys(), *outputs]

    @cached_property
    def _analysis(self) -> WaveAnalysis:
        holes = self.holes()
        if holes and not self.run.allow_partial:
            where = f" of wave {self.wave.name}" if self.wave.declared else ""
            causes = "".join(f"\n{name}: {why}" for name, why in holes.items())
            raise QuestionError(
                f"No report is written while these questions{where} lack results:{causes}"
            )
        results = list(filter(None, map(self.result, self.study.questions)))
        tables = wave_tables(results, self.study.settings)
        return WaveAnalysis(self.wave.name, results, holes, tables)

    @cached_property
    def _report(self) -> WaveReport:
        so_far = [*self._earlier, self]
        data_files = (each.wave.data_file for each in so_far)
        hashes = self.run.config_hashes | {path: self.run.files.hash(path) for path in data_files}
        analyses = [each._analysis for each in so_far]
        notices = [*self.run.wave_notices, *self.run.twin_notices(self.wave)]
        return assemble_report(
            self.study, self.wave, self.survey(), analyses, self.baselines, hashes, notices
        )

    @cached_property
    def _headlines(self) -> dict[str, list]:
        """From the workbook's record while that is current, which spares reading every result."""
        if record := self._outputs[WORKBOOK].record(self.versions.report):
            return record["headlines"]
        notices = [vars(notice) for notice in self.shown.top_notices]
        return {"notices": notices, "alarms": list(self.shown.alarms)}

    def _is_current(self, kind: OutputKind) -> bool:
        return self._shows(self._outputs[kind], self.versions.report)

    def _weights_current(self) -> bool:
        return not self._weights or self._shows(self._weights, self.versions.survey)

    def _shows(self, output: Output, version: str) -> bool:
        return output.path in self._written or (not self.run.force and output.shows(version))

    def _write(
        self, output: Output, write: Callable[[BinaryIO], object], version: str, about: dict
    ) -> None:
        refuse_to_overwrite([output.path], self.study, self.run.waves)
        self.run.tell(self.wave, f"Writing {output.path.name}", 1)
        so_far = [each.wave for each in (*self._earlier, self)]
        output.publish(write, version, about, partial(self.run.require_latest, so_far))
        self._written.add(output.path)
