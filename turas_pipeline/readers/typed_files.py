"""SPSS, Stata, SAS and Parquet files, whose columns have types."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.columns import ColumnBuilder, cell_text, without
from turas_pipeline.readers.limits import MAX_RESPONDENTS, check_respondents
from turas_pipeline.readers.numerals import POINT, DecimalStyle
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.spelling import NULL_WORDS
from turas_pipeline.readers.spss_header import SpssHeader, read_spss_header
from turas_pipeline.readers.table import Header, MultiSet, Table, Variable

_CELLS_AT_ONCE = 4_000_000  # pyreadstat makes a Python object of every cell
# pyreadstat's function for each kind, and the options that it takes.
_READERS = {
    "SPSS": ("read_sav", "user_missing", "encoding"),
    "SPSS portable": ("read_por",),
    "Stata": ("read_dta", "user_missing", "encoding"),
    "SAS": ("read_sas7bdat", "user_missing", "encoding"),
    "SAS transport": ("read_xport", "encoding"),
}


def read_parquet(
    path: Path, settings: ReadOptions, wanted: Collection[str] | None, **_: Any
) -> Table:
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(path) as file:
            rows, header = file.metadata.num_rows, Header(tuple(file.schema_arrow.names))
            check_respondents(path, rows)
            names = [header.names[at] for at in header.select(wanted)]
            variables = {
                name: _variable(name, file.read([name]).column(name), settings) for name in names
            }
    except (pa.ArrowException, UnicodeError) as error:
        raise _damaged(path, "Parquet", error) from None
    return Table(path, header, variables, _numbered(rows), {"Format": "Parquet"})


def read_labelled(
    path: Path, kind: str, settings: ReadOptions, wanted: Collection[str] | None, **_: Any
) -> Table:
    """Older files often hold Windows-1252 while saying nothing, or saying UTF-8."""
    import pyreadstat

    function, *takes = _READERS[kind]
    damage = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError)
    failure: Exception | None = None
    for encoding in [settings.data_encoding] if settings.data_encoding else [None, "WINDOWS-1252"]:
        offered = {"user_missing": True, "encoding": encoding}
        options = {name: offered[name] for name in takes}
        read = partial(getattr(pyreadstat, function), str(path), output_format="dict", **options)
        try:
            return _labelled_table(path, kind, read, settings, wanted)
        except damage as error:
            failure = failure or error
    raise _damaged(path, kind, failure)


def _labelled_table(
    path: Path,
    kind: str,
    read: Callable[..., Any],
    settings: ReadOptions,
    wanted: Collection[str] | None,
) -> Table:
    _, about = read(metadataonly=True)
    rows = about.number_rows or 0
    check_respondents(path, rows)
    encoding = settings.data_encoding or about.file_encoding
    declared = read_spss_header(path, encoding) if kind == "SPSS" else SpssHeader()
    header = Header(tuple(about.column_names), dict(_sets(about.column_names, declared.sets)))
    names = [header.names[at] for at in header.select(wanted)]
    if not rows:  # some writers leave the count out of the header
        names = names or list(header.names[:1])
    step = max(1, _CELLS_AT_ONCE // max(rows, 1))
    variables = {}
    for start in range(0, len(names), step):
        cells, meta = read(usecols=names[start : start + step], row_limit=MAX_RESPONDENTS + 1)
        for name in list(cells):
            rows = len(cells[name])
            check_respondents(path, rows)
            variables[name] = _labelled_variable(name, cells.pop(name), meta, settings)
    detected = {"Format": kind} | ({"Encoding": about.file_encoding} if about.file_encoding else {})
    return Table(path, header, variables, _numbered(rows), detected, weight=declared.weight)


def _sets(names: list[str], declared: list[MultiSet]) -> Iterator[tuple[str, MultiSet]]:
    """SPSS may list a set's members in another case than their columns."""
    columns = Header(tuple(names))
    for found in declared:
        if members := [names[at] for member in found.members for at in columns.positions(member)]:
            yield found.name, replace(found, members=tuple(members))


def _labelled_variable(name: str, cells: list[Any], meta: Any, settings: ReadOptions) -> Variable:
    is_text = meta.readstat_variable_types[name] == "string"
    column = ColumnBuilder()
    column.add_cells([cell if cell == cell else None for cell in cells])
    variable = column.finish(name, len(cells), _style(settings) if is_text else POINT)
    wording = meta.column_names_to_labels.get(name) or ""
    labels = {
        cell_text(code).strip(): label.strip()
        for code, label in meta.variable_value_labels.get(name, {}).items()
        if label
    }
    declared = partial(_is_declared, meta.missing_ranges.get(name, []), is_text)
    variable = replace(
        variable,
        label="" if wording.lower() in NULL_WORDS else wording,  # R writes NULL for none
        value_labels=labels,
        missing_labels=frozenset(filter(declared, labels)),
        is_text=is_text,
        measure=meta.variable_measure.get(name, "").removeprefix("unknown"),
        display_format=meta.original_variable_types.get(name) or "",
    )
    if variable.is_date or not (name in meta.missing_ranges or name in meta.missing_user_values):
        return variable
    return replace(variable, missing=np.array([*map(declared, variable.answers)], dtype=bool))


def _is_declared(ranges: list[Mapping[str, Any]], is_text: bool, answer: str) -> bool:
    if is_text:
        return any(answer == str(span["lo"]).strip() for span in ranges)
    if answer.isalpha() or answer == "_":  # Stata's and SAS's .a to .z
        return True
    return any(span["lo"] <= float(answer) <= span["hi"] for span in ranges)


def _variable(name: str, cells: pa.ChunkedArray, settings: ReadOptions) -> Variable:
    kind = cells.type.value_type if pa.types.is_dictionary(cells.type) else cells.type
    column = ColumnBuilder()
    is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    is_text = pa.types.is_string(kind) or pa.types.is_large_string(kind)
    for part in cells.chunks:
        if is_number or is_text:
            encoded = pc.dictionary_encode(part.cast(kind), null_encoding="encode")
            texts = encoded.dictionary.cast(pa.string()).fill_null("")
            column.add_encoded(texts, encoded.indices.to_numpy())
        else:
            column.add_cells([_plain(cell) for cell in part.to_pylist()])
    variable = column.finish(name, len(cells), POINT if is_number else _style(settings))
    if is_number:
        variable = without(variable, np.array(pc.equal(variable.texts, "nan"), dtype=bool))
    return replace(variable, is_text=is_text)


def _plain(cell: Any) -> Any:
    """A list becomes one multi-mention cell."""
    if isinstance(cell, list):
        return ";".join(map(cell_text, cell))
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return str(cell) if isinstance(cell, dict) else cell


def _style(settings: ReadOptions) -> DecimalStyle:
    return DecimalStyle(settings.data_decimal, firm=bool(settings.data_decimal))


def _numbered(rows: int) -> Any:
    return np.arange(1, rows + 1, dtype=np.int32)


def _damaged(path: Path, kind: str, error: Exception | None) -> InputError:
    remedy = "Export it again; if its text is in an unusual encoding, set Data_Encoding."
    return InputError(Fault(path.name, "", f"It cannot be read as {kind} ({error}).", remedy))
