"""The Study_Settings sheet."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

CiMethod = Literal[
    "auto", "wald", "wald_cc", "wilson", "wilson_cc", "agresti_coull", "clopper_pearson",
    "jeffreys", "mid_p",
]  # fmt: skip
DifferenceMethod = Literal[
    "newcombe", "newcombe_cc", "wald", "wald_cc", "haldane", "jeffreys_perks", "mee",
    "miettinen_nurminen", "anderson_hauck",
]  # fmt: skip


class Settings(BaseModel):
    """Every setting, after the preset, the crosstab config and the defaults have had their say."""

    model_config = ConfigDict(frozen=True)

    confidence_level: float = 0.95
    calculate_eff_sample_size: bool = True
    ci_method: CiMethod | None = None
    uninformed_prior: Literal["uniform", "jeffreys"] = "uniform"
    prior_weight: float = 1.0
    bootstrap_iterations: int = 5000
    bootstrap_method: Literal["percentile", "bca"] = "percentile"
    random_seed: int | None = None

    significance_preset: Literal["wincross", "conservative"] | None = None
    significance_level: float = 0.05  # alpha
    second_significance_level: float | None = None  # alpha; may be stricter or looser
    proportion_test: Literal["auto", "unpooled", "pooled", "miettinen_nurminen", "fisher"] = "auto"
    mean_test: Literal["welch", "student", "permutation"] = "welch"
    difference_method: DifferenceMethod = "newcombe"
    stratified_method: Literal["score", "summary_score", "mantel_haenszel"] = "score"
    compare_within_group: bool = True
    compare_to_total: bool = True
    min_base: float = 0
    small_base_warning: float = 50
    meaningful_effect_size: float = 0.5  # Cohen's h or d that a comparison should detect
    multiple_comparison_adjust: bool = False  # False too when the method is None
    adjustment_method: Literal["bonferroni", "holm", "fdr", "none"] = "holm"
    adjustment_family: Literal["row", "banner_group", "study"] = "row"

    variance_method: Literal["kish", "design"] = "kish"  # design once any of the next three is set
    strata_variable: str | None = None
    cluster_variable: str | None = None
    fpc_variable: str | None = None
    lonely_cluster: Literal["fail", "adjust"] = "fail"
    sampling_method: str = "not_specified"

    wave_variable: str | None = None
    baseline_wave: str | None = None
    baseline_waves: int = 1
    regression_method: Literal["two_sample", "fixed_baseline", "wilson", "predictive"] = (
        "two_sample"
    )
    order_variable: str | None = None
    refresh_schedule: str | None = None
    refresh_time_zone: str = "UTC"

    missing_values: str | None = None
    data_sheet: str | None = None
    data_encoding: str | None = None
    data_delimiter: str | None = None
    data_decimal: Literal[".", ","] | None = None
    data_header_row: int | None = None
    questions_from_crosstab: bool = False
    max_questions: int = 200

    decimal_separator: Literal[".", ","] = "."
    generate_html_report: bool = True
    generate_stats_pack: bool = False
    project_name: str | None = None
    analyst_name: str | None = None
    research_house: str | None = None
    brand_colour: str = "#1e3a5f"
    accent_colour: str = "#2aa198"

    @property
    def adjustment(self) -> str:
        """The adjustment in force: none, bonferroni, holm or fdr."""
        return self.adjustment_method if self.multiple_comparison_adjust else "none"

    @property
    def probability_sample(self) -> bool | None:
        """False for a quota, panel or other opt-in sample; None when the config does not say."""
        if self.sampling_method == "not_specified":
            return None
        return self.sampling_method in ("random", "stratified", "cluster", "census")
