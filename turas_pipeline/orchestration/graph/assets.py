"""The assets of one study. The work is in the stages; these say when it runs and what it shows."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

import dagster as dg

from turas_pipeline.analysis.records import QuestionResult
from turas_pipeline.errors import QuestionError
from turas_pipeline.orchestration.graph import checks, display, records
from turas_pipeline.orchestration.graph.layout import (
    CHANGES,
    CONFIG,
    P_VALUES,
    QUESTION_ROWS,
    QUESTIONS,
    REPORTS,
    SURVEY,
    WAVE_FILES,
    WEIGHTS,
    WORKBOOK,
    GraphKeys,
    question_key,
)
from turas_pipeline.orchestration.graph.session import Session
from turas_pipeline.runs.fingerprints import code_version, digest, rows_content
from turas_pipeline.runs.wave_results import QuestionOutcome

BATCH = 50  # questions in a launched run; a batch draws its bootstrap replicates once

Events = Iterator[Any]
Body = Callable[[dg.AssetExecutionContext, Session, GraphKeys], Events]


def validated_config(
    context: dg.AssetExecutionContext, session: Session, layout: GraphKeys
) -> Events:
    """The config, read and checked. It has a row for each statistic to estimate, and it decides
    which waves and questions the other assets have."""
    run = session.run
    waves = yield from checks.gate("config_schemas", lambda: [wave.name for wave in run.waves])
    records.register_partitions(context.instance, layout, run)
    if session.recording:
        yield from records.edits(context.instance, layout, run)
    shown = session.shown(display.config, run.study, waves)
    yield _made(run.config_version, shown, [checks.passed("config_schemas")])


def survey_data(context: dg.AssetExecutionContext, session: Session, _: GraphKeys) -> Events:
    """A wave's respondents, read and checked. One row is one respondent; only counts show here."""
    wave = session.wave(context.partition_key)
    survey = yield from checks.gate("respondent_schema", wave.survey)
    verdicts = [checks.passed("respondent_schema"), checks.missing_data(survey.missing)]
    yield _made(wave.versions.survey, session.shown(display.survey, survey), verdicts)


def weight_diagnostics(context: dg.AssetExecutionContext, session: Session, _: GraphKeys) -> Events:
    """What weighting costs, and how near the sample is to its quotas. One row is one banner
    column, or one quota."""
    wave = session.wave(context.partition_key)
    survey = wave.survey()
    shown = session.shown(display.weights, survey.weights, survey.quotas)
    version = digest(wave.versions.survey, rows_content(session.run.study.margins))
    yield _made(version, shown, checks.weighting(survey.weight_notices, survey.quotas))


def question_results(
    context: dg.AssetExecutionContext, session: Session, layout: GraphKeys
) -> Events:
    """Estimates, intervals and column tests. One row is one statistic in one banner column; a
    partition holds all the rows of one Question_ID in one wave."""
    parents = [layout.key(SURVEY), layout.key(QUESTION_ROWS)]
    tags = (
        records.provenance(context.instance, parents, code_version()) if session.recording else {}
    )
    failures, breaches = [], []
    for name, questions in _batches(context, session).items():
        wave = session.run.wave(name)
        for outcome in session.compute(name, questions):
            question = outcome.question_id
            if outcome.status == "failed":
                failures.append(f"{question} (wave {name}): {outcome.message}")
                breaches += failures[-1:] if outcome.schema_breach else []
            elif session.recording:
                version = {records.DATA_VERSION: wave.question_version(question)}
                yield _question_made(context.asset_key, name, outcome, tags | version)
    yield checks.result_schema(breaches)
    # Each good question already has its materialization, so only the bad ones show as failed.
    if failures:
        raise QuestionError("\n".join(failures))


def adjusted_p_values(context: dg.AssetExecutionContext, session: Session, _: GraphKeys) -> Events:
    """The column tests, adjusted for how many were made. One row is one pair of banner columns."""
    wave = session.wave(context.partition_key)
    alpha = session.run.study.settings.significance_level
    yield _made(wave.versions.tests, session.shown(display.tests, wave.adjusted()[1], alpha))


def wave_changes(context: dg.AssetExecutionContext, session: Session, _: GraphKeys) -> Events:
    """What moved since the baseline wave, and the regression verdicts. One row is one statistic
    in one banner column."""
    wave = session.wave(context.partition_key)
    # Dagster cannot make one dynamic partition wait for another, so earlier waves may lag.
    for earlier in wave.leans_on:
        session.catch_up(earlier)
    shown = session.shown(display.changes, wave.changes()[0])
    yield _made(wave.versions.changes, shown, [checks.no_regression(wave.failed_checks())])


def report_files(context: dg.AssetExecutionContext, session: Session, _: GraphKeys) -> Events:
    """The body of every declared output's asset."""
    wave, asset = session.wave(context.partition_key), context.asset_key.path[-1]
    shown = display.files(asset, wave.publish(asset))
    if asset == WORKBOOK:
        session.run.prune()
        shown |= session.shown(lambda: display.notices(wave.top_notices()))
    yield _made(wave.versions.report, shown)


def study_assets(layout: GraphKeys) -> list[dg.AssetsDefinition | dg.AssetSpec]:
    reported = [WEIGHTS, P_VALUES, CHANGES]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.PreviewWarning)  # a check's own partitions
        warnings.simplefilter("ignore", dg.BetaWarning)  # the backfill policy
        return [
            dg.AssetSpec(
                layout.key(WAVE_FILES),
                description="A wave's data file, with those of the waves it is compared with.",
                group_name=layout.name,
                partitions_def=layout.waves,
            ),
            dg.AssetSpec(
                layout.key(QUESTION_ROWS),
                description="A question's rows in the config. One row is one statistic.",
                group_name=layout.name,
                partitions_def=layout.questions,
            ),
            _asset(layout, validated_config, [], None),
            _asset(layout, survey_data, [CONFIG, WAVE_FILES], layout.waves),
            _asset(layout, weight_diagnostics, [SURVEY], layout.waves),
            _asset(
                layout,
                question_results,
                [SURVEY, QUESTION_ROWS],
                layout.wave_questions,
                backfill_policy=dg.BackfillPolicy.multi_run(BATCH),
                output_required=False,
            ),
            _asset(layout, adjusted_p_values, [QUESTIONS], layout.waves),
            _asset(layout, wave_changes, [QUESTIONS, WAVE_FILES], layout.waves),
            *(
                _asset(layout, report_files, reported, layout.waves, name, description)
                for name, description in REPORTS.items()
            ),
        ]


def _asset(
    layout: GraphKeys,
    body: Body,
    parents: Sequence[str],
    partitions: Any,
    name: str = "",
    description: str = "",
    **options: Any,
) -> dg.AssetsDefinition:
    """An asset that takes its name and description from its body, unless it is given them."""
    name = name or body.__name__

    @dg.asset(
        key=layout.key(name),
        description=description or " ".join((body.__doc__ or "").split()),
        deps=[layout.key(parent) for parent in parents],
        partitions_def=partitions,
        check_specs=checks.specs(layout, name),
        group_name=layout.name,
        code_version=code_version(),
        required_resource_keys={layout.resource_key},
        **options,
    )
    def step(context: dg.AssetExecutionContext) -> Events:
        session = getattr(context.resources, layout.resource_key)
        with session.faults_explained(context.retry_number):
            yield from body(context, session, layout)

    return step


def _batches(context: dg.AssetExecutionContext, session: Session) -> dict[str, list[str]]:
    """A range of keys runs along the questions of one wave, or along the waves of one question."""
    batches = defaultdict(list)
    for key in context.partition_keys:
        question, wave = key.split("|")
        batches[session.wave_name(wave)].append(session.question(question))
    return batches


def _made(
    version: str, metadata: Any, verdicts: Sequence[dg.AssetCheckResult] = ()
) -> dg.MaterializeResult:
    return dg.MaterializeResult(
        metadata=metadata, data_version=dg.DataVersion(version), check_results=verdicts
    )


def _question_made(
    asset: dg.AssetKey, wave: str, outcome: QuestionOutcome, tags: dict[str, str]
) -> dg.AssetMaterialization:
    key = question_key(wave, outcome.question_id)
    result = cast(QuestionResult, outcome.result)
    shown = display.question(outcome.question_id, result.rows, result.estimates)
    dimensions = {f"dagster/partition/{name}": part for name, part in key.keys_by_dimension.items()}
    return dg.AssetMaterialization(
        asset, partition=key, metadata={**shown, "Result": outcome.status}, tags=tags | dimensions
    )
