"""One wave's respondents, in the shape the analysis needs.

Respondents whose weight is zero or blank are in none of these arrays.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import Notice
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

    No other group or column is called Total.
    """

    groups: tuple[str, ...]
    labels: tuple[str, ...]
    members: Bools  # columns × respondents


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
