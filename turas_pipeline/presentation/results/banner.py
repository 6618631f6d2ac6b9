"""The banner: its columns in their groups, with their letters."""

from dataclasses import dataclass
from itertools import groupby

import pandas as pd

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
    """A nested group stands under the heading `outer`, where `inner` is name enough."""

    number: int
    name: str
    columns: list[ShownColumn]
    outer: str = ""
    inner: str = ""


class ShownBanner:
    def __init__(self, weights: pd.DataFrame) -> None:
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
            inner = named["inner"] if named["outer"] else first.group
            self.groups.append(
                ShownGroup(first.group_number, first.group, run, named["outer"], inner)
            )
        self.is_nested = any(group.outer for group in self.groups)


def on_total(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["banner_group"] == TOTAL[0]) & (table["banner_column"] == TOTAL[1])]
