"""What a statistic is given about a block of cells, and the parts of what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.errors import Notice, Severity
from turas_stats import Posterior, Summary, beta_posterior, normal_posterior
from turas_stats._types import Bools, Floats
from turas_stats.estimation.design import SampleDesign
from turas_stats.estimation.moments import Moments

Arrays = dict[str, Any]  # the columns of a table; each broadcasts to rows × banner columns

DEFAULT_PRIOR_N = 100
VERY_SMALL_BASE = 30


@dataclass(frozen=True)
class Answers:
    """The respondents behind a block of cells."""

    scores: Floats  # rows × respondents, NaN outside a row's base
    weights: Floats
    members: Bools  # columns × respondents
    design: SampleDesign | None
    cluster_correction: bool


@dataclass(frozen=True)
class Distribution:
    """A cell's distinct answers, with weights that add up to its effective n."""

    answers: Floats
    weights: Floats

    @property
    def n(self) -> float:
        return float(self.weights.sum())

    @classmethod
    def pooled(cls, parts: Sequence["Distribution"]) -> "Distribution":
        answers = np.concatenate([part.answers for part in parts])
        return cls(answers, np.concatenate([part.weights for part in parts]))


@dataclass(frozen=True)
class Priors:
    """Arrays of rows × columns, NaN where a cell has no prior."""

    mean: Floats
    sd: Floats
    n: Floats
    se: Floats  # how uncertain the prior itself is
    from_baseline: Bools

    @property
    def informed(self) -> Bools:
        return ~np.isnan(self.mean)

    def updated(self, baseline: Summary, usable: Bools, weight: float) -> "Priors":
        """The baseline in place of the typed prior where it is usable; `se` is left to set."""
        use = usable & ~np.isnan(baseline.value) & (weight > 0)
        mean, sd = np.where(use, baseline.value, self.mean), np.where(use, baseline.sd, self.sd)
        return Priors(mean, sd, np.where(use, baseline.n * weight, self.n), self.se, use)


@dataclass(frozen=True)
class CellInputs:
    """Rows of one statistic in the banner's columns. What a row asks for is rows × 1."""

    summary: Summary  # on the n that its interval uses, which is blank if it can have none
    as_z: Summary  # on the n that makes a z interval as wide as the design's t interval
    df: Floats
    supporting_n: Floats  # the effective n, but no more than the respondents
    answers: Answers
    strata: Mapping[int, Moments]  # columns × strata, for each row with an Adjust_For
    run_moe: Bools
    run_credible: Bools
    ci_method: NDArray[np.str_]
    priors: Priors
    flat_prior: float  # both parameters of the uninformed beta prior
    level: float
    seed: int

    def share_posterior(self, share: Floats, alpha: Any, beta: Any) -> Posterior:
        count = np.where(self.run_credible, share, np.nan) * self.as_z.n
        return beta_posterior(count, self.as_z.n, alpha, beta, self.level)

    def normal_posterior(self) -> Posterior:
        precision = np.where(self.priors.informed, self.priors.se**-2.0, 0)
        data = self.as_z
        return normal_posterior(data.value, data.se, self.priors.mean, precision, self.level)

    def credible_columns(self, posterior: Posterior) -> Arrays:
        """Blank where the row did not ask, or the interval has no width."""
        shown, priors = self.run_credible & (posterior.upper > posterior.lower), self.priors
        figures = {
            "cred_lower": posterior.lower,
            "cred_upper": posterior.upper,
            "cred_mean": posterior.mean,
            "prior_mean": priors.mean,
            "prior_sd": priors.sd,
            "prior_n": priors.n,
        }
        return {
            "prior_type": np.where(shown, np.where(priors.informed, "Informed", "Uninformed"), ""),
            **{name: np.where(shown, values, np.nan) for name, values in figures.items()},
        }


def margin_columns(shown: Any, lower: Floats, upper: Floats, margin: Floats, method: Any) -> Arrays:
    figures = {"lower": lower, "upper": upper, "margin": margin}
    return {
        "method": np.where(shown, np.asarray(method, dtype=object), ""),
        **{name: np.where(shown, values, np.nan) for name, values in figures.items()},
    }


@dataclass(frozen=True)
class WarningText:
    severity: Severity
    kind: str
    flag: str  # shown in the cell's Warning column, which turns its row yellow; may be empty
    message: str
    recommendation: str

    def notice(self, words: dict[str, Any] | None = None, **fields: Any) -> Notice:
        """`words` fill the message's braces; `fields` say where it applies, and its figures."""
        message = self.message.format(**(words or {}))
        return Notice(self.severity, self.kind, message, self.recommendation, **fields)


# What to say, in which cells, the value that raised it and the threshold that it passed
CellRule = tuple[WarningText, Any, Any, Any]
