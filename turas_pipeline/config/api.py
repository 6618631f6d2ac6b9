"""The config as three data frames that a script can inspect, edit and validate."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from turas_pipeline.config.loader import (
    PathLike,
    read_config_book,
    read_study,
    sound_study,
    study_in,
)
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.sheets.as_typed import sheets_as_typed
from turas_pipeline.config.sheets.grids import ConfigBook, grid_of
from turas_pipeline.config.sheets.layout import ALL_SETTINGS
from turas_pipeline.config.sheets.paths import absolute
from turas_pipeline.config.study import Study
from turas_pipeline.config.values.cells import PATH, CellError, name_key
from turas_pipeline.config.values.entries import spellings
from turas_pipeline.errors import Fault

_FRAMES = (layout.FILE_PATHS, layout.STUDY_SETTINGS, layout.QUESTIONS)


class _ByKey:
    def __getitem__(self, key: str) -> Any:
        if key not in vars(self):
            raise KeyError(key)
        return vars(self)[key]

    def __contains__(self, key: str) -> bool:
        return key in vars(self)


class SettingsFrame(pd.DataFrame):
    """Names and values, where `frame.output_file` or `frame["output_file"]` gives one value.

    A path that is asked for by its name is absolute, so it holds in any working directory.
    The frame's own cells stay as they were typed.
    """

    def _rows_of(self, key: object) -> list[int]:
        known = spellings(ALL_SETTINGS)
        name = known.get(name_key(key)) if isinstance(key, str) else None
        titles = self.iloc[:, 0] if name else ()
        return [row for row, title in enumerate(titles) if known.get(name_key(title)) == name]

    def __getitem__(self, key: Any) -> Any:
        if not (rows := self._rows_of(key)):
            return super().__getitem__(key)
        value = self.iloc[rows[0], 1]
        is_path = ALL_SETTINGS[spellings(ALL_SETTINGS)[name_key(key)]].kind is PATH
        if is_path and value and isinstance(value, str) and "folder" in self.attrs:
            with suppress(CellError):  # `validate_config` reports it
                return str(absolute(self.attrs["folder"], PATH.read(value)))
        return value

    def __setitem__(self, key: Any, value: Any) -> None:
        if rows := self._rows_of(key):
            self.iloc[rows, 1] = value
        elif isinstance(key, str) and name_key(key) in spellings(ALL_SETTINGS):
            self.loc[max(self.index, default=-1) + 1] = [key, value]
        else:
            super().__setitem__(key, value)

    def __getattr__(self, name: str) -> Any:
        is_setting = not name.startswith("_") and self._rows_of(name)
        return self[name] if is_setting else super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and name_key(name) in spellings(ALL_SETTINGS):
            self[name] = value
        else:
            super().__setattr__(name, value)


@dataclass(eq=False)
class ConfidenceConfig(_ByKey):
    """Edits to the frames count in `validate_config` and `run_confidence_analysis`."""

    file_paths: pd.DataFrame
    study_settings: pd.DataFrame
    question_analysis: pd.DataFrame
    path: Path
    _book: ConfigBook = field(repr=False)

    def __setitem__(self, key: str, frame: pd.DataFrame) -> None:
        if key not in self:
            raise KeyError(key)
        setattr(self, key, frame)


@dataclass(frozen=True)
class Validation(_ByKey):
    """`messages` are the faults. `warnings` do not make a config invalid."""

    valid: bool
    messages: list[str]
    warnings: list[str]


AnyConfig = ConfidenceConfig | Mapping[str, Any] | PathLike


def load_confidence_config(config_path: PathLike) -> ConfidenceConfig:
    """Read a config as it was typed, so that a script can inspect and edit it.

    Parameters
    ----------
    config_path : str or Path
        The config workbook.

    Returns
    -------
    ConfidenceConfig
        Its sheets as the data frames `file_paths`, `study_settings` and `question_analysis`.

    Raises
    ------
    InputError
        Only if the workbook cannot be read. `validate_config` finds the faults in its cells.
    """
    book = read_config_book(config_path)
    paths, settings, questions = (_frame(book, sheet) for sheet in _FRAMES)
    return ConfidenceConfig(paths, settings, questions, book.path, book)


def validate_config(config: AnyConfig) -> Validation:
    """Checks a loaded config, a config's path, or a mapping of sheets' names to tables."""
    study, faults = _read(config)
    warnings = [f"{n.message} {n.recommendation}" for n in study.notices] if study else []
    return Validation(not faults, [str(fault) for fault in faults], warnings)


def study_of(
    config: AnyConfig, data_file: PathLike | None = None, output_file: PathLike | None = None
) -> Study:
    """The study of anything that `validate_config` takes. Raises InputError with every fault."""
    return sound_study(*_read(config, data_file, output_file))


def _read(
    config: AnyConfig, data_file: PathLike | None = None, output_file: PathLike | None = None
) -> tuple[Study | None, list[Fault]]:
    if isinstance(config, ConfidenceConfig):
        book = config._book
        tables = {sheet: config[sheet.name.lower()] for sheet in _FRAMES}
        # A sheet that was left alone keeps its own cell addresses.
        edited = {s: table for s, table in tables.items() if not _frame(book, s).equals(table)}
    elif isinstance(config, Mapping):
        known = {name_key(sheet.name): sheet for sheet in layout.SHEETS}
        others = tuple(key for key in config if name_key(key) not in known)
        book = ConfigBook(Path.cwd() / "config", {}, others)
        edited = {known[name_key(key)]: config[key] for key in config if key not in others}
    else:
        return read_study(config, data_file, output_file)
    grids = {
        sheet.name: grid_of(book.path.name, sheet.name, _cells(sheet, table))
        for sheet, table in edited.items()
    }
    return study_in(replace(book, grids={**book.grids, **grids}), data_file, output_file)


def _frame(book: ConfigBook, sheet: layout.Sheet) -> pd.DataFrame:
    blank = [[]] if sheet.is_table else [["Setting", "Value"]]
    header, *rows = sheets_as_typed(book).get(sheet.name) or blank
    cells = [[None if cell == "" else cell for cell in row] for row in rows]
    if sheet.is_table:
        return pd.DataFrame(cells, columns=header, dtype=object)
    settings = SettingsFrame(cells, columns=header, dtype=object)
    settings.attrs["folder"] = book.path.parent
    return settings


def _cells(sheet: layout.Sheet, table: Any) -> list[list[Any]]:
    if isinstance(table, Mapping) and not sheet.is_table and "Value" not in table:
        table = {"Setting": list(table), "Value": list(table.values())}
    frame = pd.DataFrame(table, dtype=object)
    return [list(frame.columns), *([_cell(cell) for cell in row] for row in frame.to_numpy())]


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple | range):
        return ",".join(map(str, value))
    if pd.isna(value):
        return ""
    return value.item() if hasattr(value, "item") else value
