"""One asset at work on some of its partitions, and the record that this leaves."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import dagster as dg

from turas_pipeline.orchestration.graph import records
from turas_pipeline.orchestration.graph.layout import GraphKeys
from turas_pipeline.orchestration.graph.session import Session
from turas_pipeline.runs.wave_reports import WaveRun

Events = Iterator[Any]


@dataclass(frozen=True)
class Step:
    """What an asset's body is given, whatever runs it. With no instance, nothing is recorded."""

    instance: dg.DagsterInstance | None
    session: Session
    layout: GraphKeys
    asset: str
    keys: Sequence[str]

    @property
    def wave(self) -> WaveRun:
        return self.session.wave(self.keys[0])

    def made(
        self,
        version: str,
        shown: Callable[[], dict[str, Any]],
        verdicts: Sequence[dg.AssetCheckResult] = (),
    ) -> dg.MaterializeResult:
        return dg.MaterializeResult(
            metadata=self.session.shown(shown),
            data_version=dg.DataVersion(version),
            check_results=verdicts,
        )

    def provenance(self, asset: str) -> dict[str, str]:
        parents = self.layout.parents(asset)
        return records.provenance(self.instance, parents) if self.instance else {}


Body = Callable[[Step], Events]
