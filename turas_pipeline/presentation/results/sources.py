"""The result tables, cut by row on first use, so that an output pays only for what it shows."""

from collections import defaultdict, namedtuple
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.figures import Figures
from turas_pipeline.presentation.names import words_in
from turas_pipeline.presentation.numbers import MEAN_DIGITS, mean_digits
from turas_pipeline.presentation.results.banner import ShownBanner, on_total
from turas_pipeline.presentation.results.cells import ARROWS, HIDDEN, STAR, UNTESTED
from turas_pipeline.presentation.results.statements import with_statements
from turas_pipeline.presentation.wording import weighting

_JOINING = {"or", "and", "to"}  # as a net's name joins its answers


def records(table: pd.DataFrame) -> list[Any]:
    """A table's rows as named tuples of plain values; several times faster than itertuples."""
    record: Any = namedtuple("Record", table.columns)  # type: ignore[misc]
    return list(map(record, *(table[name].tolist() for name in table.columns)))


def by_row(table: pd.DataFrame) -> dict[str, list[Any]]:
    """A table's records under their row keys; an unknown key gives none."""
    grouped = defaultdict(list)
    for record in records(table):
        grouped[record.row_key].append(record)
    return grouped


class RowSources:
    def __init__(self, report: WaveReport) -> None:
        self.report, self.settings = report, report.study.settings
        self.banner = ShownBanner(report)
        self.has_tests = bool(len(report.comparisons))
        self.weighted = bool(weighting(report))
        self.shows_effective_base = self.weighted or report.profile.design_df is not None
        self.digits = mean_digits(report.cells)
        # A row's cells stand together, Total first.
        totals = np.flatnonzero(report.cells["column"] == 0)
        self._starts = dict(zip(report.cells["row_key"].iloc[totals], totals.tolist(), strict=True))
        self._fields: dict[str, np.ndarray] = {}
        self._mark_cells()

    def across(self, row_key: str, field: str) -> list[Any]:
        """One field of a row's cells, across the banner."""
        return self.array(row_key, field).tolist()

    def array(self, row_key: str, field: str) -> np.ndarray:
        start = self._starts[row_key]
        return self._field(field)[start : start + len(self.banner.columns)]

    def on_total(self, row_key: str, field: str) -> Any:
        return self._field(field).item(self._starts[row_key])

    def in_column(self, row_key: str, column: int, field: str) -> Any:
        return self._field(field).item(self._starts[row_key] + column)

    def pattern(self, row_key: str, field: str) -> bytes:
        """Equal for two rows whose bases are, whatever the order in which they were summed."""
        name = f"rounded {field}"
        if name not in self._fields:
            self._fields[name] = np.nan_to_num(self._field(field)).round(6)
        return self.array(row_key, name).tobytes()

    def _field(self, name: str) -> np.ndarray:
        if name not in self._fields:
            self._fields[name] = self.report.cells[name].to_numpy()
        return self._fields[name]

    def _mark_cells(self) -> None:
        """Add the fields `starred`, `untested` and `marks`."""
        field, hidden = self._field, self._field("hidden")
        starred = field("small_base") & (field("base_n") > 0) & ~hidden
        # With column tests off there is nothing to miss, and one note says so for all.
        untested = self.has_tests & ~field("tested") & (field("column") > 0) & ~hidden

        @cache
        def marks(letters: str, side: str, star: bool, dash: bool, is_hidden: bool) -> str:
            parts = (letters, ARROWS.get(side), STAR * star, UNTESTED * dash, HIDDEN * is_hidden)
            return " ".join(filter(None, parts))

        parts = (field("higher_than"), field("vs_total"), starred, untested, hidden)
        said = np.array(list(map(marks, *(part.tolist() for part in parts))), dtype=object)
        self._fields |= {"starred": starred, "untested": untested, "marks": said}

    def figures(self, record: Any) -> Figures:
        """How to show the numbers of any record that has a row key and a statistic."""
        digits = self.digits.get(record.row_key, MEAN_DIGITS)
        return Figures(record.statistic, self.settings.decimal_separator, digits)

    @cached_property
    def shared_descriptions(self) -> set[str]:
        """Those that several questions have, and so cannot name one of them."""
        pairs = self.report.rows[["question_id", "description"]].drop_duplicates()
        return set(pairs.loc[pairs["description"].duplicated(), "description"].unique())

    @cached_property
    def answer_words(self) -> dict[str, set[str]]:
        """The words of each question's answers; none unless it has a row for each answer."""
        answers = self.report.rows[self.report.rows["is_answer"]]
        found: dict[str, set[str]] = defaultdict(set)
        for name, label in answers[["question_id", "description"]].to_numpy().tolist():
            found[name] |= words_in(label) | _JOINING
        return found

    @cached_property
    def item_tests(self) -> dict[tuple[str, str], Any]:
        """By the row keys of the earlier item and the later."""
        pairs = records(self.report.item_comparisons)
        return {(pair.base_row_key, pair.row_key): pair for pair in pairs}

    @cached_property
    def check_table(self) -> pd.DataFrame:
        return with_statements(self.report.checks, self.figures, self.settings)

    @cached_property
    def checks(self) -> dict[str, list[Any]]:
        return by_row(self.check_table)

    @cached_property
    def changes(self) -> dict[str, list[Any]]:
        return by_row(self.report.changes)

    @cached_property
    def total_changes(self) -> dict[str, list[Any]]:
        return by_row(on_total(self.report.changes))

    @cached_property
    def history(self) -> dict[str, list[Any]]:
        return by_row(self.report.history)

    @cached_property
    def clearest_gaps(self) -> dict[str, list[Any]]:
        """Each group's clearest significant gap: between columns, else from the rest."""
        tests = self.report.comparisons
        real = tests[tests["agrees"] & (tests["adjusted_p"] < tests["significance_level"])]
        ranked = real.assign(rest=real["base"] == 0).sort_values(["rest", "p"], kind="stable")
        return by_row(ranked.drop_duplicates(["row_key", "banner_group"]).sort_values("other"))

    @cached_property
    def serious_notices(self) -> dict[tuple[str, str], list[Notice]]:
        """Those about a whole question or row, which belong beside its figures."""
        found = defaultdict(list)
        for notice in self.report.notices:
            if notice.severity in ("Critical", "High") and not notice.banner_column:
                found[notice.question_id, notice.row_key].append(notice)
        return found
