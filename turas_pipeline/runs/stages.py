"""The stages of a study as plain calls. The assets are thin wrappers around these."""

from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from turas_pipeline.config.api import study_of
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice, suggest
from turas_pipeline.runs.context import Progress, RunContext
from turas_pipeline.runs.inputs import InputFiles, config_files
from turas_pipeline.runs.publishing import Output, published, store_for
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
        source = self._source
        if isinstance(source, str | Path):
            self._note(Path(source).resolve())
        study = source if isinstance(source, Study) else study_of(source, *self._overrides)
        for path in config_files(study):
            self._note(path)
        return study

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
        with suppress(InputError):  # a changed or unreadable file is reported elsewhere
            self._context.require_latest(self.waves)
            keys = {key for wave in self._wave_runs.values() for key in wave.live_keys()}
            self.store.keep_only(keys | {output.key for output in self._leftovers()})

    def forget(self) -> None:
        """Drop today's stored results, so that any process computes them again."""
        for wave in self._wave_runs.values():
            for key in wave.live_keys():
                self.store.discard(key)

    def notices(self) -> list[Notice]:
        """What there is to say of the study's files as a whole."""
        notices = list(self._context.wave_notices)
        if names := [str(output.path) for output in self._leftovers()]:
            message = (
                "These reports are no longer kept up to date, since their wave has left the study "
                f"or their output is turned off: {', '.join(names)}."
            )
            advice = "Delete or move them, so that nobody takes them for current ones."
            notices.append(Notice("Medium", "Leftover_Reports", message, advice))
        return notices

    def _leftovers(self) -> list[Output]:
        current = {output.key for wave in self._wave_runs.values() for output in wave.outputs}
        return [o for o in published(self.store) if o.key not in current and o.path.exists()]

    def _note(self, path: Path) -> None:
        """Hash a config file as it is when read, so that a later edit to it is noticed."""
        with suppress(InputError):
            self._files.hash(path)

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
