"""What each warning says. Those that only one statistic gives are in its declaration."""

from turas_pipeline.statistics.cells import WarningText

NOBODY_ANSWERED = WarningText(
    "High", "Empty_Base", "No respondents",
    "Nobody is in this question's base.",
    "Check the row's filter and Exclude_Codes against the data.",
)  # fmt: skip
EMPTY_COLUMN = WarningText(
    "Low", "Empty_Base", "No respondents",
    "Nobody in the column is in the question's base.",
    "No action is needed if the question's filter explains it.",
)  # fmt: skip
VERY_SMALL_BASE = WarningText(
    "High", "Small_Base", "Very small base",
    "Very small base: the results are unstable.",
    "Do not quote this figure alone. Combine the column with a similar one.",
)  # fmt: skip
SMALL_BASE = WarningText(
    "Medium", "Small_Base", "Small base",
    "Small base: the effective n is below the recommended size.",
    "Interpret with caution, or combine the column with a similar one.",
)  # fmt: skip
FELL_BACK_TO_PERCENTILE = WarningText(
    "Low", "Method_Fallback", "Percentile bootstrap used",
    "BCa is undefined here, so the percentile interval is shown.",
    "No action is needed.",
)  # fmt: skip
FELL_BACK_TO_KISH = WarningText(
    "High", "Method_Fallback", "Design ignored",
    "The design gives no variance here, as happens in one cluster or in a census. "
    "The intervals allow for the weights only.",
    "Unless it is a census, treat the intervals as too narrow, or use a wider column.",
)  # fmt: skip
FEW_CLUSTERS = WarningText(
    "High", "Few_Clusters", "Few clusters",
    "The base lies in only a few clusters, so without Cluster_Correction the intervals are too "
    "narrow and the tests find differences too easily.",
    "Set Cluster_Correction to Y, or combine the column with a similar one.",
)  # fmt: skip
BOOTSTRAP_IN_FEW_CLUSTERS = WarningText(
    "Medium", "Method_Advice", "Bootstrap too narrow",
    "The base lies in only a few clusters, which the bootstrap interval does not allow for.",
    "Quote the margin of error or the t interval, which does.",
)  # fmt: skip
ONE_CLUSTER = WarningText(
    "High", "Few_Clusters", "Under two clusters",
    "The base lies in fewer than two effective clusters, so there is no interval and no test.",
    "Combine the column with a similar one.",
)  # fmt: skip
FIXED_BY_WEIGHTING = WarningText(
    "Low", "Fixed_By_Weighting", "No sampling error",
    "This figure is fixed by the weighting targets, so it has no sampling error and no interval.",
    "No action is needed.",
)  # fmt: skip
FEW_BEHIND_A_FINDING = WarningText(
    "Medium", "Doubtful_Test", "Difference rests on few answers",
    "A difference that was found rests on fewer than five answers, where the z test is unreliable.",
    "Treat it as a hint. For unweighted data, Proportion_Test fisher is exact.",
)  # fmt: skip
NO_SPREAD = WarningText(
    "Medium", "No_Variance", "Interval left blank",
    "The answers are too few, or vary too little, for an interval, so it is left blank.",
    "A blank is not a sign of precision. Use a larger column, or for a share the Wilson interval.",
)  # fmt: skip
NO_BOOTSTRAP = WarningText(
    "Low", "No_Variance", NO_SPREAD.flag,
    "The answers vary too little for a bootstrap interval, as at a share of 0% or 100%.",
    "Quote the margin of error or the credible interval.",
)  # fmt: skip
STANDARD_ERRORS_DISAGREE = WarningText(
    "Medium", "SE_Disagreement", "Standard errors disagree",
    "The bootstrap's standard error and the formula's differ by more than a fifth.",
    "The weights may be related to the answers, or the base small. Quote the wider interval.",
)  # fmt: skip
PRIOR_OUTWEIGHS = WarningText(
    "Medium", "Prior_Dominates", "Prior outweighs data",
    "The prior carries more weight than the data.",
    "Weaken the prior, or quote the margin of error instead of the credible interval.",
)  # fmt: skip
PRIOR_CONFLICTS = WarningText(
    "Medium", "Prior_Conflict", "Prior conflicts with data",
    "The prior and the data differ by more than chance explains.",
    "Check that the prior suits the column; if it does not, quote the margin of error.",
)  # fmt: skip
NO_BASELINE_PRIOR = WarningText(
    "Low", "No_Prior", "",
    "No earlier wave gives this row a prior, so its typed prior or an uninformed one is used.",
    "No action is needed in the first wave that asks the question.",
)  # fmt: skip

MUCH_MISSING = WarningText(
    "Medium", "Missing_Data", "",
    "Of {asked:,} respondents, {lost}.",
    "The results describe only the others. If not everyone was asked, give the row a filter.",
)  # fmt: skip
LITTLE_MISSING = WarningText(
    "Low", "Missing_Data", "", MUCH_MISSING.message, "This is within the usual limits."
)
MISSING_IN_SEVERAL = "In each of {several}, up to {most}% gave a blank or an excluded answer."
SKEWED = WarningText(
    "Low", "Method_Advice", "",
    "The answers are heavily skewed, which the t interval does not allow for.",
    "Set Run_Bootstrap to Y, with Bootstrap_Method bca.",
)  # fmt: skip
HEAVILY_WEIGHTED = WarningText(
    "Low", "Method_Advice", "",
    "The weights are heavy (DEFF above 2), so the formula's standard error is only approximate.",
    "Set Run_Bootstrap to Y to check it against the bootstrap.",
)  # fmt: skip
LOW_POWER = WarningText(
    "Low", "Low_Power", "",
    "{count:,} of the {tests:,} column tests are too small to find a difference that matters.",
    "In those comparisons, no letter does not mean no difference.",
)  # fmt: skip
OVERLAP_NOT_ADJUSTED = WarningText(
    "High", "Not_Adjusted", "",
    "{count} of this row's column tests are not adjusted for {variable}, because their columns "
    "share respondents.",
    "Read those as plain differences, or compare columns that share no one.",
)  # fmt: skip
NOTHING_TO_ADJUST = WarningText(
    "Medium", "Not_Adjusted", "",
    "{count} of this row's pairs of columns have no value of {variable} in common, so they are "
    "not tested.",
    "There, no letter does not mean no difference. Add a row without Adjust_For to test them.",
)  # fmt: skip
KISH_TOO_SMALL = WarningText(
    "Medium", "Method_Advice", "Interval too narrow",
    "The answers follow the weights so closely that the interval on Total is too narrow.",
    "Set Variance_Method to design, which allows for that.",
)  # fmt: skip
NOT_FOR_THIS_STATISTIC = WarningText(
    "Medium", "Config_Check", "",
    "A {noun} has no {missing}, so {cell} is not used.",
    "Clear the cell, or add a row for the mean.",
)  # fmt: skip
TOO_MANY_ITEMS = WarningText(
    "Medium", "Items_Not_Compared", "",
    "This row has {count} items or answers, and at most {most} are tested against each other.",
    "Split it into smaller grids, or set Compare_Items to N.",
)  # fmt: skip
NO_ITEMS = WarningText(
    "Medium", "Items_Not_Compared", "",
    "Compare_Items is Y, but this row has no items or answers that can be compared.",
    "Use it on a grid's net, mean or NPS, or on one question's * row.",
)  # fmt: skip
UNRAKED_REPLICATES = WarningText(
    "Medium", "Unraked_Replicates", "",
    "{count:,} of the {iterations:,} bootstrap replicates could not be raked and were left out, so "
    "the bootstrap intervals may be too narrow.",
    "Merge the smallest rim categories, or widen the bounds.",
)  # fmt: skip
FIGURES_HIDDEN = WarningText(
    "Low", "Hidden_Figures", "",
    "Hide_Below hides {count:,} figures: those of fewer than {least:,} respondents, and any from "
    "which one of those could be worked out.",
    "No action is needed.",
)  # fmt: skip
FIELDWORK_TREND = WarningText(
    "Medium", "Fieldwork_Trend", "",
    "The answers {moved} during fieldwork, by more than chance explains.",
    "Look for an event or a change in the sample. The result is an average over the period.",
)  # fmt: skip
AUTOCORRELATION = WarningText(
    "Medium", "Autocorrelation", "",
    "Neighbouring interviews are correlated, so the intervals may be wrong.",
    "Look for duplicates or an interviewer effect, and consider Cluster_Variable.",
)  # fmt: skip

HIGH_DEFF = WarningText(
    "Medium", "High_DEFF", "High DEFF",
    "Weighting substantially reduces the effective sample size: {n:,} respondents count as "
    "{n_eff:,.0f}.",
    "Review the weighting, and consider trimming the largest weights.",
)  # fmt: skip
EXTREME_WEIGHT_RANGE = WarningText(
    "Medium", "Weight_Range", "Extreme weight range",
    "Extreme weight range: the largest weight is over ten times the smallest.",
    "Review the weighting, and consider trimming the largest weights.",
)  # fmt: skip
WIDE_WEIGHT_RANGE = WarningText(
    "Low", "Weight_Range", "",
    "The largest weight is over five times the smallest.",
    "This is within the usual limits, but worth watching.",
)  # fmt: skip
VARIED_WEIGHTS = WarningText(
    "Low", "Weight_Variation", "",
    "The weights vary a good deal: their coefficient of variation is high.",
    "The intervals allow for this. A sample closer to its targets would narrow them.",
)  # fmt: skip
CONCENTRATED_WEIGHTS = WarningText(
    "Medium", "Weight_Concentration", "Concentrated weights",
    "The heaviest 5% of respondents hold over a quarter of the weight.",
    "A few people sway the results. Consider trimming the largest weights.",
)  # fmt: skip
QUOTA_MISSED = WarningText(
    "Medium", "Quota_Deviation", "",
    "{variable}: {label} is 5 points or more from its target.",
    "Check the weighting against Population_Margins.",
)  # fmt: skip
QUOTA_NEAR = WarningText(
    "Low", "Quota_Deviation", "",
    "{variable}: {label} is 2 to 5 points from its target.",
    "This is usually acceptable.",
)  # fmt: skip

QUESTION_FAILED = WarningText(
    "Critical", "Question_Failed", "",
    "{what} is missing from this report. {why}",
    "Mend the cause and run again before you send this report.",
)  # fmt: skip
NOT_CHECKED = WarningText(
    "High", "Not_Checked", "",
    "{name} has a Regression_Check and a baseline, but no verdict on Total: {why}.",
    "See the Regression_Checks sheet.",
)  # fmt: skip
CHANGES_NOT_ADJUSTED = WarningText(
    "Medium", "Not_Adjusted", "",
    "This row's changes between waves and its checks are not adjusted for {variable}.",
    "A change may come from another mix of that variable. Put it in the banner to see.",
)  # fmt: skip
EXACT_BASELINE = WarningText(
    "Medium", "Method_Advice", "",
    "Regression_Method {method} takes the baseline as exact, so it fails more unchanged results "
    "than its level says: over twice as many when both waves are the same size.",
    "Unless the baseline is far larger than this wave, set Regression_Method to two_sample.",
)  # fmt: skip
TRACKER_WITHOUT_PRIORS = WarningText(
    "Low", "Method_Advice", "",
    "This is a tracker, and some columns are small. Earlier waves could steady them.",
    "For Bayesian intervals, set Run_Credible to Y and Prior_Source to previous_wave.",
)  # fmt: skip
