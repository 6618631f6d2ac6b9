"""The stages of a study as plain calls. The assets are thin wrappers around these."""

from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from turas_pipeline.config.api import study_of
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, suggest
from turas_pipeline.runs.context import Progress, RunContext
from turas_pipeline.runs.inputs import InputFiles
from turas_pipeline.runs.publishing import store_for
from turas_pipeline.runs.store import Store
from turas_pipeline.runs.wave_reports import WaveRun
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.waves import find_waves


class StudyRun:
    """One look at a study. It reads each input once, so make a new one for each run."""

    def __init__(
        self,
        config_or_study: Any,
        data_file: Path | None = None,
        output_file: Path | None = None,
        force: bool = False,
        allow_partial: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self._source = config_or_study
        self._overrides = (data_file, output_file)
        self.force = force
        self.allow_partial = allow_partial
        self.progress: Progress = progress or (lambda _doing, _done: None)
        self._files = InputFiles()

    @cached_property
    def study(self) -> Study:
        if isinstance(self._source, Study):
            return self._source
        return study_of(self._source, *self._overrides)

    @cached_property
    def waves(self) -> list[Wave]:
        return find_waves(self.study)

    @cached_property
    def store(self) -> Store:
        return store_for(self.study)

    @property
    def config_version(self) -> str:
        return self._context.config_version

    def wave(self, name: str) -> WaveRun:
        known = self._wave_runs
        if name not in known:
            remedy = suggest(name, known) or f"Its waves are {', '.join(known)}."
            config = self.study.paths.config_file.name
            raise InputError(Fault(config, "", f"The study has no wave {name!r}.", remedy))
        return known[name]

    def file_hash(self, path: Path) -> str:
        return self._files.hash(path)

    def prune(self) -> None:
        """Drop the stored results that no wave leans on any more."""
        with suppress(InputError):  # a wave's unreadable file is that wave's fault to report
            waves = self._wave_runs.values()
            self.store.keep_only({key for wave in waves for key in wave.live_keys()})

    @cached_property
    def _context(self) -> RunContext:
        options = (self.force, self.allow_partial, self.progress)
        return RunContext(self.study, self.waves, self.store, self._files, *options)

    @cached_property
    def _wave_runs(self) -> dict[str, WaveRun]:
        runs: dict[str, WaveRun] = {}
        for wave in self.waves:
            runs[wave.name] = WaveRun(self._context, wave, list(runs.values()))
        return runs
