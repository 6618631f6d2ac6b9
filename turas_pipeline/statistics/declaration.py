"""What a statistic declares, from its config cells to its detail sheet."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from types import MappingProxyType

from turas_pipeline.statistics.cells import (
    Answers,
    Arrays,
    CellInputs,
    CellRule,
    Distribution,
    Priors,
)
from turas_pipeline.statistics.display import DetailSheet, MethodsUsed
from turas_stats import Summary
from turas_stats._types import Floats, Ints
from turas_stats.estimation.kinds import StatisticKind
from turas_stats.estimation.moments import Moments
from turas_stats.estimation.two_samples import pooled_se


class Scoring(Enum):
    """How an answer becomes a score."""

    CHOSEN = auto()  # 1 for an answer in Categories, else 0
    VALUE = auto()  # the answer's own number
    CLASSES = auto()  # 1 for a promoter, -1 for a detractor, else 0


class Statistic(ABC):
    name: str  # as typed under Statistic_Type
    kind: StatisticKind  # its scale and limits, and how turas_stats estimates and tests it

    # The config row. Cells go by the names of a question row's fields.
    code_cells: tuple[str, ...] = ()  # those that say which answers count
    default_cells: Mapping[str, str] = MappingProxyType({})  # what a blank one stands for
    ignored_cells: tuple[str, ...] = ()
    always_has_interval = False  # so the row needs no Run column
    takes_ci_method = False
    takes_adjust_for = False
    prior_needs_sd = True  # and is typed in the question's own points, never with a %
    prior_remedy = ""  # for a Prior_Mean outside the limits

    # Scores
    scoring: Scoring
    keeps_non_answers = False  # whether words such as NA and don't know stay in the base

    # Estimates and tests. An average of the scores gets the bootstrap, a prior, a regression check
    # and the usual tests. Any other writes `summarise` and the `compare` and `value_of` methods.
    is_average = True
    min_base_setting = "min_base_proportion"
    test_setting = ""  # the setting that picks its column test

    # Display
    title: str  # a row's label: "Proportion"
    noun: str  # "the share"
    long_noun: str  # "the Net Promoter Score"
    plural: str  # "no proportions"
    heading: str  # "Proportions: the z test"
    digits: int
    percent = False
    adapts_digits = False  # a row shows more decimals where its intervals need them
    gap_unit = ""  # after a difference or a margin
    difference_methods: str  # ends "Differences between ..."; {method} is Difference_Method
    detail: DetailSheet

    @property
    def limits(self) -> tuple[float, float]:
        return self.kind.limits

    @property
    def shown_scale(self) -> int:
        """What a value or a difference is multiplied by when it is shown."""
        return 100 if self.percent else 1

    def summarise(self, moments: Moments, answers: Answers) -> Summary:
        return moments.summary(self.kind.name)

    @abstractmethod
    def intervals(self, given: CellInputs) -> Arrays:
        """The margins and credible intervals, as columns of the estimates table."""

    def priors(self, typed: Priors, baseline: Summary, weight: float) -> Priors:
        """Each cell's prior: from its baseline, counted `weight` times, or else as typed."""
        return typed

    def prior_beside_data(self, data: Summary, priors: Priors) -> tuple[Floats, Floats]:
        """How many respondents the prior is worth, and the SE of its distance from the data."""
        return (data.sd / priors.se) ** 2, (data.se**2 + priors.se**2) ** 0.5

    def null_se(self, a: Summary, b: Summary) -> Floats:
        """The SE of a difference between independent columns, if they do not really differ."""
        return pooled_se(a, b)

    def compare_columns(self, answers: Answers, first: Ints, second: Ints) -> Arrays:
        """The `z`, `p` and `test` of each first column against its second, as rows × pairs."""
        raise NotImplementedError(f"{self.plural} take the usual tests")

    def value_of(self, cell: Distribution) -> float:
        raise NotImplementedError(f"{self.plural} are pooled from their summaries")

    def compare_waves(self, now: Distribution, before: Distribution) -> tuple[float, float]:
        """The z and the p-value of one cell's change."""
        raise NotImplementedError(f"{self.plural} take the usual tests")

    def cell_warnings(self, given: CellInputs, cells: Arrays) -> Iterator[CellRule]:
        """The warnings that only this statistic gives. `cells` is the estimates table."""
        return iter(())

    @abstractmethod
    def methodology(self, used: MethodsUsed) -> Iterator[str]:
        """The paragraphs that say how its figures were made."""
