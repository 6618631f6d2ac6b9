"""The Study_Settings sheet."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, ConfigDict

from turas_pipeline.config.values.cells import (
    ALPHA,
    COLOUR,
    CONFIDENCE,
    DECIMAL_MARK,
    DELIMITER,
    ENCODING,
    FILTER,
    FLAG,
    FREE_TEXT,
    NOT_NEGATIVE,
    POSITIVE,
    STUDY_CODES,
    TEXT,
    VARIABLE,
    number,
    one_of,
    whole_number,
)
from turas_pipeline.config.values.entries import Entry
from turas_pipeline.config.values.schedule import CRON, TIME_ZONE
from turas_stats.tracking.baseline_checks import EXACT_BASELINE_METHODS

CiMethod = Literal[
    "auto", "wald", "wald_cc", "wilson", "wilson_cc", "agresti_coull", "clopper_pearson",
    "jeffreys", "mid_p",
]  # fmt: skip
DifferenceMethod = Literal[
    "newcombe", "newcombe_cc", "wald", "wald_cc", "haldane", "jeffreys_perks", "mee",
    "miettinen_nurminen", "anderson_hauck",
]  # fmt: skip
ProportionTest = Literal["auto", "unpooled", "pooled", "miettinen_nurminen", "fisher"]
RegressionMethod = Literal["two_sample", "fixed_baseline", "wilson", "predictive"]

MOST_QUESTIONS = 5000
_WINCROSS = {
    "significance_level": 0.10,
    "proportion_test": "unpooled",
    "mean_test": "welch",
    "min_base": 0,
    "small_base_warning": 10,
    "multiple_comparison_adjust": False,
}
PRESETS: Mapping[str, Mapping[str, Any]] = {
    "wincross": _WINCROSS,
    "conservative": _WINCROSS
    | {
        "significance_level": 0.05,
        "min_base": 5,
        "small_base_warning": 30,
        "multiple_comparison_adjust": True,
        "adjustment_method": "bonferroni",
    },
}

CI_METHOD = one_of(*get_args(CiMethod), also={"normal": "wald", "exact": "clopper_pearson"})
PRESET = one_of(*PRESETS, also={"none": None})
ADJUSTMENT = one_of(
    "Bonferroni", "Holm", "FDR", "None", also={"BH": "fdr", "Benjamini-Hochberg": "fdr"}
)
WEIGHTING = one_of("none", "rim", also={"rake": "rim", "raking": "rim"})
SEED = whole_number(-(2**63), 2**64, "any whole number")
_PROBABILITY_SAMPLES = ("Random", "Stratified", "Cluster", "Census")
SAMPLING = one_of(
    *_PROBABILITY_SAMPLES,
    "Quota",
    "Online_Panel",
    "Self_Selected",
    "Not_Specified",
    also={"panel": "online_panel", "convenience": "self_selected"},
)


class Settings(BaseModel):
    """Every setting, after the preset, the crosstab config and the defaults have had their say."""

    model_config = ConfigDict(frozen=True)

    # fmt: off
    confidence_level: Annotated[float, Entry(
        "Confidence_Level", CONFIDENCE, section="Intervals",
        help="How often an interval should hold the true value.",
    )] = 0.95
    calculate_eff_sample_size: Annotated[bool, Entry(
        "Calculate_Effective_N", FLAG, also=("calculate_eff_sample_size",),
        help="N leaves out the Study_Level sheet. Intervals and tests use the effective n either "
        "way.",
    )] = True
    ci_method: Annotated[CiMethod | None, Entry(
        "CI_Method", CI_METHOD, blank="wald, the normal interval",
        help="The interval for proportions, on rows without a CI_Method or a Y in Use_Wilson. "
        "auto is Wilson.",
    )] = None
    uninformed_prior: Annotated[Literal["uniform", "jeffreys"], Entry(
        "Uninformed_Prior", one_of("uniform", "jeffreys"),
        help="The prior of a proportion's credible interval when the row gives none.",
    )] = "uniform"
    prior_weight: Annotated[float, Entry(
        "Prior_Weight", POSITIVE,
        help="How much the baseline wave counts as a prior: 0.5 is half its effective n.",
    )] = 1.0
    bootstrap_iterations: Annotated[int, Entry(
        "Bootstrap_Iterations", whole_number(1000, 10000),
        help="The number of resamples. More give steadier limits and take longer.",
    )] = 5000
    bootstrap_method: Annotated[Literal["percentile", "bca"], Entry(
        "Bootstrap_Method", one_of("percentile", "bca"),
        help="bca corrects the percentile interval for bias and skew.",
    )] = "percentile"
    random_seed: Annotated[int | None, Entry(
        "Random_Seed", SEED, blank="derived from the data",
        help="Fixes the resamples. The reports state the seed that was used.",
    )] = None
    significance_preset: Annotated[Literal["wincross", "conservative"] | None, Entry(
        "Significance_Preset", PRESET, section="Column tests",
        help="Sets the tests, their level, the bases and the adjustment at once. A setting that "
        "you fill in wins over it.",
    )] = None
    significance_level: Annotated[float, Entry(
        "Significance_Level", ALPHA, also=("alpha",), blank="1 minus Confidence_Level",
        help="The level of the tests. It never changes an interval.",
    )] = 0.05
    second_significance_level: Annotated[float | None, Entry(
        "Second_Significance_Level", ALPHA,
        help="A second level, stricter or looser. Capital letters mark the stricter of the two.",
    )] = None
    proportion_test: Annotated[ProportionTest, Entry(
        "Proportion_Test", one_of(*get_args(ProportionTest)),
        help="auto is the unpooled z-test, and the pooled one where counts are small. fisher "
        "needs unweighted data.",
    )] = "auto"
    mean_test: Annotated[Literal["welch", "student", "permutation"], Entry(
        "Mean_Test", one_of("welch", "student", "permutation"),
        help="The test between two columns' means.",
    )] = "welch"
    difference_method: Annotated[DifferenceMethod, Entry(
        "Difference_Method", one_of(*get_args(DifferenceMethod)),
        help="The interval on a difference between two proportions.",
    )] = "newcombe"
    stratified_method: Annotated[Literal["score", "summary_score", "mantel_haenszel"], Entry(
        "Stratified_Method", one_of("score", "summary_score", "mantel_haenszel"),
        help="The interval on a difference, on rows with Adjust_For.",
    )] = "score"
    compare_within_group: Annotated[bool, Entry(
        "Compare_Within_Group", FLAG,
        help="Test every pair of columns in a banner group.",
    )] = True
    compare_to_total: Annotated[bool, Entry(
        "Compare_To_Total", FLAG,
        help="Test each column against everyone else in the base.",
    )] = True
    min_base: Annotated[float, Entry(
        "Min_Base", NOT_NEGATIVE, also=("significance_min_base",),
        help="A column with a smaller effective n is not tested.",
    )] = 0
    min_base_proportion: Annotated[float | None, Entry(
        "Min_Base_Proportion", NOT_NEGATIVE, blank="Min_Base",
        help="A minimum base of its own for shares and NPS.",
    )] = None
    min_base_mean: Annotated[float | None, Entry(
        "Min_Base_Mean", NOT_NEGATIVE, blank="Min_Base",
        help="A minimum base of its own for means and medians.",
    )] = None
    small_base_warning: Annotated[float, Entry(
        "Small_Base_Warning", NOT_NEGATIVE,
        help="A column with a smaller effective n is flagged as a small base.",
    )] = 50
    meaningful_effect_size: Annotated[float, Entry(
        "Meaningful_Effect_Size", POSITIVE,
        help="Cohen's h or d. A comparison too small to detect an effect of this size is flagged.",
    )] = 0.5
    multiple_comparison_adjust: Annotated[bool, Entry(
        "Multiple_Comparison_Adjustment", FLAG, also=("multiple_comparison_adjust",),
        help="Adjust p-values for the number of tests, and add the Multiple_Comparisons sheet.",
    )] = False
    adjustment_method: Annotated[Literal["bonferroni", "holm", "fdr", "none"], Entry(
        "Multiple_Comparison_Method", ADJUSTMENT, also=("adjustment_method",),
        help="Holm and Bonferroni limit the chance of any false alarm. FDR (or BH) limits their "
        "share among the findings.",
    )] = "holm"
    adjustment_family: Annotated[Literal["row", "banner_group", "study"], Entry(
        "Adjustment_Family", one_of("row", "banner_group", "study"),
        help="The tests that are adjusted together: those of a question row, of one banner group "
        "in a row, or of the whole study.",
    )] = "row"
    respondent_id: Annotated[str | None, Entry(
        "Respondent_ID", VARIABLE, section="Respondents and weights",
        help="The variable that identifies a respondent. Anyone who is in a wave twice is counted "
        "in a warning, and rim weights are written to a CSV file under this id.",
    )] = None
    study_filter: Annotated[str | None, Entry(
        "Study_Filter", FILTER,
        help="Keeps only the rows that meet a condition, before any weighting. Use it to drop "
        "previews and incomplete interviews.",
    )] = None
    report_filter: Annotated[str | None, Entry(
        "Report_Filter", FILTER,
        help="Reports on a subgroup. The whole sample is weighted first, and the title names the "
        "subgroup.",
    )] = None
    weighting: Annotated[Literal["none", "rim"], Entry(
        "Weighting", WEIGHTING,
        help="rim makes weights that meet the targets in Population_Margins, starting from "
        "Weight_Variable if there is one. none uses Weight_Variable as it is.",
    )] = "none"
    min_weight_factor: Annotated[float | None, Entry(
        "Min_Weight_Factor", number("a number above 0 and below 1", lambda value: 0 < value < 1),
        blank="no bound", help="The least that rim weighting may multiply a weight by.",
    )] = None
    max_weight_factor: Annotated[float | None, Entry(
        "Max_Weight_Factor", number("a number above 1", lambda value: value > 1),
        blank="no bound", help="The most that rim weighting may multiply a weight by.",
    )] = None

    variance_method: Annotated[Literal["kish", "design"], Entry(
        "Variance_Method", one_of("kish", "design"), section="Sample design",
        help="design gives Taylor-linearised standard errors, which take the gain from rim "
        "weighting. Any of the next three settings switches it on.",
    )] = "kish"
    strata_variable: Annotated[str | None, Entry(
        "Strata_Variable", VARIABLE,
        help="The stratum that each respondent was sampled from.",
    )] = None
    cluster_variable: Annotated[str | None, Entry(
        "Cluster_Variable", VARIABLE,
        help="The cluster, such as a school or a sampling point, read within its stratum.",
    )] = None
    fpc_variable: Annotated[str | None, Entry(
        "FPC_Variable", VARIABLE,
        help="The population size of each stratum, or the fraction of it that was sampled.",
    )] = None
    lonely_cluster: Annotated[Literal["fail", "adjust"], Entry(
        "Lonely_Cluster", one_of("fail", "adjust"),
        help="For a stratum with one cluster: stop, or centre it on the grand mean.",
    )] = "fail"
    cluster_correction: Annotated[bool, Entry(
        "Cluster_Correction", FLAG,
        help="Widen the intervals and tests of a column that lies in few clusters. N gives those "
        "of R's survey package, which are too narrow there.",
    )] = True
    sampling_method: Annotated[str, Entry(
        "Sampling_Method", SAMPLING,
        help="Changes the wording only. For a quota, panel or self-selected sample the reports "
        "say that margins are a guide.",
    )] = "not_specified"
    wave_variable: Annotated[str | None, Entry(
        "Wave_Variable", VARIABLE, section="Waves",
        help="Splits one data file into waves.",
    )] = None
    baseline_wave: Annotated[str | None, Entry(
        "Baseline_Wave", FREE_TEXT, blank="the wave before",
        help="Compare every later wave with this one.",
    )] = None
    baseline_waves: Annotated[int, Entry(
        "Baseline_Waves", whole_number(1, 1000),
        help="Pool this many earlier waves as the baseline.",
    )] = 1
    regression_method: Annotated[RegressionMethod, Entry(
        "Regression_Method", one_of(*get_args(RegressionMethod)),
        help="How a Regression_Check sets its threshold. two_sample allows for the baseline's own "
        "sampling error.",
    )] = "two_sample"
    order_variable: Annotated[str | None, Entry(
        "Order_Variable", VARIABLE,
        help="An interview date or number, to warn of drift during fieldwork.",
    )] = None
    refresh_schedule: Annotated[str | None, Entry(
        "Refresh_Schedule", CRON,
        help="When the Dagster daemon looks for new or changed waves.",
    )] = None
    refresh_time_zone: Annotated[str, Entry(
        "Refresh_Time_Zone", TIME_ZONE, also=("Time_Zone",),
        help="The clock that Refresh_Schedule follows.",
    )] = "UTC"
    keep_history_days: Annotated[int | None, Entry(
        "Keep_History_Days", whole_number(1, 36500), blank="all runs are kept",
        help="The Dagster daemon deletes this study's runs once they are this many days old.",
    )] = None
    missing_values: Annotated[str | None, Entry(
        "Missing_Values", STUDY_CODES, section="Reading the data",
        help="Answers that count as blank in every variable, such as NA.",
    )] = None
    data_sheet: Annotated[str | None, Entry(
        "Data_Sheet", TEXT, blank="detected",
        help="The sheet of a data workbook that holds the respondents.",
    )] = None
    data_encoding: Annotated[str | None, Entry(
        "Data_Encoding", ENCODING, blank="detected",
        help="The encoding of a text data file.",
    )] = None
    data_delimiter: Annotated[str | None, Entry(
        "Data_Delimiter", DELIMITER, blank="detected",
        help="What separates the columns of a text data file.",
    )] = None
    data_decimal: Annotated[Literal[".", ","] | None, Entry(
        "Data_Decimal", DECIMAL_MARK, blank="detected",
        help="The decimal mark of numbers in the data.",
    )] = None
    data_header_row: Annotated[int | None, Entry(
        "Data_Header_Row", whole_number(1, 1000), blank="detected",
        help="The row that holds the variables' names.",
    )] = None
    questions_from_crosstab: Annotated[bool, Entry(
        "Questions_From_Crosstab", FLAG,
        help="Add rows for every question and net that the crosstab config includes.",
    )] = False
    max_questions: Annotated[int, Entry(
        "Max_Questions", whole_number(1, MOST_QUESTIONS),
        help="A config with more question rows is refused.",
    )] = 200
    decimal_separator: Annotated[Literal[".", ","], Entry(
        "Decimal_Separator", DECIMAL_MARK, section="Reports",
        help="With a comma, the workbook's numbers are written as text.",
    )] = "."
    generate_html_report: Annotated[bool, Entry(
        "Generate_HTML_Report", FLAG,
        help="Write a web page as well as the workbook.",
    )] = True
    generate_slides: Annotated[bool, Entry(
        "Generate_Slides", FLAG,
        help="Write a PowerPoint deck as well, with a slide for each question.",
    )] = False
    hide_below: Annotated[int, Entry(
        "Hide_Below", whole_number(0, 1_000_000), blank="nothing is hidden",
        help="Hide every figure that rests on fewer respondents than this, in every output. Use it "
        "for staff surveys and other sensitive ones.",
    )] = 0
    generate_stats_pack: Annotated[bool, Entry(
        "Generate_Stats_Pack", FLAG,
        help="Write an audit workbook: the inputs, the respondents used, the settings and the "
        "versions.",
    )] = False
    project_name: Annotated[str | None, Entry(
        "Project_Name", FREE_TEXT,
        help="The title of the reports.",
    )] = None
    analyst_name: Annotated[str | None, Entry(
        "Analyst_Name", FREE_TEXT,
        help="Who ran the analysis.",
    )] = None
    research_house: Annotated[str | None, Entry(
        "Research_House", FREE_TEXT,
        help="The organisation that issues the reports.",
    )] = None
    brand_colour: Annotated[str, Entry(
        "Brand_Colour", COLOUR, also=("Brand_Color",),
        help="The colour of headings.",
    )] = "#1e3a5f"
    accent_colour: Annotated[str, Entry(
        "Accent_Colour", COLOUR, also=("Accent_Color",),
        help="The colour of charts and highlights.",
    )] = "#2aa198"
    # fmt: on

    @property
    def adjustment(self) -> str:
        """The adjustment in force: none, bonferroni, holm or fdr."""
        return self.adjustment_method if self.multiple_comparison_adjust else "none"

    @property
    def exact_baseline(self) -> bool:
        """Whether the regression checks ignore the baseline's own sampling error."""
        return self.regression_method in EXACT_BASELINE_METHODS

    @property
    def probability_sample(self) -> bool | None:
        """False for a quota, panel or other opt-in sample; None when the config does not say."""
        if self.sampling_method == "not_specified":
            return None
        return self.sampling_method.title() in _PROBABILITY_SAMPLES
