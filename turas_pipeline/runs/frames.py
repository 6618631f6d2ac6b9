"""A table of respondents as a data frame, and back."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.files import read_data
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.table import Table, Variable

FRAME = Path("the data frame")  # stands for the file's name in messages
_LONGEST_EXACT = 15  # digits that a float holds; a longer code stays text


def frame_of(table: Table) -> pd.DataFrame:
    """The file's labels and sets go along in `attrs`. Its declared missing values become blanks."""
    frame = pd.DataFrame({name: _cells(variable) for name, variable in table.variables.items()})
    frame.attrs = {
        "labels": {name: v.label for name, v in table.variables.items() if v.label},
        "value_labels": {
            name: {c: label for c, label in v.value_labels.items() if c not in v.missing_labels}
            for name, v in table.variables.items()
            if v.value_labels
        },
        "sets": dict(table.header.sets),
    }
    return frame


def table_of(frame: pd.DataFrame, settings: ReadOptions) -> Table:
    """Through a Parquet file, so that a frame's cells are read by the same rules as a file's."""
    plain = frame.rename(columns=str).reset_index(drop=True)
    if twice := list(plain.columns[plain.columns.duplicated()]):
        problem = f"More than one column is called {twice[0]!r}."
        raise InputError(Fault(FRAME.name, "", problem, "Rename or drop one."))
    plain.attrs = {}
    for name in plain.columns[plain.dtypes == np.dtype(object)]:  # Parquet takes no mixed column
        plain[name] = plain[name].map(_text, na_action="ignore").astype("str")
    with TemporaryDirectory() as folder:
        plain.to_parquet(path := Path(folder, "frame.parquet"), index=False)
        table = read_data(path, settings)
    labels, value_labels = (frame.attrs.get(key, {}) for key in ("labels", "value_labels"))
    variables = {
        name: replace(v, label=labels.get(name, ""), value_labels=value_labels.get(name, {}))
        for name, v in table.variables.items()
    }
    sets = {
        name: found
        for name, found in frame.attrs.get("sets", {}).items()
        if set(found.members) <= variables.keys()
    }
    header = replace(table.header, sets=sets)
    detected = {"Format": "Data frame"}
    return replace(table, path=FRAME, header=header, variables=variables, detected=detected)


def _cells(variable: Variable) -> Any:
    kept = ~variable.missing
    is_exact = np.abs(variable.values[kept]) < 10.0**_LONGEST_EXACT  # False for a word
    if is_exact.all() and not variable.is_text:
        return variable.spread(np.where(kept, variable.values, np.nan), np.nan)
    texts = np.array(variable.answers, dtype=object)
    texts[variable.missing] = None
    return pd.array(variable.spread(texts, None), dtype="str")


def _text(cell: Any) -> str:
    """A list is one multi-mention cell."""
    return ";".join(map(str, cell)) if isinstance(cell, list | tuple) else str(cell)
