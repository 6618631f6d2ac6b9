"""CSV and TSV files.

The file is read in blocks. Arrow parses a block whose every line is a full row; any other block
goes through the csv module, which can say what is odd about a row.
"""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.columns import PADDING
from turas_pipeline.readers.limits import MAX_RESPONDENTS, check_respondents
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.rows.collecting import GridBuilder, decimal_style
from turas_pipeline.readers.rows.footers import TAIL_ROWS, NumberedRow
from turas_pipeline.readers.rows.headers import HEAD_ROWS
from turas_pipeline.readers.table import Table
from turas_pipeline.readers.text.dialect import SEPARATORS, Dialect, find_dialect, records
from turas_pipeline.readers.text.encoding import Encoding, chunks, encoding_fault, find_encoding

BLOCK_CHARACTERS = 1 << 22
_LONGEST_LINE = 1 << 24
_MOST_FAULTS = 10


def read_delimited(
    path: Path,
    settings: ReadOptions,
    wanted: Collection[str] | None,
    expected: Collection[str],
    header_only: bool,
) -> Table:
    encoding = find_encoding(path, settings.data_encoding)
    try:
        with _open(path, encoding) as file:
            lines = _head_lines(path, file, 2 * HEAD_ROWS + (settings.data_header_row or 0))
        dialect = find_dialect(path, lines, settings, expected)
        grid = GridBuilder(path, dialect.head, dialect.layout, wanted)
        if not header_only:
            _check_length(path, dialect, lines)
            with _open(path, encoding) as file:
                _Body(grid, file, dialect.separator, lines).read()
    except UnicodeError:
        raise encoding_fault(path, f"The text is not valid {encoding.name}.") from None
    if encoding.guess:
        message = f"the text was read as {encoding.name}, which gives {encoding.guess!r}."
        grid.warn("Low", "Encoding", message, "If that is misspelt, set Data_Encoding.")
    sign = dialect.separator
    style = decimal_style(dialect.head, dialect.layout, settings.data_decimal, "." * (sign == ","))
    detected = {"Encoding": encoding.name, "Separator": SEPARATORS.get(sign, sign)}
    return grid.finish(style, {"Format": "TSV" if sign == "\t" else "CSV", **detected})


def _open(path: Path, encoding: Encoding) -> TextIO:
    file = path.open(encoding=encoding.codec, errors=encoding.errors)
    try:
        if file.read(1) != "\ufeff":
            file.seek(0)
    except UnicodeError:
        file.close()
        raise
    return file


def _head_lines(path: Path, file: TextIO, count: int) -> list[str]:
    lines = []
    for line in islice(iter(lambda: file.readline(_LONGEST_LINE), ""), count):
        if len(line) == _LONGEST_LINE:
            raise InputError(Fault(path.name, "", "It has no rows.", "Export the data as CSV."))
        lines.append(line)
    if re.match(r"\s*(<[!?]?(html|doctype|xml|table)|\[?\s*\{)", "".join(lines[:2]), re.IGNORECASE):
        problem = "This is a web page, XML or JSON, not a table."
        raise InputError(Fault(path.name, "", problem, "Save the data as CSV or xlsx."))
    return lines


def _check_length(path: Path, dialect: Dialect, lines: list[str]) -> None:
    """Refuse a file far past the limit from its count of lines, before any is parsed."""
    if path.stat().st_size < 2 * MAX_RESPONDENTS:
        return
    rows = list(islice(records(lines, dialect.separator), len(dialect.head)))
    if all(any(row) and "\n" not in "".join(row) for row in rows[dialect.layout.first_row :]):
        ends = 0
        for chunk in chunks(path):
            ends += chunk.count(b"\n")
            check_respondents(path, 0.99 * ends)


class _Body:
    def __init__(self, grid: GridBuilder, file: TextIO, separator: str, head: list[str]) -> None:
        self.grid, self.file, self.separator = grid, file, separator
        self.row = 0  # the last one read
        self.faults: list[Fault] = []
        sign, first = re.escape(separator), grid.layout.header.names
        start = f'[ "]*{sign}[ "]*'.join(
            re.escape(name.split("\n")[0].split('"')[0]) for name in first[:2]
        )
        # An empty row, or the header again.
        self.odd_row = re.compile(f'\n(?:[{sign}" \t\xa0\x1a\0]*\n|[\ufeff "]*{start})')

    def read(self) -> None:
        first = self.grid.layout.first_row
        self.row = sum(1 for _ in islice(records(self.file, self.separator), first))
        while len(self.faults) < _MOST_FAULTS and (block := self.file.read(BLOCK_CHARACTERS)):
            block += self.file.readline()
            if not self.add_plain(block):
                self.grid.add_rows(self.rows(block))
        if self.faults:
            raise InputError(*self.faults[:_MOST_FAULTS])

    def add_plain(self, block: str) -> bool:
        grid, lines = self.grid, block.rstrip("\n")
        quoted = '"' in lines
        if (
            grid.width < 2
            or self.odd_row.search(f"\n{lines}\n")
            or (quoted and f'{self.separator} "' in lines)
        ):
            return False
        count = lines.count("\n") + 1
        last = lines.rsplit("\n", TAIL_ROWS)[-TAIL_ROWS:]
        used = [str(at) for at in grid.columns] or ["0"]
        try:
            tail = list(records(last, self.separator, strict=True))
            table = arrow_csv.read_csv(
                pa.py_buffer(lines.encode()),
                arrow_csv.ReadOptions(
                    column_names=[str(at) for at in range(grid.width)],
                    block_size=BLOCK_CHARACTERS // 2 + (1 << 17),
                ),
                arrow_csv.ParseOptions(delimiter=self.separator, newlines_in_values=quoted),
                arrow_csv.ConvertOptions(
                    include_columns=used,
                    column_types=dict.fromkeys(used, pa.dictionary(pa.int32(), pa.string())),
                    check_utf8=False,
                ),
            )
        except (csv.Error, pa.ArrowInvalid):
            return False
        if table.num_rows != count:
            return False
        for column, cells in zip(grid.columns.values(), table.columns, strict=False):
            for part in cells.chunks:
                column.add_encoded(part.dictionary, part.indices.to_numpy())
        numbers = np.arange(self.row + 1, self.row + count + 1, dtype=np.int32)
        grid.count_rows(numbers, zip(numbers[-len(tail) :].tolist(), tail, strict=True))
        self.row += max(count, block.count("\n"))
        return True

    def rows(self, block: str) -> Iterator[NumberedRow]:
        """The block's rows; a quoted cell may run on into the lines after it."""
        width, source, taken = self.grid.width, io.StringIO(block), []

        def lines() -> Iterator[str]:
            for line in chain(source, self.file):
                taken.append(line)
                yield line

        reader = records(lines(), self.separator)
        while source.tell() < len(block) and len(self.faults) < _MOST_FAULTS:
            self.row += 1
            taken.clear()
            try:
                row = next(reader)
            except csv.Error:
                self.runaway_quote()
                return
            unclosed = '"' in taken[0] and not self.is_sound(taken, row)
            if unclosed and len(taken) > 1:
                self.runaway_quote()
            elif len(row) > width and any(text.strip() for text in row[width:]):
                self.fault(
                    f"The row has {len(row)} cells, but the header has {width}.",
                    "Put quotes around answers that hold the separator, or set Data_Delimiter "
                    "or Data_Header_Row.",
                )
            elif not self.is_cut_off(row, taken[-1], unclosed):
                yield self.row, row + [""] * (width - len(row))

    def is_sound(self, lines: list[str], row: list[str]) -> bool:
        """False when a stray quote has swallowed the end of the row, or the rows after it."""
        width = self.grid.width
        if len(lines) == 1:
            return not row[-1].endswith("\n") and (
                lines[0].endswith("\n") or lines[0].count('"') % 2 == 0
            )
        try:
            next(records(lines, self.separator, strict=True))
        except csv.Error:
            return False
        return width < 5 or any(line.count(self.separator) != width - 1 for line in lines)

    def is_cut_off(self, row: list[str], line: str, unclosed: bool) -> bool:
        is_short = len(row) < self.grid.width and bool("".join(row).strip(PADDING))
        ends_early = is_short and not line.endswith("\n") and not self.grid.short_rows
        if unclosed or (ends_early and (len(row) > 1 or " " not in row[0])):
            message = f"the last row, {self.row}, stops part-way and was left out."
            advice = "The file may have been cut short: check its length, or export it again."
            self.grid.warn("High", "Truncated_File", message, advice)
            return True
        if is_short:
            self.grid.short_rows.append(self.row)
        return False

    def runaway_quote(self) -> None:
        problem = "A double quote opens here and swallows the rows after it."
        self.fault(problem, "Remove or close the quote.")

    def fault(self, problem: str, remedy: str) -> None:
        self.faults.append(Fault(self.grid.path.name, f"row {self.row}", problem, remedy))
