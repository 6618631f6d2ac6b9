"""Survey statistics: arrays and frames in, small frozen results out.

The works that the docstrings cite are listed in docs/calculation_formulas.md.
"""

from turas_moves import keep_old_paths
from turas_stats.cicalc.counts import expand
from turas_stats.cicalc.one_group import (
    ci_prop_agresti_coull,
    ci_prop_clopper_pearson,
    ci_prop_jeffreys,
    ci_prop_mid_p,
    ci_prop_wald,
    ci_prop_wilson,
    ci_prop_wilson_strata,
)
from turas_stats.cicalc.stratified_groups import ci_prop_diff_mh_strata, ci_prop_diff_mn_strata
from turas_stats.cicalc.two_groups import (
    ci_prop_diff_ha,
    ci_prop_diff_haldane,
    ci_prop_diff_jp,
    ci_prop_diff_mee,
    ci_prop_diff_mn,
    ci_prop_diff_nc,
    ci_prop_diff_wald,
)
from turas_stats.distributions import critical_value, t_interval, wald_test
from turas_stats.estimation.design import SampleDesign, linearised_covariance
from turas_stats.estimation.kinds import STATISTIC_KINDS, StatisticKind, statistic_kind
from turas_stats.estimation.moments import cell_moments
from turas_stats.estimation.respondents import summarise
from turas_stats.estimation.summary import Summary, pool
from turas_stats.estimation.two_samples import welch_df
from turas_stats.estimation.units import kish_understatement
from turas_stats.formatting import format_decimal, format_output_df
from turas_stats.frames import adjust_pvalues, calculate_effective_n
from turas_stats.intervals.bayes import (
    Posterior,
    beta_posterior,
    beta_prior,
    normal_posterior,
    nps_posterior,
)
from turas_stats.intervals.differences import (
    DIFFERENCE_METHODS,
    difference_limits,
    effect_size,
    odds_ratio,
    proportion_difference_interval,
)
from turas_stats.intervals.medians import Medians, weighted_medians
from turas_stats.intervals.proportions import PROPORTION_METHODS, proportion_interval
from turas_stats.intervals.single_estimates import (
    calculate_mean_ci,
    calculate_nps_ci,
    calculate_proportion_ci,
    credible_interval_mean,
    credible_interval_nps,
    credible_interval_proportion,
)
from turas_stats.intervals.stratified import (
    STRATIFIED_METHODS,
    StratifiedDifference,
    StratifiedProportion,
    stratified_difference,
    stratified_wilson,
)
from turas_stats.resampling.bootstrap import bootstrap_cells
from turas_stats.resampling.bootstrap_ci import (
    bootstrap_mean_ci,
    bootstrap_nps_ci,
    bootstrap_proportion_ci,
)
from turas_stats.resampling.replicates import Replicates
from turas_stats.results import Interval, TestResult
from turas_stats.testing.column_tests import (
    ColumnTest,
    sig_test_mean,
    sig_test_mean_summary,
    sig_test_nps,
    sig_test_overlap,
    sig_test_proportion,
    sig_test_related,
)
from turas_stats.testing.fisher import fisher_exact
from turas_stats.testing.medians import MedianTest, compare_median_waves, compare_medians
from turas_stats.testing.multiplicity import (
    ADJUSTMENT_METHODS,
    adjust,
    family_wise_error_rate,
    simes,
)
from turas_stats.testing.permutation import permutation_test
from turas_stats.testing.related import (
    RELATED_METHODS,
    RelatedEstimates,
    RelatedTest,
    related_columns,
    related_items,
)
from turas_stats.testing.several_samples import OverallTest, overall_test, trend_test
from turas_stats.testing.two_sample import TEST_METHODS, compare
from turas_stats.tracking.baseline_checks import (
    REGRESSION_METHODS,
    RegressionCheck,
    regression_check,
)
from turas_stats.tracking.drift import Autocorrelation, Drift, drift_tests, lag1_autocorrelation
from turas_stats.tracking.planning import (
    Baseline,
    Plan,
    margin_of_error,
    plan_confidence_first,
    plan_sample_size_first,
    plan_threshold_first,
    power_to_detect,
    sample_size_for_margin,
    sample_size_for_power,
)
from turas_stats.tracking.thresholds import (
    effective_baseline,
    normal_approximation_holds,
    one_sided_bound,
    rule_of_three,
)
from turas_stats.weighting.diagnostics import WeightDiagnostics, effective_n_icc, weight_diagnostics
from turas_stats.weighting.raking import RakingError, RimWeights, rake

__all__ = [
    "ADJUSTMENT_METHODS", "DIFFERENCE_METHODS", "PROPORTION_METHODS", "REGRESSION_METHODS",
    "RELATED_METHODS", "STATISTIC_KINDS", "STRATIFIED_METHODS", "TEST_METHODS", "Autocorrelation",
    "Baseline", "ColumnTest", "Drift", "Interval", "MedianTest", "Medians", "OverallTest", "Plan",
    "Posterior", "RakingError", "RegressionCheck", "RelatedEstimates", "RelatedTest", "Replicates",
    "RimWeights", "SampleDesign", "StatisticKind", "StratifiedDifference", "StratifiedProportion",
    "Summary", "TestResult", "WeightDiagnostics", "adjust", "adjust_pvalues", "beta_posterior",
    "beta_prior", "bootstrap_cells", "bootstrap_mean_ci", "bootstrap_nps_ci",
    "bootstrap_proportion_ci", "calculate_effective_n", "calculate_mean_ci", "calculate_nps_ci",
    "calculate_proportion_ci", "cell_moments", "ci_prop_agresti_coull", "ci_prop_clopper_pearson",
    "ci_prop_diff_ha", "ci_prop_diff_haldane", "ci_prop_diff_jp", "ci_prop_diff_mee",
    "ci_prop_diff_mh_strata", "ci_prop_diff_mn", "ci_prop_diff_mn_strata", "ci_prop_diff_nc",
    "ci_prop_diff_wald", "ci_prop_jeffreys", "ci_prop_mid_p", "ci_prop_wald", "ci_prop_wilson",
    "ci_prop_wilson_strata", "compare", "compare_median_waves", "compare_medians",
    "credible_interval_mean", "credible_interval_nps", "credible_interval_proportion",
    "critical_value", "difference_limits", "drift_tests", "effect_size", "effective_baseline",
    "effective_n_icc", "expand", "family_wise_error_rate", "fisher_exact", "format_decimal",
    "format_output_df", "kish_understatement", "lag1_autocorrelation", "linearised_covariance",
    "margin_of_error", "normal_approximation_holds", "normal_posterior", "nps_posterior",
    "odds_ratio", "one_sided_bound", "overall_test", "permutation_test", "plan_confidence_first",
    "plan_sample_size_first", "plan_threshold_first", "pool", "power_to_detect",
    "proportion_difference_interval", "proportion_interval", "rake", "regression_check",
    "related_columns", "related_items", "rule_of_three", "sample_size_for_margin",
    "sample_size_for_power", "sig_test_mean", "sig_test_mean_summary", "sig_test_nps",
    "sig_test_overlap", "sig_test_proportion", "sig_test_related", "simes", "statistic_kind",
    "stratified_difference", "stratified_wilson", "summarise", "t_interval", "trend_test",
    "wald_test", "weight_diagnostics", "weighted_medians", "welch_df",
]  # fmt: skip

keep_old_paths(__name__)
