"""One wave, from its data to its report files."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import pandas as pd

from turas_pipeline.analysis.assembly import WaveAnalysis, assemble_report
from turas_pipeline.analysis.column_tests.significance import wave_tables
from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.analysis.waves.changes import baseline_waves
from turas_pipeline.errors import Notice, QuestionError
from turas_pipeline.outputs.declarations import OUTPUTS, OutputKind
from turas_pipeline.outputs.tables import tidy_tables
from turas_pipeline.presentation.model import Presentation, present
from turas_pipeline.runs.cache import WaveCache
from turas_pipeline.runs.context import RunContext
from turas_pipeline.runs.publishing import refuse_to_overwrite, wave_outputs, write_files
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
        self.versions: WaveVersions = WaveVersions(
            run, wave, [each.versions for each in earlier], [each.versions for each in sources]
        )
        self._cache = WaveCache(run.store, self.versions)
        self._results: WaveResults = WaveResults(
            run, wave, self._cache, [each._results for each in sources]
        )
        self.question_version = self.versions.question
        self.result = self._cache.result
        self.survey = self._results.survey
        self.respondents = self._results.respondents
        self.due_questions = self._results.due_questions
        self.compute = self._results.compute
        self.holes = self._results.holes
        self._outputs = wave_outputs(run, wave)
        self.paths = {kind: output.path for kind, output in self._outputs.items()}
        self.workbook_path, self.page_path = self.paths[WORKBOOK], self.paths.get(PAGE)

    def adjusted(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The cells and the comparisons."""
        return self._analysis.tables.cells, self._analysis.tables.comparisons

    def changes(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The changes and the regression checks."""
        return self._report.changes, self._report.checks

    def report(self) -> WaveReport:
        return self._report

    @cached_property
    def shown(self) -> Presentation:
        return present(self._report)

    def reports_current(self) -> bool:
        return all(map(self._is_current, self._outputs))

    def publish(self, asset: str) -> list[Path]:
        """Write the files of this asset that are not current, and give the paths of them all."""
        kinds = [kind for kind in self._outputs if kind.asset == asset]
        for kind in kinds:
            if not self._is_current(kind):
                self._write(kind)
        return [self.paths[kind] for kind in kinds]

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
        outputs = (output.key for output in self._outputs.values())
        return [*self._cache.live_keys(self.study.questions), *outputs]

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
        return assemble_report(
            self.study, self.wave, self.survey(), analyses, self.baselines, hashes
        )

    @cached_property
    def _headlines(self) -> dict[str, list]:
        """From the workbook's record while that is current, which spares reading every result."""
        if record := self._outputs[WORKBOOK].record(self.versions.report):
            return record["headlines"]
        notices = [vars(notice) for notice in self.shown.top_notices]
        return {"notices": notices, "alarms": list(self.shown.alarms)}

    def _is_current(self, kind: OutputKind) -> bool:
        return not self.run.force and self._outputs[kind].shows(self.versions.report)

    def _write(self, kind: OutputKind) -> None:
        output = self._outputs[kind]
        refuse_to_overwrite([output.path], self.study, self.run.waves)
        self.run.tell(self.wave, f"Writing {output.path.name}", 1)
        has_holes = any(each._analysis.holes for each in (*self._earlier, self))
        version = "partial" if has_holes else self.versions.report  # so it is never current
        output.publish(partial(kind.write, self.shown), version, {"headlines": self._headlines})
