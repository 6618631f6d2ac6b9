"""One test for related estimates: overlapping columns, items, answers and complex samples.

The observed variance raises false alarms where a rare answer leaves a small side without spread.
The pooled one raises them where those on both sides differ from the rest. So where counts are
thin, a finding must stand on both.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, quiet
from turas_stats._types import Bools, Floats, Ints, StatisticName
from turas_stats.distributions import critical_value, wald_test
from turas_stats.estimation.design import SampleDesign, difference_variance, equal_means_p, outer
from turas_stats.estimation.respondents import (
    check_scores,
    column_members,
    pair_positions,
    respondent_arrays,
)
from turas_stats.estimation.sides import ColumnSides, ItemSides, Overlap, Sides
from turas_stats.estimation.summary import Summary, pool, side_by_side
from turas_stats.results import Interval, TestResult
from turas_stats.testing.multiplicity import simes

RELATED_METHODS = ("auto", "observed", "pooled")
_FEWEST_DF = 0.5  # below this a side is hardly more than one respondent, and t runs to millions
_ROUNDING = 1e-12


@dataclass(frozen=True)
class RelatedTest(TestResult):
    """The first side minus the second, with pairs along the last axis.

    The limits leave out 0 exactly when `p_value` is under one minus their level. `se` belongs to
    the variance that decided. `shared` says whether anyone is on both sides, and `too_few` marks
    a pair that is untested for want of clusters or respondents.
    """

    difference: Floats
    lower: Floats
    upper: Floats
    se: Floats
    shared: Bools
    too_few: Bools


class RelatedEstimates(Sides):
    """Estimates that can be tested against each other; see `related_columns`."""

    @quiet
    def compare(
        self, first: ArrayLike, second: ArrayLike, conf_level: float = 0.95, method: str = "auto"
    ) -> RelatedTest:
        """Test each first side against its second.

        Parameters
        ----------
        first, second : array of int
            The positions of the two sides of each pair.
        conf_level : float
            The level of the interval.
        method : {"auto", "observed", "pooled"}
            `observed` is t on the observed variance, and `pooled` is z on the variance that equal
            sides would have. `auto` is `observed`, but where counts are thin it takes the larger
            p-value and the wider interval of the two. Means have only `observed`.

        Returns
        -------
        RelatedTest
        """
        kind = self.summary.kind
        choice("method", method, RELATED_METHODS[: 2 if kind.free_spread else 3])
        one, other = pair_positions(first, second, self.summary.value.shape[-1])
        a, b = self.summary[..., one], self.summary[..., other]
        overlap, merged = self.overlap(one, other), pool(side_by_side(a, b))
        difference = a.value - b.value

        units = np.minimum(self.units[..., one], self.units[..., other])
        df = self.df_for(np.minimum(units, overlap.third_units))
        too_few = self.too_few_clusters[..., one] | self.too_few_clusters[..., other]
        too_few |= df < _FEWEST_DF
        stretched = self.covariance * outer(self.stretch)
        observed_se = np.sqrt(difference_variance(stretched, one, other))
        pooled_se = np.sqrt(self._pooled_variance(one, other, merged, overlap))

        if method == "auto" and self.corrected and not kind.free_spread:
            smallest = np.minimum(np.minimum(a.n, b.n), overlap.third_n)
            by_pooled = kind.thin(smallest, merged.value) | (a.sd + b.sd == 0)
        else:
            by_pooled = np.array(method == "pooled")
        observed_se = np.where(too_few | (method == "pooled"), 0, observed_se)
        pooled_se = np.where(too_few | ~by_pooled, 0, pooled_se)

        # A variance that is 0, or is not called for, gives NaN here and so has no say.
        observed = wald_test(difference, observed_se, df)
        pooled = wald_test(difference, pooled_se)
        p_value = np.fmax(observed.p_value, pooled.p_value)
        margin = np.fmax(
            critical_value(conf_level, df) * observed_se, critical_value(conf_level) * pooled_se
        )
        margin = np.where(np.isnan(p_value), np.nan, margin)
        widest = kind.limits[1] - kind.limits[0]
        limits = Interval.clipped(difference - margin, difference + margin, -widest, widest)

        by_t = observed.p_value == p_value
        test = TestResult.of(
            np.where(by_t, observed.statistic, pooled.statistic),
            p_value,
            np.where(by_t, df, np.inf),
            np.where(by_t, "Related t" if self.corrected else "Design-based t", "Related z"),
        )
        se = np.where(np.isnan(p_value), np.nan, np.where(by_t, observed_se, pooled_se))
        shared = overlap.squared_weights > 0
        return RelatedTest(
            **vars(test),
            difference=difference,
            lower=limits.lower,
            upper=limits.upper,
            se=se,
            shared=shared,
            too_few=too_few,
        )

    def overall(self, usable: ArrayLike = True) -> TestResult:
        """Test whether the sides differ at all.

        It is Simes's (1986) test on every pair, so it is as safe as the pairs are, and for two
        sides it is their own test. Without the cluster correction it is R survey's adjusted Wald F.

        Parameters
        ----------
        usable : array of bool
            The sides that take part, in the shape of `summary.value`.

        Returns
        -------
        TestResult
            Only `p_value` and `test` are filled.
        """
        values = self.summary.value
        taking_part = np.asarray(usable, dtype=bool) & ~np.isnan(values) & ~self.too_few_clusters
        if not self.corrected:
            p = self._wald_p(taking_part & (self.summary.sd > 0))
            return TestResult.of(np.nan, p, np.nan, "Wald test")
        sides = np.flatnonzero(taking_part.any(axis=tuple(range(values.ndim - 1))))
        first, second = (sides[each] for each in np.triu_indices(len(sides), 1))
        both = taking_part[..., first] & taking_part[..., second]
        p = simes(np.where(both, self.compare(first, second).p_value, np.nan))
        return TestResult.of(np.nan, p, np.nan, "Simes test")

    def _pooled_variance(self, a: Ints, b: Ints, merged: Summary, overlap: Overlap) -> Floats:
        """s² Σ(a − b)² + D Σab, where a and b are each respondent's share of a side's weight."""
        totals, n = self.moments.weight_sum, self.summary.n
        common = overlap.squared_weights / (totals[..., a] * totals[..., b])
        own = 1 / n[..., a] + 1 / n[..., b]
        apart = np.where(own - 2 * common > _ROUNDING * own, own - 2 * common, 0)
        variance = merged.sd**2 * apart + merged.kind.scale**2 * overlap.disagreement * common
        return variance * (1 - self.design.sampling_fraction if self.design else 1)

    def _wald_p(self, usable: Bools) -> Floats:
        assert self.design
        p = np.empty(usable.shape[:-1])
        for row in np.ndindex(p.shape):
            kept = np.flatnonzero(usable[row])
            covariance = self.covariance[row][np.ix_(kept, kept)]
            p[row] = equal_means_p(self.summary.value[row][kept], covariance, self.design.df)
        return p


class _Columns(ColumnSides, RelatedEstimates): ...


class _Items(ItemSides, RelatedEstimates): ...


def related_columns(
    scores: ArrayLike,
    weights: ArrayLike | None,
    members: ArrayLike,
    statistic: StatisticName = "mean",
    design: SampleDesign | None = None,
    cluster_correction: bool = True,
) -> RelatedEstimates:
    """Estimate many questions in columns that overlap, or that come from a complex sample.

    Parameters
    ----------
    scores : array, rows × respondents
        NaN outside a row's base. A share's scores are 1 or 0, and those of an NPS 1, 0 or -1.
    weights : array or None
        One weight above 0 for each respondent.
    members : array of bool, columns × respondents
        Who is in each column.
    statistic : {"mean", "proportion", "nps"}
    design : SampleDesign, optional
        The strata, clusters, finite population and raking.
    cluster_correction : bool
        With a design, False gives R survey's variances on the whole design's degrees of freedom.
        These raise too many false alarms for a column that lies in few clusters.

    Returns
    -------
    RelatedEstimates
        Its arrays are rows × columns. `compare` tests pairs and `overall` all columns together.
        `design_summary` has the design's SE, and a cell's interval is its value ± t ×
        `cell_stretch` × SE on `cell_df` degrees of freedom.

    References
    ----------
    "Related estimates" in docs/calculation_formulas.md; Lumley (2004), for designs.

    Examples
    --------
    >>> answers, person = np.tile([1, 1, 0, 1, 0, 0], 20), np.tile(np.arange(6), 20)
    >>> columns = related_columns([answers], None, [person < 4, person > 0], "proportion")
    >>> result = columns.compare(0, 1)
    >>> print(f"{result.lower.item():.2f} to {result.upper.item():.2f}")
    0.27 to 0.43
    """
    y, w = respondent_arrays("scores", scores, weights, design)
    check_scores(y, statistic, "scores")
    if y.ndim != 2:
        raise ValueError(f"scores must be rows × respondents, got the shape {y.shape}")
    return _Columns(y, w, column_members(members, len(w)), statistic, design, cluster_correction)


def related_items(
    scores: ArrayLike,
    weights: ArrayLike | None = None,
    statistic: StatisticName = "mean",
    design: SampleDesign | None = None,
    cluster_correction: bool = True,
) -> RelatedEstimates:
    """Estimate the items of a grid, or the answers of one question, to test them pair by pair.

    Those who answered only one item of a pair count on that side. For complete unweighted pairs
    the `observed` test is the paired t test and the `pooled` one is McNemar's.

    Parameters
    ----------
    scores : array, items × respondents
        NaN outside an item's base. Further axes in front hold separate sets of items.
    weights, statistic, design, cluster_correction
        As for `related_columns`.

    Returns
    -------
    RelatedEstimates
        Its arrays have one value for each item.

    References
    ----------
    "Related estimates" in docs/calculation_formulas.md; McNemar (1947).

    Examples
    --------
    >>> vote = np.repeat(["Red", "Blue", "Other"], [450, 400, 150])
    >>> lead = related_items([vote == "Red", vote == "Blue"], None, "proportion").compare(0, 1)
    >>> print(f"{lead.lower.item():.3f} to {lead.upper.item():.3f}")
    -0.007 to 0.107
    """
    y, w = respondent_arrays("scores", scores, weights, design)
    check_scores(y, statistic, "scores")
    return _Items(y, w, statistic, design, cluster_correction)
