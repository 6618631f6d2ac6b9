"""The banner: its columns in their groups, with their letters."""

from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.names import variable_heading

TOTAL = ("Total", "Total")


@dataclass(frozen=True)
class ShownColumn:
    """Column 0 is Total, which is also group 0 and has no letter."""

    number: int
    group_number: int
    group: str
    label: str
    letter: str


@dataclass(frozen=True)
class ShownGroup:
    """A nested group stands under the heading `outer`, where `inner` is name enough.

    A group that the results name by its variable is named here by that variable's wording.
    """

    number: int
    name: str
    columns: list[ShownColumn]
    outer: str = ""
    inner: str = ""


class ShownBanner:
    def __init__(self, report: WaveReport) -> None:
        weights = report.weights
        names = weights[["banner_group", "banner_column", "letter"]].to_numpy().tolist()
        others = dict.fromkeys(group for group, _, _ in names[1:])
        self.group_numbers = {group: number for number, group in enumerate(others, 1)}
        self.columns = [
            ShownColumn(number, self.group_numbers[group] if number else 0, group, label, letter)
            for number, (group, label, letter) in enumerate(names)
        ]
        runs = (list(run) for _, run in groupby(self.columns, lambda c: c.group_number))
        self.groups = []
        for run in runs:
            first, named = run[0], weights.iloc[run[0].number]
            outer = named["outer"]
            inner = named["inner"] if outer else first.group
            if inner == named["made_from"]:
                inner = variable_heading(report, inner)
            name = f"{outer}: {inner}" if outer else inner
            self.groups.append(ShownGroup(first.group_number, name, run, outer, inner))
        self.is_nested = any(group.outer for group in self.groups)

    def group_name(self, column: int) -> str:
        return self.groups[self.columns[column].group_number].name


def on_total(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["banner_group"] == TOTAL[0]) & (table["banner_column"] == TOTAL[1])]
