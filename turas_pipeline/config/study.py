"""A study as its config, structure and crosstab files describe it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from turas_pipeline.config.questionnaire import Option as Option
from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.config.settings import CI_METHOD, CiMethod, Settings
from turas_pipeline.config.values.cells import (
    ALPHA,
    ANY_NUMBER,
    CODES,
    FILTER,
    FLAG,
    FORMULA,
    FREE_TEXT,
    PATH,
    POSITIVE,
    SEPARATOR,
    SHARE,
    TEXT,
    VARIABLE,
    one_of,
)
from turas_pipeline.config.values.entries import Entry
from turas_pipeline.config.values.origin import Origin, Row
from turas_pipeline.errors import Fault, Notice
from turas_pipeline.statistics import STATISTICS, Statistic, statistic_named

STATISTIC = one_of(*STATISTICS)
DIRECTION = one_of("drop", "rise", also=dict.fromkeys(("N", "no", "none", "false")))


class QuestionRow(Row):
    """Code cells stay as typed: only the data can tell `18-24` the answer from the range."""

    # fmt: off
    question_id: Annotated[str, Entry(
        "Question_ID", VARIABLE, required=True,
        help="A variable, a derived variable, a multi-mention question or a grid. A grid gives "
        "the statistic for each of its items.",
    )]
    statistic_type: Annotated[str, Entry(
        "Statistic_Type", STATISTIC, required=True,
        help="A share of people, an average, or a Net Promoter Score.",
    )]
    description: Annotated[str, Entry(
        "Description", TEXT, also=("Question_Label",),
        help="The row's name in the reports.",
    )] = ""
    categories: Annotated[str, Entry(
        "Categories", CODES,
        help="The answers that a proportion counts, which it must have: 4,5 or 1-3, labels or a "
        "net. * gives a row for each answer and net.",
    )] = ""
    exclude_codes: Annotated[str, Entry(
        "Exclude_Codes", CODES, also=("Exclude",),
        help="Answers to leave out of the base, such as don't know.",
    )] = ""
    promoter_codes: Annotated[str, Entry(
        "Promoter_Codes", CODES, blank="9,10",
        help="The promoters of an NPS.",
    )] = ""
    detractor_codes: Annotated[str, Entry(
        "Detractor_Codes", CODES, blank="0 to 6",
        help="The detractors of an NPS.",
    )] = ""
    run_moe: Annotated[bool, Entry(
        "Run_MOE", FLAG,
        help="Give the margin of error. A mean always has one; any other row needs at least one "
        "Run column.",
    )] = False
    run_bootstrap: Annotated[bool, Entry(
        "Run_Bootstrap", FLAG,
        help="Give a bootstrap interval.",
    )] = False
    run_credible: Annotated[bool, Entry(
        "Run_Credible", FLAG,
        help="Give a Bayesian credible interval.",
    )] = False
    use_wilson: Annotated[bool, Entry(
        "Use_Wilson", FLAG,
        help="Use Wilson's interval for a proportion's margin. It holds up on small bases and "
        "extreme shares.",
    )] = False
    run_wilson: Annotated[bool, Entry(
        "Run_Wilson", FLAG,
        help="The same as Y in both Run_MOE and Use_Wilson.",
    )] = False
    ci_method: Annotated[CiMethod | None, Entry(
        "CI_Method", CI_METHOD, blank="Use_Wilson, else the study's CI_Method",
        help="Another interval for this proportion. It wins over Use_Wilson.",
    )] = None
    prior_mean: Annotated[float | None, Entry(
        "Prior_Mean", ANY_NUMBER, blank="an uninformed prior",
        help="What you expected: 0 to 1 for a proportion, -100 to 100 for an NPS.",
    )] = None
    prior_sd: Annotated[float | None, Entry(
        "Prior_SD", POSITIVE,
        help="The prior's standard deviation. A mean or an NPS with a Prior_Mean needs it.",
    )] = None
    prior_n: Annotated[float | None, Entry(
        "Prior_N", POSITIVE, blank="100",
        help="How many respondents the prior is worth.",
    )] = None
    prior_source: Annotated[Literal["typed", "previous_wave"], Entry(
        "Prior_Source", one_of("typed", "previous_wave"),
        help="previous_wave takes each column's prior from the baseline wave.",
    )] = "typed"
    filter_variable: Annotated[str, Entry(
        "Filter_Variable", VARIABLE,
        help="Keep only respondents whose answer to this variable is in Filter_Values.",
    )] = ""
    filter_values: Annotated[str, Entry(
        "Filter_Values", CODES,
        help="The answers to Filter_Variable that are kept.",
    )] = ""
    base_filter: Annotated[str, Entry(
        "Base_Filter", FILTER,
        help="Keep only respondents who meet a condition, such as Q1 == \"Yes\" & Age >= 18.",
    )] = ""
    multi_separator: Annotated[str, Entry(
        "Multi_Separator", SEPARATOR,
        help="What separates the mentions when one column holds several.",
    )] = ""
    adjust_for: Annotated[str, Entry(
        "Adjust_For", VARIABLE,
        help="Stratify a proportion's interval and differences by this variable.",
    )] = ""
    regression_check: Annotated[Literal["drop", "rise"] | None, Entry(
        "Regression_Check", DIRECTION,
        help="Give a PASS or FAIL on whether the result moved this way since the baseline wave.",
    )] = None
    compare_items: Annotated[bool | None, Entry(
        "Compare_Items", FLAG, blank="Y on a grid's row, N on any other",
        help="Test a grid's items against each other, or the answers of one question's * row.",
    )] = None
    significance_level: Annotated[float | None, Entry(
        "Significance_Level", ALPHA, blank="the study's",
        help="Another level for this row's tests.",
    )] = None
    notes: Annotated[str, Entry(
        "Notes", FREE_TEXT,
        help="For your own reference.",
    )] = ""
    # fmt: on

    @property
    def statistic(self) -> Statistic:
        return statistic_named(self.statistic_type)


class BannerRow(Row):
    # fmt: off
    variable: Annotated[str, Entry(
        "Variable", VARIABLE,
        help="Alone, it makes a column of each answer. It may be blank on a row with a Filter.",
    )] = ""
    group_label: Annotated[str, Entry(
        "Group_Label", TEXT, blank="the variable's name",
        help="The heading over the columns. Columns of one group are tested against each other.",
    )] = ""
    codes: Annotated[str, Entry(
        "Codes", CODES,
        help="Makes one column of those who gave any of these answers.",
    )] = ""
    label: Annotated[str, Entry(
        "Label", TEXT,
        help="The name of the column that Codes or Filter makes.",
    )] = ""
    filter: Annotated[str, Entry(
        "Filter", FILTER,
        help="Makes one column of those who meet a condition, such as Age < 35 & Region == "
        "\"North\".",
    )] = ""
    multi_separator: Annotated[str, Entry(
        "Multi_Separator", SEPARATOR,
        help="What separates the mentions when one column holds several.",
    )] = ""
    nested_in: Annotated[str, Entry(
        "Nested_In", VARIABLE,
        help="Repeats this group within each answer of another variable, such as age within "
        "gender.",
    )] = ""
    # fmt: on
    by_net: bool = False  # BannerBoxCategory: a column for each net, not for each answer


class Margin(Row):
    # fmt: off
    variable: Annotated[str, Entry(
        "Variable", VARIABLE, required=True,
        help="The quota's variable. A nested quota lists several, with commas.",
    )]
    category_label: Annotated[str, Entry(
        "Category_Label", TEXT, required=True,
        help="The quota cell's name in the reports.",
    )]
    category_code: Annotated[str, Entry(
        "Category_Code", CODES, blank="Category_Label",
        help="The answer in the data. A nested quota joins its codes with _.",
    )] = ""
    target_prop: Annotated[float, Entry(
        "Target_Prop", SHARE, required=True,
        help="The cell's share of the population. A variable's targets should add up to 1.",
    )]
    include: Annotated[bool, Entry(
        "Include", FLAG,
        help="N leaves the row out.",
    )] = True
    wave: Annotated[str, Entry(
        "Wave", FREE_TEXT, blank="every wave",
        help="The one wave that this target holds for.",
    )] = ""
    # fmt: on


class DerivedRow(Row):
    """A respondent takes the first of a variable's rows whose condition they meet."""

    # fmt: off
    variable: Annotated[str, Entry(
        "Variable", VARIABLE, required=True,
        help="The new variable's name. It may have several rows, and the first that fits counts.",
    )]
    when: Annotated[str, Entry(
        "When", FILTER, blank="everyone",
        help="Who takes this row, such as age < 35.",
    )] = ""
    answer: Annotated[str, Entry(
        "Answer", TEXT,
        help="Their answer, such as Under 35. Answers keep the order of their rows.",
    )] = ""
    formula: Annotated[str, Entry(
        "Formula", FORMULA,
        help="A number in place of an answer, such as mean(q1, q2, q3).",
    )] = ""
    # fmt: on
    composite: bool = False  # from a structure file; a column of this name in the data wins


class WaveRow(Row):
    # fmt: off
    wave: Annotated[str, Entry(
        "Wave", FREE_TEXT, required=True,
        help="The wave's name. List the waves from the oldest to the newest.",
    )]
    data_file: Annotated[Path, Entry(
        "Data_File", PATH,
        also=("raw_data_file",), blank="the study's Data_File, if it holds {wave}",
        help="The wave's data.",
    )]
    weight_variable: Annotated[str | None, Entry(
        "Weight_Variable", VARIABLE, blank="the study's weight",
        help="The weight in this wave.",
    )] = None
    # fmt: on


class Rename(Row):
    # fmt: off
    wave: Annotated[str, Entry(
        "Wave", FREE_TEXT, required=True,
        help="The wave in which the variable has another name.",
    )]
    variable: Annotated[str, Entry(
        "Variable", VARIABLE, required=True,
        help="The name that this config uses.",
    )]
    name_in_wave: Annotated[str, Entry(
        "Name_In_Wave", VARIABLE, required=True,
        help="The name in that wave's data.",
    )]
    # fmt: on


@dataclass(frozen=True)
class FilePaths:
    """Absolute paths. `data_file` may hold {wave}, and is None when a Waves sheet names files."""

    config_file: Path
    output_file: Path
    data_file: Path | None = None
    html_output_file: Path | None = None
    survey_structure_file: Path | None = None
    crosstab_config_file: Path | None = None
    slides_template: Path | None = None


@dataclass(frozen=True)
class Study:
    """`origins` maps the name of a setting or a file path to where it was typed.

    `structure` is the questionnaire.
    `inputs` holds the config's sheets as typed, header first, for the Inputs sheet.
    """

    paths: FilePaths
    settings: Settings
    rows: tuple[QuestionRow, ...]
    weight_variable: str | None = None
    banner: tuple[BannerRow, ...] = ()
    margins: tuple[Margin, ...] = ()
    waves: tuple[WaveRow, ...] = ()
    renames: tuple[Rename, ...] = ()
    structure: Mapping[str, QuestionInfo] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    origins: Mapping[str, Origin] = field(default_factory=dict)
    inputs: Mapping[str, list[list[Any]]] = field(default_factory=dict)
    derived: tuple[DerivedRow, ...] = ()

    @cached_property
    def questions(self) -> dict[str, tuple[QuestionRow, ...]]:
        """The rows of each Question_ID, in the order that the ids first appear."""
        grouped: dict[str, list[QuestionRow]] = {}
        for row in self.rows:
            grouped.setdefault(row.question_id, []).append(row)
        return {name: tuple(rows) for name, rows in grouped.items()}

    def info(self, name: str) -> QuestionInfo | None:
        """The questionnaire's entry for a variable, whatever its case and padding."""
        return self.structure.get(name) or self._folded_structure.get(name.strip().casefold())

    def fault(self, name: str, problem: str, remedy: str) -> Fault:
        """A fault in a setting or a file path, placed at its cell when it has one."""
        origin = self.origins.get(name, Origin(self.paths.config_file.name))
        return origin.fault(name, problem, remedy)

    @cached_property
    def _folded_structure(self) -> dict[str, QuestionInfo]:
        return {code.strip().casefold(): info for code, info in self.structure.items()}
