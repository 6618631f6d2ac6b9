"""The tables that the analysis hands to the reports.

A value and its limits are a share from 0 to 1, a mean, or NPS points. What is missing is NaN
in a number column and "" in a text column. Tables keep the order of the config and the banner.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Notice

Columns = dict[str, type]


def _columns(kind: type, names: str) -> Columns:
    return dict.fromkeys(names.split(), kind)


# One for each statistic estimated. `row_key` joins every other table to this one, in every wave.
# `description` is as typed and may be empty; `wording` is the question's text; `base_text`
# describes the filters. The four counts add up to the wave's respondents.
ROWS: Columns = {
    **_columns(str, "row_key question_id statistic description wording base_text notes"),
    **_columns(str, "categories exclude_codes promoter_codes detractor_codes adjust_for"),
    **_columns(str, "regression_check"),
    **_columns(bool, "is_net run_moe run_bootstrap run_credible"),
    **_columns(int, "position used filtered_out blank excluded"),
}

# One for each row and banner column; `column` counts from 0, which is Total.
# `lower`, `upper` and `margin` are the margin of error or the t interval, named by `method`.
# `warning` lists the cell's warnings in a few words.
ESTIMATES: Columns = {
    **_columns(str, "row_key banner_group banner_column"),
    **_columns(int, "column base_n"),
    **_columns(float, "weighted_n effective_n df value sd se promoters passives detractors"),
    **_columns(float, "lower upper margin boot_lower boot_upper boot_se boot_mean"),
    **_columns(float, "cred_lower cred_upper cred_mean prior_mean prior_sd prior_n"),
    **_columns(float, "promoter_lower promoter_upper detractor_lower detractor_upper"),
    **_columns(str, "method boot_method prior_type warning"),
    **_columns(bool, "small_base"),
}

# The estimates with their row's fields and the verdicts of the adjusted tests.
# `higher_than` holds letters with spaces between, in capitals at the stricter level and in lower
# case at the looser one. `vs_total` is "higher", "lower" or "". `tested` is whether any test of
# the cell ran. `group_p` is the overall test of the cell's banner group, named by `group_test`.
CELLS: Columns = {
    **ESTIMATES,
    **ROWS,
    **_columns(str, "letter higher_than vs_total group_test"),
    **_columns(float, "group_p"),
    **_columns(bool, "tested"),
}

# One for each pair of columns. `base` and `other` are column numbers; `difference` is other
# minus base. `p` is NaN where the pair was not tested, and `untested` then says why.
# `detectable` is the difference found 8 times in 10; `low_power` flags a pair too small to find
# the study's Meaningful_Effect_Size.
TESTS: Columns = {
    **_columns(str, "row_key banner_group base_column comparison_column test untested"),
    **_columns(int, "base other"),
    **_columns(float, "base_value comp_value difference diff_lower diff_upper"),
    **_columns(float, "effect_size odds_ratio p detectable"),
    **_columns(bool, "low_power"),
}
GROUP_TESTS: Columns = {**_columns(str, "row_key banner_group group_test"), "group_p": float}

_ROW_NAMES = _columns(str, "question_id description statistic")
COMPARISONS: Columns = {**TESTS, **_ROW_NAMES, "adjusted_p": float}

# One for each banner column.
WEIGHTS: Columns = {
    **_columns(str, "banner_group banner_column letter concentration warning"),
    **_columns(int, "actual_n"),
    **_columns(float, "sum_weights mean_weight min_weight max_weight weight_cv deff"),
    **_columns(float, "effective_n top5_share"),
}

# One for each quota. `flag` is GREEN, AMBER or RED.
QUOTAS: Columns = {
    **_columns(str, "variable category_label flag"),
    **_columns(float, "target unweighted weighted diff_pp"),
}

_AGAINST_BASELINE: Columns = {
    **_ROW_NAMES,
    **_columns(str, "row_key banner_group banner_column baseline_wave"),
    **_columns(float, "baseline_value value"),
}

# One for each cell of this wave or its baseline. `direction` is "Up", "Down", "No clear change"
# or a reason why there is no test, such as "Not in baseline". `trend` is "Rising", "Falling",
# "No clear trend", or "" with fewer than three waves.
CHANGES: Columns = {
    **_AGAINST_BASELINE,
    **_columns(float, "change change_lower change_upper p adjusted_p trend_p"),
    **_columns(str, "direction trend"),
}

# One for each cell of a row with a Regression_Check. `verdict` is PASS, FAIL, or "" when the
# cell could not be checked; `statement` says what that means, in the study's decimal style.
CHECKS: Columns = {
    **_AGAINST_BASELINE,
    **_columns(float, "threshold shortfall z one_sided_p detectable_change"),
    **_columns(str, "check verdict statement"),
}

# One for each cell of each wave up to this one, with the best interval that its row asked for.
HISTORY: Columns = {
    **_columns(str, "wave row_key banner_group banner_column"),
    **_columns(float, "value lower upper effective_n"),
}


@dataclass(frozen=True)
class SurveyProfile:
    """What is known of a wave's respondents as a whole. It holds no respondent's row."""

    data_file: str
    received: int
    respondents: int  # with a weight above zero
    weight_variable: str | None
    seed: int
    seed_derived: bool
    design_df: float | None  # clusters minus strata, for a complex sample
    detected: dict[str, str]
    weight_edges: list[float]  # a histogram of the weights, empty when unweighted
    weight_counts: list[int]


@dataclass(frozen=True)
class WaveReport:
    """Everything that a wave's reports show."""

    study: Study
    wave: str | None  # None in a study without waves
    waves: tuple[str, ...]  # this one and those before it
    created: datetime
    input_hashes: Mapping[Path, str]  # the SHA-256 of each input file
    profile: SurveyProfile
    rows: pd.DataFrame
    cells: pd.DataFrame
    comparisons: pd.DataFrame
    weights: pd.DataFrame
    quotas: pd.DataFrame
    changes: pd.DataFrame
    checks: pd.DataFrame
    history: pd.DataFrame
    notices: tuple[Notice, ...]  # most severe first; a failed question is a Critical one
