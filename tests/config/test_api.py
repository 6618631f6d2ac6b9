import numpy as np
import pandas as pd
import pytest

from tests.builders import question
from tests.config.configs import MEAN, config
from turas_pipeline import load_confidence_config, validate_config
from turas_pipeline.config.api import study_of
from turas_pipeline.errors import InputError


@pytest.fixture
def loaded(tmp_path):
    rows = [MEAN, question("q", Categories=1677721500000001)]
    return load_confidence_config(config(tmp_path, rows, Banner=[{"Variable": "q"}]))


def test_the_frames_are_there_by_attribute_and_by_key(loaded, tmp_path):
    assert loaded["question_analysis"] is loaded.question_analysis
    assert list(loaded.question_analysis["Statistic_Type"]) == ["mean", "proportion"]
    assert list(loaded.file_paths["Value"]) == ["data.csv", "output/results.xlsx"]
    assert loaded.file_paths.output_file == str(tmp_path / "output" / "results.xlsx")
    assert loaded["file_paths"]["raw_data_file"] == str(tmp_path / "data.csv")
    assert loaded.path == tmp_path / "confidence_config.xlsx"
    result = validate_config(loaded)
    assert (result.valid, result["valid"], result["messages"]) == (True, True, [])
    with pytest.raises(KeyError):
        loaded["banner"]


def test_edits_count(loaded):
    loaded.question_analysis["Exclude_Codes"] = [[98, 99], np.nan]
    loaded.study_settings.loc[0, "Value"] = np.int64(2000)
    loaded.study_settings["Confidence_Level"] = 0.9
    loaded.file_paths.output_file = "other.xlsx"
    study = study_of(loaded)
    assert [row.exclude_codes for row in study.rows] == ["98,99", ""]
    assert study.rows[1].categories == "1677721500000001"
    assert (study.settings.bootstrap_iterations, study.settings.confidence_level) == (2000, 0.9)
    assert (study.paths.output_file.name, study.banner[0].variable) == ("other.xlsx", "q")


def test_an_edit_can_break_a_config_and_another_mend_it(loaded):
    loaded.question_analysis.loc[0, "Statistic_Type"] = "mode"
    (message,) = validate_config(loaded).messages
    assert "'mode'" in message
    with pytest.raises(InputError):
        study_of(loaded)
    loaded["question_analysis"] = loaded.question_analysis.iloc[1:]
    assert validate_config(loaded).valid


def test_the_question_limit_on_a_plain_mapping():
    frame = pd.DataFrame({"Question_ID": [f"Q{n}" for n in range(201)]})
    result = validate_config({"question_analysis": frame})
    assert not result.valid
    assert "Question limit exceeded" in result.messages[0]


def test_a_study_built_in_python(tmp_path, monkeypatch):
    monkeypatch.chdir(config(tmp_path).parent)
    mapping = {
        "file_paths": {"data_file": tmp_path / "data.csv", "output_file": "out.xlsx"},
        "study_settings": {"Min_Bass": 30},
        "question_analysis": [MEAN],
    }
    assert study_of(mapping).paths.output_file == tmp_path / "out.xlsx"
    assert "Did you mean 'Min_Base'" in validate_config(mapping).warnings[0]


def test_a_path_is_a_config_too(tmp_path):
    assert validate_config(config(tmp_path)).valid
    assert "does not exist" in validate_config(str(tmp_path / "gone.xlsx")).messages[0]
