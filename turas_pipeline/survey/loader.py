"""Loading one wave, with every fault reported at once."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice, suggest
from turas_pipeline.readers.files import read_data
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.table import Header, Table
from turas_pipeline.survey import schema
from turas_pipeline.survey.banner import BannerBuilder
from turas_pipeline.survey.limits import check_result_rows
from turas_pipeline.survey.model import Banner, Quota, Survey, Wave
from turas_pipeline.survey.respondents import Names, Respondents
from turas_pipeline.survey.sample import sampling
from turas_pipeline.survey.sample.quotas import build_quota, quota_variables
from turas_pipeline.survey.scores.scoring import PlannedScorer, RowPlan, identities
from turas_pipeline.survey.uses import (
    Use,
    banner_uses,
    row_uses,
    setting_use,
    study_names,
    survey_names,
)
from turas_pipeline.survey.waves import declared_waves, splitting_variable, wave_positions
from turas_stats._types import Floats
from turas_stats.estimation.design import SampleDesign

_ROLE_CELLS = {
    schema.WEIGHT: "weight_variable",
    schema.STRATUM: "strata_variable",
    schema.CLUSTER: "cluster_variable",
    schema.FPC: "fpc_variable",
}


class Loaded(NamedTuple):
    """The sound part of a wave, and the faults of the rest."""

    survey: Survey
    plans: list[RowPlan]
    faults: list[Fault]


def load_survey(study: Study, wave: Wave, question_ids: Collection[str] | None = None) -> Survey:
    """Read the columns that these questions need, or that all do. Raises InputError."""
    survey, _, faults = read_survey(study, wave, question_ids)
    if faults:
        raise InputError(*faults)
    return survey


def read_survey(study: Study, wave: Wave, question_ids: Collection[str] | None = None) -> Loaded:
    """Raises InputError only when the wave's respondents cannot be read at all."""
    ids = [name for name in study.questions if question_ids is None or name in question_ids]
    rows = [row for name in ids for row in study.questions[name]]
    asked = [use.name for row in rows for use in row_uses(study, row)]
    names, weight = Names(study, wave.name), filter(None, [wave.weight_variable])
    table = _read(names, wave, [*survey_names(study), *weight, *asked])
    return _Loading(wave, Respondents(names, table)).survey(ids)


def _read(names: Names, wave: Wave, variables: list[str] | None) -> Table:
    """With `variables` None, only the header."""
    expected = names.wanted(study_names(names.study))
    wanted = names.wanted(variables or ())
    return read_data(wave.data_file, names.study.settings, wanted, expected, variables is None)


class _Loading:
    def __init__(self, wave: Wave, people: Respondents) -> None:
        self.wave, self.people, self.study = wave, people, people.study
        self.faults: list[Fault] = []
        self.notices = list(people.table.notices)

    def survey(self, ids: list[str]) -> Loaded:
        people = self.people
        self.keep_wave()
        received = len(people)
        weights, design = np.ones(received), None
        with self.collecting():
            weights, design = self.sample()
        banner, quotas, order = self.banner(), tuple(self.quotas()), self.order()
        plans = {name: list(self.plans(name)) for name in ids}
        every = [plan for of_question in plans.values() for plan in of_question]
        statistics: Counter[str] = Counter()
        for plan in every:
            statistics[plan.row.statistic_type] += plan.count_statistics()
        with self.collecting():
            check_result_rows(self.study, banner, statistics)
        survey = Survey(
            wave=self.wave,
            received=received,
            weights=weights,
            weighted=bool(self.wave.weight_variable),
            banner=banner,
            score=PlannedScorer(plans),
            design=design,
            order=order,
            quotas=quotas,
            detected=people.table.detected,
            notices=tuple(dict.fromkeys(self.notices)),
        )
        return Loaded(survey, every, self.faults)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def keep_wave(self) -> None:
        people = self.people
        if not len(people):
            problem = "The file has a header but no respondents."
            raise InputError(Fault(people.file, "", problem, "Export the data again."))
        if not (name := splitting_variable(self.study)):
            return
        if not people.has(name):
            raise InputError(self.absence(setting_use(self.study, name, "wave_variable")))
        question = people.question(name)
        waves = {fold(title): at for title, at in wave_positions(self.study, question).items()}
        if fold(self.wave.name) not in waves:
            problem = f"No respondent's {name} is {self.wave.name!r}."
            raise InputError(Fault(people.file, "", problem, f"Its waves are {listing(waves)}."))
        if stray := int((~question.answered()).sum()):
            message = f"{stray:,} respondents have no {name}, so they are in no wave."
            self.notices.append(Notice("Medium", "Rows_Skipped", message, "Fill in their wave."))
        people.keep(question.any_of(question.mask([waves[fold(self.wave.name)]])))

    def sample(self) -> tuple[Floats, SampleDesign | None]:
        people, roles = self.people, schema.schema_variables(self.study, self.wave)
        columns = {}
        for role, name in roles.items():
            with self.collecting():
                if not people.has(name):
                    raise InputError(self.absence(self.role_use(role, name)))
                columns[role] = people.column(name)
        if columns:
            schema.validate(people, self.wave, columns)
        weights, design = np.ones(len(people)), None
        if schema.WEIGHT in columns:
            weights = sampling.keep_weighted(people, columns[schema.WEIGHT], self.notices)
        is_asked = self.study.settings.variance_method == "design"
        is_complex = is_asked or bool(roles.keys() - {schema.WEIGHT})
        if is_complex and len(columns) == len(roles):
            kept = {role: people.column(name) for role, name in roles.items()}
            design = sampling.build_design(people, kept)
        return weights, design

    def role_use(self, role: str, name: str) -> Use:
        for row in self.study.waves:
            if role == schema.WEIGHT and row.wave == self.wave.name and row.weight_variable:
                return Use(name, row.origin, "weight_variable")
        return setting_use(self.study, name, _ROLE_CELLS[role])

    def banner(self) -> Banner:
        builder = BannerBuilder(self.people, self.notices)
        for row in self.study.banner:
            with self.collecting():
                if self.present(banner_uses(row), "its banner columns are left out"):
                    builder.add(row)
        return builder.finish()

    def quotas(self) -> Iterator[Quota]:
        for margin in self.study.margins:
            is_one = self.people.has(margin.variable)
            names = [margin.variable] if is_one else quota_variables(margin)
            uses = [Use(name, margin.origin, "variable") for name in names]
            with self.collecting():
                if uses and self.present(uses, "its quotas are left out"):
                    yield build_quota(self.people, margin, names, self.notices)

    def order(self) -> Floats | None:
        name = self.study.settings.order_variable
        with self.collecting():
            if name and self.present(
                [setting_use(self.study, name, "order_variable")], "drift is not checked"
            ):
                return sampling.read_order(self.people, self.people.column(name), self.notices)
        return None

    def plans(self, question_id: str) -> Iterator[RowPlan]:
        rows = self.study.questions[question_id]
        for position, (row, identity) in enumerate(zip(rows, identities(rows), strict=True)):
            with self.collecting():
                outcome = f"the rows of {question_id} that need it are left out"
                if self.present(row_uses(self.study, row), outcome, question_id):
                    yield RowPlan(self.people, row, position, identity)

    def present(self, uses: Iterable[Use], outcome: str, question_id: str = "") -> bool:
        """Whether this wave has them all. A variable that no wave has is a fault."""
        lacking = [use for use in uses if not self.people.has(use.name) or self.is_unasked(use)]
        for use in lacking:
            if self.is_in_another_wave(use.name):
                message = f"Wave {self.wave.name} has no {use.name}, so {outcome}."
                near = "" if self.people.has(use.name) else self.near(use.name)
                advice = f"{near} If it has another name in this wave, add it to Wave_Renames."
                self.notices.append(
                    Notice("Medium", "Not_In_Wave", message, advice.strip(), question_id)
                )
            else:
                self.faults.append(self.absence(use))
        return not lacking

    def is_unasked(self, use: Use) -> bool:
        """In a file of several waves, a question that one wave did not ask is an empty column."""
        if not splitting_variable(self.study) or use.cell in ("base_filter", "filter"):
            return False
        return self.people.is_emptied(use.name)

    def is_in_another_wave(self, name: str) -> bool:
        if self.people.has(name):
            return True
        if fold(name) in self.people.names.renames:
            return False  # the rename is wrong
        return any(names.locate(header, name) for names, header in self.other_waves)

    @cached_property
    def other_waves(self) -> list[tuple[Names, Header]]:
        found = []
        waves = []
        with suppress(InputError):  # find_waves reports its own faults
            waves = declared_waves(self.study) if self.wave.declared else []
        for wave in waves:
            names = Names(self.study, wave.name)
            if wave.data_file == self.wave.data_file:
                found.append((names, self.people.table.header))
            else:
                with suppress(InputError):  # that wave reports its own faults
                    found.append((names, _read(names, wave, None).header))
        return found

    def near(self, name: str) -> str:
        header = self.people.table.header
        return suggest(name, (*header.names, *header.sets))

    def absence(self, use: Use) -> Fault:
        if rename := self.people.names.renames.get(fold(use.name)):
            use = Use(rename.name_in_wave, rename.origin, "name_in_wave")
        table = self.people.table
        known = listing(filter(None, table.header.names))
        remedy = self.near(use.name) or f"Its variables are {known}."
        if not table.variables and "Header row" in table.detected:
            remedy += (
                " If those are not its names, set Data_Header_Row, Data_Delimiter or Data_Sheet."
            )
        return use.fault(f"{self.people.file} has no variable {use.name!r}.", remedy)
