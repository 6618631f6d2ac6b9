"""Outside values are from R's survey 4.1.1, on these synthetic respondents:

i <- 0:47
d <- data.frame(s = i %/% 16, c = i %/% 4, y = (i*i*7 + i %/% 4 * 3) %% 11,
                w = 1 + (i*5) %% 7 / 4, g = (i*i + i %/% 3) %% 3)
d$N <- c(10, 20, 40)[d$s + 1]
x <- svydesign(~c, strata = ~s, weights = ~w, fpc = ~N, data = d)
b <- svyby(~y, ~g, x, svymean, covmat = TRUE)
"""

import numpy as np
import pytest

from turas_stats.estimation.design import (
    SampleDesign,
    difference_variance,
    equal_means_p,
    linearised_covariance,
)
from turas_stats.resampling.bootstrap import bootstrap_cells
from turas_stats.resampling.replicates import Replicates

i = np.arange(48)
Y = ((i * i * 7 + i // 4 * 3) % 11).astype(float)
W = 1 + (i * 5) % 7 / 4
GROUPS = (i * i + i // 3) % 3 == np.arange(3)[:, None]
EVERYONE = np.ones((1, 48), dtype=bool)
DESIGN = SampleDesign(i // 16, i // 4, 4 / np.array([10, 20, 40]))
LONELY = SampleDesign(np.where(i >= 44, 3, i // 16), i // 4, np.zeros(4))
# SE(svymean(~y, x)); then with d$s[45:48] <- 3, no fpc and survey.lonely.psu = "adjust"
TOTAL_SES = [(DESIGN, 0.278201090831), (LONELY, 0.331412933728)]


@pytest.mark.parametrize(("design", "se"), TOTAL_SES)
def test_taylor_se_is_svymeans(design, se):
    assert linearised_covariance(Y, W, EVERYONE, design).item() ** 0.5 == pytest.approx(se)


def test_domains_covary_as_in_svyby():
    covariance = linearised_covariance(Y, W, GROUPS, DESIGN)
    assert covariance[0] == pytest.approx([0.8314896969697, -0.08550133150913, 0.03914948120662])
    assert DESIGN.df == 9  # degf(x)
    # svycontrast(b, c(-1, 1, 0))
    assert difference_variance(covariance, 1, 0) ** 0.5 == pytest.approx(1.09137, abs=1e-5)
    # pf(W * 8 / 18, 2, 8, lower.tail = FALSE), W being the Wald statistic of coef(b) and vcov(b)
    means = np.array([3.7, 5.85245901639, 4.04761904762])
    assert equal_means_p(means, covariance, 9) == pytest.approx(0.0852089704966)


@pytest.mark.parametrize(("design", "se"), TOTAL_SES)
def test_rao_wu_agrees_with_taylor(design, se):
    drawn = bootstrap_cells(Y[None], W, EVERYONE, Replicates(48, 20_000, 1, design))
    assert drawn.se.item() == pytest.approx(se, rel=0.04)


def test_rao_wu_keeps_each_stratums_size_and_moves_clusters_together():
    (multipliers,) = Replicates(48, 200, 5, DESIGN).draw(slice(0, 200), [i])
    assert multipliers.reshape(200, 3, 16).sum(axis=2) == pytest.approx(np.full((200, 3), 16))
    assert np.ptp(multipliers.reshape(200, 12, 4), axis=2).max() == 0


def test_a_column_inside_one_cluster_has_no_design_variance():
    assert linearised_covariance(Y, W, (i < 4)[None], DESIGN).item() == 0


def test_identical_columns_leave_nothing_to_test():
    covariance = linearised_covariance(Y, W, GROUPS[[0, 0]])
    assert difference_variance(covariance, 0, 1) == 0
    assert np.isnan(equal_means_p(np.array([3.7, 3.7]), covariance))
    assert np.isnan(equal_means_p(np.array([3.7]), covariance[:1, :1]))
