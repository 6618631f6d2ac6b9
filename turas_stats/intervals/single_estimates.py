"""Confidence and credible intervals for one proportion, mean or NPS."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, given, positive, refuse
from turas_stats.distributions import t_interval
from turas_stats.estimation.respondents import noted_sample, noting_a_small_base
from turas_stats.estimation.summary import Summary
from turas_stats.intervals.bayes import beta_posterior, beta_prior, normal_posterior, nps_posterior
from turas_stats.intervals.proportions import PROPORTION_METHODS, proportion_interval
from turas_stats.resampling.bootstrap_ci import nps_scores
from turas_stats.results import Scalars

DEFAULT_PRIOR_N = 100
_ALIASES = {"normal": "wald", "auto": "wilson"}


@dataclass(frozen=True)
class ProportionCI(Scalars):
    lower: float
    upper: float
    moe: float
    method: str


@dataclass(frozen=True)
class MeanCI(Scalars):
    mean: float
    sd: float
    se: float
    lower: float
    upper: float
    df: float
    effective_n: float


@dataclass(frozen=True)
class NpsCI(Scalars):
    """The score and its limits are in points; `promoters` and `detractors` are shares."""

    nps: float
    se: float
    lower: float
    upper: float
    moe: float
    promoters: float
    detractors: float
    effective_n: float
    method: str


@dataclass(frozen=True)
class CredibleInterval(Scalars):
    lower: float
    upper: float
    post_mean: float
    post_sd: float


@dataclass(frozen=True)
class BetaCredibleInterval(CredibleInterval):
    prior_alpha: float
    prior_beta: float


def calculate_proportion_ci(
    p: float, n: float, conf_level: float = 0.95, method: str = "normal"
) -> ProportionCI:
    """The interval of a share: `normal`, `wilson` or another of `PROPORTION_METHODS`.

    For weighted data `n` is the effective n. `moe` is half the width before clipping to [0, 1].

    Parameters
    ----------
    p : float
        The share, from 0 to 1.
    n : float
        The effective sample size.
    conf_level : float
        The level of the interval, such as 0.95.
    method : str
        `normal`, `auto` (which is Wilson's) or one of `PROPORTION_METHODS`.

    Returns
    -------
    ProportionCI
        `lower`, `upper`, `moe` and `method`.

    References
    ----------
    Wilson (1927); Brown, Cai and DasGupta (2001).

    Examples
    --------
    >>> print(f"{calculate_proportion_ci(0.45, 200).moe:.4f}")
    0.0689
    """
    choice("method", method, (*_ALIASES, *PROPORTION_METHODS))
    data = _share(p, n)
    interval = proportion_interval(
        data.value * data.n, data.n, conf_level, _ALIASES.get(method, method)
    )
    if interval.half_width == 0:
        warnings.warn(f'The interval has no width at p = {p}: use method="wilson".', stacklevel=2)
    return ProportionCI.of(interval.lower, interval.upper, interval.half_width, method)


def credible_interval_proportion(
    p: float,
    n: float,
    conf_level: float = 0.95,
    prior_mean: float | None = None,
    prior_n: float | None = None,
) -> BetaCredibleInterval:
    """The beta-binomial interval: a uniform prior, or one worth `prior_n` (100) respondents.

    Parameters
    ----------
    p : float
        The share, from 0 to 1.
    n : float
        The effective sample size.
    conf_level : float
        The level of the interval, such as 0.95.
    prior_mean : float, optional
        The share that was expected.
    prior_n : float, optional
        How many respondents that expectation is worth.

    Returns
    -------
    BetaCredibleInterval
        `lower`, `upper`, `post_mean` and `post_sd`, with `prior_alpha` and `prior_beta`.

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> print(f"{credible_interval_proportion(0.45, 200, prior_mean=0.42).post_mean:.2f}")
    0.44
    """
    data = _share(p, n)
    alpha, beta = beta_prior(np.nan if prior_mean is None else prior_mean, _prior_n(prior_n))
    posterior = beta_posterior(data.value * data.n, data.n, alpha, beta, conf_level)
    return BetaCredibleInterval.of(*vars(posterior).values(), alpha, beta)


def calculate_mean_ci(
    values: ArrayLike, weights: ArrayLike | None = None, conf_level: float = 0.95
) -> MeanCI:
    """Student's t interval, on Kish's effective n. One answer gives a mean and no interval.

    Parameters
    ----------
    values : array
        One answer for each respondent. NaN is left out.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    MeanCI
        `mean`, `sd`, `se`, `lower`, `upper`, `df` and `effective_n`.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> interval = calculate_mean_ci([7, 8, 6, 9, 7, 8] * 10)
    >>> print(f"{interval.mean:.2f}: {interval.lower:.2f} to {interval.upper:.2f}")
    7.50: 7.25 to 7.75
    """
    data = noted_sample(values, weights, "mean")
    interval = t_interval(data.value, data.se, data.n - 1, conf_level)
    limits = (interval.lower, interval.upper)
    return MeanCI.of(data.value, data.sd, data.se, *limits, data.n - 1, data.n)


def credible_interval_mean(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    conf_level: float = 0.95,
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    prior_n: float | None = None,
) -> CredibleInterval:
    """The normal-normal interval. The prior's precision is `prior_n` (100) / `prior_sd`².

    Parameters
    ----------
    values : array
        One answer for each respondent. NaN is left out.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    conf_level : float
        The level of the interval, such as 0.95.
    prior_mean, prior_sd, prior_n : float, optional
        The mean, SD and size of the earlier sample. Without a mean there is no prior.

    Returns
    -------
    CredibleInterval
        `lower`, `upper`, `post_mean` and `post_sd`.

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> interval = credible_interval_mean([7, 8, 6, 9, 7, 8] * 10, prior_mean=7, prior_sd=1)
    >>> print(f"{interval.post_mean:.2f}")
    7.20
    """
    data = noted_sample(values, weights, "mean")
    return _updated(data, prior_mean, prior_sd, _prior_n(prior_n), conf_level)


def calculate_nps_ci(
    values: ArrayLike,
    promoter_codes: Any = (9, 10),
    detractor_codes: Any = range(7),
    weights: ArrayLike | None = None,
    conf_level: float = 0.95,
) -> NpsCI:
    """The normal interval of an NPS, with variance (p + d − (p − d)²) / effective n.

    If everyone is in one class that variance is 0, and the Dirichlet interval is given instead.

    Parameters
    ----------
    values : array
        One answer for each respondent. NaN is left out.
    promoter_codes : code or list of codes
        The answers that count as promoters.
    detractor_codes : code or list of codes
        The answers that count as detractors.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    NpsCI
        `nps`, `se`, `lower`, `upper` and `moe` in points; the shares `promoters` and `detractors`;
        `effective_n` and `method`.

    References
    ----------
    Reichheld (2003), for the score.

    Examples
    --------
    >>> interval = calculate_nps_ci([10] * 42 + [8] * 38 + [5] * 20)
    >>> print(f"{interval.nps:.0f} ± {interval.moe:.1f}")
    22 ± 14.8
    """
    data = noted_sample(nps_scores(values, promoter_codes, detractor_codes), weights, "nps")
    interval = t_interval(data.value, data.se, np.inf, conf_level)
    lower, upper, method = interval.lower, interval.upper, "normal"
    if data.sd == 0:
        posterior = nps_posterior(data.promoters, data.detractors, data.n, conf_level)
        lower, upper, method = posterior.lower, posterior.upper, "dirichlet"
    limits = (*np.clip([lower, upper], *data.kind.limits), (upper - lower) / 2)
    return NpsCI.of(data.value, data.se, *limits, data.promoters, data.detractors, data.n, method)


def credible_interval_nps(
    values: ArrayLike,
    promoter_codes: Any = (9, 10),
    detractor_codes: Any = range(7),
    weights: ArrayLike | None = None,
    conf_level: float = 0.95,
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    seed: int | None = 0,
) -> CredibleInterval:
    """The Dirichlet interval or, with a prior in NPS points, the normal-normal one.

    The prior's precision is 1 / `prior_sd`².

    Parameters
    ----------
    values : array
        One answer for each respondent. NaN is left out.
    promoter_codes : code or list of codes
        The answers that count as promoters.
    detractor_codes : code or list of codes
        The answers that count as detractors.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    conf_level : float
        The level of the interval, such as 0.95.
    prior_mean, prior_sd : float, optional
        The score that was expected and its uncertainty, in points.
    seed : int or None
        The seed of the random draws.

    Returns
    -------
    CredibleInterval
        `lower`, `upper`, `post_mean` and `post_sd`, in points.

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> answers = [10] * 42 + [8] * 38 + [5] * 20
    >>> print(f"{credible_interval_nps(answers, prior_mean=30, prior_sd=5).post_mean:.1f}")
    27.6
    """
    data = noted_sample(nps_scores(values, promoter_codes, detractor_codes), weights, "nps")
    if prior_mean is None:
        posterior = nps_posterior(data.promoters, data.detractors, data.n, conf_level, seed)
        return CredibleInterval.of(*vars(posterior).values())
    outside = abs(given("prior_mean", prior_mean)) > 100
    refuse("prior_mean", prior_mean, outside, "between -100 and 100")
    interval = _updated(data, prior_mean, prior_sd, 1, conf_level)
    limits = np.clip([interval.lower, interval.upper], *data.kind.limits)
    return CredibleInterval.of(*limits, interval.post_mean, interval.post_sd)


def _share(p: float, n: float) -> Summary:
    return noting_a_small_base(Summary.of_proportion(given("p", p), positive("n", given("n", n))))


def _prior_n(prior_n: float | None) -> float:
    return DEFAULT_PRIOR_N if prior_n is None else given("prior_n", positive("prior_n", prior_n))


def _updated(
    data: Summary, mean: float | None, sd: float | None, worth: float, conf_level: float
) -> CredibleInterval:
    centre = precision = 0.0
    if mean is not None:
        centre = given("prior_mean", mean)
        precision = worth / float(positive("prior_sd", given("prior_sd", sd))) ** 2
    posterior = normal_posterior(data.value, data.se, centre, precision, conf_level)
    return CredibleInterval.of(*vars(posterior).values())
