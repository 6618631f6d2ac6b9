"""The table sheets. The workbook, the CSV files and the manual all follow these declarations."""

from dataclasses import replace

from turas_pipeline.presentation.numbers import P_VALUE, PERCENT, WHOLE, Look, value_look
from turas_pipeline.presentation.sheets.columns import (
    BANNER,
    BANNER_GROUP,
    BASES,
    P_VALUES,
    QUESTION,
    Column,
    SheetLayout,
    change_look,
    error_look,
    limits,
)

_ONE, _TWO, _THREE, _FOUR = map(Look, (1, 2, 3, 4))

_ROW = (*QUESTION, Column("Statistic_Type", "statistic", "`proportion`, `mean` or `nps`"))
_EXCLUDED = Column("Exclude_Codes", "exclude_codes", "Answers left out of the base", widest=16)
_SE = Column("SE", "se", "Standard error")
_BOOT_SE = Column("Boot_SE", "boot_se", "SD of the bootstrap replicates")
_BOOT_MEAN = Column("Boot_Mean", "boot_mean", "Mean of the replicates", value_look)
_CRED_MEAN = Column("Cred_Mean", "cred_mean", "Posterior mean", value_look)
_PRIOR_TYPE = Column("Prior_Type", "prior_type", "Whether the prior was informed")
_PRIOR_MEAN = Column("Prior_Mean", "prior_mean", "The prior's estimate", value_look)
_PRIOR_SD = Column("Prior_SD", "prior_sd", "The prior's standard deviation", value_look)
_PRIOR_N = Column("Prior_N", "prior_n", "The prior's sample size", WHOLE)
_WARNING = Column("Warning", "warning", "Warnings in brief; they turn the row yellow", widest=44)
_VERDICTS = (
    Column("Letter", "letter", "The column's letter"),
    Column("Sig_Higher_Than", "higher_than", "Letters of the columns significantly lower"),
    Column("Sig_vs_Total", "vs_total", "`higher` or `lower` than everyone else, if significant"),
    Column("Group_Test_p", "group_p", "Overall test of the banner group, not adjusted", P_VALUE),
    _WARNING,
    Column("Notes", "notes", "As typed in the config", widest=44),
)
_BOOTSTRAP, _CREDIBLE = "the bootstrap interval", "the credible interval"

STUDY_LEVEL = SheetLayout(
    "Study_Level",
    "Sample size, weights and design effect of each banner column",
    "Unless `calculate_eff_sample_size` is N",
    (
        *BANNER,
        Column("Actual_n", "actual_n", "Respondents with a weight above zero", WHOLE),
        Column("Sum_Weights", "sum_weights", "The weighted base", _ONE),
        Column("Mean_Weight", "mean_weight", "The average weight", _THREE),
        Column("Min_Weight", "min_weight", "The smallest weight", _THREE),
        Column("Max_Weight", "max_weight", "The largest weight", _THREE),
        Column("Weight_CV", "weight_cv", "The weights' SD over their mean", _THREE),
        Column("DEFF", "deff", "Kish's design effect, 1 + CV²", _THREE),
        Column("Effective_n", "effective_n", "`Actual_n` over `DEFF`", _ONE),
        Column("Top5_Share", "top5_share", "Weight held by the heaviest 5%", PERCENT),
        Column("Concentration", "concentration", "That share as a rating"),
        _WARNING,
    ),
)

PROPORTIONS = SheetLayout(
    "Proportions_Detail",
    "Every proportion, with its intervals and tests",
    "Always",
    (
        *_ROW,
        Column("Categories", "categories", "The answers counted"),
        *BANNER,
        *BASES,
        Column("Proportion", "value", "The share, from 0 to 1", _THREE),
        Column("Proportion_Pct", "value", "The same number, shown as a percentage", PERCENT),
        replace(_SE, look=_FOUR),
        *limits("MOE", "", "the confidence interval", _THREE),
        Column("MOE_Width", "margin", "Half its width, before clipping", Look(3, sign="±")),
        Column("MOE_Method", "method", "The interval used for this row"),
        *limits("Boot", "boot_", _BOOTSTRAP, _THREE),
        replace(_BOOT_SE, look=_FOUR),
        *limits("Cred", "cred_", _CREDIBLE, _THREE),
        replace(_CRED_MEAN, look=_THREE),
        _PRIOR_TYPE,
        replace(_PRIOR_MEAN, look=_THREE),
        _PRIOR_N,
        *_VERDICTS,
    ),
)

MEANS = SheetLayout(
    "Means_Detail",
    "Every mean, with its intervals and tests",
    "Always",
    (
        *_ROW,
        _EXCLUDED,
        *BANNER,
        *BASES,
        Column("Mean", "value", "The weighted mean", value_look),
        Column("SD", "sd", "Standard deviation of the answers", value_look),
        replace(_SE, look=error_look),
        *limits("CI", "", "the t interval", value_look),
        Column("CI_Method", "method", "t, with its degrees of freedom"),
        *limits("Boot", "boot_", _BOOTSTRAP, value_look),
        replace(_BOOT_SE, look=error_look),
        _BOOT_MEAN,
        *limits("Cred", "cred_", _CREDIBLE, value_look),
        _CRED_MEAN,
        *(_PRIOR_TYPE, _PRIOR_MEAN, _PRIOR_SD, _PRIOR_N),
        *_VERDICTS,
    ),
)

NPS = SheetLayout(
    "NPS_Detail",
    "Every Net Promoter Score, with its intervals and tests",
    "Always",
    (
        *_ROW,
        Column("Promoter_Codes", "promoter_codes", "The promoters' answers", widest=16),
        Column("Detractor_Codes", "detractor_codes", "The detractors' answers", widest=16),
        _EXCLUDED,
        *BANNER,
        *BASES,
        Column("Promoter_Pct", "promoters", "Share of promoters", PERCENT),
        Column("Passive_Pct", "passives", "Share of passives", PERCENT),
        Column("Detractor_Pct", "detractors", "Share of detractors", PERCENT),
        Column("NPS", "value", "Promoters minus detractors, in points", _ONE),
        replace(_SE, look=_TWO),
        *limits("NPS_MOE", "", "the confidence interval", _ONE),
        Column("NPS_MOE_Width", "margin", "Half its width, before clipping", Look(1, sign="±")),
        *limits("NPS_Boot", "boot_", _BOOTSTRAP, _ONE),
        replace(_BOOT_SE, name="NPS_Boot_SE", look=_TWO),
        replace(_BOOT_MEAN, name="NPS_Boot_Mean", look=_ONE),
        *limits("NPS_Cred", "cred_", _CREDIBLE, _ONE),
        replace(_CRED_MEAN, name="NPS_Cred_Mean", look=_ONE),
        *limits("Promoter_Cred", "promoter_", "the promoters' credible interval", PERCENT),
        *limits("Detractor_Cred", "detractor_", "the detractors' credible interval", PERCENT),
        _PRIOR_TYPE,
        replace(_PRIOR_MEAN, name="Prior_NPS", look=_ONE),
        replace(_PRIOR_SD, look=_ONE),
        _PRIOR_N,
        *_VERDICTS,
    ),
)

COMPARISONS = SheetLayout(
    "Multiple_Comparisons",
    "Every pair of columns compared, before and after adjustment",
    "When p-values are adjusted",
    (
        Column("Test_ID", "number", "Counts from 1", WHOLE),
        *QUESTION,
        Column("Statistic", "statistic", "`proportion`, `mean` or `nps`"),
        BANNER_GROUP,
        Column("Base_Column", "base_column", "`Total`, or the earlier column"),
        Column("Comparison_Column", "comparison_column", "The column set against it"),
        Column("Base_Value", "base_value", "The base column's figure", value_look),
        Column("Comp_Value", "comp_value", "The comparison column's figure", value_look),
        Column("Difference", "difference", "Comparison minus base", change_look),
        *limits("Diff", "diff_", "the difference, not adjusted", change_look),
        Column("Effect_Size", "effect_size", "Cohen's h for shares, otherwise d", _TWO),
        Column("Test", "test", "The test used", widest=28),
        *P_VALUES,
        Column("Adjustment_Method", "adjustment", "`Bonferroni`, `Holm` or `FDR`"),
        Column("Sig_Original", "stars", "`*` if significant; `**` at the level in the notes"),
        Column("Sig_Adjusted", "adjusted_stars", "The same after adjustment"),
        Column("Interpretation", "reading", "The result, or `Not tested` and why", None, 44, True),
        Column("Odds_Ratio", "odds_ratio", "Comparison over base, for shares", _TWO),
        Column("Detectable_Difference", "detectable", "Found 8 times in 10", value_look),
        Column("Low_Power", "weak", "`Y` if too small to find `Meaningful_Effect_Size`"),
    ),
    last_key="Comparison_Column",
)

QUOTAS = SheetLayout(
    "Representativeness",
    "The sample against its population targets",
    "With a Population_Margins sheet",
    (
        Column("Variable", "variable", "The quota's variable or variables", widest=32),
        Column("Category_Label", "category_label", "The quota", widest=40),
        Column("Target_Pct", "target", "Its share of the population", PERCENT),
        Column("Unweighted_Pct", "unweighted", "Its share of respondents", PERCENT),
        Column("Weighted_Pct", "weighted", "Its share of the weight", PERCENT),
        Column("Diff_pp", "diff_pp", "Weighted minus target, in points", Look(1, sign="+")),
        Column("Flag", "flag", "`GREEN`, `AMBER` or `RED`", lights=True),
    ),
    last_key="Category_Label",
)

_AGAINST_BASELINE = (
    *QUESTION,
    *BANNER,
    Column("Baseline_Wave", "baseline_wave", "The wave or waves compared with"),
    Column("Baseline_Value", "baseline_value", "The figure then", value_look),
    Column("Value", "value", "The figure now", value_look),
)

CHANGES = SheetLayout(
    "Wave_Changes",
    "How each figure moved since its baseline",
    "For a wave with a baseline",
    (
        *_AGAINST_BASELINE,
        Column("Change", "change", "Now minus then", change_look),
        *limits("Change", "change_", "the change, not adjusted", change_look),
        *P_VALUES,
        Column("Direction", "direction", "`Up`, `Down`, or why neither is said", lights=True),
        Column("Trend", "trend", "`Rising`, `Falling` or `No clear trend`", lights=True),
        Column("Trend_p", "trend_p", "The trend's p-value, from three waves on", P_VALUE),
    ),
)

CHECKS = SheetLayout(
    "Regression_Checks",
    "Whether each watched figure got worse",
    "For a wave with a baseline, if a row has a `Regression_Check`",
    (
        *_AGAINST_BASELINE,
        Column("Threshold", "threshold", "A figure beyond this fails", value_look),
        Column("Shortfall", "shortfall", "How far the figure is past it", value_look),
        Column("Z", "z", "The change over its standard error", _TWO),
        Column("One_Sided_p", "one_sided_p", "Chance of this or worse with no change", P_VALUE),
        Column("Verdict", "verdict", "`PASS`, `FAIL`, or blank if not checked", lights=True),
        Column("Detectable_Change", "detectable_change", "Caught 8 times in 10", value_look),
        Column("Statement", "statement", "The verdict in plain words", widest=90),
    ),
)

WARNINGS = SheetLayout(
    "Warnings",
    "Every warning, the most severe first, with advice",
    "Always",
    (
        Column("Warning_ID", "number", "Counts from `W001`"),
        Column("Severity", "severity", "`Critical`, `High`, `Medium` or `Low`", lights=True),
        Column("Warning_Type", "kind", "Such as `Small_Base`", widest=28),
        *QUESTION,
        *BANNER,
        Column("Value", "value", "The figure that raised the warning", value_look),
        Column("Threshold", "threshold", "The limit that it passed", value_look),
        Column("Message", "message", "What is wrong", widest=52),
        Column("Recommendation", "recommendation", "What to do", widest=52),
        Column("Timestamp", "timestamp", "When the report was made"),
    ),
    last_key="Warning_Type",
)

TABLE_SHEETS = (
    STUDY_LEVEL, PROPORTIONS, MEANS, NPS, COMPARISONS, QUOTAS, CHANGES, CHECKS, WARNINGS,
)  # fmt: skip
OTHER_SHEETS = {
    "Summary": "Key findings, links, settings and every result on Total",
    "Crosstabs": "A table for each question, with margins and significance letters",
    "Methodology": "The methods that this run used, with software versions and the seed",
    "Inputs": "The config as it was typed",
}
