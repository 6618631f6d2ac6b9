"""The Dagster definitions of a study, alone or among others."""

import glob
import logging
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import dagster as dg

from turas_pipeline.config.loader import read_study
from turas_pipeline.config.study import Study
from turas_pipeline.orchestration import automation
from turas_pipeline.orchestration.graph.assets import study_assets
from turas_pipeline.orchestration.graph.frames import TablesLoader
from turas_pipeline.orchestration.graph.layout import GraphKeys, fitted
from turas_pipeline.orchestration.graph.records import names_home
from turas_pipeline.orchestration.graph.session import fresh_session
from turas_pipeline.orchestration.refresh import refresh_job
from turas_pipeline.runs.names import names_in_home

STUDIES_VARIABLE = "TURAS_STUDIES"


def study_definitions(
    config: str | Path, name: str | None = None, upstream: Iterable[Any] = ()
) -> dg.Definitions:
    """One study's assets, checks, refresh job, sensors and schedule, for your own project.

    Parameters
    ----------
    config
        The path of the study's config workbook.
    name
        The first part of every asset key, as in `name/workbook`, and of every job's name. By
        default it is the name of the config's folder.
    upstream
        Your assets that write the study's data file or config: the assets themselves, their
        specs or their keys. In a key given as text, `/` stands between the parts.

    Returns
    -------
    dagster.Definitions
        Join them to yours with `Definitions.merge`. They set no executor and no default IO manager.
    """
    if name is not None and not re.fullmatch(r"[A-Za-z0-9_]+", name):
        raise ValueError(f"name must hold only letters, digits and _, but it is {name!r}.")
    is_one = isinstance(upstream, str | dg.AssetKey | dg.AssetSpec | dg.AssetsDefinition)
    keys = tuple(key for asset in ([upstream] if is_one else upstream) for key in _keys(asset))
    (layout,) = layouts_of([Path(config)])
    return _study_definitions(replace(layout, name=name or layout.name, upstream=keys))


def listed_configs(listing: str) -> list[Path]:
    """Paths with the system's separator between them. One that names no file may hold `*`."""
    configs = []
    for entry in filter(None, listing.split(os.pathsep)):
        is_pattern = "*" in entry and not Path(entry).exists()
        configs += sorted(glob.glob(entry)) if is_pattern else [entry]  # noqa: PTH207
    # Excel keeps a ~$ file beside a workbook while it is open.
    return [path for path in map(Path, configs) if not path.name.startswith("~$")]


def layouts_of(configs: Iterable[Path]) -> list[GraphKeys]:
    names = names_in_home((config.resolve() for config in configs), names_home())
    return [GraphKeys(name, config) for config, name in names.items()]


def build_definitions(configs: Iterable[Path]) -> dg.Definitions:
    """A whole code location of these studies."""
    return dg.Definitions.merge(
        # Batches run side by side as runs. A process for each step would only add start-up time.
        dg.Definitions(executor=dg.in_process_executor),
        *map(_study_definitions, layouts_of(configs)),
    )


def _study_definitions(layout: GraphKeys) -> dg.Definitions:
    study = _study_so_far(layout.config)
    layout = fitted(layout, study) if study else layout
    refresh = refresh_job(layout)
    return dg.Definitions(
        assets=study_assets(layout),
        resources={
            layout.resource_key: fresh_session(layout.config),
            layout.tables_key: TablesLoader(layout.config),
        },
        jobs=[refresh],
        sensors=[automation.config_sensor(layout), automation.refresh_sensor(layout, refresh)],
        schedules=automation.refresh_schedules(layout, refresh, study) if study else [],
    )


def _study_so_far(config: Path) -> Study | None:
    """The sound part of a config. Whatever is wrong with one study, the code location must load."""
    try:
        return read_study(config)[0]
    except Exception:
        logging.getLogger(__name__).exception("%s cannot be read", config)
        return None


def _keys(asset: Any) -> list[dg.AssetKey]:
    if isinstance(asset, dg.AssetsDefinition):
        return sorted(asset.keys)
    if isinstance(asset, str):
        return [dg.AssetKey(asset.split("/"))]
    if isinstance(asset, list | tuple):
        return [dg.AssetKey(list(asset))]
    return [asset if isinstance(asset, dg.AssetKey) else asset.key]
