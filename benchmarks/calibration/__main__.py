"""Run every simulation, and rewrite the results, the plot and the tables of the docs.

python -m benchmarks.calibration
"""

import time
from itertools import product
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.calibration import simulations, special_cases
from benchmarks.calibration.outcomes import Tally
from benchmarks.calibration.populations import NPS, RATING, SHARES
from benchmarks.calibration.publish import draw, rewrite_tables
from benchmarks.calibration.simulations import BASES

HERE = Path(__file__).parent
DOCS = HERE.parents[1] / "docs"


def simulate() -> Tally:
    tally, fewer = Tally(), (SHARES[0.02], SHARES[0.1], SHARES[0.5], RATING, NPS)
    for population, deff in product((*SHARES.values(), RATING, NPS), (1, 1.5, 2.5)):
        simulations.independent(tally, population, deff)
    for population, base in product(fewer, BASES):
        simulations.overlapping(tally, population, base, 1)
        simulations.overlapping(tally, population, base, 2.5)
        simulations.clustered(tally, population, base, 2)
    for population, deff in product(fewer[1:], (1, 2.5)):
        special_cases.planned_power(tally, population, deff)
    for base, deff in product(BASES, (1, 2.5)):
        special_cases.permutation(tally, RATING, base, deff)
        for population in fewer[:3]:
            special_cases.stratified(tally, population, base, deff)
    for population, base in product((SHARES[0.1], RATING), BASES):
        special_cases.drift(tally, population, base, 2.5)
    special_cases.answers_that_follow_the_weights(tally)
    return tally


if __name__ == "__main__":
    with threadpool_limits(1):  # idle BLAS threads spin, and the products here are small
        results = simulate().table()
    results.to_csv(HERE / "results.csv", index=False, float_format="%.5g", lineterminator="\n")
    draw(results, DOCS / "images" / "calibration.png")
    rewrite_tables(results, DOCS / "calibration.md")
    print(results[results.missed].to_string(index=False))
    print(f"{results.missed.sum()} of {results.banded.sum()} rates are outside their band.")
    print(f"{time.process_time():.0f} CPU seconds")
