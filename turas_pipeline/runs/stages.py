"""The stages of a study as plain calls. The assets are thin wrappers around these."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from turas_pipeline.config.api import study_of
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, suggest
from turas_pipeline.runs import fingerprints
from turas_pipeline.runs.publishing import config_files, store_for
from turas_pipeline.runs.store import Store
from turas_pipeline.runs.wave_reports import WaveRun
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.waves import find_waves

Progress = Callable[[str, float], None]  # what is being done, and how much of it, from 0 to 1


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
        self._wave_runs: dict[str, WaveRun] = {}
        self._hashes: dict[Path, str] = {}
        self._stamps: dict[Path, tuple[int, int] | None] = {}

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

    @cached_property
    def shared_version(self) -> str:
        return fingerprints.shared_fingerprint(self.study)

    @cached_property
    def config_version(self) -> str:
        return fingerprints.config_fingerprint(self.shared_version, self.study)

    @cached_property
    def config_hashes(self) -> dict[Path, str]:
        return {path: self.file_hash(path) for path in config_files(self.study)}

    def wave(self, name: str) -> WaveRun:
        if name not in self._wave_runs:
            known = {wave.name: wave for wave in self.waves}
            if name not in known:
                remedy = suggest(name, known) or f"Its waves are {', '.join(known)}."
                config = self.study.paths.config_file.name
                raise InputError(Fault(config, "", f"The study has no wave {name!r}.", remedy))
            self._wave_runs[name] = WaveRun(self, known[name])
        return self._wave_runs[name]

    def file_hash(self, path: Path) -> str:
        if path not in self._hashes:
            self._stamps[path] = _stamp(path)
            self._hashes[path] = fingerprints.file_hash(path)
        return self._hashes[path]

    def require_unchanged(self, path: Path) -> None:
        """Results of a file's new content must not be stored under the hash of its old."""
        if self._stamps[path] != _stamp(path):
            remedy = "Wait until it is saved or copied, then run again."
            raise InputError(Fault(path.name, "", "The file changed while it was read.", remedy))

    def prune(self) -> None:
        """Drop the stored results that no wave leans on any more."""
        self.store.keep_only(
            {key for wave in self.waves for key in self.wave(wave.name).live_keys()}
        )


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
