"""Every fault of a config and its data, found without computing anything."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from turas_pipeline.config.loader import read_study
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice, QuestionError
from turas_pipeline.survey.loader import read_survey
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.waves import check_baseline, declared_waves, wave_notices

_EMPTY_BASE = Notice(
    "High", "Empty_Base", "Every answer is blank or excluded.", "Check the export and the codes."
)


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
        waves = declared_waves(study)
    except InputError as error:
        return replace(audit, faults=[*faults, *error.faults])
    audit = replace(audit, notices=(*audit.notices, *wave_notices(study, waves)))
    try:
        check_baseline(study, waves)
    except InputError as error:
        faults += error.faults
    for wave in waves:
        try:
            audit.waves.append(_audit_wave(study, wave, faults))
        except InputError as error:
            faults += error.faults
    return audit


def _audit_wave(study: Study, wave: Wave, faults: list[Fault]) -> WaveAudit:
    survey, plans, found = read_survey(study, wave)
    faults += found
    notices, statistics = list(survey.notices), 0
    for plan in plans:
        try:
            scored = next(plan.score(keep_description=False), None)  # it has the row's notices
        except QuestionError as error:
            faults.append(plan.row.origin.fault("question_id", str(error), ""))
            continue
        statistics += plan.count_statistics()
        remarks = list(scored.notices if scored else ())
        if scored and np.isnan(scored.scores).all() and scored.filtered_out < len(scored.scores):
            remarks.append(_EMPTY_BASE)
        notices += [replace(each, question_id=plan.row.question_id) for each in remarks]
    return WaveAudit(
        wave,
        int(survey.banner.members[0].sum()),
        len(survey.banner.labels),
        statistics,
        dict(survey.detected or {}),
        list(dict.fromkeys(notices)),
    )
