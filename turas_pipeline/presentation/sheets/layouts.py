"""The table sheets. The workbook, the CSV files and the manual all follow these declarations."""

from dataclasses import replace

from turas_pipeline.presentation.numbers import (
    COUNT,
    EFFECTIVE_BASE,
    P_VALUE,
    PERCENT,
    WHOLE,
    Look,
    value_look,
)
from turas_pipeline.presentation.sheets.columns import (
    BANNER,
    BANNER_GROUP,
    BASES,
    P_VALUES,
    QUESTION,
    WORDING,
    Column,
    SheetLayout,
    change_look,
    declared_column,
    limits,
    row_digits,
)
from turas_pipeline.statistics import STATISTICS
from turas_pipeline.statistics.display import DetailSheet

_ONE, _TWO, _THREE = map(Look, (1, 2, 3))
_NAMES = " or ".join(", ".join(f"`{name}`" for name in STATISTICS).rsplit(", ", 1))
_ROW = (*QUESTION, Column("Statistic_Type", "statistic", _NAMES))
_WARNING = Column("Warning", "warning", "Warnings in brief; they turn the row yellow", widest=44)
_VERDICTS = (
    Column("Letter", "letter", "The column's letter"),
    Column("Sig_Higher_Than", "higher_than", "Letters of the columns significantly lower"),
    Column("Sig_vs_Total", "vs_total", "`higher` or `lower` than everyone else, if significant"),
    Column("Group_Test_p", "group_p", "Overall test of the banner group, not adjusted", P_VALUE),
    _WARNING,
    Column("Notes", "notes", "As typed in the config", widest=44),
)

STUDY_LEVEL = SheetLayout(
    "Study_Level",
    "Sample size, weights and design effect of each banner column",
    "Unless `calculate_eff_sample_size` is N",
    (
        *BANNER,
        Column("Actual_n", "actual_n", "Respondents with a weight above zero", COUNT),
        Column("Sum_Weights", "sum_weights", "The weighted base", Look(1, grouped=True)),
        Column("Mean_Weight", "mean_weight", "The average weight", _THREE),
        Column("Min_Weight", "min_weight", "The smallest weight", _THREE),
        Column("Max_Weight", "max_weight", "The largest weight", _THREE),
        Column("Weight_CV", "weight_cv", "The weights' SD over their mean", _THREE),
        Column("DEFF", "deff", "Kish's design effect, 1 + CV²", _THREE),
        Column("Effective_n", "effective_n", "`Actual_n` over `DEFF`", EFFECTIVE_BASE),
        Column("Top5_Share", "top5_share", "Weight held by the heaviest 5%", PERCENT),
        Column("Concentration", "concentration", "That share as a rating"),
        _WARNING,
    ),
)


def _detail_layout(sheet: DetailSheet) -> SheetLayout:
    codes, figures = (map(declared_column, part) for part in (sheet.codes, sheet.figures))
    when = "Always" if sheet.always else "When the study has such a row"
    columns = (*_ROW, *codes, *BANNER, *BASES, *figures, *_VERDICTS, *WORDING)
    return SheetLayout(sheet.name, sheet.purpose, when, columns)


DETAILS = {name: _detail_layout(each.detail) for name, each in STATISTICS.items()}

_TESTED_PAIR = (
    Column("Base_Value", "base_value", "The first figure", value_look),
    Column("Comp_Value", "comp_value", "The figure set against it", value_look),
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
)

COMPARISONS = SheetLayout(
    "Multiple_Comparisons",
    "Every pair of columns compared, before and after adjustment",
    "When p-values are adjusted",
    (
        Column("Test_ID", "number", "Counts from 1", WHOLE),
        *QUESTION,
        Column("Statistic", "statistic", _NAMES),
        BANNER_GROUP,
        Column("Base_Column", "base_column", "`Total`, or the earlier column"),
        Column("Comparison_Column", "comparison_column", "The column set against it"),
        *_TESTED_PAIR,
    ),
    last_key="Comparison_Column",
)

ITEM_COMPARISONS = SheetLayout(
    "Item_Comparisons",
    "A grid's items, or a question's answers, tested against each other on Total",
    "When a row has `Compare_Items`",
    (
        Column("Question_ID", "question_id", "The grid or the question", widest=40),
        Column("Description", "description", "The row's, as typed in the config", widest=32),
        Column("Base_Item", "base_item", "The earlier item or answer", widest=32),
        Column("Comparison_Item", "comparison_item", "The one set against it", widest=32),
        Column("Both_n", "both_n", "Respondents in the base of both", COUNT),
        *_TESTED_PAIR,
    ),
    last_key="Comparison_Item",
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

RIM_TARGETS = replace(
    QUOTAS,
    columns=(
        *QUOTAS.columns,
        Column("Before_Pct", "start", "Rim weighting: its share before", PERCENT),
        Column("At_Min", "at_min", "Rim weighting: held at `Min_Weight_Factor`", COUNT),
        Column("At_Max", "at_max", "Rim weighting: held at `Max_Weight_Factor`", COUNT),
    ),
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
        Column("Question_ID", "question_id", "The variable in the data, or the grid", widest=26),
        Column("Description", "description", "The row's, else the question's wording", widest=30),
        *BANNER,
        Column("Value", "value", "The figure that raised the warning", row_digits),
        Column("Threshold", "threshold", "The limit that it passed", row_digits),
        Column("Message", "message", "What is wrong", widest=48),
        Column("Recommendation", "recommendation", "What to do", widest=44),
        Column("Timestamp", "timestamp", "When the report was made"),
    ),
    last_key="Warning_Type",
)

TABLE_SHEETS = (
    STUDY_LEVEL, *DETAILS.values(), COMPARISONS, ITEM_COMPARISONS, RIM_TARGETS,
    CHANGES, CHECKS, WARNINGS,
)  # fmt: skip
OTHER_SHEETS = {
    "Summary": "Key findings, links, settings and every result on Total",
    "Crosstabs": "A table for each question, with margins and significance letters",
    "Grids": "Each grid in one table, with its items down and its answers across",
    "Methodology": "The methods that this run used, with software versions and the seed",
    "Inputs": "The config as it was typed",
}
