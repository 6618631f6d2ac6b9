"""The limits that the default methods are held to, at every base from 30."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_SIMULATION_ERROR = 2  # standard errors, of a rate that lies on its bound
_TESTS = (
    "method in ['Default column test', 'Overall test', 'Trend test', 'Check: two_sample',"
    " 'Column test, Kish', 'Median test']"
)


@dataclass(frozen=True)
class Bound:
    """False alarms are held below `limit`, and coverage above it. `where` picks the scenarios."""

    name: str
    measure: str
    limit: float
    where: str

    @property
    def is_ceiling(self) -> bool:
        return self.measure == "false alarms"

    def scenarios(self, results: pd.DataFrame) -> pd.DataFrame:
        """Worst first. `past` marks a rate past the limit, and `clearly` one beyond chance."""
        rows = results[results.measure == self.measure].query(self.where)
        excess = (rows.rate - self.limit) * (1 if self.is_ceiling else -1)
        error = np.sqrt(self.limit * (1 - self.limit) / rows.surveys)
        marked = rows.assign(past=excess > 0, clearly=excess > _SIMULATION_ERROR * error)
        return marked.sort_values("rate", ascending=not self.is_ceiling, kind="stable")


BOUNDS = (
    Bound(
        "Tests of a share or an NPS",
        "false alarms",
        0.065,
        f"{_TESTS} and statistic in ['proportion', 'nps']",
    ),
    Bound("Tests of a rating's mean", "false alarms", 0.08, f"{_TESTS} and statistic == 'mean'"),
    Bound("Tests of a median", "false alarms", 0.065, f"{_TESTS} and statistic == 'median'"),
    Bound(
        "t and Wilson intervals in clusters",
        "coverage",
        0.92,
        "method in ['Wilson', 'Student t'] and sample in ['Clustered', 'Few of many clusters']",
    ),
    Bound(
        "Intervals on a difference that is truly 0",
        "coverage",
        0.92,
        "method == 'Default difference'",
    ),
    Bound(
        "Intervals on a real difference of related estimates",
        "coverage",
        0.92,
        "method == 'Default difference, real gap'",
    ),
)
