"""Samples that miss their population on three variables, and are raked back to it."""

from functools import reduce

import numpy as np
from scipy import special

import turas_stats as ts
from benchmarks.calibration.outcomes import Scenario, Tally
from benchmarks.calibration.pipeline import Analysis
from benchmarks.calibration.populations import Population
from benchmarks.calibration.simulations import generator
from turas_stats._types import Floats, Ints

# How much of the variance of a hidden score the rim variables account for.
SAMPLES = {"Raked, answers unrelated": 0.0, "Raked, answers follow the rims": 0.5}
_TARGETS = ([0.5, 0.5], [0.3, 0.35, 0.35], [0.2, 0.25, 0.25, 0.3])
_RESPONSE = ([1.3, 1], [0.5, 1, 1.5], [1, 1.4, 0.8, 1])  # relative chances of taking part
_SAMPLES_DRAWN, _ANSWER_SETS = 100, 20
_NOMINAL_DEFF = 1.3


def rim_weighted(tally: Tally, name: str, population: Population, base: int) -> None:
    """Total's intervals, and the test of two random halves, on Kish's n and with the design."""
    scenario = Scenario(name, population, base, _NOMINAL_DEFF)
    rng, explained, everyone = generator(scenario), SAMPLES[name], np.arange(base)
    shares = reduce(np.multiply.outer, _TARGETS)
    effects = _standardised(np.indices(shares.shape).sum(axis=0), shares) * np.sqrt(explained)
    noise = np.sqrt(1 - explained)
    above = special.ndtr((effects[..., None] - population.edges) / noise)
    means = population.scores[0] + above @ np.diff(population.scores)
    truth = population.points * float(np.sum(shares * means))

    for seed in range(_SAMPLES_DRAWN):
        rims, raked = _raked_sample(rng, base)
        scores = population.cut(effects[*rims] + noise * rng.standard_normal((_ANSWER_SETS, base)))
        design = ts.SampleDesign(0 * everyone, everyone, np.zeros(1), raked.calibration)
        halves = (everyone % 2 == 0, everyone % 2 == 1)
        for variance, used in (("Kish", None), ("design", design)):
            analysis = Analysis(population.statistic, scores, raked.weights, seed, halves, used)
            cells = analysis.intervals("wilson")
            limits = cells["lower"][:, 0], cells["upper"][:, 0]
            tally.cover(scenario, f"Interval, {variance}", *limits, truth)
            tally.alarm(scenario, f"Column test, {variance}", analysis.column_test()["p"])
            if used:
                cells = analysis.bootstrap("percentile", iterations=500)
                limits = cells["boot_lower"][:, 0], cells["boot_upper"][:, 0]
                tally.cover(scenario, "Bootstrap, raked again", *limits, truth)


def _standardised(values: Floats, shares: Floats) -> Floats:
    centred = values - np.sum(shares * values)
    return centred / np.sqrt(np.sum(shares * centred**2))


def _raked_sample(rng: np.random.Generator, n: int) -> tuple[list[Ints], ts.RimWeights]:
    chances = [np.multiply(*each) for each in zip(_TARGETS, _RESPONSE, strict=True)]
    rims = [rng.choice(len(each), n, p=each / each.sum()) for each in chances]
    targets = {rim: dict(enumerate(shares)) for rim, shares in enumerate(_TARGETS)}
    return rims, ts.rake(dict(enumerate(rims)), targets)
