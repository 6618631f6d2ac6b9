"""A study's input files, as one run finds them."""

import hashlib
from pathlib import Path

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError


def config_files(study: Study) -> list[Path]:
    paths = study.paths
    named = (paths.config_file, paths.survey_structure_file, paths.crosstab_config_file)
    template = paths.slides_template if study.settings.generate_slides else None
    return [path for path in (*named, template) if path]


def file_hash(path: Path) -> str:
    """The SHA-256 of an input file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        problem = f"The file cannot be read ({error.strerror})."
        remedy = "Check its path, and close any program that holds it."
        raise InputError(Fault(str(path), "", problem, remedy)) from None


class InputFiles:
    """Hashes each file once, and notices when it has changed since."""

    def __init__(self) -> None:
        self._hashes: dict[Path, str] = {}
        self._stamps: dict[Path, tuple[int, ...] | None] = {}

    def hash(self, path: Path) -> str:
        if path not in self._hashes:
            self._stamps[path] = _stamp(path)
            self._hashes[path] = file_hash(path)
        return self._hashes[path]

    def has_changed(self, path: Path) -> bool:
        """A file that was only touched, or copied over itself, has not."""
        if (stamp := _stamp(path)) == self._stamps[path]:
            return False
        if stamp is None or file_hash(path) != self._hashes[path]:
            return True
        self._stamps[path] = stamp
        return False

    def require_unchanged(self, path: Path) -> None:
        """Results of a file's new content must not be stored under the hash of its old."""
        if self.has_changed(path):
            remedy = "Wait until it is saved or copied, then run again."
            raise InputError(Fault(path.name, "", "The file changed while it was read.", remedy))


def _stamp(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino
