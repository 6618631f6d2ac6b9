"""Checking a config against its data and its other files, without computing anything."""

from dataclasses import replace
from pathlib import Path

from turas_pipeline.config import api
from turas_pipeline.config.loader import read_study
from turas_pipeline.errors import InputError
from turas_pipeline.outputs.declarations import output_faults
from turas_pipeline.survey.audit import Audit, audit_study
from turas_pipeline.survey.loader import read_survey
from turas_pipeline.survey.waves import find_waves


def validate_config(config: api.AnyConfig) -> api.Validation:
    """Check a config, and that its data has the variables it names. Nothing is computed.

    Parameters
    ----------
    config
        What `load_confidence_config` gave, a config's path, or a mapping of sheet names to tables.

    Returns
    -------
    Validation
        `valid`, the faults as `messages`, and `warnings`. The data is read only once the config
        itself is sound. `turas check` also tries every answer against its question.
    """
    validation = api.validate_config(config)
    if not validation.valid:
        return validation
    study = api.study_of(config)
    faults = output_faults(study)
    try:
        for wave in find_waves(study):
            faults += read_survey(study, wave).faults
    except InputError as error:
        faults += error.faults
    return replace(validation, valid=not faults, messages=[*map(str, dict.fromkeys(faults))])


def full_audit(
    config: Path, data_file: Path | None = None, output_file: Path | None = None
) -> Audit:
    """The audit of the config and the data, with whatever would stop a file from being written."""
    audit = audit_study(config, data_file, output_file)
    study, _ = read_study(config, data_file, output_file)
    return replace(audit, faults=[*audit.faults, *(output_faults(study) if study else ())])
