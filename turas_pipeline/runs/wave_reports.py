"""From a wave's stored results to its tests, its changes and its report files."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from turas_pipeline.analysis.column_tests.significance import WaveTables, wave_tables
from turas_pipeline.analysis.records import QuestionResult
from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.analysis.warnings import of_waves
from turas_pipeline.analysis.waves.changes import history, wave_changes
from turas_pipeline.analysis.waves.pairing import in_latest_spelling
from turas_pipeline.errors import InputError, Notice, QuestionError
from turas_pipeline.outputs.page.render import write_page
from turas_pipeline.outputs.tables import tidy_tables
from turas_pipeline.outputs.workbook.render import write_workbook
from turas_pipeline.outputs.workbook.stats_pack import write_stats_pack
from turas_pipeline.runs.files import replace_file
from turas_pipeline.runs.fingerprints import digest
from turas_pipeline.runs.publishing import Output, refuse_to_overwrite, wave_path
from turas_pipeline.runs.wave_results import WaveResults

Writer = Callable[[WaveReport, BinaryIO], None]

_TOP_NOTICES = 5


class WaveRun(WaveResults):
    """The versions come from file hashes alone, so asking for one loads no data."""

    @cached_property
    def tests_version(self) -> str:
        return digest(self.run.config_version, [*map(self.question_version, self.study.questions)])

    @cached_property
    def changes_version(self) -> str:
        return digest([wave.tests_version for wave in self._so_far])

    @cached_property
    def report_version(self) -> str:
        return digest(self.changes_version, list(self.run.config_hashes.values()))

    @cached_property
    def workbook_path(self) -> Path:
        return wave_path(self.study.paths.output_file, self.wave, self.run.waves)

    @cached_property
    def page_path(self) -> Path | None:
        if not self.study.settings.generate_html_report:
            return None
        named = self.study.paths.html_output_file
        return (
            wave_path(named, self.wave, self.run.waves)
            if named
            else self.workbook_path.with_suffix(".html")
        )

    def adjusted(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The CELLS and the COMPARISONS."""
        return self._tables.cells, self._tables.comparisons

    def changes(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The CHANGES and the CHECKS."""
        return self._changes

    def report(self) -> WaveReport:
        return self._report

    def reports_current(self) -> bool:
        return not self.run.force and all(map(self._shows_this, self._writers))

    def write_workbook(self) -> Path:
        for path in self._writers:
            if path != self.page_path:
                self._publish(path)
        with suppress(InputError):  # a later wave's unreadable file is that wave's fault
            self.run.prune()
        return self.workbook_path

    def write_page(self) -> Path | None:
        if self.page_path:
            self._publish(self.page_path)
        return self.page_path

    def write_tables(self, folder: Path) -> None:
        """A tidy CSV file for each table sheet."""
        files = {
            wave_path(folder / name, self.wave, self.run.waves): content
            for name, content in tidy_tables(self.report()).items()
        }
        refuse_to_overwrite(list(files), self.study, self.run.waves)
        for path, content in files.items():
            replace_file(path, content, path.with_name(f".{path.name}.draft"))

    def top_notices(self) -> list[Notice]:
        """The most severe warnings, each of another kind."""
        return [Notice(**each) for each in self._headlines["notices"]]

    def failed_checks(self) -> list[str]:
        """The statement of each FAIL on Total."""
        return self._headlines["alarms"]

    def live_keys(self) -> list[str]:
        return [*super().live_keys(), *(self._output(path).key for path in self._writers)]

    @cached_property
    def _so_far(self) -> list["WaveRun"]:
        return [*map(self.run.wave, self.leans_on), self]

    @cached_property
    def _writers(self) -> dict[Path, Writer]:
        book = self.workbook_path
        writers: dict[Path, Writer] = {book: write_workbook}
        if self.study.settings.generate_stats_pack:
            writers[book.with_stem(f"{book.stem}_stats_pack")] = write_stats_pack
        if self.page_path:
            writers[self.page_path] = write_page
        return writers

    @cached_property
    def _holes(self) -> dict[str, str]:
        holes = self.holes()
        if holes and not self.run.allow_partial:
            where = f" of wave {self.wave.name}" if self.wave.declared else ""
            causes = "".join(f"\n{name}: {why}" for name, why in holes.items())
            raise QuestionError(
                f"No report is written while these questions{where} lack results:{causes}"
            )
        return holes

    @cached_property
    def _kept(self) -> list[QuestionResult]:
        return [
            r
            for name in self.study.questions
            if name not in self._holes and (r := self.result(name))
        ]

    @cached_property
    def _tables(self) -> WaveTables:
        return wave_tables(self._kept, self.study.settings)

    @cached_property
    def _cells_so_far(self) -> dict[str, pd.DataFrame]:
        return in_latest_spelling({each.wave.name: each._tables.cells for each in self._so_far})

    @cached_property
    def _changes(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return wave_changes(self._cells_so_far, self.baselines, self.study.settings)

    @cached_property
    def _report(self) -> WaveReport:
        survey, (changes, checks) = self.survey(), self._changes
        holes = {each.wave.name: each._holes for each in self._so_far}
        all_notices = [
            *of_waves.hole_notices(holes, self.wave.name),
            *of_waves.alarms(checks),
            *of_waves.missing_verdicts(checks),
            *self.study.notices,
            *survey.notices,
            *survey.weight_notices,
            *(notice for result in self._kept for notice in result.notices),
            *of_waves.tracker_advice(self.study, self._tables.cells, bool(self.baselines)),
        ]
        data_files = (each.wave.data_file for each in self._so_far)
        return WaveReport(
            study=self.study,
            wave=self.wave.name if self.wave.declared else None,
            waves=tuple(holes),
            created=datetime.now().astimezone(),
            input_hashes=self.run.config_hashes | {p: self.run.file_hash(p) for p in data_files},
            profile=survey.profile,
            **vars(self._tables),
            weights=survey.weights,
            quotas=survey.quotas,
            changes=changes,
            checks=checks,
            history=history(self._cells_so_far),
            notices=of_waves.most_severe_first(all_notices),
        )

    @cached_property
    def _headlines(self) -> dict[str, list]:
        """From the workbook's record while that is current, which spares reading every result."""
        if self._shows_this(self.workbook_path):
            record = self.run.store.read(self._output(self.workbook_path).key) or {}
            if "headlines" in record:
                return record["headlines"]
        kinds: dict[str, Notice] = {}
        for notice in self._report.notices:
            if notice.kind != "Regression":
                kinds.setdefault(notice.kind, notice)
        return {
            "notices": [vars(notice) for notice in kinds.values()][:_TOP_NOTICES],
            "alarms": [notice.message for notice in of_waves.alarms(self._report.checks)],
        }

    def _output(self, path: Path) -> Output:
        return Output(path, self.run.store)

    def _shows_this(self, path: Path) -> bool:
        return self._output(path).shows(self.report_version)

    def _publish(self, path: Path) -> None:
        if self._shows_this(path) and not self.run.force:
            return
        refuse_to_overwrite([path], self.study, self.run.waves)
        self.run.progress(self.doing(f"Writing {path.name}"), 1)
        report = self._report
        # A report with holes is never current.
        partial_report = any(each._holes for each in self._so_far)
        version = "partial" if partial_report else self.report_version
        self._output(path).publish(
            partial(self._writers[path], report), version, {"headlines": self._headlines}
        )
