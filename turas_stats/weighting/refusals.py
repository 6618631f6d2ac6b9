"""Saying why targets cannot be met."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from turas_stats._types import Bools, Floats
from turas_stats.weighting.cells import Rim, RimTable
from turas_stats.weighting.fitting import TOLERANCE, FactorBounds, fit_sample

_MOST_NAMED = 5
_MEND_CONFLICT = "Correct the targets, merge small categories, or weight on fewer variables."


class RakingError(ValueError):
    """Targets that no weights can meet.

    Attributes
    ----------
    problem, remedy : str
    rim, category : int
        The position of the variable and the category that are most at fault.
    bound : str
        "min" or "max" where a bound is too tight, and otherwise empty.
    """

    def __init__(
        self, problem: str, remedy: str, rim: int = 0, category: int = 0, bound: str = ""
    ) -> None:
        super().__init__(problem, remedy)
        self.problem, self.remedy = problem, remedy
        self.rim, self.category, self.bound = rim, category, bound

    def __str__(self) -> str:
        return f"{self.problem} {self.remedy}"


def why_not(
    rims: Sequence[Rim], table: RimTable, totals: Floats, bounds: FactorBounds
) -> RakingError:
    """The reason that a fit failed, found by fitting again with less asked of it."""
    # From here on each cell stands in for its respondents.
    by_cell = [
        replace(rim, codes=np.where(own == stop - 1, -1, own - first))
        for rim, own, first, stop in zip(
            rims, table.categories.T, table.edges, table.edges[1:], strict=False
        )
    ]
    sample = _Sample(by_cell, totals[:, 0])
    if bounds != FactorBounds() and sample.can_meet(FactorBounds()):
        return _tight_bound(sample, bounds)
    needed = list(range(len(rims)))
    for rim in reversed(range(len(rims))):
        others = [each for each in needed if each != rim]
        if others and not sample.only(others).can_meet(FactorBounds()):
            needed = others
    if len(needed) == 2 and (found := _crowded_categories(sample, *needed)):
        return found
    names = _joined([rims[rim].name for rim in needed], "and")
    problem = f"The targets of {names} conflict: no weights above zero meet them all."
    return RakingError(problem, _MEND_CONFLICT, needed[0])


class _Sample(NamedTuple):
    rims: list[Rim]
    start: Floats

    def only(self, positions: Sequence[int]) -> "_Sample":
        return _Sample([self.rims[at] for at in positions], self.start)

    def can_meet(self, bounds: FactorBounds) -> bool:
        table = RimTable.of(self.rims)
        return bool(fit_sample(table, table.totals(self.start), bounds).met[0])


def _tight_bound(sample: _Sample, bounds: FactorBounds) -> RakingError:
    table = RimTable.of(sample.rims)
    totals = table.totals(sample.start)
    free = fit_sample(table, totals, FactorBounds()).factors
    least, most = bounds
    floor_fails = not sample.can_meet(FactorBounds(least=least))
    cap_fails = not sample.can_meet(FactorBounds(most=most))
    if floor_fails and cap_fails:
        return RakingError(
            f"The targets cannot be met with factors from {least:g} to {most:g}: both bounds "
            "are too tight.",
            f"Without bounds the factors run from {free.min():.3g} to {free.max():.3g}. Widen "
            "both, or merge the categories that are furthest from their targets.",
            bound="max",
        )

    def widened(hundredths: int) -> FactorBounds:
        if floor_fails:
            return FactorBounds(max(np.floor(100 * least) - hundredths, 0) / 100, most)
        return FactorBounds(least, (np.ceil(100 * most) + hundredths) / 100)

    fails, works = -1, 1
    while not sample.can_meet(widened(works)) and works < 100 / totals.min():
        fails, works = works, 2 * works
    while works - fails > 1:
        middle = (fails + works) // 2
        fails, works = (fails, middle) if sample.can_meet(widened(middle)) else (middle, works)

    shares = (table.incidence @ totals)[:, 0]
    is_target = table.shares > 0
    needs = np.divide(
        table.targets(totals)[:, 0], shares, out=np.ones_like(shares), where=is_target
    )
    worst = int(needs.argmin() if floor_fails else needs.argmax())
    at = int(table.edges.searchsorted(worst, side="right")) - 1
    rim, category = sample.rims[at], int(worst - table.edges[at])
    if floor_fails:
        bound, problem = "min", f"The targets cannot be met with no factor under {least:g}."
        remedy = f"Lower it to {widened(works).least:g} or less"
    else:
        bound, problem = "max", f"The targets cannot be met with no factor over {most:g}."
        remedy = f"Raise it to {widened(works).most:g} or more"
    if not least <= needs[worst] <= most:
        problem += (
            f" {rim.name} {rim.labels[category]!r} needs an average factor of {needs[worst]:.3g}."
        )
    remedy += ", or merge the categories that are furthest from their targets."
    return RakingError(problem, remedy, at, category, bound)


def _crowded_categories(sample: _Sample, first: int, second: int) -> RakingError | None:
    """Categories of one rim that must outweigh those of the other in which all their people are."""
    found = []
    for inner, outer in (first, second), (second, first):
        pair = sample.only([inner, outer])
        found += [(inner, pair, *each) for each in _crowded(pair)]
    if not found:
        return None
    inner, pair, inside, around, own, room = min(found, key=lambda f: f[2].sum() + f[3].sum())
    small, large = pair.rims
    return RakingError(
        f"The targets of {small.name} and {large.name} conflict. Everyone whose {small.name} is "
        f"{_labels(small, inside)} (target {100 * own:.6g}%) has {large.name} "
        f"{_labels(large, around)} (target {100 * room:.6g}%)"
        + ("." if own > room + TOLERANCE else ", which leaves no weight for the others there."),
        _MEND_CONFLICT,
        inner,
        min(int(inside.argmax()), len(small.labels) - 1),
    )


def _crowded(pair: _Sample) -> Iterator[tuple[Bools, Bools, float, float]]:
    """Tries each category alone, and then those that the failed fit pushed up furthest."""
    table = RimTable.of(pair.rims)
    totals, split = table.totals(pair.start), table.edges[1]
    targets = table.targets(totals)[:, 0]
    together = table.crossed(totals)[0, :split, split:] > 0
    pushed = fit_sample(table, totals, FactorBounds()).multipliers[:split, 0]
    for inside in (*np.eye(split, dtype=bool), *(pushed >= level for level in pushed)):
        inside = inside & together.any(axis=1)
        around = together[inside].any(axis=0)
        own, room = targets[:split][inside].sum(), targets[split:][around].sum()
        is_shared = together[~inside][:, around].any()
        if own > room + TOLERANCE or (is_shared and own > room - TOLERANCE):
            yield inside, around, own, room


def _labels(rim: Rim, chosen: Bools) -> str:
    labels = [*map(repr, rim.labels), "blank"]
    return _joined([labels[at] for at in np.flatnonzero(chosen)], "or")


def _joined(words: list[str], conjunction: str) -> str:
    if len(words) > _MOST_NAMED + 1:
        words = [*words[:_MOST_NAMED], f"{len(words) - _MOST_NAMED} others"]
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), words[-1])))
