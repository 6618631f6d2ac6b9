"""Rim weighting, also called raking: weights that meet a target for each category."""

import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from turas_stats._checks import given, non_negative, positive, refuse, same_length
from turas_stats._types import Bools, Floats
from turas_stats.results import Result
from turas_stats.weighting.calibration import Calibration
from turas_stats.weighting.cells import Rim, RimTable
from turas_stats.weighting.fitting import FactorBounds, fit_sample
from turas_stats.weighting.refusals import RakingError, why_not

MAX_CATEGORIES = 2_000  # the fit solves a dense system of this size
_ROUNDED_TARGETS = 0.005 + 1e-12  # targets this near to 100% are rescaled
_AT_BOUND = 1e-9

__all__ = ["RakingError", "Rim", "RimWeights", "rake", "rake_rims", "target_faults"]


@dataclass(frozen=True)
class RimWeights(Result):
    """What `rake` returns. The arrays have an entry for each respondent."""

    weights: Floats
    factors: Floats
    at_min: Bools
    at_max: Bools
    efficiency: float
    calibration: Calibration


def rake(
    data: pd.DataFrame | Mapping[Any, ArrayLike],
    targets: Mapping[Any, Mapping[Any, float]],
    weights: ArrayLike | None = None,
    min_factor: float | None = None,
    max_factor: float | None = None,
) -> RimWeights:
    """Make rim weights that meet every target to within 1e-10.

    Each weight is its start times a factor exp(x′λ), which the bounds hold during the fit.
    The weights keep the sum of the start. Respondents who left a variable blank keep their
    share of the start, with a warning, and the targets apply to the others.

    Parameters
    ----------
    data : DataFrame, or mapping of names to arrays
        One row for each respondent.
    targets : mapping
        For each variable, the population's share of each answer. A nested target has a tuple of
        variables as its key, and tuples of answers. Shares that add up to within half a point
        of 100% are rescaled.
    weights : array, optional
        The start, such as a design weight, above 0 for everyone. The default is 1.
    min_factor, max_factor : float, optional
        Bounds on the final weight over the start. By default there are none.

    Returns
    -------
    RimWeights
        `weights` and `factors`; `at_min` and `at_max`, which mark those held at a bound;
        `efficiency`, Kish's effective n over n; and `calibration`, which a `SampleDesign` takes
        so that standard errors and the bootstrap allow for the raking.

    Raises
    ------
    RakingError
        A ValueError that names the targets that conflict, the bound that is too tight, a target
        that nobody holds, or an answer that has no target.

    References
    ----------
    Deville and Särndal (1992), Calibration estimators in survey sampling. The weights are those
    of ``calibrate(calfun = "raking")`` in R's survey package.

    Examples
    --------
    >>> sample = {"sex": ["F", "F", "F", "M"]}
    >>> rake(sample, {"sex": {"F": 0.5, "M": 0.5}}).weights.round(3).tolist()
    [0.667, 0.667, 0.667, 2.0]
    """
    if not targets:
        raise ValueError("targets must hold at least one variable, got none")
    rims = [_rim(data, key, shares) for key, shares in targets.items()]
    for rim in rims:
        same_length(rim.name, rim.codes, rims[0].name, rims[0].codes)
    start = np.ones(len(rims[0].codes)) if weights is None else positive("weights", weights)
    same_length("weights", start, "data", rims[0].codes)
    refuse("weights", start, np.isnan(start), "above 0")
    result = rake_rims(rims, start, min_factor, max_factor)
    for rim in rims:
        if blanks := int((rim.codes < 0).sum()):
            message = f"{rim.name} is blank for {blanks:,}, who keep their share of the weight."
            warnings.warn(message, stacklevel=2)
    return result


def rake_rims(
    rims: Sequence[Rim],
    start: Floats,
    min_factor: float | None = None,
    max_factor: float | None = None,
) -> RimWeights:
    """`rake`, for answers that are already coded."""
    bounds = _bounds(min_factor, max_factor)
    for fault in target_faults(rims):
        raise fault
    rims = [replace(rim, targets=rim.targets / rim.targets.sum()) for rim in rims]
    table = RimTable.of(rims)
    totals = table.totals(start)
    fitted = fit_sample(table, totals, bounds)
    if not fitted.met[0]:
        raise why_not(rims, table, totals, bounds)
    by_cell = fitted.factors[:, 0].clip(*bounds)
    calibration = Calibration(table, start, by_cell, fitted.multipliers, bounds)
    factors, relative = by_cell[table.cells], calibration.weights / start.mean()
    return RimWeights(
        weights=calibration.weights,
        factors=factors,
        at_min=factors <= bounds.least * (1 + _AT_BOUND),
        at_max=factors >= bounds.most * (1 - _AT_BOUND),
        efficiency=float(relative.mean() ** 2 / np.square(relative).mean()),
        calibration=calibration,
    )


def target_faults(rims: Sequence[Rim]) -> Iterator[RakingError]:
    """All that is wrong with each variable's targets, taken alone."""
    if (categories := sum(len(rim.labels) for rim in rims)) > MAX_CATEGORIES:
        problem = f"There are {categories:,} targets, and the limit is {MAX_CATEGORIES:,}."
        yield RakingError(problem, "Merge some categories.")
    for at, rim in enumerate(rims):
        if abs((total := rim.targets.sum()) - 1) > _ROUNDED_TARGETS:
            problem = f"The targets of {rim.name} add up to {100 * total:.6g}%."
            yield RakingError(problem, "Make them add up to 100%, within half a point.", at)
        counts = np.bincount(rim.codes + 1, minlength=len(rim.labels) + 1)[1:]
        for category in np.flatnonzero((counts > 0) != (rim.targets > 0)).tolist():
            name = f"{rim.name} {rim.labels[category]!r}"
            if counts[category]:
                problem = f"{name} has a target of 0, but holds {counts[category]:,} of the sample."
                remedy = "Give it a target, or leave those respondents out before weighting."
            else:
                problem = f"{name} has a target, but nobody in the sample is in it."
                remedy = "Check its code against the data, or merge it with another category."
            yield RakingError(problem, remedy, at, category)


def _bounds(min_factor: float | None, max_factor: float | None) -> FactorBounds:
    """The weights keep their sum, so the factors average 1."""
    least = 0.0 if min_factor is None else given("min_factor", min_factor)
    most = np.inf if max_factor in (None, np.inf) else given("max_factor", max_factor)
    refuse("min_factor", least, not 0 <= least <= 1, "between 0 and 1")
    refuse("max_factor", most, most < 1, "at least 1")
    return FactorBounds(least, most)


def _rim(data: Any, key: Hashable, shares: Mapping[Any, float]) -> Rim:
    variables = key if isinstance(key, tuple) else (key,)
    name = ", ".join(map(str, variables))
    for variable in variables:
        if variable not in data:
            raise ValueError(f"data must hold each variable of targets, but lacks {variable!r}")
    shares = dict(shares)
    values = non_negative(f"targets of {name}", list(shares.values()))
    refuse(f"targets of {name}", values, np.isnan(values), "numbers")
    columns = [pd.Series(data[variable]) for variable in variables]
    if isinstance(key, tuple):
        answered = np.all([column.notna() for column in columns], axis=0)
        codes = np.full(len(answered), -1)
        codes[answered], answers = pd.MultiIndex.from_arrays(columns)[answered].factorize()
    else:
        codes, answers = pd.factorize(columns[0])
    positions = {answer: at for at, answer in enumerate(shares)}
    found = answers.tolist()
    for answer in found:
        if answer not in positions:
            problem = f"The answer {answer!r} of {name} has no target."
            raise RakingError(problem, "Give it one, or merge it with another answer.")
    categories = np.array([*(positions[answer] for answer in found), -1])
    return Rim(name, tuple(map(str, shares)), values, categories[codes])
