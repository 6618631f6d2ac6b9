"""Telling whether a study's files have changed, or are still changing, without reading its data."""

import glob
import os
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from time import sleep, time

from turas_pipeline.config.loader import read_study
from turas_pipeline.config.sheets.paths import WAVE
from turas_pipeline.config.study import Study
from turas_pipeline.errors import OutputError
from turas_pipeline.runs.inputs import config_files
from turas_pipeline.runs.publishing import published, store_for

_RECENT_SECONDS = 600  # allows for a file server whose clock is behind
_LONGEST_WAIT_SECONDS = 1800


def settle_seconds() -> int:
    """How long a file must stay the same before it counts as fully copied."""
    typed = os.environ.get("TURAS_SETTLE_SECONDS", "")
    return max(1, int(typed)) if typed.isdecimal() else 20


@dataclass(frozen=True)
class Glance:
    """`signature` changes with any input's size or time. `data_touched` is when data last did."""

    signature: str
    data_touched: float


def glance(config: Path) -> Glance:
    study, faults = read_study(config)
    data = {file: _stamp(file) for file in _data_files(study)} if study else {}
    others = {file: _stamp(file) for file in (config, *(config_files(study) if study else ()))}
    # The faults count too: a missing file is mended without touching any file that is listed.
    seen = repr((sorted(data.items()), sorted(others.items()), faults))
    return Glance(
        sha256(seen.encode(errors="replace")).hexdigest()[:16],
        max((max(stamp[1:]) for stamp in data.values()), default=0),
    )


def reports_are_there(config: Path) -> bool:
    """Whether every report that was written is still in its place."""
    study, _ = read_study(config)
    outputs = published(store_for(study)) if study else []
    return bool(outputs) and all(output.path.exists() for output in outputs)


def wait_until_settled(config: Path, settled: str | None = None) -> str:
    """The signature of the inputs once no copy is under way. `settled` is one known to be so."""
    last = glance(config)
    if last.signature == settled or time() - last.data_touched > _RECENT_SECONDS:
        return last.signature
    for _ in range(max(1, _LONGEST_WAIT_SECONDS // settle_seconds())):
        sleep(settle_seconds())
        earlier, last = last, glance(config)
        if last == earlier:
            return last.signature
    raise OutputError(f"The files of {config} keep changing. Let the copy finish.", passing=True)


def _data_files(study: Study) -> Iterator[Path]:
    yield from (wave.data_file for wave in study.waves)
    if study.paths.data_file:
        pattern = "*".join(map(glob.escape, str(study.paths.data_file).split(WAVE)))
        yield from map(Path, glob.glob(pattern))  # noqa: PTH207 (the pattern is absolute)


def _stamp(file: Path) -> tuple[int, float, float]:
    """Windows gives a copy its full size at once, but lets nobody open it until it is whole."""
    try:
        with file.open("rb") as opened:
            stat = os.fstat(opened.fileno())
    except OSError as error:
        return -1, time() if os.name == "nt" and isinstance(error, PermissionError) else 0, 0
    return stat.st_size, stat.st_mtime, stat.st_ctime
