"""False alarms, coverage and power of the test for related estimates."""

import numpy as np
from scipy import special

import turas_stats as ts
from benchmarks.calibration.layouts import LAYOUTS, Layout
from benchmarks.calibration.outcomes import Scenario, Tally
from benchmarks.calibration.populations import CLUSTER_SIZE, Population, weights_with
from benchmarks.calibration.simulations import generator
from turas_stats._roots import find_roots
from turas_stats._types import Floats

_BATCH = 250  # the surveys of a batch share their weights
_BATCHES = {30: 16, 100: 16, 1000: 8}
_WITHIN_CLUSTER = 0.15  # the correlation of two hidden scores in one cluster
_FOUND_4_TIMES_IN_5 = 2.8  # standard errors, for a z test that knows its variance
_LARGEST_SHIFT = 4.0
_MOST_OF_THE_ROOM = 0.9
OTHER_RULES = {"observed": "Observed variance alone", "pooled": "Pooled variance alone"}


def pairs(tally: Tally, name: str, population: Population, base: int, deff: float) -> None:
    """Two sides that are truly equal, and then the same people with a true difference."""
    scenario, layout = Scenario(name, population, base, deff), LAYOUTS[name](base)
    rng, ranked = generator(scenario), weights_with(deff, len(layout.first))
    rules = {"auto": "Default column test"}
    if population.statistic != "mean":
        rules |= OTHER_RULES
    for _ in range(_BATCHES[base]):
        weights, hidden = rng.permutation(ranked), hidden_scores(layout, rng, _BATCH)
        gap = 0.0
        for measure in ("false alarms", "power"):
            shift, truth = _shift_for(gap, layout, population, weights)
            sides = _estimates(layout, population, weights, hidden, shift)
            found = {method: sides.compare(0, 1, method=method) for method in rules}
            for method, rule in rules.items():
                tally.add(scenario, measure, rule, found[method].p_value < 0.05)
            default = found["auto"]
            shown = ~np.isnan(default.p_value)
            interval = "Default difference" if gap == 0 else "Default difference, real gap"
            tally.cover(scenario, interval, default.lower[shown], default.upper[shown], truth)
            gap = _FOUND_4_TIMES_IN_5 * float(default.difference.std())


def three_sides(tally: Tally, population: Population, base: int, deff: float) -> None:
    """The overall test of three equal columns that overlap, and of three in few clusters."""
    person = np.arange(3 * base)
    neighbours = [(person - start * base) % (3 * base) < 1.5 * base for start in range(3)]
    separate = [person // base == column for column in range(3)]
    for name, members, clusters in (
        ("Three columns, overlapping", neighbours, None),
        ("Three columns, in clusters", separate, person // CLUSTER_SIZE),
    ):
        scenario = Scenario(name, population, base, deff)
        rng, layout = generator(scenario), Layout(person >= 0, person >= 0, clusters=clusters)
        ranked = weights_with(deff, len(person))
        for _ in range(_BATCHES[base] // 2):
            scores = population.cut(hidden_scores(layout, rng, _BATCH)[0])
            weights = rng.permutation(ranked)
            sides = ts.related_columns(
                scores, weights, members, population.statistic, layout.design
            )
            tally.alarm(scenario, "Overall test", sides.overall().p_value)


def hidden_scores(layout: Layout, rng: np.random.Generator, surveys: int) -> list[Floats]:
    """Surveys × respondents, for the first side and for the second."""
    shape, rho = (surveys, len(layout.first)), layout.correlation
    first = rng.standard_normal(shape)
    if layout.clusters is not None:
        common = rng.standard_normal((surveys, layout.clusters.max() + 1))[:, layout.clusters]
        first = np.sqrt(_WITHIN_CLUSTER) * common + np.sqrt(1 - _WITHIN_CLUSTER) * first
    if not layout.are_items:
        return [first, first]
    return [first, rho * first + np.sqrt(1 - rho**2) * rng.standard_normal(shape)]


def _shift_for(
    gap: float, layout: Layout, population: Population, weights: Floats
) -> tuple[float, float]:
    """The shift of the movable people that opens this gap, or most of what the scale allows.

    The gap opens towards the end of the scale that is further off. It is returned too.
    """
    edges, steps = population.edges, population.points * np.diff(population.scores)

    def mean(lifts: Floats, inside: np.ndarray) -> float:
        distinct, which = np.unique(lifts[inside], return_inverse=True)
        shares = np.bincount(which, weights[inside]) / weights[inside].sum()
        return float(shares @ special.ndtr(distinct[:, None] - edges) @ steps)

    second = mean(layout.lift, layout.second)

    def difference(shifts: Floats) -> Floats:
        firsts = [mean(layout.lift + each * layout.movable, layout.first) for each in shifts]
        return np.array(firsts) - second

    ends = _MOST_OF_THE_ROOM * difference(np.array([-_LARGEST_SHIFT, _LARGEST_SHIFT]))
    room = ends[1] if ends[1] >= -ends[0] else ends[0]
    truth = float(np.sign(room) * min(gap, abs(room)))
    shift = find_roots(lambda each: difference(each) - truth, -_LARGEST_SHIFT, _LARGEST_SHIFT)
    return float(shift), truth


def _estimates(
    layout: Layout, population: Population, weights: Floats, hidden: list[Floats], shift: float
) -> ts.RelatedEstimates:
    members, kind = np.array([layout.first, layout.second]), population.statistic
    first = population.cut(hidden[0] + (layout.lift + shift * layout.movable))
    if not layout.are_items:
        return ts.related_columns(first, weights, members, kind, layout.design)
    both = np.stack([first, population.cut(hidden[1] + layout.lift)], axis=1)
    return ts.related_items(np.where(members, both, np.nan), weights, kind)
