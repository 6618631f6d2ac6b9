"""Cells to variables. All interpretation is done on a column's distinct answers."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from turas_pipeline.readers.numerals import POINT, DecimalStyle, matches, read_numbers
from turas_pipeline.readers.spelling import CODE_LIST, ERROR_WORDS, NULL_WORDS, number_text
from turas_pipeline.readers.table import Codes, Variable
from turas_stats._types import Bools, Floats

PADDING = " \t\r\n\x00\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
_TRIMMING = pc.TrimOptions(PADDING)
_BLANKS = pa.array(["", *ERROR_WORDS])
_NULLS = pa.array(sorted(NULL_WORDS))


def cell_text(cell: Any) -> str:
    match cell:
        case str():
            return cell
        case bool():
            return "TRUE" if cell else "FALSE"
        case float():
            return "" if cell != cell else number_text(cell)
        case dt.datetime() if cell.time() == dt.time():
            return str(cell.date())
    return "" if cell is None else str(cell)


class ColumnBuilder:
    """Collects one column block by block, as small integers."""

    def __init__(self) -> None:
        self._blocks: list[tuple[pa.Array, Codes]] = []
        self._stored_numbers: set[str] = set()  # a number cell has no decimal style
        self._dates: set[str] = set()

    def add_encoded(self, texts: pa.Array, indices: Codes) -> None:
        self._blocks.append((texts, indices.astype(_smallest(len(texts)))))

    def add_cells(self, cells: Sequence[Any]) -> None:
        index = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
        texts = [cell_text(cell) for cell in index]
        for cell, text in zip(index, texts, strict=True):
            if isinstance(cell, dt.date):
                self._dates.add(text)
            elif isinstance(cell, float) and "." in text:
                self._stored_numbers.add(text)
        indices = np.fromiter(map(index.__getitem__, cells), np.int32, len(cells))
        self.add_encoded(pa.array(texts, pa.string()), indices)

    def finish(self, name: str, rows: int, style: DecimalStyle) -> Variable:
        """The variable of the first `rows` cells."""
        blocks, self._blocks = _first_cells(self._blocks, rows), []
        joined = pa.concat_arrays([texts for texts, _ in blocks])
        unified = pc.utf8_trim(joined, options=_TRIMMING).dictionary_encode()
        texts, answer_of = unified.dictionary, unified.indices.to_numpy()
        by_block = [np.bincount(indices, minlength=len(own)) for own, indices in blocks]
        counts = np.bincount(answer_of, np.concatenate(by_block), len(texts)).astype(np.intp)

        kept = ~_among(texts, _BLANKS) & (counts > 0)
        texts = texts.take(np.flatnonzero(kept))
        values, doubtful = self._values(texts, style)
        if (words := np.isnan(values)).any():
            words[words] = _nulls_among_codes(texts.filter(words))
            kept[kept], texts, values = ~words, texts.filter(~words), values[~words]

        lookup = np.where(kept, kept.cumsum() - 1, -1).astype(_smallest(len(kept)))[answer_of]
        starts = accumulate((len(own) for own, _ in blocks), initial=0)
        codes = np.concatenate(
            [lookup[at:].take(indices) for at, (_, indices) in zip(starts, blocks, strict=False)]
        )
        is_date = bool(self._dates) and self._dates.issuperset(texts.to_pylist())
        return Variable(
            name,
            codes,
            texts,
            values,
            counts[kept],
            np.zeros(len(values), dtype=bool),
            is_date=is_date,
            doubtful=doubtful,
            decimal_mark=style.mark or "",
        )

    def _values(self, texts: pa.Array, style: DecimalStyle) -> tuple[Floats, str]:
        if not self._stored_numbers:
            return read_numbers(texts, style)
        values = np.full(len(texts), np.nan)
        stored = _among(texts, pa.array(self._stored_numbers, pa.string()))
        values[stored], _ = read_numbers(texts.filter(stored), POINT)
        values[~stored], doubtful = read_numbers(texts.filter(~stored), style)
        return values, doubtful


def _first_cells(blocks: list[tuple[pa.Array, Codes]], rows: int) -> list[tuple[pa.Array, Codes]]:
    found = []
    for texts, indices in blocks:
        found.append((texts, indices[: max(rows, 0)]))
        rows -= len(indices)
    return found or [(_BLANKS, np.zeros(0, np.int8))]


def without(variable: Variable, blank: Bools) -> Variable:
    """The variable with these answers turned into blanks."""
    if not blank.any():
        return variable
    kept = ~blank
    renumbered = np.where(kept, kept.cumsum() - 1, -1).astype(variable.codes.dtype)
    return replace(
        variable,
        codes=variable.spread(renumbered, -1),
        texts=variable.texts.filter(kept),
        values=variable.values[kept],
        counts=variable.counts[kept],
        missing=variable.missing[kept],
    )


def _nulls_among_codes(words: pa.Array) -> Bools:
    """NA and the like are blanks unless the column has other text than lists of codes."""
    nulls = _among(pc.utf8_lower(words), _NULLS)
    if nulls.any() and not (nulls | matches(words, f"^{CODE_LIST.pattern}$")).all():
        nulls[:] = False
    return nulls


def _among(texts: pa.Array, others: pa.Array) -> Bools:
    return np.asarray(pc.is_in(texts, others).to_numpy(zero_copy_only=False))


def _smallest(count: int) -> type[np.signedinteger[Any]]:
    return np.int8 if count < 2**7 else np.int16 if count < 2**15 else np.int32
