"""Synthetic populations with known true values, and the ways they are sampled."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from turas_stats._roots import find_roots
from turas_stats._types import Floats

CLUSTER_SIZE = 10
_FEW_ANSWERS = 10  # up to here, comparing with every edge is faster than searching
_HEAVIEST = 5.0  # weights are trimmed at this multiple of their mean, as agencies do


@dataclass(frozen=True)
class Population:
    """Each respondent gives one of `scores`, with the matching chance."""

    name: str
    statistic: str
    scores: tuple[float, ...]
    chances: tuple[float, ...]

    @property
    def points(self) -> int:
        return 100 if self.statistic == "nps" else 1

    @property
    def truth(self) -> float:
        return self.points * float(np.dot(self.scores, self.chances))

    @property
    def sd(self) -> float:
        deviations = self.points * np.array(self.scores) - self.truth
        return float(np.sqrt(np.dot(deviations**2, self.chances)))

    def answers(self, uniform: Floats) -> Floats:
        passed = sum((uniform >= edge).view(np.int8) for edge in np.cumsum(self.chances)[:-1])
        return np.array(self.scores, dtype=float)[passed]

    @property
    def edges(self) -> Floats:
        """The points of a standard normal score at which one answer gives way to the next."""
        return special.ndtri(np.cumsum(self.chances)[:-1])

    def cut(self, hidden: Floats) -> Floats:
        """The answers of people with these standard normal scores."""
        edges = self.edges
        if len(edges) > _FEW_ANSWERS:
            return np.array(self.scores, dtype=float)[np.searchsorted(edges, hidden)]
        return np.array(self.scores, dtype=float)[sum((hidden > at).view(np.int8) for at in edges)]

    def dropped(self, change: float) -> "Population":
        """A mean shifts; otherwise people move from the top score to the bottom one."""
        if self.statistic == "mean":
            return replace(self, scores=tuple(score - change for score in self.scores))
        moved = change / self.points / (self.scores[-1] - self.scores[0])
        first, *middle, last = self.chances
        return replace(self, chances=(first + moved, *middle, last - moved))


SHARES = {
    p: Population(f"{p:.0%}", "proportion", (0, 1), (1 - p, p))
    for p in (0.02, 0.05, 0.1, 0.25, 0.5)
}
RATING = Population("Rating", "mean", (1, 2, 3, 4, 5), (0.04, 0.07, 0.17, 0.40, 0.32))
NPS = Population("NPS", "nps", (-1, 0, 1), (0.18, 0.35, 0.47))


def weights_with(deff: float, n: int) -> Floats:
    """Trimmed lognormal quantiles whose Kish design effect is exactly `deff`, lightest first."""
    if deff == 1:
        return np.ones(n)
    normal = special.ndtri((np.arange(n) + 0.5) / n)

    def trimmed(sigma: float) -> Floats:
        raw = weights = np.exp(sigma * normal)
        for _ in range(60):
            weights = np.minimum(raw, _HEAVIEST * weights.mean())
        return weights / weights.mean()

    def excess(sigmas: Floats) -> Floats:
        return np.array([np.mean(trimmed(sigma) ** 2) for sigma in sigmas]) - deff

    return trimmed(float(find_roots(excess, 0.01, 3.0)))


def independent(population: Population, rng: np.random.Generator, surveys: int, n: int) -> Floats:
    """Answers as surveys × respondents."""
    return population.answers(rng.random((surveys, n)))


def clustered(
    population: Population, rng: np.random.Generator, surveys: int, n: int, deff: float
) -> Floats:
    """Each cluster has its own Dirichlet chances, spread so that the design effect is `deff`."""
    correlation = (deff - 1) / (CLUSTER_SIZE - 1)
    concentration = np.array(population.chances) * (1 / correlation - 1)
    edges = rng.dirichlet(concentration, (surveys, n // CLUSTER_SIZE, 1)).cumsum(axis=-1)
    uniform = rng.random((surveys, n // CLUSTER_SIZE, CLUSTER_SIZE))
    passed = sum(uniform >= edges[..., k] for k in range(len(concentration) - 1))
    return np.array(population.scores, dtype=float)[passed].reshape(surveys, n)
