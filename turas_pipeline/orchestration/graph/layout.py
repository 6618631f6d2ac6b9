"""The keys, partitions and edges of one study's graph."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import dagster as dg

from turas_pipeline.config.study import Study
from turas_pipeline.outputs.declarations import OUTPUTS
from turas_pipeline.runs.batches import LEAST_ROWS, batch_size
from turas_pipeline.runs.names import partition_key

# Edited by people, and only observed by Dagster.
WAVE_FILES = "wave_files"
QUESTION_ROWS = "question_rows"

CONFIG = "validated_config"
SURVEY = "survey_data"
RIM_WEIGHTS = "respondent_weights"
WEIGHTS = "weight_diagnostics"
QUESTIONS = "question_results"
P_VALUES = "adjusted_p_values"
CHANGES = "wave_changes"
WORKBOOK = "workbook"
PAGE = "html_report"
TABLES = "result_tables"

# The asset of each declared output, with its description. Several outputs may share one.
REPORTS = {kind.asset: kind.description for kind in reversed(OUTPUTS)}
# What a wave has once its questions are done, in an order that can be run.
REPORTING = (P_VALUES, CHANGES, *reversed(REPORTS), TABLES)

BATCH = 50  # questions in a launched run, for a config that cannot be read


@dataclass(frozen=True)
class GraphKeys:
    """Needs only the config's path, so that a broken config still has a graph.

    `upstream` are other people's assets that write the study's files.
    """

    name: str
    config: Path
    makes_weights: bool = False
    batch: int = BATCH
    upstream: tuple[dg.AssetKey, ...] = ()

    def key(self, asset: str) -> dg.AssetKey:
        return dg.AssetKey([self.name, asset])

    @property
    def reading(self) -> tuple[str, ...]:
        """What a wave has before its questions, in an order that can be run."""
        return (SURVEY, RIM_WEIGHTS, WEIGHTS) if self.makes_weights else (SURVEY, WEIGHTS)

    def parents(self, asset: str) -> list[dg.AssetKey]:
        respondents = self.reading[-2]
        own = {
            CONFIG: [],
            SURVEY: [CONFIG, WAVE_FILES],
            RIM_WEIGHTS: [SURVEY],
            WEIGHTS: [respondents],
            QUESTIONS: [respondents, QUESTION_ROWS],
            P_VALUES: [QUESTIONS],
            CHANGES: [QUESTIONS, WAVE_FILES],
        }.get(asset, [WEIGHTS, P_VALUES, CHANGES])
        return [*map(self.key, own), *(self.upstream if asset in (CONFIG, SURVEY) else ())]

    @property
    def resource_key(self) -> str:
        return f"study_{self.name}"

    @property
    def tables_key(self) -> str:
        return f"tables_of_{self.name}"

    @property
    def refresh_name(self) -> str:
        return f"{self.name}_refresh"

    @property
    def check_name(self) -> str:
        return f"{self.name}_check_config"

    @cached_property
    def waves(self) -> dg.DynamicPartitionsDefinition:
        return dg.DynamicPartitionsDefinition(name=f"{self.name}_waves")

    @cached_property
    def questions(self) -> dg.DynamicPartitionsDefinition:
        return dg.DynamicPartitionsDefinition(name=f"{self.name}_questions")

    @cached_property
    def wave_questions(self) -> dg.MultiPartitionsDefinition:
        return dg.MultiPartitionsDefinition({"question": self.questions, "wave": self.waves})


def fitted(layout: GraphKeys, study: Study) -> GraphKeys:
    """The graph with the assets that this study needs, and batches to suit its length."""
    batch = batch_size(study, list(study.questions))
    if batch >= len(study.questions):  # one batch, with room for the config to grow
        batch = max(batch, 2 * LEAST_ROWS)
    return replace(layout, makes_weights=study.settings.weighting == "rim", batch=batch)


def question_key(wave: str, question: str) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey({"question": partition_key(question), "wave": partition_key(wave)})
