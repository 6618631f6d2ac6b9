"""What each derived variable is made from. This needs no data."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from turas_pipeline.config.study import DerivedRow, Study
from turas_pipeline.config.syntax.filter_syntax import FilterSyntaxError, parse_filter
from turas_pipeline.config.syntax.filter_tree import variables_of
from turas_pipeline.config.syntax.formula_syntax import formula_variables, parse_formula
from turas_pipeline.config.values.origin import Origin
from turas_pipeline.readers.spelling import fold


class Ingredient(NamedTuple):
    """A variable that a row of Derived_Variables names, and the cell that names it."""

    name: str
    origin: Origin
    cell: str


class Definitions:
    """A study's derived variables, whatever the case and padding of their names."""

    def __init__(self, study: Study) -> None:
        self._rows: dict[str, list[DerivedRow]] = {}
        for row in study.derived:
            self._rows.setdefault(fold(row.variable), []).append(row)
        self._ingredients = {
            key: [each for row in rows for each in _ingredients(row)]
            for key, rows in self._rows.items()
        }

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._rows

    @property
    def typed(self) -> list[str]:
        """Those of the sheet. A structure file's composites matter only where they are used."""
        return [rows[0].variable for rows in self._rows.values() if not rows[0].composite]

    def rows(self, name: str) -> list[DerivedRow]:
        return self._rows.get(fold(name), [])

    def ingredients(self, name: str) -> list[Ingredient]:
        return self._ingredients.get(fold(name), [])

    def needed_for(self, names: Iterable[str]) -> list[str]:
        """The derived variables among and behind these, each after those that it is made from."""
        ordered, seen = [], set()
        waiting = [(name, False) for name in reversed(list(names))]
        while waiting:
            name, is_ready = waiting.pop()
            if is_ready:
                ordered.append(self.rows(name)[0].variable)
            elif name in self and fold(name) not in seen:
                seen.add(fold(name))
                waiting += [(name, True), *((each.name, False) for each in self.ingredients(name))]
        return ordered

    def circle(self, name: str) -> list[Ingredient]:
        """The shortest chain of ingredients that leads from a variable back to it, if any."""
        chains, seen = deque([each] for each in self.ingredients(name)), set()
        while chains:
            chain = chains.popleft()
            if (last := fold(chain[-1].name)) == fold(name):
                return chain
            if last not in seen:
                seen.add(last)
                chains += ([*chain, each] for each in self.ingredients(last))
        return []

    def with_sources(self, names: Iterable[str]) -> list[str]:
        """What to read from the data file, for these variables and all typed derived ones."""
        names = [*names, *self.typed]
        behind = [each.name for name in self.needed_for(names) for each in self.ingredients(name)]
        return list(dict.fromkeys([*names, *behind]))


def _ingredients(row: DerivedRow) -> Iterator[Ingredient]:
    with suppress(FilterSyntaxError):  # reported when the variable is made
        for name in variables_of(parse_filter(row.when)) if row.when else ():
            yield Ingredient(name, row.origin, "when")
        for name in formula_variables(parse_formula(row.formula)) if row.formula else ():
            yield Ingredient(name, row.origin, "formula")
