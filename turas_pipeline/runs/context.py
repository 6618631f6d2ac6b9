"""What all the waves of one run are given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from turas_pipeline.config.study import Study
from turas_pipeline.runs.fingerprints import config_fingerprint, shared_fingerprint
from turas_pipeline.runs.inputs import InputFiles, config_files
from turas_pipeline.runs.store import Store
from turas_pipeline.survey.model import Wave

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
        return {path: self.files.hash(path) for path in config_files(self.study)}

    def tell(self, wave: Wave, doing: str, done: float) -> None:
        self.progress(f"{wave.name}: {doing}" if wave.declared else doing, done)
