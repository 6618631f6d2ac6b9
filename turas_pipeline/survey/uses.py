"""Every variable that a study names, and the cell that names it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from turas_pipeline.config.study import BannerRow, Origin, QuestionRow, Row, Study
from turas_pipeline.config.syntax.filter_tree import variables_of
from turas_pipeline.errors import Fault, InputError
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
    for cell in ("question_id", "filter_variable", "adjust_for"):
        if name := getattr(row, cell):
            yield Use(name, row.origin, cell)
    yield from _filter_uses(row.base_filter, row, "base_filter")
    if info := study.info(row.question_id):
        yield from _filter_uses(info.base_filter, row, "question_id")


def banner_uses(row: BannerRow) -> Iterator[Use]:
    # Beside a filter alone, the variable only names the group.
    if row.variable and (row.codes or not row.filter):
        yield Use(row.variable, row.origin, "variable")
    yield from _filter_uses(row.filter, row, "filter")


def survey_names(study: Study) -> list[str]:
    """The variables of the banner, the quotas and the settings."""
    names = [getattr(study.settings, f"{role}_variable") for role in _ROLES]
    names += [use.name for row in study.banner for use in banner_uses(row)]
    names += [name for m in study.margins for name in (m.variable, *quota_variables(m))]
    return [name for name in dict.fromkeys(names) if name]


def study_names(study: Study) -> list[str]:
    """All but the weight, which may differ between waves."""
    names = [use.name for row in study.rows for use in row_uses(study, row)]
    return list(dict.fromkeys([*survey_names(study), *names]))


def _filter_uses(text: str, row: Row, cell: str) -> Iterator[Use]:
    if text:
        with suppress(InputError):  # reported when the filter is applied
            for name in variables_of(parsed(text, row, cell)):
                yield Use(name, row.origin, cell)
