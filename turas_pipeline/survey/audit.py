"""Every fault of a config and its data, found without computing anything."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from turas_pipeline.config.faults import Fault, InputError, Notice, QuestionError
from turas_pipeline.config.loader import read_study
from turas_pipeline.config.study import Study
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.waves import find_waves


@dataclass(frozen=True)
class WaveAudit:
    wave: Wave
    respondents: int
    columns: int
    statistics: int
    detected: dict[str, str]
    notices: list[Notice]


@dataclass(frozen=True)
class Audit:
    faults: list[Fault]
    notices: tuple[Notice, ...] = ()
    waves: list[WaveAudit] = field(default_factory=list)


def audit_study(
    config: Path, data_file: Path | None = None, output_file: Path | None = None
) -> Audit:
    """The sound rows of a faulty config are still held against the data."""
    study, faults = read_study(config, data_file, output_file)
    if study is None:
        return Audit(faults)
    audit = Audit(faults, study.notices)
    try:
        waves = find_waves(study)
    except InputError as error:
        return replace(audit, faults=[*faults, *error.faults])
    for wave in waves:
        try:
            audit.waves.append(_audit_wave(study, wave, faults))
        except InputError as error:
            faults += error.faults
    return audit


def _audit_wave(study: Study, wave: Wave, faults: list[Fault]) -> WaveAudit:
    survey = load_survey(study, wave)
    notices, statistics = list(survey.notices), 0
    for question_id, rows in study.questions.items():
        try:
            scored = survey.score(question_id)
        except QuestionError as error:
            faults.append(rows[0].origin.fault("question_id", str(error), ""))
            continue
        statistics += len(scored)
        notices += [
            replace(each, question_id=question_id) for row in scored for each in row.notices
        ]
    return WaveAudit(
        wave,
        len(survey.weights),
        len(survey.banner.labels),
        statistics,
        dict(survey.detected or {}),
        list(dict.fromkeys(notices)),
    )
