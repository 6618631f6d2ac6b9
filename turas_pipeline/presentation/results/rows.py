"""One statistic across the banner. Its lists have an entry for each column, Total first."""

from collections import defaultdict
from functools import cached_property, partial
from math import isfinite, nan
from typing import Any

from turas_pipeline.errors import Notice
from turas_pipeline.presentation.names import names_itself, plain, row_label, row_title, words_in
from turas_pipeline.presentation.numbers import COUNT, EFFECTIVE_BASE, P_VALUE, show_level
from turas_pipeline.presentation.results import reading, waves
from turas_pipeline.presentation.results.banner import ShownColumn
from turas_pipeline.presentation.results.cells import (
    METHODS,
    IntervalMethod,
    ShownCell,
    ShownInterval,
)
from turas_pipeline.presentation.results.sources import RowSources
from turas_pipeline.presentation.wording import some_of
from turas_pipeline.statistics import Scoring, statistic_named

LONG_LABEL = 36  # characters of a column's label
_CLASSES = ("promoters", "passives", "detractors")


class ShownRow:
    """`label` names the row under its question, and `subject` in a sentence of its own."""

    def __init__(self, number: int, record: Any, sources: RowSources) -> None:
        self.number, self.record, self.sources = number, record, sources
        self.key: str = record.row_key
        self.statistic = statistic_named(record.statistic)
        self.figures = sources.figures(record)
        self.label = row_label(record)
        self.is_net: bool = record.is_net
        self.kind = "Net" if self.is_net else self.statistic.title
        self.is_share = self.statistic.scoring is Scoring.CHOSEN
        self.classes = _CLASSES if self.statistic.scoring is Scoring.CLASSES else ()
        # Here the higher figure is the worse place.
        self.is_rank: bool = record.grid_type == "ranking" and not self.is_share
        self.base_text: str = record.base_text
        self.notes: str = record.notes
        self.left_out: str = record.left_out
        self.is_answer: bool = record.is_answer and not record.is_net
        self.is_summary = self.is_net or not self.is_share
        self.is_non_answer: bool = record.is_non_answer
        self.is_residual: bool = record.is_residual or record.is_non_answer
        self.value: float = self.on_total("value")
        # What the rows of a grid's items have in common when they measure the same thing
        self.measure: tuple[int, str] = (record.position, self.label)
        self.item_label = plain(record.item_label or record.question_id) if record.grid else ""
        self.item_letter = self.beats = ""  # set when the items have their order

    @cached_property
    def stands_alone(self) -> bool:
        """Whether the label says what was asked, as a typed description often does."""
        record, sources = self.record, self.sources
        is_own = record.description not in sources.shared_descriptions
        return is_own and names_itself(record, sources.answer_words[record.question_id])

    @property
    def reads_as_answer(self) -> bool:
        """Whether one can say that people gave the label as their answer."""
        answers = self.sources.answer_words[self.record.question_id]
        is_made_of_answers = bool(answers) and words_in(self.label) <= answers
        return self.is_share and (is_made_of_answers or not self.record.description)

    @cached_property
    def subject(self) -> str:
        return f"“{self.label}”" if self.stands_alone else row_title(self.record)

    @property
    def has_plain_label(self) -> bool:
        """Whether the label is just the name of a score, such as Mean."""
        names = (self.statistic.title.casefold(), self.statistic.long_noun.casefold())
        return not self.is_share and self.label.casefold() in names

    def numbers(self, field: str) -> list[Any]:
        """A field of the cells table."""
        return self.sources.across(self.key, field)

    def on_total(self, field: str) -> Any:
        return self.sources.on_total(self.key, field)

    def rounded(self, field: str) -> bytes:
        return self.sources.pattern(self.key, field)

    @cached_property
    def base_key(self) -> tuple[str, bytes, bytes]:
        return self.base_text, self.rounded("base_n"), self.rounded("weighted_n")

    @property
    def text(self) -> str:
        """The figure on Total."""
        return self.figures.value(self.value)

    @property
    def texts(self) -> list[str]:
        return self.figures.values(self.numbers("value"))

    @property
    def base_texts(self) -> list[str]:
        return COUNT.texts(self.numbers("base_n"), self.figures.separator)

    @property
    def hidden(self) -> list[bool]:
        return self.numbers("hidden")

    @property
    def small(self) -> list[bool]:
        return self.numbers("starred")

    @property
    def untested(self) -> list[bool]:
        return self.numbers("untested")

    @property
    def marks(self) -> list[str]:
        """The letters, arrow, star and dash of each figure, or the word that says it is hidden."""
        total, *others = self.numbers("marks")
        return [f"{self.beats} {total}".strip(), *others]

    @property
    def own_level(self) -> str:
        """Says so where the row is tested at another level than the study."""
        alpha = self.record.significance_level
        if alpha == self.sources.settings.significance_level:
            return ""
        return f"Tested at the {show_level(1 - alpha, self.figures.separator)} level"

    @property
    def total_limits(self) -> tuple[float, float]:
        """Those of the interval to show where there is room for one."""
        pairs = ((self.on_total(each.lower), self.on_total(each.upper)) for each in METHODS)
        return next((pair for pair in pairs if isfinite(pair[0])), (nan, nan))

    @cached_property
    def methods(self) -> list[IntervalMethod]:
        return [each for each in METHODS if any(map(isfinite, self.numbers(each.lower)))]

    @cached_property
    def total(self) -> ShownCell:
        return self._cell(self.sources.banner.columns[0])

    @cached_property
    def cells(self) -> list[ShownCell]:
        return list(map(self._cell, self.sources.banner.columns))

    def _cell(self, column: ShownColumn) -> ShownCell:
        figures, field = self.figures, partial(self.sources.in_column, self.key, column.number)
        value, base, intervals = field("value"), field("base_n"), []
        for method in self.methods:
            lower, upper, centre = field(method.lower), field(method.upper), field(method.centre)
            centre, span = centre if isfinite(centre) else value, figures.span(lower, upper)
            intervals.append(ShownInterval(method, lower, upper, centre, span))
        effective = EFFECTIVE_BASE.text(field("effective_n"), figures.separator) if base else ""
        return ShownCell(
            column=column,
            value=value,
            text=figures.value(value),
            intervals=intervals,
            letters=field("higher_than"),
            vs_total=field("vs_total"),
            small=field("starred"),
            untested=field("untested"),
            base=base,
            effective_base=effective,
            hidden=field("hidden"),
        )

    @property
    def formulas(self) -> list[str]:
        """The methods behind the confidence intervals, without a t's degrees of freedom."""
        names = (method.partition("(")[0] for method in self.numbers("method"))
        return list(dict.fromkeys(filter(None, names)))

    @property
    def informed(self) -> bool:
        return "Informed" in self.numbers("prior_type")

    @property
    def overall_tests(self) -> list[str]:
        """The test across each of the banner's groups, in words."""
        names, p_values, said = self.numbers("group_test"), self.numbers("group_p"), []
        for first in (group.columns[0].number for group in self.sources.banner.groups):
            p = P_VALUE.text(p_values[first], self.figures.separator)
            relation = p.replace("<", "< ") if p.startswith("<") else f"= {p}"
            said.append(f"{names[first]}, p {relation}" if p else "")
        return said

    @property
    def reading(self) -> str:
        # The middle class does not move the score.
        shares = {name: self.on_total(name) for name in self.classes[::2]}
        subject = f"The {self.statistic.long_noun}"
        return reading.total_reading(subject, self.total, shares, self.sources.settings)

    @property
    def gaps(self) -> list[tuple[int | None, str]]:
        """A sentence on each group's clearest significant gap, under the group's number."""
        if not any(self.numbers("tested")):
            return []
        clearest, separator = self.sources.clearest_gaps[self.key], self.figures.separator
        if not clearest:
            return [(None, reading.no_gap(self.record.significance_level, separator))]
        banner, small, adjust_for = self.sources.banner, self.small, self.record.adjust_for
        return [
            (
                banner.columns[test.other].group_number,
                reading.gap_reading(
                    test, self.figures, small, adjust_for, banner.group_name(test.other)
                ),
            )
            for test in clearest
        ]

    @property
    def notices(self) -> list[Notice]:
        found, question = self.sources.serious_notices, self.record.question_id
        return self.without_column_bases(found[question, ""] + found[question, self.key])

    def without_column_bases(self, notices: list[Notice]) -> list[Notice]:
        """Where only banner columns are small, their stars say so, and Total needs no warning."""
        return [n for n in notices if n.kind != "Small_Base" or self.on_total("starred")]

    @property
    def cautions(self) -> list[tuple[str, str]]:
        """Each of the cells' warnings, with the columns that have it."""
        columns, named = self.sources.banner.columns, defaultdict(list)
        for column, warnings in zip(columns, self.numbers("warning"), strict=True):
            for warning in filter(None, warnings.split("; ")):
                letter = f" ({column.letter})" if column.letter else ""
                named[warning].append(_short(column.label) + letter)
        return [
            (warning, "all columns" if len(names) == len(columns) > 1 else some_of(names))
            for warning, names in named.items()
        ]

    @cached_property
    def changes(self) -> waves.ChangeTable | None:
        return waves.change_table(self.sources, self.key, self.figures, self.small)

    @property
    def total_change(self) -> tuple[float, str]:
        """Its size and direction, without the cost of the whole table of changes."""
        moves = self.sources.total_changes[self.key]
        return (moves[0].change, moves[0].direction) if moves else (nan, "")

    @property
    def change_reading(self) -> str:
        adjusted = self.sources.settings.adjustment != "none"
        return reading.change_reading(self.changes, adjusted) if self.changes else ""

    @cached_property
    def trend(self) -> waves.Trend:
        return waves.trend(self.sources, self.key, self.figures)


def _short(label: str) -> str:
    return label if len(label) <= LONG_LABEL else f"{label[: LONG_LABEL - 1].rstrip()}…"
