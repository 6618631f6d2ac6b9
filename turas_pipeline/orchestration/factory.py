"""The Dagster definitions of any number of studies."""

import glob
import logging
import os
from collections.abc import Iterable
from pathlib import Path

import dagster as dg

from turas_pipeline.orchestration import automation
from turas_pipeline.orchestration.graph.assets import study_assets
from turas_pipeline.orchestration.graph.layout import GraphKeys
from turas_pipeline.orchestration.graph.session import fresh_session
from turas_pipeline.runs.names import study_names

STUDIES_VARIABLE = "TURAS_STUDIES"


def listed_configs(listing: str) -> list[Path]:
    """Paths with the system's separator between them. One that names no file may hold `*`."""
    configs = []
    for entry in filter(None, listing.split(os.pathsep)):
        is_pattern = "*" in entry and not Path(entry).exists()
        configs += sorted(glob.glob(entry)) if is_pattern else [entry]  # noqa: PTH207
    # Excel keeps a ~$ file beside a workbook while it is open.
    return [path for path in map(Path, configs) if not path.name.startswith("~$")]


def layouts_of(configs: Iterable[Path]) -> list[GraphKeys]:
    names = study_names(config.resolve() for config in configs)
    return [GraphKeys(name, config) for config, name in names.items()]


def build_definitions(configs: Iterable[Path]) -> dg.Definitions:
    return dg.Definitions.merge(
        # Batches run side by side as runs. A process for each step would only add start-up time.
        dg.Definitions(executor=dg.in_process_executor),
        *map(_study_definitions, layouts_of(configs)),
    )


def _study_definitions(layout: GraphKeys) -> dg.Definitions:
    refresh = automation.refresh_job(layout)
    try:
        schedules = automation.refresh_schedules(layout, refresh)
    except Exception:  # whatever is wrong with one study, the code location must load
        logging.getLogger(__name__).exception("%s has no schedule", layout.config)
        schedules = []
    return dg.Definitions(
        assets=study_assets(layout),
        resources={layout.resource_key: fresh_session(layout.config)},
        jobs=[refresh],
        sensors=[automation.config_sensor(layout), automation.refresh_sensor(layout, refresh)],
        schedules=schedules,
    )
