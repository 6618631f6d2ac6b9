"""The four steps on data frames, and checking a config from a script."""

import pickle
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from tests.analysis.samples import WEIGHTED, kish, respondents
from tests.builders import question, read_table, write_study
from tests.orchestration.trackers import write_tracker
from turas_pipeline import load_confidence_config, run_confidence_analysis
from turas_pipeline.errors import InputError, QuestionError
from turas_pipeline.runs.notebook import (
    calculate_study_level_stats,
    load_survey_data,
    process_questions,
    write_confidence_output,
)
from turas_pipeline.runs.validation import validate_config

ROWS = [question("yes", Categories=1), question("score", "mean", Run_Bootstrap="Y")]


@pytest.fixture
def config(tmp_path):
    path = write_study(tmp_path, respondents(), ROWS, paths=WEIGHTED, Banner=[{"Variable": "g"}])
    return load_confidence_config(path)


def test_the_four_steps_give_the_tables_and_the_workbook_of_a_run(config, tmp_path):
    data = load_survey_data(config)
    results = process_questions(config, data)
    book = write_confidence_output(tmp_path / "new" / "mine.xlsx", results)
    (wave,) = run_confidence_analysis(config).waves
    assert list(results) == list(wave.tables)
    for sheet in ("Study_Level", "Proportions_Detail", "Means_Detail"):
        pd.testing.assert_frame_equal(results[sheet], wave.tables[sheet])
        pd.testing.assert_frame_equal(read_table(book, sheet), read_table(wave.workbook, sheet))
    for weighting in [(config,), ("w", "g")]:
        stats = calculate_study_level_stats(data, *weighting)
        pd.testing.assert_frame_equal(stats, wave.tables["Study_Level"])
    assert stats.Effective_n[0] == pytest.approx(kish(data.w))
    assert pickle.loads(pickle.dumps(wave)).tables.keys() == wave.tables.keys()


def test_the_frame_counts_and_not_the_file(config):
    data = load_survey_data(config).query("score > 2").astype({"yes": object})
    data.iloc[0, data.columns.get_loc("yes")] = "no answer"
    means = process_questions(config, data)["Means_Detail"]
    assert means.Base_n[0] == len(data)
    assert means.Mean[0] == pytest.approx((data.score * data.w).sum() / data.w.sum())


def test_a_files_labels_and_missing_values_survive_the_frame(tmp_path):
    pyreadstat.write_sav(
        pd.DataFrame({"q": [1, 2, 2, 9]}),
        tmp_path / "data.sav",
        variable_value_labels={"q": {1: "Low", 2: "High", 9: "Refused"}},
        missing_ranges={"q": [9]},
    )
    rows = [question("q", Categories="High"), question("q", "mean")]
    config = write_study(tmp_path, None, rows, paths={"Data_File": "data.sav"})
    results = process_questions(config, load_survey_data(tmp_path / "data.sav").copy())
    assert results["Proportions_Detail"].Proportion[0] == pytest.approx(2 / 3)
    assert results["Means_Detail"].Mean[0] == pytest.approx(5 / 3)


def test_a_tracker_is_taken_a_wave_at_a_time(tmp_path):
    config = load_confidence_config(write_tracker(tmp_path))
    waves = run_confidence_analysis(config).waves
    for name, wave in zip(("w1", None), waves, strict=True):
        means = process_questions(config, load_survey_data(config, wave=name))["Means_Detail"]
        pd.testing.assert_frame_equal(means, wave.tables["Means_Detail"])

    stacked = respondents(40).assign(year=[2024, 2025] * 20)
    config = write_study(tmp_path / "stacked", stacked, ROWS, {"Wave_Variable": "year"})
    with pytest.raises(InputError, match="no wave is named"):
        process_questions(config, stacked)
    assert process_questions(config, stacked, "2024")["Means_Detail"].Base_n[0] == 20


def test_bad_input_is_refused_in_words(config, tmp_path):
    data = load_survey_data(config)
    with pytest.raises(InputError, match=r"no variable 'scor'.*'score'"):
        load_survey_data(tmp_path / "data.csv", ["scor"])
    with pytest.raises(InputError, match=r"the data frame.*negative"):
        calculate_study_level_stats(data.assign(w=-1), "w")
    with pytest.raises(InputError, match="More than one column"):
        process_questions(config, pd.concat([data, data.w], axis=1))
    with pytest.raises(QuestionError, match=r"score.*five"):
        process_questions(config, data.assign(score="five"))
    results = process_questions(config, data)
    with pytest.raises(InputError, match="overwrite"):
        write_confidence_output(config.path, results)
    with pytest.raises(InputError, match=r"\.xlsx"):
        write_confidence_output(tmp_path / "results.csv", results)


def test_a_question_that_is_not_in_the_data_is_not_valid(config):
    config.question_analysis.loc[1, "Question_ID"] = "scoer"
    validation = validate_config(config)
    (message,) = validation.messages
    assert not validation.valid and "'scoer'" in message and "Did you mean 'score'" in message


def test_the_output_is_where_the_loaded_config_says(config):
    assert validate_config(config)["valid"]
    run_confidence_analysis(config)
    assert Path(config.file_paths.output_file).exists()
