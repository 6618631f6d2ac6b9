from dataclasses import replace

import numpy as np
import pytest

from tests.stats.weighting.test_raking import synthetic
from turas_stats.estimation.design import SampleDesign, linearised_covariance
from turas_stats.resampling.bootstrap import bootstrap_cells
from turas_stats.resampling.replicates import Replicates
from turas_stats.weighting.raking import RakingError, rake


def simple_design(n, calibration=None):
    return SampleDesign(np.zeros(n, int), np.arange(n), np.zeros(1), calibration)


@pytest.mark.filterwarnings("ignore:v0 is blank")
@pytest.mark.parametrize(("n", "bounds"), [(24, (None, None)), (150, (0.45, 1.8))])
def test_each_replicate_is_what_raking_it_alone_gives(n, bounds):
    data, targets, start = synthetic(3, n)
    data["v0"] = data.v0.where(data.index > 1)
    raked = rake(data, targets, start, *bounds)
    plain = Replicates(n, 100, 7, simple_design(n))
    again = replace(plain, design=simple_design(n, raked.calibration))
    (block,) = plain.blocks
    adjusted, unraked = again.multipliers(block)
    refused = 0
    for counts, ours in zip(plain.multipliers(block)[0].T, adjusted.T, strict=True):
        drawn = counts > 0
        try:
            alone = rake(data[drawn], targets, (start * counts)[drawn], *bounds)
        except RakingError:
            refused += 1
            assert not ours.any()
        else:
            assert (ours * raked.weights)[drawn] == pytest.approx(alone.weights, abs=1e-4)
    assert 0 < refused == unraked < 100
    cells = bootstrap_cells(start[None], raked.weights, np.ones((1, n), bool), again)
    assert cells.unraked.item() == refused
    assert cells.lower < cells.upper


def test_the_raked_bootstrap_takes_the_gain_that_linearisation_does():
    data, targets, start = synthetic(5, 1500)
    raked = rake(data, targets, start)
    answers = data.v2.to_numpy() + np.random.default_rng(1).normal(0, 0.5, 1500)
    design, everyone = simple_design(1500, raked.calibration), np.ones((1, 1500), bool)
    scores = np.array([answers, data.v0])
    cells = bootstrap_cells(scores, raked.weights, everyone, Replicates(1500, 3000, 1, design))
    linearised = np.sqrt(linearised_covariance(answers, raked.weights, everyone, design).item())
    ignoring = np.sqrt(linearised_covariance(answers, raked.weights, everyone).item())
    assert cells.se[0, 0] == pytest.approx(linearised, rel=0.04)
    assert linearised < ignoring / 2
    assert cells.se[1, 0] < 1e-6
