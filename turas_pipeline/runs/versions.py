"""The version of each of a wave's results. None loads a respondent."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from turas_pipeline.config.study import Study
from turas_pipeline.runs.context import RunContext
from turas_pipeline.runs.fingerprints import digest, rows_content
from turas_pipeline.runs.reading import WaveReading


def takes_priors(study: Study, question_ids: Iterable[str]) -> bool:
    rows = (row for name in question_ids for row in study.questions[name])
    return any(row.prior_source == "previous_wave" for row in rows)


class WaveVersions:
    """`baselines` are those of the `earlier` waves that priors come from."""

    def __init__(
        self,
        run: RunContext,
        reading: WaveReading,
        earlier: Sequence["WaveVersions"],
        baselines: Sequence["WaveVersions"],
    ) -> None:
        self._run, self._reading = run, reading
        self._earlier, self._baselines = earlier, baselines
        self._questions: dict[str, str] = {}

    @cached_property
    def survey(self) -> str:
        """What all of this wave's questions depend on."""
        return digest(self._reading.source, self._reading.choices)

    @cached_property
    def description(self) -> str:
        """Describing the sample holds the data against every row and quota."""
        study = self._run.study
        return digest(self.survey, rows_content((*study.rows, *study.margins)))

    def question(self, question_id: str) -> str:
        if question_id not in self._questions:
            study = self._run.study
            baselines = self._baselines if takes_priors(study, [question_id]) else []
            self._questions[question_id] = digest(
                self.survey,
                rows_content(study.questions[question_id]),
                [baseline.survey for baseline in baselines],
            )
        return self._questions[question_id]

    @cached_property
    def tests(self) -> str:
        return digest(self._run.config_version, [*map(self.question, self._run.study.questions)])

    @cached_property
    def changes(self) -> str:
        return digest([wave.tests for wave in (*self._earlier, self)])

    @cached_property
    def report(self) -> str:
        return digest(self.changes, list(self._run.config_hashes.values()), self._run.wave_notices)
