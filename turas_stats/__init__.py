"""Survey statistics: arrays and frames in, small frozen results out."""

from turas_stats.bayes import Posterior, beta_posterior, beta_prior, normal_posterior, nps_posterior
from turas_stats.differences import (
    DIFFERENCE_METHODS,
    difference_limits,
    effect_size,
    odds_ratio,
    proportion_difference_interval,
)
from turas_stats.distributions import critical_value, t_interval, wald_test
from turas_stats.drift import Autocorrelation, Drift, drift_tests, lag1_autocorrelation
from turas_stats.fisher import fisher_exact
from turas_stats.formatting import format_decimal, format_output_df
from turas_stats.multiplicity import ADJUSTMENT_METHODS, adjust, family_wise_error_rate
from turas_stats.permutation import permutation_test
from turas_stats.proportions import PROPORTION_METHODS, proportion_interval
from turas_stats.regression import REGRESSION_METHODS, RegressionCheck, regression_check
from turas_stats.respondents import summarise_mean
from turas_stats.results import Interval, TestResult
from turas_stats.several_samples import OverallTest, overall_test, trend_test
from turas_stats.stratified import (
    STRATIFIED_METHODS,
    StratifiedDifference,
    StratifiedProportion,
    stratified_difference,
    stratified_wilson,
)
from turas_stats.summary import Summary, pool
from turas_stats.thresholds import effective_baseline, one_sided_bound, rule_of_three
from turas_stats.two_sample import TEST_METHODS, compare, welch_df
from turas_stats.weights import WeightDiagnostics, effective_n_icc, weight_diagnostics

__all__ = [
    "ADJUSTMENT_METHODS",
    "DIFFERENCE_METHODS",
    "PROPORTION_METHODS",
    "REGRESSION_METHODS",
    "STRATIFIED_METHODS",
    "TEST_METHODS",
    "Autocorrelation",
    "Drift",
    "Interval",
    "OverallTest",
    "Posterior",
    "RegressionCheck",
    "StratifiedDifference",
    "StratifiedProportion",
    "Summary",
    "TestResult",
    "WeightDiagnostics",
    "adjust",
    "beta_posterior",
    "beta_prior",
    "compare",
    "critical_value",
    "difference_limits",
    "drift_tests",
    "effect_size",
    "effective_baseline",
    "effective_n_icc",
    "family_wise_error_rate",
    "fisher_exact",
    "format_decimal",
    "format_output_df",
    "lag1_autocorrelation",
    "normal_posterior",
    "nps_posterior",
    "odds_ratio",
    "one_sided_bound",
    "overall_test",
    "permutation_test",
    "pool",
    "proportion_difference_interval",
    "proportion_interval",
    "regression_check",
    "rule_of_three",
    "stratified_difference",
    "stratified_wilson",
    "summarise_mean",
    "t_interval",
    "trend_test",
    "wald_test",
    "weight_diagnostics",
    "welch_df",
]
