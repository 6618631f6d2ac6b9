"""Loading one wave, with every fault reported at once.

The order matters: the wave's rows, Study_Filter, derived variables, weights, then Report_Filter.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from turas_pipeline.config.sheets.other_rows import margins_of_wave
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.table import Table
from turas_pipeline.survey import schema
from turas_pipeline.survey.banner import BannerBuilder
from turas_pipeline.survey.derived.variables import add_derived
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.limits import check_result_rows
from turas_pipeline.survey.model import Banner, Quota, Removal, RuleResult, Survey, Wave
from turas_pipeline.survey.reading import Presence, read_wave
from turas_pipeline.survey.respondents import Names, Respondents
from turas_pipeline.survey.rim_summary import RimWeighting
from turas_pipeline.survey.sample import sampling
from turas_pipeline.survey.sample.fieldwork import fieldwork_columns, fieldwork_notices
from turas_pipeline.survey.sample.identities import id_columns
from turas_pipeline.survey.sample.quotas import build_quota, quota_variables
from turas_pipeline.survey.scores.filter_wording import filter_wording
from turas_pipeline.survey.scores.planning import plan_question
from turas_pipeline.survey.scores.scoring import PlannedScorer, RowPlan, check_plans
from turas_pipeline.survey.uses import (
    Use,
    banner_uses,
    row_uses,
    setting_filter_uses,
    setting_row,
    setting_use,
    survey_names,
)
from turas_pipeline.survey.validation.checking import PRESENT, AnswerColumn
from turas_pipeline.survey.validation.known_codes import grouping_column
from turas_pipeline.survey.waves import splitting_variable, wave_positions
from turas_pipeline.survey.weighting.rim import WeightingError, make_rim_weights
from turas_stats._types import Bools, Floats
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


def load_survey(
    study: Study,
    wave: Wave,
    question_ids: Collection[str] | None = None,
    table: Table | None = None,
) -> Survey:
    """Read the columns that these questions need, or that all do.

    A `table` takes the place of the wave's file.
    Raises InputError, which is a WeightingError where only the rim weighting is at fault.
    """
    loading = _Loading(study, wave, question_ids, table)
    survey, _, faults = loading.survey()
    if faults:
        raise (WeightingError if faults == loading.rim_faults else InputError)(*faults)
    return survey


def read_survey(study: Study, wave: Wave, question_ids: Collection[str] | None = None) -> Loaded:
    """Raises InputError only when the wave's respondents cannot be read at all."""
    return _Loading(study, wave, question_ids).survey()


class _Loading:
    def __init__(
        self,
        study: Study,
        wave: Wave,
        question_ids: Collection[str] | None,
        table: Table | None = None,
    ) -> None:
        self.study, self.wave, self.is_whole = study, wave, question_ids is None
        self.ids = [
            name for name in study.questions if question_ids is None or name in question_ids
        ]
        rows = [row for name in self.ids for row in study.questions[name]]
        asked = [use.name for row in rows for use in row_uses(study, row)]
        self.names = [*survey_names(study), *filter(None, [wave.weight_variable]), *asked]
        names = Names(study, wave.name)
        # Ids and previews concern the wave, so a batch of questions does not look for them.
        also = fieldwork_columns if self.is_whole else None
        table = table or read_wave(names, wave, self.names, also)
        self.people = Respondents(names, table)
        self.faults: list[Fault] = []
        self.rim_faults: list[Fault] = []
        self.notices = list(table.notices)
        self.removals: list[Removal] = []
        self.report: list[RuleResult] = []
        self.columns: list[AnswerColumn] = []  # of variables that are no questions
        self.presence = Presence(self.people, wave, self.faults, self.notices)

    def survey(self) -> Loaded:
        people = self.people
        self.keep_wave()
        received = len(people)
        self.keep_study()
        self.derive()
        weights, design, rim = np.ones(len(people)), None, None
        with self.collecting():
            weights, design = self.sample()
            if not self.faults and self.study.settings.weighting == "rim":
                rim = self.rake(weights)
                weights = rim.raked.weights
                if design and self.study.settings.variance_method == "design":
                    design = replace(design, calibration=rim.raked.calibration)
        if self.is_whole:
            self.check_fieldwork()
        with self.collecting():
            self.choose_domain()
        banner, quotas, order = self.banner(), tuple(self.quotas()), self.order()
        plans = {name: plan_question(self.presence, name) for name in self.ids}
        every = [plan for of_question in plans.values() for plan in of_question]
        self.validate(every)
        statistics: Counter[str] = Counter()
        for plan in every:
            statistics[plan.row.statistic_type] += plan.count_statistics()
        with self.collecting():
            check_result_rows(self.study, banner, statistics)
        survey = Survey(
            wave=self.wave,
            received=received,
            weights=weights,
            weighted=bool(self.wave.weight_variable or rim),
            banner=banner,
            score=PlannedScorer(plans),
            design=design,
            order=order,
            quotas=quotas,
            detected=people.table.detected,
            notices=tuple(dict.fromkeys(self.notices)),
            removals=tuple(self.removals),
            rim=rim,
            blank_shares={name: own[0].blank_share() for name, own in plans.items() if own},
            schema_report=tuple(dict.fromkeys(self.report)),
        )
        return Loaded(survey, every, list(dict.fromkeys(self.faults)))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def need(self, uses: list[Use]) -> None:
        """Make these variables if they are derived, and refuse the wave if it lacks any."""
        add_derived(self.people, self.people.definitions, [use.name for use in uses], self.notices)
        self.presence.require(uses)

    def keep_wave(self) -> None:
        people = self.people
        if not len(people):
            problem = "The file has a header but no respondents."
            raise InputError(Fault(people.file, "", problem, "Export the data again."))
        if not (name := splitting_variable(self.study)):
            return
        self.need([setting_use(self.study, name, "wave_variable")])
        question = people.question(name)
        waves = {fold(title): at for title, at in wave_positions(self.study, question).items()}
        if fold(self.wave.name) not in waves:
            problem = f"No respondent's {name} is {self.wave.name!r}."
            raise InputError(Fault(people.file, "", problem, f"Its waves are {listing(waves)}."))
        if stray := int((~question.answered()).sum()):
            message = f"{stray:,} respondents have no {name}, so they are in no wave."
            self.notices.append(Notice("Medium", "Rows_Skipped", message, "Fill in their wave."))
        people.keep(question.any_of(question.mask([waves[fold(self.wave.name)]])))

    def keep_study(self) -> None:
        if self.study.settings.study_filter:
            self.people.keep(self.passing("Study_Filter"))

    def choose_domain(self) -> None:
        if self.study.settings.report_filter:
            self.people.domain = self.passing("Report_Filter")

    def passing(self, setting: Literal["Study_Filter", "Report_Filter"]) -> Bools:
        people, cell = self.people, setting.lower()
        text = getattr(self.study.settings, cell)
        self.need(setting_filter_uses(self.study, cell))
        kept, notices = apply_filter(people, text, setting_row(self.study, cell), cell)
        if not kept.any():
            where = f"wave {self.wave.name}" if self.wave.declared else people.file
            remedy = notices[0].recommendation if notices else "Check its values."
            raise InputError(
                self.study.fault(cell, f"{setting} selects nobody in {where}.", remedy)
            )
        self.notices += notices
        self.removals.append(
            Removal(setting, int((~kept).sum()), text, filter_wording(people, text))
        )
        return kept

    def derive(self) -> None:
        definitions = self.people.definitions
        add_derived(self.people, definitions, [*definitions.typed, *self.names], self.notices)
        self.presence.expect([*definitions.typed, *self.names])
        for name in definitions.typed:
            use = Use(name, definitions.rows(name)[0].origin, "variable")
            self.presence.has_all([use], f"{name} is not made")

    def sample(self) -> tuple[Floats, SampleDesign | None]:
        people, roles = self.people, schema.schema_variables(self.study, self.wave)
        columns = {}
        for role, name in roles.items():
            with self.collecting():
                self.presence.require([self.role_use(role, name)])
                columns[role] = people.column(name)
        if columns:
            schema.validate(people, self.wave, columns)
            self.report += schema.passed_rules(columns)
        weights, design = np.ones(len(people)), None
        if schema.WEIGHT in columns:
            before = len(people)
            weights = sampling.keep_weighted(people, columns[schema.WEIGHT], self.notices)
            if before > len(people):
                self.removals.append(Removal("weight", before - len(people)))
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

    def rake(self, start: Floats) -> RimWeighting:
        try:
            return make_rim_weights(self.people, self.wave, start, self.notices)
        except WeightingError as error:
            self.rim_faults = list(error.faults)
            raise

    def check_fieldwork(self) -> None:
        """What the file says of its rows, and the config does not act on."""
        people = self.people
        self.notices += fieldwork_notices(people, self.wave)
        with self.collecting():
            if name := self.study.settings.respondent_id:
                use = setting_use(self.study, name, "respondent_id")
                if not self.presence.has_all([use], "repeated ids are not looked for"):
                    return
            self.columns += id_columns(people)

    def banner(self) -> Banner:
        builder = BannerBuilder(self.people, self.notices)
        for row in self.study.banner:
            with self.collecting():
                if self.presence.has_all(banner_uses(row), "its banner columns are left out"):
                    builder.add(row)
        return builder.finish()

    def quotas(self) -> Iterator[Quota]:
        is_rim = self.study.settings.weighting == "rim"  # which checks its targets itself
        for margin in (
            () if self.rim_faults else margins_of_wave(self.study.margins, self.wave.name)
        ):
            is_one = self.people.has(margin.variable)
            names = [margin.variable] if is_one else quota_variables(margin)
            uses = [Use(name, margin.origin, "variable") for name in names]
            with self.collecting():
                if uses and self.presence.has_all(uses, "its quotas are left out"):
                    yield build_quota(self.people, margin, names, [] if is_rim else self.notices)

    def order(self) -> Floats | None:
        if name := self.study.settings.order_variable:
            use = setting_use(self.study, name, "order_variable")
            with self.collecting():
                if self.presence.has_all([use], "drift is not checked"):
                    return sampling.read_order(self.people, self.people.column(name), self.notices)
        return None

    def validate(self, plans: list[RowPlan]) -> None:
        """Run the schema of every variable in use, but the weight's and the design's."""
        people = self.people
        asked = {fold(plan.question.name) for plan in plans}
        for name in dict.fromkeys(use.name for use in self.grouping_uses()):
            if fold(name) not in asked and people.has(name) and not people.count_if_open(name):
                with self.collecting():
                    self.columns.append(grouping_column(people.question(name)))
        self.report += check_plans(plans, self.columns)
        self.notices += [notice for column in self.columns for notice in column.warnings()]
        checked = {fold(result.variable) for result in self.report}
        self.report += [
            RuleResult(name, "codes", PRESENT, "error", 0)
            for name in self.names
            if fold(name) not in checked and people.has(name)
        ]
        self.report += [
            RuleResult(name, "codes", PRESENT, "warning", len(people))
            for name in self.presence.elsewhere
        ]

    def grouping_uses(self) -> list[Use]:
        """A batch of questions leaves these to the whole wave's check."""
        rows = self.study.banner if self.is_whole else ()
        return [use for row in rows for use in banner_uses(row)]
