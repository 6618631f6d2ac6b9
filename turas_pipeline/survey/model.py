"""One wave's respondents, in the shape the analysis needs.

Respondents whom Study_Filter drops, or whose weight is zero or blank, are in none of these arrays.
Those outside Report_Filter keep their place, for the design's sake, but are in no column or base.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from pathlib import Path
from typing import Literal, Protocol

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import Notice
from turas_pipeline.survey.rim_summary import RimWeighting
from turas_stats._types import Bools, Floats, Ints
from turas_stats.estimation.design import SampleDesign

TOTAL = "Total"
ONLY_WAVE = "all"  # the name of the one wave of a study that declares none


@dataclass(frozen=True)
class Wave:
    name: str
    data_file: Path
    weight_variable: str | None
    declared: bool = True  # False for the one wave of a study without waves


@dataclass(frozen=True)
class Banner:
    """Column 0 is Total. A group's columns stand together, and no (group, label) repeats.

    No other group or column is called Total. A nested group is named `outer: inner`.
    """

    groups: tuple[str, ...]
    labels: tuple[str, ...]
    members: Bools  # columns × respondents
    outer: tuple[str, ...] = ()  # of each column: its answer to Nested_In, else empty
    inner: tuple[str, ...] = ()  # of each column: its group's name without that answer
    made_from: tuple[frozenset[str], ...] = ()  # of each column: its group's variables, folded

    def __post_init__(self) -> None:
        plain = {
            "outer": ("",) * len(self.groups),
            "inner": self.groups,
            "made_from": (frozenset[str](),) * len(self.groups),
        }
        for name, default in plain.items():
            object.__setattr__(self, name, getattr(self, name) or default)


@dataclass(frozen=True)
class Quota:
    variable: str
    label: str
    target: float
    members: Bools
    base: Bools  # those with an answer to the quota's variables


@dataclass(frozen=True)
class ScoredRow:
    """One statistic to estimate: a config row, or one of the rows that `*` stands for.

    `scores` is NaN outside the base, and inside it 1 or 0 for a proportion, the answer's value
    for a mean, and 1, 0 or -1 for an NPS. `identity` says what is measured (statistic and
    answer); it is the same in every wave and unique within its question.
    """

    row: QuestionRow  # for `*`, with `categories` and `description` set to the answer or net
    position: int  # of the config row among its question's rows
    identity: str
    wording: str  # the question's text or variable label, else empty
    is_net: bool  # it adds up more than one answer
    scores: Floats
    filtered_out: int
    blank: int  # of those in the filter
    excluded: int  # by Exclude_Codes or by the file's declared missing values
    strata: Ints | None = None  # Adjust_For's codes from 0; blanks are a stratum of their own
    notices: tuple[Notice, ...] = ()
    question_id: str = ""  # the item on a grid's row, where `row` names the grid
    grid: str = ""
    grid_text: str = ""
    grid_type: str = ""  # grid or ranking
    item_label: str = ""
    variable_type: str = ""  # the questionnaire's, else what the data show; of the item in a grid
    is_answer: bool = False  # one answer or band of a `*` row
    is_residual: bool = False  # other, none or a non-answer, which stay last
    is_non_answer: bool = False  # don't know, refused and the like
    ordered: bool = False  # the question's answers have an order
    answer_score: float = nan  # a single answer's number in a mean
    base_text: str = ""  # who is in the base, in words; empty for everyone
    left_out: str = ""  # whom else the base leaves out, in words
    made_from: frozenset[str] = frozenset()  # the variables behind it, folded

    def __post_init__(self) -> None:
        object.__setattr__(self, "question_id", self.question_id or self.row.question_id)


@dataclass(frozen=True)
class Removal:
    """Rows of the wave that the reports do not cover, in the order that they were left out."""

    cause: Literal["Study_Filter", "weight", "Report_Filter"]
    count: int
    filter: str = ""  # as typed
    wording: str = ""  # who is kept, such as "Gender is Female"


@dataclass(frozen=True)
class RuleResult:
    """One rule of the respondent schema, on one variable. `failures` counts respondents.

    An error in a question's answers fails only that question.
    """

    variable: str
    type: str  # number, text or codes
    rule: str
    severity: Literal["error", "warning"]
    failures: int


class Scorer(Protocol):
    def __call__(self, question_id: str) -> list[ScoredRow]:
        """Raises QuestionError for bad answers; empty when this wave lacks the question."""


@dataclass(frozen=True)
class Survey:
    wave: Wave
    received: int  # rows of this wave in the file, before any were left out
    weights: Floats  # all 1 when unweighted
    weighted: bool
    banner: Banner
    score: Scorer
    design: SampleDesign | None = None
    order: Floats | None = None  # Order_Variable as numbers, NaN where blank
    quotas: tuple[Quota, ...] = ()
    detected: Mapping[str, str] | None = None  # such as Format, Encoding, Separator, Header row
    notices: tuple[Notice, ...] = ()
    removals: tuple[Removal, ...] = ()
    rim: RimWeighting | None = None
    schema_report: tuple[RuleResult, ...] = ()
    # Of those in the filter of each question's first row; only questions that the wave has.
    blank_shares: Mapping[str, float] = field(default_factory=dict)
