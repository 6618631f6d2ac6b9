"""The separator and the header of a text file."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.rows.headers import (
    HEAD_ROWS,
    HeaderLayout,
    TextRows,
    find_layout,
    known_names,
)

SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe"}
_BY_NAME = {name: sign for sign, name in SEPARATORS.items()} | {"\\t": "\t", "space": " "}


class Dialect(NamedTuple):
    separator: str
    head: TextRows
    layout: HeaderLayout


def records(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def no_header(path: Path, header_row: int | None) -> InputError:
    if header_row:
        problem, remedy = f"Row {header_row} holds no names.", "Correct Data_Header_Row."
    else:
        problem, remedy = "The file is empty.", "Export the data again."
    return InputError(Fault(path.name, "", problem, remedy))


def find_dialect(
    path: Path, lines: list[str], settings: ReadOptions, expected: Collection[str]
) -> Dialect:
    """The separator under which the header names the study's variables and fits the rows."""
    signs = list(SEPARATORS)
    if declared := re.match(r'"?sep=(.)"?\W*$', lines[0] if lines else "", re.IGNORECASE):
        signs, lines = [declared[1]], ["\n", *lines[1:]]
    if given := settings.data_delimiter:
        signs = [_BY_NAME.get(given.lower(), given)]
    if len(signs[0]) != 1 or signs[0] in '"\r\n' or not signs[0].isascii():
        problem = f"{signs[0]!r} cannot separate columns."
        raise InputError(Fault(path.name, "", problem, "Set Data_Delimiter to , ; | or tab."))

    found = []
    for sign in [sign for sign in signs if any(sign in line for line in lines)] or signs[:1]:
        head = _head(lines, sign, HEAD_ROWS + (settings.data_header_row or 0))
        if layout := find_layout(head, settings.data_header_row, expected):
            found.append(Dialect(sign, head, layout))
    if not found:
        raise no_header(path, settings.data_header_row)
    fits = sorted(((_fit(one, expected), one) for one in found), key=lambda pair: pair[0])
    if len(fits) > 1 and fits[-1][0] == fits[-2][0] and len(fits[-1][1].layout.header.names) > 1:
        first, second = (SEPARATORS[one.separator] for _, one in fits[-2:])
        problem = f"A {first} and a {second} fit equally well as the separator of its columns."
        raise InputError(Fault(path.name, "", problem, "Set Data_Delimiter."))
    return fits[-1][1]


def _head(lines: list[str], sign: str, count: int) -> TextRows:
    head = []
    try:
        for row in islice(records(lines, sign), count):
            head.append([*map(str.strip, row)])
    except csv.Error:
        pass  # a runaway quote, which reading the rows reports
    return head


def _fit(dialect: Dialect, expected: Collection[str]) -> tuple[int, bool, bool, int]:
    layout = dialect.layout
    width = len(layout.header.names)
    rows = [row for row in dialect.head[layout.first_row :] if any(row)]
    regular = 2 * sum(len(row) == width for row in rows) >= len(rows)
    return known_names(layout.header, expected), width > 1, regular, width
