"""A study as a Dagster component, for a project that `dg` manages."""

import dagster as dg
from pydantic import Field

from turas_pipeline.orchestration.factory import study_definitions


class StudyComponent(dg.Component, dg.Model, dg.Resolvable):
    """A Turas Confidence study: its assets, checks, refresh job, sensors and schedule."""

    config: str = Field(description="The config workbook. A relative path starts at defs.yaml.")
    name: str | None = Field(None, description="The first part of the study's asset keys.")
    upstream: list[str] = Field([], description="The keys of assets that write the study's files.")

    def build_defs(self, context: dg.ComponentLoadContext) -> dg.Definitions:
        folder = context.path if context.path.is_dir() else context.path.parent
        return study_definitions(folder / self.config, self.name, self.upstream)
