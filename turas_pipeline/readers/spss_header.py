"""What an SPSS file's dictionary declares and pyreadstat leaves out.

That is the weight, a set's counted value when it is text, and the sets of the newer kind. The
records are described in the "System File Format" appendix of the PSPP Developers' Guide.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from turas_pipeline.readers.table import MultiSet

_HEADER_BYTES, _LAYOUT_AT, _WEIGHT_AT = 176, 64, 76
_VARIABLE, _VALUE_LABELS, _LABELLED, _DOCUMENT, _EXTENSION = 2, 3, 4, 6, 7
_SETS, _LONG_NAMES, _NEWER_SETS = 7, 13, 19
_SET_START = re.compile(rb"\s*\$?([^=]+)=(C |D|E \d+ )")
_LENGTH = re.compile(rb" ?(\d+) ")


@dataclass
class SpssHeader:
    weight: str = ""
    sets: list[MultiSet] = field(default_factory=list)


def read_spss_header(path: Path, encoding: str | None) -> SpssHeader:
    """A dictionary that cannot be followed declares nothing; reading the data will say why."""
    found = SpssHeader()
    with path.open("rb") as file, suppress(struct.error, ValueError, LookupError):
        start = file.read(_HEADER_BYTES)
        order = "<" if start[_LAYOUT_AT] else ">"
        slots, extensions = _records(file, order)
        codec = encoding or "cp1252"
        pairs = extensions.get(_LONG_NAMES, b"").decode(codec, "replace").split("\t")
        long = {short.lower(): name for short, _, name in (pair.partition("=") for pair in pairs)}
        if (slot := struct.unpack_from(f"{order}i", start, _WEIGHT_AT)[0]) > 0:
            short = slots[slot - 1].decode(codec, "replace").strip()
            found.weight = long.get(short.lower(), short)
        for kind in (_SETS, _NEWER_SETS):
            found.sets += _sets(extensions.get(kind, b""), codec, long)
    return found


def _records(file: BinaryIO, order: str) -> tuple[list[bytes], dict[int, bytes]]:
    """The short name in each slot of a case, and the extension records by their kind."""

    def numbers(count: int) -> tuple[int, ...]:
        return struct.unpack(f"{order}{count}i", file.read(4 * count))

    def skip(size: int, multiple: int = 1) -> None:
        if size < 0:
            raise ValueError(size)
        file.seek(size + -size % multiple, 1)

    slots, extensions = [], {}
    while True:
        (kind,) = numbers(1)
        if kind == _VARIABLE:
            _, has_label, missing_values, _, _ = numbers(5)
            slots.append(file.read(8))
            skip(numbers(1)[0] if has_label else 0, 4)
            skip(8 * abs(missing_values))
        elif kind == _VALUE_LABELS:
            for _ in range(numbers(1)[0]):
                length = file.read(9)[8]  # after the value; with it, padded to eight bytes
                skip(length + -(length + 1) % 8)
        elif kind in (_LABELLED, _DOCUMENT):
            skip(numbers(1)[0] * (4 if kind == _LABELLED else 80))
        elif kind == _EXTENSION:
            subtype, size, count = numbers(3)
            if subtype in (_SETS, _LONG_NAMES, _NEWER_SETS) and size == 1:
                extensions[subtype] = file.read(count)
            else:
                skip(size * count)
        else:
            return slots, extensions


def _sets(record: bytes, codec: str, long: dict[str, str]) -> Iterator[MultiSet]:
    """Each is a line such as `$modes=D1 Y 5 Modes a1 a2`, whose texts follow their lengths."""
    at = 0

    def counted_text() -> str:
        nonlocal at
        if not (length := _LENGTH.match(record, at)):
            raise ValueError(at)
        at = length.end() + int(length[1])
        return record[length.end() : at].decode(codec, "replace").strip()

    while start := _SET_START.match(record, at):
        at = start.end()
        counted = None if start[2] == b"C " else counted_text()
        label, line = counted_text(), record[at:].partition(b"\n")[0]
        at += len(line)
        members = [long.get(name.lower(), name) for name in line.decode(codec, "replace").split()]
        yield MultiSet(start[1].decode(codec, "replace"), label, tuple(members), counted)
