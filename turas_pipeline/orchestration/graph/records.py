"""Keeping a Dagster instance in step with a study, and asking it what it has seen."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg

from turas_pipeline.errors import InputError, TurasError
from turas_pipeline.orchestration import internals
from turas_pipeline.orchestration.graph.layout import (
    CONFIG,
    QUESTION_ROWS,
    QUESTIONS,
    WAVE_FILES,
    WORKBOOK,
    GraphKeys,
    question_key,
)
from turas_pipeline.runs.fingerprints import code_version, digest, rows_content
from turas_pipeline.runs.names import claim_name, names_in_home, partition_key
from turas_pipeline.runs.stages import StudyRun

HISTORY_VARIABLE = "TURAS_HISTORY"  # the home, when DAGSTER_HOME holds only settings for it
DATA_VERSION = "dagster/data_version"
_MATERIALIZED = dg.DagsterEventType.ASSET_MATERIALIZATION
_OBSERVED = dg.DagsterEventType.ASSET_OBSERVATION


def names_home() -> Path | None:
    """The folder that lists which config has which name."""
    home = os.environ.get(HISTORY_VARIABLE) or os.environ.get("DAGSTER_HOME")
    return Path(home).expanduser() if home else None


def name_owner(instance: dg.DagsterInstance, layout: GraphKeys) -> Path:
    """The config that has this name in the instance; this one, if the name was free."""
    home = names_home() or Path(instance.root_directory)
    # A history that is older than the list of names still shows which config made it.
    for record in instance.fetch_materializations(layout.key(CONFIG), limit=1).records:
        made = record.asset_materialization
        if made and "Config" in made.metadata:
            earlier = Path(str(made.metadata["Config"].value))
            if earlier.exists():
                claim_name(home, layout.name, earlier.resolve())
    return claim_name(home, layout.name, layout.config)


def own_names(instance: dg.DagsterInstance | None, configs: Sequence[Path]) -> dict[Path, str]:
    """Each config's name, claimed in the instance. It changes only if another holds it."""
    if instance is None:
        return names_in_home(configs, None)
    home = names_home() or Path(instance.root_directory)
    for config, name in names_in_home(configs, home).items():
        name_owner(instance, GraphKeys(name, config))
    return names_in_home(configs, home)


def require_own_name(instance: dg.DagsterInstance, layout: GraphKeys) -> None:
    """Two studies under one name would delete each other's partitions."""
    if (owner := name_owner(instance, layout)) != layout.config:
        raise TurasError(
            f"In this Dagster home the name {layout.name} belongs to {owner}. Reload the "
            f"definitions to give {layout.config} a name of its own, or choose another name for it."
        )


def register_partitions(instance: dg.DagsterInstance, layout: GraphKeys, run: StudyRun) -> None:
    """Add the study's questions and waves, and drop those that have left it."""
    _replace_keys(instance, layout.questions, list(run.study.questions))
    _replace_keys(instance, layout.waves, [wave.name for wave in run.waves])


def _replace_keys(
    instance: dg.DagsterInstance, partitions: dg.DynamicPartitionsDefinition, names: Sequence[str]
) -> None:
    table = str(partitions.name)
    keys = [partition_key(name) for name in names]
    known = set(instance.get_dynamic_partitions(table))
    for gone in known.difference(keys):
        instance.delete_dynamic_partition(table, gone)
    if not known.issuperset(keys):
        try:
            instance.add_dynamic_partitions(table, keys)
        except Exception:  # another run added some of them at the same moment
            instance.add_dynamic_partitions(table, keys)


def edits(
    instance: dg.DagsterInstance, layout: GraphKeys, run: StudyRun
) -> list[dg.AssetObservation]:
    """The questions and data files that changed since Dagster last looked.

    Dagster marks a partition stale when its parent has a new version. One version for the whole
    config would mark every question, so each question and each wave has a parent of its own.
    """
    questions = run.study.questions
    versions = {
        QUESTION_ROWS: {name: digest(rows_content(rows)) for name, rows in questions.items()},
        WAVE_FILES: dict(_file_versions(run)),
    }
    found = []
    for asset, by_name in versions.items():
        seen = _versions(instance, layout.key(asset), _OBSERVED)
        found += [
            dg.AssetObservation(layout.key(asset), partition=key, tags={DATA_VERSION: version})
            for name, version in by_name.items()
            if seen.get(key := partition_key(name)) != version
        ]
    return found


def _file_versions(run: StudyRun) -> Iterator[tuple[str, str]]:
    """A wave leans on all those before it, so each version carries the last."""
    version = ""
    with suppress(InputError):  # an unreadable file is survey_data's to report
        for wave in run.waves:
            version = digest(version, run.file_hash(wave.data_file))
            yield wave.name, version


class Recorded:
    """Which partitions the instance shows as materialized from today's inputs."""

    def __init__(self, instance: dg.DagsterInstance, layout: GraphKeys, run: StudyRun) -> None:
        self._run = run
        self._workbooks = _sound_versions(instance, layout.key(WORKBOOK), layout.waves)
        self._questions = _sound_versions(instance, layout.key(QUESTIONS), layout.wave_questions)

    def lacks_reports(self, wave: str) -> bool:
        return self._workbooks.get(partition_key(wave)) != self._run.wave(wave).versions.report

    def lacking_questions(self, wave: str) -> list[str]:
        version = self._run.wave(wave).question_version
        return [
            question
            for question in self._run.study.questions
            if self._questions.get(question_key(wave, question)) != version(question)
        ]


def provenance(instance: dg.DagsterInstance, parents: Sequence[dg.AssetKey]) -> dict[str, str]:
    """The tags by which Dagster tells later that a parent has moved on.

    It adds them itself to an asset's output, but not to a batch's partitions or an op's events.
    """
    tags = {"dagster/code_version": code_version()}
    for parent in parents:
        records = (
            instance.fetch_materializations(parent, limit=1).records
            or instance.fetch_observations(parent, limit=1).records
        )
        event_tags = records[0].event_log_entry.tags if records else None
        name = parent.to_user_string()
        tags[f"dagster/input_data_version/{name}"] = (event_tags or {}).get(DATA_VERSION, "INITIAL")
        tags[f"dagster/input_event_pointer/{name}"] = (
            str(records[0].storage_id) if records else "NULL"
        )
    return tags


def _versions(
    instance: dg.DagsterInstance, key: dg.AssetKey, event: dg.DagsterEventType
) -> dict[str, str]:
    return internals.latest_tag(instance, key, event, DATA_VERSION)


def _sound_versions(
    instance: dg.DagsterInstance, key: dg.AssetKey, partitions: Any
) -> Mapping[str, str]:
    """A partition whose last try failed does not count, whatever an earlier one made."""
    versions = _versions(instance, key, _MATERIALIZED)
    with dg.partition_loading_context(dynamic_partitions_store=instance):
        status = instance.get_status_by_partition(key, list(versions), partitions) or {}
    return {
        partition: version
        for partition, version in versions.items()
        if status.get(partition) != dg.AssetPartitionStatus.FAILED
    }
