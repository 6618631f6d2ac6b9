"""What a test of two estimates found, and how that is written into a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.cells.estimates import without_rounding
from turas_pipeline.config.settings import Settings
from turas_pipeline.statistics import Statistic
from turas_pipeline.statistics.cells import Arrays
from turas_stats import Summary, effect_size, odds_ratio
from turas_stats._types import Bools, Floats
from turas_stats.distributions import upper_quantile

POWER = 0.8
EMPTY_BASE = "Empty base"
BELOW_MINIMUM = "Below the minimum base"
NO_VARIANCE = "No variance"
FIXED = "Fixed by the weighting"
TOO_FEW = "Too few respondents or clusters"


@dataclass(frozen=True)
class Outcomes:
    """Arrays of one shape, for the first side of each pair minus the second."""

    difference: Floats
    lower: Floats
    upper: Floats
    se: Floats
    p: Floats
    test: NDArray[np.object_]
    effect_size: Floats
    odds_ratio: Floats
    untested: NDArray[np.object_]  # why not, if there is a better reason than a lack of variance

    @classmethod
    def blank(cls, a: Summary, b: Summary) -> "Outcomes":
        """The differences and their sizes, before any test."""
        lower, upper, se, p = np.full((4, *a.value.shape), np.nan)
        test, untested = np.full((2, *a.value.shape), "", dtype=object)
        sizes = effect_size(a, b), odds_ratio(a, b)
        return cls(a.value - b.value, lower, upper, se, p, test, *sizes, untested)

    def put(self, where: Any, **values: Any) -> None:
        for name, value in values.items():
            getattr(self, name)[where] = value

    def take_related(self, found: Any, use: Bools, place: Any = slice(None)) -> None:
        """`found` compares related estimates, in the pairs at `place` of the last axis."""
        values = {
            "lower": found.lower,
            "upper": found.upper,
            "se": found.se,
            "p": found.p_value,
            "test": found.test,
            "untested": np.where(found.too_few, TOO_FEW, ""),
        }
        for name, value in values.items():
            part = getattr(self, name)
            part[..., place] = np.where(use, value, part[..., place])

    def rule_out(self, reasons: dict[str, Bools]) -> None:
        """Leave pairs untested. The first reason that holds is the one given."""
        for reason, holds in reversed(reasons.items()):
            self.untested[holds] = reason

    def columns(
        self, a: Summary, b: Summary, base_value: Floats, scale: Any, alpha: Any, settings: Settings
    ) -> Arrays:
        """`a` is reported against `base_value`, and differs from it by `scale` times a − b."""
        tested = (self.untested == "") & ~np.isnan(self.p)
        has_width = tested & (self.upper > self.lower)
        reach = upper_quantile(alpha / 2) + upper_quantile(1 - POWER)
        weak = reach * np.sqrt(1 / a.n + 1 / b.n) > settings.meaningful_effect_size
        difference = np.where(tested, scale * self.difference, a.value - base_value)
        return {
            "base_value": base_value,
            "comp_value": a.value,
            "difference": without_rounding(difference, base_value),
            "diff_lower": np.where(has_width, scale * self.lower, np.nan),
            "diff_upper": np.where(has_width, scale * self.upper, np.nan),
            "effect_size": np.where(tested, self.effect_size, np.nan),
            "odds_ratio": np.where(tested, self.odds_ratio, np.nan),
            "p": np.where(tested, self.p, np.nan),
            "test": np.where(tested, self.test, ""),
            "untested": np.where(~tested & (self.untested == ""), NO_VARIANCE, self.untested),
            "detectable": np.where(tested, scale * reach * self.se, np.nan),
            "low_power": tested & weak,
            "agrees": tested,
        }


def minimum_base(statistic: Statistic, settings: Settings) -> float:
    own = getattr(settings, statistic.min_base_setting)
    return settings.min_base if own is None else own
