"""What each asset does. The work is in the stages; these say what it shows and what it checks.

A body's name is its asset's, and its docstring is the description in the UI.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import dagster as dg

from turas_pipeline.errors import QuestionError
from turas_pipeline.orchestration.graph import checks, display, history, records
from turas_pipeline.orchestration.graph.layout import (
    QUESTIONS,
    REPORTS,
    WORKBOOK,
    question_key,
)
from turas_pipeline.orchestration.graph.steps import Body, Events, Step
from turas_pipeline.runs.fingerprints import digest, rows_content
from turas_pipeline.runs.wave_results import QuestionOutcome
from turas_pipeline.survey.weighting.rim import WeightingError


def validated_config(step: Step) -> Events:
    """The config, read and checked. It has a row for each statistic to estimate, and it decides
    which waves and questions the other assets have."""
    run = step.session.run
    waves = yield from checks.gate("config_schemas", lambda: [wave.name for wave in run.waves])
    if step.instance:
        records.require_own_name(step.instance, step.layout)
        records.register_partitions(step.instance, step.layout, run)
        history.prune(step.instance, step.layout, run.study.settings.keep_history_days)
        yield from records.edits(step.instance, step.layout, run)
    verdicts = [checks.passed("config_schemas")]
    yield step.made(
        run.config_version, lambda: display.config(run.study, waves, run.notices()), verdicts
    )


def survey_data(step: Step) -> Events:
    """A wave's respondents, read and checked. One row is one respondent; only counts show here."""
    wave = step.wave
    excused = (WeightingError,) if step.layout.makes_weights else ()  # they fail the next asset
    try:
        survey = yield from checks.gate("respondent_schema", wave.survey, excused)
    except excused:
        verdicts = [*checks.answers([]), checks.missing_data({})]
        yield step.made(wave.versions.survey, dict, verdicts)
        return
    changes = wave.reading.changes()
    step.session.notices += changes
    verdicts = [*checks.answers(survey.rules), checks.missing_data(survey.missing)]
    yield step.made(wave.versions.survey, lambda: display.survey(survey, changes), verdicts)


def respondent_weights(step: Step) -> Events:
    """Rim weights that bring the sample to the targets in Population_Margins. One row is one
    respondent; with Respondent_ID they are written to a CSV file."""
    wave = step.wave
    survey = yield from checks.gate("targets_met", wave.survey)
    path = wave.write_weights()
    verdicts = [checks.passed("targets_met")]
    yield step.made(wave.versions.survey, lambda: display.rim(survey.profile.rim, path), verdicts)


def weight_diagnostics(step: Step) -> Events:
    """What weighting costs, and how near the sample is to its quotas. One row is one banner
    column, or one quota."""
    wave = step.wave
    survey = wave.survey()
    version = digest(wave.versions.survey, rows_content(wave.study.margins))
    verdicts = checks.weighting(survey.weight_notices, survey.quotas)
    yield step.made(version, lambda: display.weights(survey.weights, survey.quotas), verdicts)


def question_results(step: Step) -> Events:
    """Estimates, intervals and column tests. One row is one statistic in one banner column; a
    partition holds all the rows of one Question_ID in one wave."""
    failures, breaches = [], []
    for wave, questions in _batches(step).items():
        outcomes = list(step.session.compute(wave, questions))
        yield from _questions_made(step, wave, outcomes)
        for failed in (outcome for outcome in outcomes if outcome.status == "failed"):
            failures.append(f"{failed.question_id} (wave {wave}): {failed.message}")
            breaches += failures[-1:] if failed.schema_breach else []
    yield checks.result_schema(breaches)
    # Each good question already has its materialization, so only the bad ones show as failed.
    if failures:
        raise QuestionError("\n".join(failures))


def adjusted_p_values(step: Step) -> Events:
    """The column tests, adjusted for how many were made. One row is one pair of banner columns."""
    wave = step.wave
    _catch_up(step, [wave.wave.name])
    comparisons, alpha = wave.adjusted()[1], wave.study.settings.significance_level
    yield step.made(wave.versions.tests, lambda: display.tests(comparisons, alpha))


def wave_changes(step: Step) -> Events:
    """What moved since the baseline wave, and the regression verdicts. One row is one statistic
    in one banner column."""
    wave = step.wave
    _catch_up(step, [*wave.leans_on, wave.wave.name])
    verdicts = [checks.no_regression(wave.failed_checks())]
    yield step.made(
        wave.versions.changes, lambda: display.changes(wave.shown.report.changes), verdicts
    )


def report_files(step: Step) -> Events:
    """The body of every declared output's asset."""
    wave, run = step.wave, step.session.run
    _catch_up(step, [*wave.leans_on, wave.wave.name])
    paths = wave.publish(step.asset)
    if step.asset == WORKBOOK:
        wave.write_weights()  # in case the graph was loaded before the study made its weights
        run.prune()

    def shown() -> display.Metadata:
        notices = [*wave.top_notices(), *run.notices()] if step.asset == WORKBOOK else []
        return display.files(step.asset, paths) | display.notices(notices)

    yield step.made(wave.versions.report, shown)


def result_tables(step: Step) -> Events:
    """The workbook's tables, for other assets to take as a dict of data frames by sheet name. One
    row is a row of that sheet."""
    wave = step.wave
    _catch_up(step, [*wave.leans_on, wave.wave.name])
    wave.report()
    yield step.made(wave.versions.report, lambda: display.frames(wave.shown.frames()))


_OWN_BODIES = (
    validated_config, survey_data, respondent_weights, weight_diagnostics, question_results,
    adjusted_p_values, wave_changes, result_tables,
)  # fmt: skip
BODIES: dict[str, Body] = {body.__name__: body for body in _OWN_BODIES}
BODIES |= dict.fromkeys(REPORTS, report_files)


def _batches(step: Step) -> dict[str, list[str]]:
    """A range of keys runs along the questions of one wave, or along the waves of one question."""
    batches = defaultdict(list)
    for key in step.keys:
        question, wave = key.split("|")
        batches[step.session.wave_name(wave)].append(step.session.question(question))
    return batches


def _catch_up(step: Step, waves: Iterable[str]) -> None:
    """Compute what these waves lack. Mending the data for one failed question makes the others
    stale too, and Dagster cannot make one dynamic partition wait for an earlier one."""
    for wave in waves:
        outcomes = step.session.catch_up(wave)
        if step.instance:
            # Apart from the run, since a backfill counts its runs' partitions against its target.
            for made in _questions_made(step, wave, outcomes):
                step.instance.report_runless_asset_event(made)


def _questions_made(
    step: Step, wave: str, outcomes: list[QuestionOutcome]
) -> Iterator[dg.AssetMaterialization]:
    if not (outcomes and step.session.recording):
        return
    run, provenance = step.session.run, step.provenance(QUESTIONS)
    for outcome in outcomes:
        if (result := outcome.result) is None:
            continue
        name = outcome.question_id
        key = question_key(wave, name)
        tags = {f"dagster/partition/{axis}": part for axis, part in key.keys_by_dimension.items()}
        tags[records.DATA_VERSION] = run.wave(wave).question_version(name)
        shown = display.question(name, result.rows, result.estimates)
        yield dg.AssetMaterialization(
            step.layout.key(QUESTIONS),
            partition=key,
            metadata={**shown, "Result": outcome.status},
            tags=provenance | tags,
        )
