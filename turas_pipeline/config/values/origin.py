"""Where a value was typed, so that a fault can name its cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pydantic import BaseModel, ConfigDict, Field

from turas_pipeline.errors import Fault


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
