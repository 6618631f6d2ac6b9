"""The waves, the sample design, the respondent's id and the rows that are tests."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from turas_pipeline import words
from turas_pipeline.drafting.columns.profile import Profile
from turas_pipeline.drafting.model import Doubt, Guess, setting_change
from turas_pipeline.drafting.sample.records import is_date, is_named
from turas_pipeline.readers.dates import date_number
from turas_pipeline.readers.table import Table
from turas_pipeline.survey.sample.identities import id_column
from turas_pipeline.survey.sample.previews import preview_filter

_MOST_WAVES = 60
_SMALLEST_WAVE = 20
_WAVES_APART = 27  # days; closer dates are the days of one fieldwork
_YEARS = (1900, 2100)
_FEWEST_CLUSTERS = 20  # a "cluster" with fewer values is a segment

Found = tuple[str, str, Guess]  # a setting's field, its value, and why


def guess_design(table: Table, columns: Sequence[Profile], weighted: bool) -> Iterator[Found]:
    if tests := preview_filter(table):
        change = setting_change("study_filter", "Clear it to keep those rows.")
        reading = "Previews and test rows are left out."
        yield (
            "study_filter",
            tests,
            Guess("Test rows", reading, (), "the platform marks them", Doubt.SURE, change),
        )
    by_name = {column.name: column for column in columns}
    ids = by_name.get(id_column(table.header) or "")
    if ids and not words.mentions(ids.variable.label, "fieldwork.record"):
        yield _setting("respondent_id", ids, "The respondent's id.", "its name says so", Doubt.SURE)
    whole = [column for column in columns if column.asked.all() and column.distinct > 1]
    if waves := next(filter(None, map(_waves, whole)), None):
        yield waves
    strata = next((c for c in whole if _is_design(c, "fieldwork.stratum")), None)
    clusters = next((c for c in whole if _is_design(c, "fieldwork.cluster")), None)
    if strata and (weighted or clusters):
        yield _setting("strata_variable", strata, "The sample's strata.")
    if clusters and (strata or clusters.distinct >= _FEWEST_CLUSTERS):
        yield _setting("cluster_variable", clusters, "The sample's clusters.")
    sizes = next((c for c in columns if c.asked.all() and _is_design(c, "fieldwork.fpc")), None)
    if sizes and weighted:
        yield _setting("fpc_variable", sizes, "The size of the population that was sampled.")


def _is_design(column: Profile, name: str) -> bool:
    return is_named(column, name) and "?" not in column.wording


def _setting(
    field: str,
    column: Profile,
    reading: str,
    evidence: str = "its name says so",
    doubt: Doubt = Doubt.STUDY,
) -> Found:
    change = setting_change(field, "Clear it if that is wrong.")
    return field, column.name, Guess(column.name, reading, (), evidence, doubt, change)


def _waves(column: Profile) -> Found | None:
    if column.distinct > _MOST_WAVES or min(a.count for a in column.given) < _SMALLEST_WAVE:
        return None
    reading = f"The file stacks {column.distinct} waves, and each gets its own reports."
    name = [
        word for word in words.words_of(column.name) if word not in ("id", "no", "number", "survey")
    ]
    label = words.words_of(column.wording)
    if words.mentions(column.name, "fieldwork.wave") and len(name) == 1:
        return _setting("wave_variable", column, reading, doubt=Doubt.SURE)
    if words.mentions(column.wording, "fieldwork.wave") and len(label) <= 3:
        return _setting("wave_variable", column, reading, "its label says so")
    is_stacked = np.count_nonzero(np.diff(column.variable.codes)) < column.distinct
    is_year = (
        column.is_whole and _YEARS[0] < column.given[0].value < column.given[-1].value < _YEARS[1]
    )
    if (
        is_year
        and is_stacked
        and column.mentions("fieldwork.year")
        and not column.mentions("people.birth")
    ):
        return _setting("wave_variable", column, reading, "the rows stand in blocks, year by year")
    if is_date(column):
        days = sorted(date_number(answer.code, None) for answer in column.given)
        if all(later - earlier >= _WAVES_APART for earlier, later in pairwise(days)):
            return _setting("wave_variable", column, reading, "it holds a few dates, far apart")
    return None
