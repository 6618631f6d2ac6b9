"""Run the simulations, and rewrite the results, the plot and the tables of the docs.

python -m benchmarks.calibration [PART ...]
"""

import time
from collections.abc import Callable
from itertools import product
from pathlib import Path

import click
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.calibration import medians, raked, related, simulations, special_cases
from benchmarks.calibration.layouts import LAYOUTS
from benchmarks.calibration.outcomes import Tally
from benchmarks.calibration.plot import draw
from benchmarks.calibration.populations import NPS, RATING, SHARES
from benchmarks.calibration.publish import rewrite_tables
from benchmarks.calibration.simulations import BASES

RESULTS = Path(__file__).parent / "results.csv"
DOCS = Path(__file__).parents[2] / "docs"
_FEWER = (SHARES[0.02], SHARES[0.1], SHARES[0.5], RATING, NPS)
_DEFFS = (1, 2.5)


def _independent(tally: Tally) -> None:
    for population, deff in product((*SHARES.values(), RATING, NPS), (1, 1.5, 2.5)):
        simulations.independent(tally, population, deff)
    for population, deff in product(_FEWER[1:], _DEFFS):
        special_cases.planned_power(tally, population, deff)
    for base, deff in product(BASES, _DEFFS):
        special_cases.permutation(tally, RATING, base, deff)
        for population in _FEWER[:3]:
            special_cases.stratified(tally, population, base, deff)
    for population, base in product((SHARES[0.1], RATING), BASES):
        special_cases.drift(tally, population, base, 2.5)


def _designs(tally: Tally) -> None:
    for population, base in product(_FEWER, BASES):
        for deff in _DEFFS:
            simulations.overlapping(tally, population, base, deff)
        simulations.clustered(tally, population, base, 2)
        simulations.few_of_many_clusters(tally, population, base, 2)
    special_cases.answers_that_follow_the_weights(tally)


def _related(tally: Tally) -> None:
    for name, population, base, deff in product(LAYOUTS, _FEWER, BASES, _DEFFS):
        related.pairs(tally, name, population, base, deff)
    for population, base, deff in product(_FEWER, BASES, _DEFFS):
        related.three_sides(tally, population, base, deff)


def _raked(tally: Tally) -> None:
    for name, population, base in product(raked.SAMPLES, _FEWER[1:], BASES[1:]):
        raked.rim_weighted(tally, name, population, base)


def _medians(tally: Tally) -> None:
    populations = (medians.AMOUNT, medians.VISITS)
    for name, population, base, deff in product(medians.SAMPLES, populations, BASES, _DEFFS):
        medians.two_columns(tally, name, population, base, deff)


PARTS: dict[str, Callable[[Tally], None]] = {
    "independent": _independent,
    "designs": _designs,
    "related": _related,
    "raked": _raked,
    "medians": _medians,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    """Run the named parts, or all. The rates of the others are kept."""
    for part in parts or PARTS:
        tally, started = Tally(), time.process_time()
        with threadpool_limits(1):  # idle BLAS threads spin, and the products here are small
            PARTS[part](tally)
        kept = pd.read_csv(RESULTS).query("part != @part")
        results = pd.concat([kept, tally.table().assign(part=part)])
        results = results.sort_values("part", key=lambda p: p.map(list(PARTS).index), kind="stable")
        results.to_csv(RESULTS, index=False, float_format="%.5g", lineterminator="\n")
        click.echo(f"{part}: {time.process_time() - started:.0f} CPU seconds")
    results = pd.read_csv(RESULTS)
    draw(results, DOCS / "images" / "calibration.png")
    rewrite_tables(results, DOCS / "calibration.md")


if __name__ == "__main__":
    main()
