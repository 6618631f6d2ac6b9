"""Where a wave's reports go, and how they get there."""

import hashlib
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from turas_pipeline.config.study import Study
from turas_pipeline.errors import InputError
from turas_pipeline.outputs.declarations import OUTPUTS, OutputKind
from turas_pipeline.runs.context import RunContext
from turas_pipeline.runs.files import explained, refuse_if_open, replace_file
from turas_pipeline.runs.fingerprints import digest
from turas_pipeline.runs.inputs import config_files
from turas_pipeline.runs.store import Store
from turas_pipeline.survey.model import Wave

_PLACEHOLDER = re.compile(r"\{wave\}", re.IGNORECASE)
_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[. ]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)$', re.I)
_LONGEST_NAME = 60


def store_for(study: Study) -> Store:
    """Beside the output, with a folder for each study that writes there."""
    output = study.paths.output_file
    fixed = next(folder for folder in output.parents if not _PLACEHOLDER.search(str(folder)))
    return Store(fixed / ".turas" / digest(study.paths.config_file.name, output.name)[:12])


def file_label(wave: Wave, waves: Sequence[Wave]) -> str:
    """The wave's name as part of a file name. It cannot steer a path, nor meet another wave's."""
    label = _UNSAFE.sub("_", wave.name)[:_LONGEST_NAME]
    alike = sum(other.name.casefold() == wave.name.casefold() for other in waves)
    return label if label == wave.name and alike == 1 else f"{label}-{digest(wave.name)[:6]}"


def wave_path(path: Path, wave: Wave, waves: Sequence[Wave]) -> Path:
    label = file_label(wave, waves)
    if _PLACEHOLDER.search(str(path)):
        return Path(_PLACEHOLDER.sub(lambda _: label, str(path)))
    return path.with_name(f"{path.stem}_{label}{path.suffix}") if wave.declared else path


def refuse_to_overwrite(targets: Sequence[Path], study: Study, waves: Sequence[Wave]) -> None:
    inputs = {*config_files(study), *(wave.data_file for wave in waves)}
    for target in filter(Path.exists, targets):
        if any(source.exists() and target.samefile(source) for source in inputs):
            problem = f"The output {target.name} would overwrite one of the study's input files."
            raise InputError(study.fault("output_file", problem, "Give the output another name."))


@dataclass(frozen=True)
class Output:
    """A report file. The store remembers which results it showed, and what its bytes were."""

    path: Path
    store: Store

    @property
    def key(self) -> str:
        return f"output-{digest(self.path.parent.name, self.path.name)}"

    def record(self, version: str) -> dict | None:
        record = self.store.read(self.key)
        return record if record and record["version"] == version else None

    def shows(self, version: str) -> bool:
        if (record := self.record(version)) is None:
            return False
        try:
            return record["sha256"] == hashlib.sha256(self.path.read_bytes()).hexdigest()
        except OSError:
            return False

    def publish(
        self,
        write: Callable[[BinaryIO], object],
        version: str,
        about: dict,
        last_check: Callable[[], None] = lambda: None,
    ) -> None:
        """`about` is kept with the record, so that a run with nothing to do can still sum up.
        `last_check` may refuse the file; no other run can publish between it and the rename."""
        refuse_if_open(self.path)
        write(buffer := BytesIO())
        content = buffer.getvalue()
        record = {"version": version, "sha256": hashlib.sha256(content).hexdigest(), **about}
        record["path"] = _relative(self.path, self.store.folder)
        # Under the lock the draft's name can be fixed, so killed runs leave no pile of them.
        with explained(self.path), FileLock(self.store.folder / "publish.lock"):
            last_check()
            draft = self.path.with_name(f".{self.path.name}.draft")
            replace_file(self.path, content, draft, durable=True)
            self.store.write(self.key, record)


def published(store: Store) -> list[Output]:
    """Every file that the store has a record of, whether or not it is still there."""
    records = filter(None, map(store.read, store.keys("output-")))
    paths = (store.folder / record["path"] for record in records if "path" in record)
    return [Output(Path(os.path.normpath(path)), store) for path in paths]


def _relative(path: Path, folder: Path) -> str:
    """So that a study's folder can be moved."""
    return os.path.relpath(path, folder) if path.drive == folder.drive else str(path)


def wave_outputs(run: RunContext, wave: Wave) -> dict[OutputKind, Output]:
    """The file of each output that the study has turned on."""
    for_wave = partial(wave_path, wave=wave, waves=run.waves)
    return {
        kind: Output(kind.path(run.study.paths, for_wave), run.store)
        for kind in OUTPUTS
        if kind.is_on(run.study.settings)
    }


def weights_output(run: RunContext, workbook: Path) -> Output | None:
    settings = run.study.settings
    if settings.weighting != "rim" or not settings.respondent_id:
        return None
    return Output(workbook.with_name(f"{workbook.stem}_weights.csv"), run.store)


def write_files(run: RunContext, wave: Wave, contents: Mapping[Path, bytes]) -> None:
    """Files that were asked for this once, and so have no record in the store."""
    files = {wave_path(path, wave, run.waves): content for path, content in contents.items()}
    refuse_to_overwrite(list(files), run.study, run.waves)
    for path, content in files.items():
        replace_file(path, content, path.with_name(f".{path.name}.draft"))
