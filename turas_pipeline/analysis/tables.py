"""The tables that the analysis hands to the reports.

A value and its limits are a share from 0 to 1, a mean, or NPS points. What is missing is NaN
in a number column and "" in a text column. Tables keep the order of the config and the banner.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from inspect import get_annotations
from pathlib import Path
from typing import Any

import pandas as pd
import pandera.pandas as pa

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Notice

Columns = dict[str, type]


class ResultTable(pa.DataFrameModel):
    """A table has exactly the columns that its model declares. Any figure may be blank."""

    class Config:
        strict = True

    def __init_subclass__(cls, **options: Any) -> None:
        for name, kind in get_annotations(cls).items():
            if kind is float:
                field = pa.Field(nullable=True)
                field.__set_name__(cls, name)
                setattr(cls, name, field)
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


class _InColumn(ResultTable):
    row_key: str
    banner_group: str
    banner_column: str


class RowsTable(_NamedRow):
    """One for each statistic estimated. The last four counts add up to the wave's respondents."""

    wording: str  # the question's text
    base_text: str  # describes the filters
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


class EstimatesTable(ClassFigures, _InColumn):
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
    cred_lower: float
    cred_upper: float
    cred_mean: float
    prior_mean: float
    prior_sd: float
    prior_n: float
    prior_type: str
    warning: str  # the cell's warnings in a few words
    small_base: bool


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


class PairsTable(ResultTable):
    """One for each row and pair of columns."""

    row_key: str
    banner_group: str
    base_column: str
    comparison_column: str
    base: int  # the two columns' numbers
    other: int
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


class ComparisonsTable(_NamedRow, PairsTable):
    adjusted_p: float


class WeightsTable(ResultTable):
    """One for each banner column."""

    banner_group: str
    banner_column: str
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
    statement: str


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
    rows: pd.DataFrame  # a RowsTable
    cells: pd.DataFrame  # a CellsTable
    comparisons: pd.DataFrame  # a ComparisonsTable
    weights: pd.DataFrame  # a WeightsTable
    quotas: pd.DataFrame  # a QuotasTable
    changes: pd.DataFrame  # a ChangesTable
    checks: pd.DataFrame  # a ChecksTable
    history: pd.DataFrame  # a HistoryTable
    notices: tuple[Notice, ...]  # most severe first; a failed question is a Critical one
