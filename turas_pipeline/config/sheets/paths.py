"""Turning typed paths into checked, absolute ones."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.errors import Fault
from turas_pipeline.readers.spreadsheets.workbooks import missing_file_remedy

WAVE = "{wave}"


def absolute(folder: Path, typed: str | Path) -> Path:
    return Path(os.path.normpath(folder / os.path.expanduser(typed)))  # noqa: PTH111 - never raises


def _located(record: Record, name: str, folder: Path, findings: Findings) -> Path | None:
    typed = record.values.get(name)
    if not typed:
        return None
    if os.name != "nt" and re.match(r"[A-Za-z]:/", str(typed)):
        remedy = "Type a path that starts at the config's folder, such as data/survey.csv."
        problem = f"{typed} is on a Windows drive, which this computer does not have."
        findings.faults.append(record.fault(name, problem, remedy))
        return None
    return absolute(folder, typed)


def _as_on_disk(path: Path) -> Path:
    """A config from Windows or macOS may spell a path in another case than the disk does."""
    found = Path(path.anchor)
    for part in path.parts[1:]:
        alike = []
        with suppress(OSError, ValueError):
            if not (found / part).exists():
                alike = [one for one in found.iterdir() if one.name.casefold() == part.casefold()]
        found = alike[0] if len(alike) == 1 else found / part
    return found


def input_path(record: Record, name: str, folder: Path, findings: Findings) -> Path | None:
    """None if the cell is blank or names no file. A {wave} pattern may have no match yet."""
    path = _located(record, name, folder, findings)
    if path is None:
        return None
    path = _as_on_disk(path)
    if (name == "data_file" and WAVE in str(path)) or os.path.isfile(path):  # noqa: PTH113
        return path
    if os.path.isdir(path):  # noqa: PTH112 - Path's methods raise on a name that is too long
        fault = record.fault(name, f"{record.values[name]} is a folder.", "Name the file in it.")
    else:
        problem = f"The file {record.values[name]} does not exist."
        fault = record.fault(name, problem, missing_file_remedy(path))
    findings.faults.append(fault)
    return None


def output_path(
    record: Record, name: str, folder: Path, endings: tuple[str, ...], findings: Findings
) -> Path | None:
    path = _located(record, name, folder, findings)
    if path is None:
        return None
    typed = record.values[name]
    blocker = next(filter(os.path.isfile, path.parents), None)
    if path.suffix.lower() not in endings:
        fault = record.fault(
            name, f"{typed} does not end in {endings[0]}.", f"End the name with {endings[0]}."
        )
    elif os.path.isdir(path):  # noqa: PTH112
        fault = record.fault(name, f"{typed} is a folder.", "Name a file.")
    elif blocker:
        fault = record.fault(name, f"{blocker} is a file, not a folder.", "Name another folder.")
    else:
        return path
    findings.faults.append(fault)
    return None


def overwriting(
    record: Record, name: str, output: Path, inputs: Iterable[Path], waves: Iterable[str] | None
) -> list[Fault]:
    """A fault if the output, or any wave's, is an input. `waves` is None without waves."""
    outputs = [output]
    if waves is not None:
        pattern = str(output if WAVE in str(output) else output.with_stem(f"{output.stem}_{WAVE}"))
        outputs += [Path(pattern.replace(WAVE, wave)) for wave in (*waves, WAVE)]
    for source in inputs:
        if any(_is_one_of(path, source) for path in outputs):
            problem = f"The results would overwrite, or be taken for, the input {source.name}."
            return [record.fault(name, problem, "Give the output another name or folder.")]
    return []


def _is_one_of(output: Path, source: Path) -> bool:
    if os.path.exists(output) and os.path.exists(source) and output.samefile(source):  # noqa: PTH110
        return True
    # Case is ignored, because Windows and macOS ignore it.
    pattern = r"[^/\\]+".join(map(re.escape, os.path.realpath(source).split(WAVE)))
    return bool(re.fullmatch(pattern, os.path.realpath(output), re.IGNORECASE))
