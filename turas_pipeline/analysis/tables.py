"""The tables that the analysis hands to the reports.

A value and its limits are a share from 0 to 1, a mean, or NPS points. What is missing is NaN
in a number column and "" in a text column. Tables keep the order of the config and the banner.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from inspect import get_annotations
from pathlib import Path
from typing import Any

import pandas as pd
import pandera.pandas as pa

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Notice
from turas_pipeline.survey.model import Removal
from turas_pipeline.survey.rim_summary import RimSummary

Columns = dict[str, type]


class ResultTable(pa.DataFrameModel):
    """A table has exactly the columns that its model declares. Any figure may be blank."""

    class Config:
        strict = True

    def __init_subclass__(cls, **options: Any) -> None:
        for name, kind in get_annotations(cls).items():
            if kind is float:
                figure = pa.Field(nullable=True)
                figure.__set_name__(cls, name)
                setattr(cls, name, figure)
        super().__init_subclass__(**options)


@cache
def columns_of(model: type[ResultTable]) -> Columns:
    """Each column's name and type, the inherited ones first."""
    models = [each for each in reversed(model.__mro__) if issubclass(each, ResultTable)]
    return {name: kind for each in models for name, kind in get_annotations(each).items()}


class _NamedRow(ResultTable):
    row_key: str  # joins every table to the rows, in every wave
    question_id: str
    description: str  # as typed, so it may be empty
    statistic: str
    significance_level: float  # the row's own, else the study's


class _InColumn(ResultTable):
    row_key: str
    banner_group: str
    banner_column: str


class RowsTable(_NamedRow):
    """One for each statistic estimated. The last four counts add up to the wave's respondents."""

    wording: str  # the question's text
    grid: str  # where `question_id` is one of its items
    grid_text: str
    grid_type: str  # "grid" or "ranking"
    item_label: str
    variable_type: str
    made_from: str  # its variables, one a line
    base_text: str  # who is in the base; empty for everyone
    left_out: str  # whom it leaves out
    answer_score: float  # an answer's place on its scale
    lowest_score: float  # of those in the base
    highest_score: float
    is_answer: bool  # one answer of a `*` row
    is_residual: bool  # other, none or don't know, which stay last
    is_non_answer: bool
    ordered: bool
    notes: str
    categories: str
    exclude_codes: str
    promoter_codes: str
    detractor_codes: str
    adjust_for: str
    regression_check: str
    is_net: bool
    run_moe: bool
    run_bootstrap: bool
    run_credible: bool
    position: int
    used: int
    filtered_out: int
    blank: int
    excluded: int


class ClassFigures(ResultTable):
    """Blank unless the statistic sorts its answers into classes."""

    promoters: float
    passives: float
    detractors: float
    promoter_lower: float
    promoter_upper: float
    detractor_lower: float
    detractor_upper: float


class CredibleFigures(ResultTable):
    """Blank unless the row has a credible interval."""

    cred_lower: float
    cred_upper: float
    cred_mean: float
    prior_mean: float
    prior_sd: float
    prior_n: float
    prior_type: str


class EstimatesTable(CredibleFigures, ClassFigures, _InColumn):
    """One for each row and banner column."""

    column: int  # counts from 0, which is Total
    base_n: int
    weighted_n: float
    effective_n: float
    df: float
    value: float
    sd: float
    se: float
    lower: float  # of the confidence interval that `method` names
    upper: float
    margin: float
    method: str
    boot_lower: float
    boot_upper: float
    boot_se: float
    boot_mean: float
    boot_method: str
    warning: str  # the cell's warnings in a few words
    small_base: bool
    cluster_stretch: float  # how much few clusters widen the SE; blank if they allow no interval
    hidden: bool  # by Hide_Below: only the bases are left
    fixed: bool  # by the weighting targets, so it has no sampling error


class GroupTestsTable(ResultTable):
    """One for each row and banner group: the overall test of its columns."""

    row_key: str
    banner_group: str
    group_test: str
    group_p: float


class CellsTable(GroupTestsTable, RowsTable, EstimatesTable):
    """The estimates with their row's fields and the verdicts of the adjusted tests."""

    letter: str
    higher_than: str  # letters with spaces between; in lower case at the looser of two levels
    vs_total: str  # "higher", "lower" or ""
    tested: bool  # whether any test of the cell ran
    item_letter: str  # such as #2, on Total where items are compared
    item_higher_than: str


class _TestedPair(ResultTable):
    row_key: str
    base_value: float
    comp_value: float
    difference: float  # other minus base
    diff_lower: float
    diff_upper: float
    effect_size: float
    odds_ratio: float
    test: str
    p: float
    untested: str  # why `p` is blank
    detectable: float  # the difference found 8 times in 10
    low_power: bool  # too small to find the study's Meaningful_Effect_Size
    agrees: bool  # the two figures differ the way that the test points, as medians may not


class _Adjusted(ResultTable):
    adjusted_p: float
    significant: bool


class PairsTable(_TestedPair):
    """One for each row and pair of columns."""

    banner_group: str
    base_column: str
    comparison_column: str
    base: int  # the two columns' numbers
    other: int


class ComparisonsTable(_Adjusted, _NamedRow, PairsTable):
    """The pairs of columns, with their row's names and their adjusted verdicts."""


class ItemPairsTable(_TestedPair, _NamedRow):
    """One for each pair of a grid's items or a question's answers. `row_key` is the later one's."""

    position: int  # of the config row; `question_id` and `description` are as it was typed
    base_row_key: str
    base_item: str
    comparison_item: str
    both_n: int  # respondents in both bases


class ItemComparisonsTable(_Adjusted, ItemPairsTable):
    """The pairs of items, with their adjusted verdicts."""


class WeightsTable(ResultTable):
    """One for each banner column."""

    banner_group: str
    banner_column: str
    outer: str  # for a nested group, the answer that it is nested in
    inner: str  # the group's label without that answer
    made_from: str  # the column's variables, one a line
    letter: str
    concentration: str
    warning: str
    actual_n: int
    sum_weights: float
    mean_weight: float
    min_weight: float
    max_weight: float
    weight_cv: float
    deff: float
    effective_n: float
    top5_share: float


class QuotasTable(ResultTable):
    """One for each population target."""

    variable: str
    category_label: str
    target: float
    unweighted: float
    start: float  # under the weight that raking starts from, if the study rakes
    weighted: float
    diff_pp: float
    flag: str  # GREEN, AMBER or RED


class _AgainstBaseline(_InColumn, _NamedRow):
    baseline_wave: str
    baseline_value: float
    value: float


class ChangesTable(_AgainstBaseline):
    """One for each cell of this wave or its baseline."""

    change: float
    change_lower: float
    change_upper: float
    p: float
    adjusted_p: float
    direction: str  # "Up", "Down", "No clear change", or why there is no test
    trend_p: float
    trend: str  # "Rising", "Falling", "No clear trend", or "" with fewer than three waves


class ChecksTable(_AgainstBaseline):
    """One for each cell of a row with a Regression_Check."""

    check: str  # "drop" or "rise"
    threshold: float
    shortfall: float
    z: float
    one_sided_p: float
    detectable_change: float
    verdict: str  # PASS, FAIL, or "" when the cell could not be checked
    why_not: str  # why it could not


class HistoryTable(_InColumn):
    """One for each cell of each wave up to this one, with the best interval that it asked for."""

    wave: str
    value: float
    lower: float
    upper: float
    effective_n: float


ROWS = columns_of(RowsTable)
ESTIMATES = columns_of(EstimatesTable)
GROUP_TESTS = columns_of(GroupTestsTable)
TESTS = columns_of(PairsTable)
CELLS = columns_of(CellsTable)
COMPARISONS = columns_of(ComparisonsTable)
ITEM_TESTS = columns_of(ItemPairsTable)
ITEM_COMPARISONS = columns_of(ItemComparisonsTable)
WEIGHTS = columns_of(WeightsTable)
QUOTAS = columns_of(QuotasTable)
CHANGES = columns_of(ChangesTable)
CHECKS = columns_of(ChecksTable)
HISTORY = columns_of(HistoryTable)


@dataclass(frozen=True)
class SurveyProfile:
    """What is known of a wave's respondents as a whole. It holds no respondent's row."""

    data_file: str
    received: int
    respondents: int  # with a weight above zero, and in the Report_Filter
    weight_variable: str | None
    seed: int
    seed_derived: bool
    design_df: float | None  # clusters minus strata, for a complex sample
    detected: dict[str, str]
    weight_edges: list[float]  # a histogram of the weights, empty when unweighted
    weight_counts: list[int]
    removals: list[Removal] = field(default_factory=list)  # rows lost to each filter and to weights
    rim: RimSummary | None = None  # where the study makes its own weights


@dataclass(frozen=True)
class WaveReport:
    """Everything that a wave's reports show."""

    study: Study
    wave: str | None  # None in a study without waves
    waves: tuple[str, ...]  # this one and those before it
    created: datetime
    input_hashes: Mapping[Path, str]  # the SHA-256 of each input file
    profile: SurveyProfile
    rows: pd.DataFrame  # a RowsTable
    cells: pd.DataFrame  # a CellsTable
    comparisons: pd.DataFrame  # a ComparisonsTable
    weights: pd.DataFrame  # a WeightsTable
    quotas: pd.DataFrame  # a QuotasTable
    changes: pd.DataFrame  # a ChangesTable
    checks: pd.DataFrame  # a ChecksTable
    history: pd.DataFrame  # a HistoryTable
    notices: tuple[Notice, ...]  # most severe first; a failed question is a Critical one
    item_comparisons: pd.DataFrame = field(default_factory=pd.DataFrame)  # an ItemComparisonsTable
