"""A study as its config, structure and crosstab files describe it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from turas_pipeline.config.faults import Fault, Notice
from turas_pipeline.config.settings import CiMethod, Settings
from turas_stats._types import Statistic


@dataclass(frozen=True)
class Origin:
    """Where a row or a setting was typed: `cells` maps a field's name to a cell such as C7."""

    file: str = ""
    sheet: str = ""
    row: int = 0
    cells: Mapping[str, str] = field(default_factory=dict)
    numeric: frozenset[str] = frozenset()  # fields that Excel stored as a number, not as text

    def fault(self, name: str, problem: str, remedy: str) -> Fault:
        cell = self.cells.get(name)
        place = f"{self.sheet}!{cell}" if cell else f"{self.sheet} row {self.row}"
        return Fault(self.file, place if cell or self.row else self.sheet, problem, remedy)


class Row(BaseModel):
    """A row of a table sheet. Its origin is no part of its dump, so moving it changes nothing."""

    model_config = ConfigDict(frozen=True)

    origin: Origin = Field(default_factory=Origin, exclude=True, repr=False)


class QuestionRow(Row):
    """Code cells stay as typed: only the data can tell `18-24` the answer from the range."""

    question_id: str
    statistic_type: Statistic
    description: str = ""
    categories: str = ""
    exclude_codes: str = ""
    promoter_codes: str = ""  # 9,10 for an NPS row that leaves it blank
    detractor_codes: str = ""  # 0,1,2,3,4,5,6 likewise
    run_moe: bool = False
    run_bootstrap: bool = False
    run_credible: bool = False
    use_wilson: bool = False
    ci_method: CiMethod | None = None
    prior_mean: float | None = None
    prior_sd: float | None = None
    prior_n: float | None = None
    prior_source: Literal["typed", "previous_wave"] = "typed"
    filter_variable: str = ""
    filter_values: str = ""
    base_filter: str = ""
    multi_separator: str = ""
    adjust_for: str = ""
    regression_check: Literal["drop", "rise"] | None = None
    notes: str = ""


class BannerRow(Row):
    variable: str = ""  # may be blank when `filter` is given
    group_label: str = ""
    codes: str = ""
    label: str = ""
    filter: str = ""
    multi_separator: str = ""
    by_net: bool = False  # BannerBoxCategory: a column for each net, not for each answer


class Margin(Row):
    variable: str  # a nested quota lists several, with commas
    category_label: str
    category_code: str = ""
    target_prop: float


class WaveRow(Row):
    wave: str
    data_file: Path
    weight_variable: str | None = None


class Rename(Row):
    wave: str
    variable: str
    name_in_wave: str


@dataclass(frozen=True)
class Option:
    """One answer of a structure file. `column` is its QuestionCode, such as Q5 or Q5_2."""

    column: str
    text: str
    display: str = ""
    order: float | None = None
    shown: bool = True
    net: str = ""
    excluded_from_index: bool = False
    score: float | None = None


@dataclass(frozen=True)
class QuestionInfo:
    """What the structure and crosstab files know of one question."""

    code: str
    text: str = ""
    variable_type: str = ""  # lower case: single_response, multi_mention, rating, nps, ...
    columns: int = 1
    options: tuple[Option, ...] = ()
    base_filter: str = ""  # the crosstab config's BaseFilter; applies beside a row's own filters


@dataclass(frozen=True)
class FilePaths:
    """Absolute paths. `data_file` may hold {wave}, and is None when a Waves sheet names files."""

    config_file: Path
    output_file: Path
    data_file: Path | None = None
    html_output_file: Path | None = None
    survey_structure_file: Path | None = None
    crosstab_config_file: Path | None = None


@dataclass(frozen=True)
class Study:
    """`origins` maps the name of a setting or a file path to where it was typed.

    `inputs` holds the config's sheets as typed, header first, for the Inputs sheet.
    """

    paths: FilePaths
    settings: Settings
    rows: tuple[QuestionRow, ...]
    weight_variable: str | None = None
    banner: tuple[BannerRow, ...] = ()
    margins: tuple[Margin, ...] = ()
    waves: tuple[WaveRow, ...] = ()
    renames: tuple[Rename, ...] = ()
    structure: Mapping[str, QuestionInfo] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    origins: Mapping[str, Origin] = field(default_factory=dict)
    inputs: Mapping[str, list[list[Any]]] = field(default_factory=dict)

    @cached_property
    def questions(self) -> dict[str, tuple[QuestionRow, ...]]:
        """The rows of each Question_ID, in the order that the ids first appear."""
        grouped: dict[str, tuple[QuestionRow, ...]] = {}
        for row in self.rows:
            grouped[row.question_id] = (*grouped.get(row.question_id, ()), row)
        return grouped

    def info(self, name: str) -> QuestionInfo | None:
        """The structure's entry for a variable, whatever its case and padding."""
        return self.structure.get(name) or self._folded_structure.get(name.strip().casefold())

    def fault(self, name: str, problem: str, remedy: str) -> Fault:
        """A fault in a setting or a file path, placed at its cell when it has one."""
        origin = self.origins.get(name, Origin(self.paths.config_file.name))
        return origin.fault(name, problem, remedy)

    @cached_property
    def _folded_structure(self) -> dict[str, QuestionInfo]:
        return {code.strip().casefold(): info for code, info in self.structure.items()}
