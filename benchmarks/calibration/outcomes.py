"""Hits and misses, counted by method and scenario, and held against their bands."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from benchmarks.calibration.populations import Population
from turas_stats._types import Floats

BANDED_BASE = 1000
BANDS = {"coverage": (0.94, 0.96), "false alarms": (0.04, 0.06), "power": (0.77, 0.83)}
DEFAULTS = {
    "Normal", "Wilson", "Student t", "Percentile bootstrap", "Credible", "Default difference",
    "Default column test", "Overall test", "Trend test", "Check: two_sample", "Plan: two_sample",
}  # fmt: skip
# These two claim their level only for shares of 10% or more.
NEED_A_COMMON_ANSWER = ("Normal", "Percentile bootstrap")
BANDED_SAMPLES = ("Independent", "Overlapping", "Clustered")


@dataclass(frozen=True)
class Scenario:
    sample: str
    population: Population
    base: int
    deff: float


class Tally:
    def __init__(self) -> None:
        self._counts: dict[tuple[Scenario, str, str], list[int]] = defaultdict(lambda: [0, 0])

    def add(self, scenario: Scenario, measure: str, method: str, hits: ArrayLike) -> None:
        counts = self._counts[scenario, measure, method]
        counts[0] += int(np.sum(hits))
        counts[1] += np.size(hits)

    def cover(
        self, scenario: Scenario, method: str, low: Floats, high: Floats, truth: float
    ) -> None:
        """An interval that is left blank counts as a miss. A limit on the truth holds it."""
        slack = 1e-6 * scenario.population.points
        self.add(scenario, "coverage", method, (low <= truth + slack) & (truth - slack <= high))

    def alarm(self, scenario: Scenario, method: str, p_values: ArrayLike) -> None:
        """A pair that is not tested raises no alarm."""
        self.add(scenario, "false alarms", method, np.less(p_values, 0.05))

    def table(self) -> pd.DataFrame:
        """`banded` marks the rows that have a band to meet, and `missed` those outside it."""
        rows = []
        for (scenario, measure, method), (hits, surveys) in self._counts.items():
            if not surveys:
                continue
            population, (low, high) = scenario.population, BANDS.get(measure, (0, 1))
            rare = population.statistic == "proportion" and population.truth < 0.1
            banded = (
                method in DEFAULTS
                and scenario.sample in BANDED_SAMPLES
                and scenario.base == BANDED_BASE
                and not (rare and method in NEED_A_COMMON_ANSWER)
            )
            rows.append(
                {
                    "measure": measure,
                    "method": method,
                    "statistic": population.statistic,
                    **vars(scenario),
                    "population": population.name,
                    "surveys": surveys,
                    "rate": hits / surveys,
                    "banded": banded,
                    "missed": banded and not low <= hits / surveys <= high,
                }
            )
        return pd.DataFrame(rows)
