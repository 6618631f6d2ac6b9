"""Equal-tailed credible intervals from conjugate priors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import (
    finite,
    generator,
    level,
    non_negative,
    positive,
    quiet,
    share_of,
    shares,
)
from turas_stats._threads import in_runs
from turas_stats._types import Floats
from turas_stats.distributions import t_interval
from turas_stats.estimation.summary import Summary
from turas_stats.results import Result

NPS_DRAWS = 10_000
_CELLS_FOR_A_THREAD = 50


@dataclass(frozen=True)
class Posterior(Result):
    lower: Floats
    upper: Floats
    mean: Floats
    sd: Floats


def beta_prior(
    prior_mean: ArrayLike, prior_n: ArrayLike, uninformed: float = 1.0
) -> tuple[Floats, Floats]:
    """The Beta(α, β) worth `prior_n` respondents; both are `uninformed` where there is no prior.

    A prior of exactly 0 or 1 gains half a respondent on each side, so that data can move it.

    Parameters
    ----------
    prior_mean : float or array
        The share that is expected; NaN for no prior.
    prior_n : float or array
        How many respondents that expectation is worth.
    uninformed : float
        1 for the uniform prior, and 0.5 for Jeffreys'.

    Returns
    -------
    alpha, beta : float or array

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> beta_prior([0.4, 0.0, np.nan], 100)
    (array([40. ,  0.5,  1. ]), array([ 60. , 100.5,   1. ]))
    """
    mean, size = shares("prior_mean", prior_mean), non_negative("prior_n", prior_n)
    flat = positive("uninformed", uninformed)
    informed = ~np.isnan(mean) & (size > 0)
    added = 0.5 * ((mean == 0) | (mean == 1))
    alpha, beta = (np.where(informed, part * size + added, flat)[()] for part in (mean, 1 - mean))
    return alpha, beta


def beta_posterior(
    x: ArrayLike, n: ArrayLike, alpha: ArrayLike, beta: ArrayLike, conf_level: float = 0.95
) -> Posterior:
    """Beta(α + x, β + n − x), for x successes in an effective n.

    Parameters
    ----------
    x : float or array
        The count who said yes. On weighted data it is the share times the effective n.
    n : float or array
        The effective sample size.
    alpha, beta : float or array
        The prior, as `beta_prior` gives it.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    Posterior
        The limits `lower` and `upper`, and the posterior's `mean` and `sd`.

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> posterior = beta_posterior(45, 100, 1, 1)
    >>> print(f"{posterior.lower:.4f} {posterior.upper:.4f}")
    0.3560 0.5478
    """
    tail = (1 - level("conf_level", conf_level)) / 2
    p, size = share_of(x, n)
    a, b = positive("alpha", alpha) + p * size, positive("beta", beta) + (1 - p) * size
    mean = a / (a + b)
    sd = np.sqrt(mean * (1 - mean) / (a + b + 1))
    return Posterior(special.betaincinv(a, b, tail), special.betaincinv(a, b, 1 - tail), mean, sd)


@quiet
def normal_posterior(
    value: ArrayLike,
    se: ArrayLike,
    prior_mean: ArrayLike,
    prior_precision: ArrayLike,
    conf_level: float = 0.95,
) -> Posterior:
    """The normal-normal update: data and prior each count by their precision.

    A precision of 0 is no prior. An SE of 0 says nothing of the data's precision and gives NaN.

    Parameters
    ----------
    value : float or array
        The estimate from the data.
    se : float or array
        The standard error.
    prior_mean, prior_precision : float or array
        The prior's centre, and one over its variance.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    Posterior
        The limits `lower` and `upper`, and the posterior's `mean` and `sd`.

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> posterior = normal_posterior(22, 2, prior_mean=25, prior_precision=1 / 4**2)
    >>> print(f"{posterior.mean:.1f} {posterior.sd:.3f}")
    22.6 1.789
    """
    estimate, error = finite("value", value), non_negative("se", se)
    prior = non_negative("prior_precision", prior_precision)
    precision = prior + np.where(error > 0, 1 / error**2, np.nan)
    pull = np.where(prior == 0, 0, prior * (finite("prior_mean", prior_mean) - estimate))
    mean = estimate + pull / precision
    sd = np.where(np.isnan(mean), np.nan, precision**-0.5)
    interval = t_interval(mean, sd, np.inf, conf_level)
    return Posterior(interval.lower, interval.upper, mean, sd)


def nps_posterior(
    promoters: ArrayLike,
    detractors: ArrayLike,
    n: ArrayLike,
    conf_level: float = 0.95,
    seed: int | None = 0,
) -> Posterior:
    """Promoters minus detractors under Dirichlet(1 + counts): shares in, NPS points out.

    The mean and SD are exact. The limits are quantiles of `NPS_DRAWS` draws, which start afresh
    from the seed in each cell, so a cell's limits do not depend on its neighbours.

    Parameters
    ----------
    promoters, detractors : float or array
        The two shares, from 0 to 1.
    n : float or array
        The effective sample size.
    conf_level : float
        The level of the interval, such as 0.95.
    seed : int or None
        The seed of the random draws.

    Returns
    -------
    Posterior
        The limits `lower` and `upper`, and the posterior's `mean` and `sd`.

    References
    ----------
    Gelman and others (2013).

    Examples
    --------
    >>> posterior = nps_posterior(0.42, 0.20, 985)
    >>> print(f"{posterior.mean:.2f}, from {posterior.lower:.0f} to {posterior.upper:.0f}")
    21.93, from 17 to 27
    """
    tail = (1 - level("conf_level", conf_level)) / 2
    data = Summary.of_nps(promoters, detractors, n)
    top, bottom, total = 1 + data.promoters * data.n, 1 + data.detractors * data.n, data.n + 3
    counts = np.stack([top, bottom, total - top - bottom], axis=-1)
    filled = ~np.isnan(data.value)
    limits = np.full((*filled.shape, 2), np.nan)
    ranks = np.round(np.array([tail, 1 - tail]) * (NPS_DRAWS - 1)).astype(int)
    cells, found = counts[filled], limits[filled]

    def draw(run: slice) -> None:
        found[run] = np.reshape([_nps_draws(cell, seed)[ranks] for cell in cells[run]], (-1, 2))

    in_runs(draw, len(cells), _CELLS_FOR_A_THREAD)
    limits[filled] = found
    # A Dirichlet's moments are those of a multinomial sample one larger than its total.
    moments = Summary.of_nps(top / total, bottom / total, total + 1)
    return Posterior(limits[..., 0], limits[..., 1], moments.value, moments.se)


def _nps_draws(counts: Floats, seed: int | None) -> Floats:
    rng = generator(seed)
    top, bottom, middle = (rng.standard_gamma(count, NPS_DRAWS) for count in counts)
    return np.sort(100 * (top - bottom) / (top + bottom + middle))
