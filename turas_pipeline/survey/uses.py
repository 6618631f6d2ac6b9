"""Every variable that a study names, and the cell that names it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from turas_pipeline.config.study import BannerRow, Origin, QuestionInfo, QuestionRow, Row, Study
from turas_pipeline.config.syntax.filter_tree import variables_of
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.survey.derivations import Definitions
from turas_pipeline.survey.filters import parsed
from turas_pipeline.survey.sample.quotas import quota_variables

_ROLES = ("strata", "cluster", "fpc", "order", "wave")  # each has a setting that names its variable


class Use(NamedTuple):
    name: str
    origin: Origin
    cell: str

    def fault(self, problem: str, remedy: str) -> Fault:
        return self.origin.fault(self.cell, problem, remedy)


def setting_use(study: Study, name: str, cell: str) -> Use:
    return Use(name, study.origins.get(cell, Origin(study.paths.config_file.name)), cell)


def row_uses(study: Study, row: QuestionRow) -> Iterator[Use]:
    """On a grid's row, those of all its items."""
    yield from common_uses(row)
    for item in row_items(study, row):
        yield from item_uses(study, row, item)


def row_items(study: Study, row: QuestionRow) -> tuple[str, ...]:
    """The items of the grid that the row names, or else the one question."""
    info = study.info(row.question_id)
    return info.items if info and info.is_grid else (row.question_id,)


def common_uses(row: QuestionRow) -> Iterator[Use]:
    for cell in ("filter_variable", "adjust_for"):
        if name := getattr(row, cell):
            yield Use(name, row.origin, cell)
    yield from filter_uses(row.base_filter, row, "base_filter")


def item_uses(study: Study, row: QuestionRow, item: str) -> Iterator[Use]:
    named = study.info(row.question_id)
    if named and named.is_grid and named.origin.sheet:
        yield Use(item, named.origin, "items")
    else:
        yield Use(item, row.origin, "question_id")
    if (info := study.info(item)) and info.base_filter:
        yield from filter_uses(info.base_filter, *filter_cell(info, row))


def filter_cell(info: QuestionInfo, row: QuestionRow) -> tuple[Row, str]:
    """Where a fault in a question's own filter is placed."""
    if "base_filter" in info.origin.cells:
        return Row(origin=info.origin), "base_filter"
    return row, "question_id"


def setting_row(study: Study, name: str) -> Row:
    """A stand-in for a setting where a row is wanted, so that a fault names its cell."""
    return Row(origin=setting_use(study, name, name).origin)


def setting_filter_uses(study: Study, name: str) -> list[Use]:
    return list(filter_uses(getattr(study.settings, name) or "", setting_row(study, name), name))


def banner_uses(row: BannerRow) -> Iterator[Use]:
    # Beside a filter alone, the variable only names the group.
    if row.variable and (row.codes or not row.filter):
        yield Use(row.variable, row.origin, "variable")
    if row.nested_in:
        yield Use(row.nested_in, row.origin, "nested_in")
    yield from filter_uses(row.filter, row, "filter")


def survey_names(study: Study) -> list[str]:
    """The variables of the banner, the quotas and the settings."""
    names = [getattr(study.settings, f"{role}_variable") for role in _ROLES]
    names += [use.name for row in study.banner for use in banner_uses(row)]
    names += [name for m in study.margins for name in (m.variable, *quota_variables(m))]
    for setting in ("study_filter", "report_filter"):
        names += [use.name for use in setting_filter_uses(study, setting)]
    return [name for name in dict.fromkeys([*names, study.settings.respondent_id]) if name]


def study_names(study: Study) -> list[str]:
    """All but the weight, which may differ between waves."""
    names = [use.name for row in study.rows for use in row_uses(study, row)]
    return Definitions(study).with_sources([*survey_names(study), *names])


def filter_uses(text: str, row: Row, cell: str) -> Iterator[Use]:
    if text:
        with suppress(InputError):  # reported when the filter is applied
            for name in variables_of(parsed(text, row, cell)):
                yield Use(name, row.origin, cell)
