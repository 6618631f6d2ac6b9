"""How another asset takes `result_tables` as its input."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from turas_pipeline.orchestration.graph.session import Session
from turas_pipeline.runs.stages import StudyRun


class TablesLoader(dg.IOManager):
    """Gives a dict of data frames by sheet name, made from the study's stored results.

    An asset with the same partitions gets its own wave. One that takes all the waves of a tracker
    gets them one under another, with a first column Wave.
    """

    def __init__(self, config: Path) -> None:
        self._config = config

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        """The results are in the study's store already."""

    def load_input(self, context: dg.InputContext) -> dict[str, pd.DataFrame]:
        session = Session(StudyRun(self._config))
        with session.faults_explained(attempt=len(session.retry_waits)):
            asked = {session.wave_name(key) for key in context.asset_partition_keys}
            waves = [wave for wave in session.run.waves if wave.name in asked]
            one_wave = len(waves) == 1 and (context.has_partition_key or not waves[0].declared)
            parts = defaultdict(list)
            for wave in (session.run.wave(each.name) for each in waves):
                for name in (*wave.leans_on, wave.wave.name):
                    session.catch_up(name)
                for sheet, frame in wave.shown.frames().items():
                    if not one_wave:
                        frame.insert(0, "Wave", wave.wave.name)
                    parts[sheet].append(frame)
        return {sheet: pd.concat(frames, ignore_index=True) for sheet, frames in parts.items()}
