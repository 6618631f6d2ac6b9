"""The keys and partitions of one study's graph."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import dagster as dg

from turas_pipeline.outputs.declarations import OUTPUTS
from turas_pipeline.runs.names import partition_key

# Edited by people, and only observed by Dagster.
WAVE_FILES = "wave_files"
QUESTION_ROWS = "question_rows"

CONFIG = "validated_config"
SURVEY = "survey_data"
WEIGHTS = "weight_diagnostics"
QUESTIONS = "question_results"
P_VALUES = "adjusted_p_values"
CHANGES = "wave_changes"
WORKBOOK = "workbook"

# The asset of each declared output, with its description. Several outputs may share one.
REPORTS = {kind.asset: kind.description for kind in reversed(OUTPUTS)}


@dataclass(frozen=True)
class GraphKeys:
    """Depends on the config's path alone, so that a broken config still has a graph."""

    name: str
    config: Path

    def key(self, asset: str) -> dg.AssetKey:
        return dg.AssetKey([self.name, asset])

    @property
    def resource_key(self) -> str:
        return f"study_{self.name}"

    @cached_property
    def waves(self) -> dg.DynamicPartitionsDefinition:
        return dg.DynamicPartitionsDefinition(name=f"{self.name}_waves")

    @cached_property
    def questions(self) -> dg.DynamicPartitionsDefinition:
        return dg.DynamicPartitionsDefinition(name=f"{self.name}_questions")

    @cached_property
    def wave_questions(self) -> dg.MultiPartitionsDefinition:
        return dg.MultiPartitionsDefinition({"question": self.questions, "wave": self.waves})


def question_key(wave: str, question: str) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey({"question": partition_key(question), "wave": partition_key(wave)})
