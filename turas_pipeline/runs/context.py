"""What all the waves of one run are given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice
from turas_pipeline.runs.fingerprints import config_fingerprint, shared_fingerprint
from turas_pipeline.runs.inputs import InputFiles, config_files
from turas_pipeline.runs.store import Store
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.waves import declared_waves, splitting_variable, wave_notices

Progress = Callable[[str, float], None]  # what is being done, and how much of it, from 0 to 1


@dataclass(frozen=True)
class RunContext:
    study: Study
    waves: Sequence[Wave]
    store: Store
    files: InputFiles
    force: bool
    allow_partial: bool
    progress: Progress

    @cached_property
    def shared_version(self) -> str:
        return shared_fingerprint(self.study)

    @cached_property
    def config_version(self) -> str:
        return config_fingerprint(self.shared_version, self.study)

    @cached_property
    def config_hashes(self) -> dict[Path, str]:
        """A config that was made in a script has no file."""
        return {path: self.files.hash(path) for path in config_files(self.study) if path.exists()}

    @cached_property
    def wave_notices(self) -> list[Notice]:
        return list(wave_notices(self.study, list(self.waves)))

    def twin_notices(self, wave: Wave) -> list[Notice]:
        """A warning when an earlier wave's file holds the very same data."""
        if splitting_variable(self.study):
            return []
        data = self.files.hash(wave.data_file)
        earlier = self.waves[: self.waves.index(wave)]
        twins = [each.name for each in earlier if self.files.hash(each.data_file) == data]
        message = f"Wave {wave.name} has exactly the same data as wave {' and '.join(twins)}."
        advice = "If one file is a copy of the other, remove it or put the right export there."
        return [Notice("High", "Identical_Waves", message, advice)] if twins else []

    def require_latest(self, waves: Sequence[Wave]) -> None:
        """A slow run on old inputs must not undo the work of a newer one. `waves` are the study's
        first, up to the one in hand."""
        for wave in waves:
            self.files.hash(wave.data_file)
        paths = dict.fromkeys([*self.config_hashes, *(wave.data_file for wave in waves)])
        changed = [path.name for path in paths if self.files.has_changed(path)]
        problem = "The file changed during the run, so its reports were not written."
        faults = [Fault(name, "", problem, "Run again.") for name in changed]
        by_file = not splitting_variable(self.study)
        if not faults and by_file and declared_waves(self.study)[: len(waves)] != list(waves):
            problem = "The waves changed during the run, so their reports were not written."
            faults = [Fault(self.study.paths.config_file.name, "", problem, "Run again.")]
        if faults:
            raise InputError(*faults)

    def tell(self, wave: Wave, doing: str, done: float) -> None:
        self.progress(f"{wave.name}: {doing}" if wave.declared else doing, done)
