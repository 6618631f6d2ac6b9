"""The assets of one study, as Dagster is told of them."""

import warnings
from typing import Any

import dagster as dg

from turas_pipeline.analysis import tables
from turas_pipeline.orchestration.graph import checks, display
from turas_pipeline.orchestration.graph.bodies import BODIES
from turas_pipeline.orchestration.graph.layout import (
    CHANGES,
    CONFIG,
    P_VALUES,
    PAGE,
    QUESTION_ROWS,
    QUESTIONS,
    REPORTING,
    REPORTS,
    RIM_WEIGHTS,
    TABLES,
    WAVE_FILES,
    WEIGHTS,
    WORKBOOK,
    GraphKeys,
)
from turas_pipeline.orchestration.graph.steps import Events, Step
from turas_pipeline.runs.fingerprints import code_version

# The icons in the UI. The other assets are tables that pandera has checked.
_KINDS = {
    CONFIG: {"excel"},
    RIM_WEIGHTS: {"numpy", "csv"},
    WORKBOOK: {"excel"},
    PAGE: {"html"},
    "slides": {"powerpoint"},
    TABLES: {"pandas"},
}
_COLUMNS = {
    WEIGHTS: tables.WeightsTable,
    QUESTIONS: tables.EstimatesTable,
    P_VALUES: tables.ComparisonsTable,
    CHANGES: tables.ChangesTable,
}


def study_assets(layout: GraphKeys) -> list[dg.AssetsDefinition | dg.AssetSpec]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.PreviewWarning)  # a check's own partitions
        warnings.simplefilter("ignore", dg.BetaWarning)  # the backfill policy
        return [
            dg.AssetSpec(
                layout.key(WAVE_FILES),
                description="A wave's data file, with those of the waves it is compared with.",
                group_name=layout.name,
                partitions_def=layout.waves,
                kinds={"file"},
            ),
            dg.AssetSpec(
                layout.key(QUESTION_ROWS),
                description="A question's rows in the config. One row is one statistic.",
                group_name=layout.name,
                partitions_def=layout.questions,
                kinds={"excel"},
            ),
            *(_asset(layout, name) for name in (CONFIG, *layout.reading, QUESTIONS, *REPORTING)),
        ]


def _asset(layout: GraphKeys, name: str) -> dg.AssetsDefinition:
    body = BODIES[name]

    @dg.asset(
        key=layout.key(name),
        description=REPORTS.get(name) or " ".join((body.__doc__ or "").split()),
        deps=layout.parents(name),
        check_specs=checks.specs(layout, name),
        group_name=layout.name,
        kinds=_KINDS.get(name, {"python"} if name in REPORTS else {"pandas", "pandera"}),
        metadata=display.columns(tables.columns_of(_COLUMNS[name])) if name in _COLUMNS else None,
        code_version=code_version(),
        required_resource_keys={layout.resource_key},
        **_options(layout, name),
    )
    def step(context: dg.AssetExecutionContext) -> Events:
        session = getattr(context.resources, layout.resource_key)
        keys = [] if name == CONFIG else context.partition_keys
        with session.faults_explained(context.retry_number):
            yield from body(Step(context.instance, session, layout, name, keys))

    return step


def _options(layout: GraphKeys, name: str) -> dict[str, Any]:
    if name == CONFIG:
        return {}
    if name == QUESTIONS:
        return {
            "partitions_def": layout.wave_questions,
            "backfill_policy": dg.BackfillPolicy.multi_run(layout.batch),
            "output_required": False,
        }
    if name == TABLES:
        return {"partitions_def": layout.waves, "io_manager_key": layout.tables_key}
    return {"partitions_def": layout.waves}
