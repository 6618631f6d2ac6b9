from dataclasses import replace

import pytest

from tests.survey.surveys import figures, mean, said, save, share, study_of, table
from turas_pipeline.config.study import BannerRow, Margin, Rename, WaveRow
from turas_pipeline.errors import InputError
from turas_pipeline.readers.dates import in_wave_order
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.waves import find_waves


def names(study):
    return [wave.name for wave in find_waves(study)]


def surveys(study):
    return [load_survey(study, wave) for wave in find_waves(study)]


def tracker(folder, first, second, *rows, **parts):
    save(folder, first, "w1.csv")
    save(folder, second, "w2.csv")
    return study_of(folder / "w{wave}.csv", *rows, **parts)


def test_files_are_found_in_natural_order_without_strays(tmp_path):
    folder = tmp_path / "a [b]"
    folder.mkdir()
    for name in "10", "2", "1", "~$1", ".1", "config", "results_1", "results_1_stats_pack":
        save(folder, "", f"{name}.xlsx")
    (folder / "3.xlsx").mkdir()
    study = study_of(folder / "{wave}.xlsx")
    study = replace(study, paths=replace(study.paths, output_file=folder / "results.xlsx"))
    assert names(study) == ["1", "2", "10"]


def test_data_whose_name_starts_like_the_outputs_is_still_found(tmp_path):
    for name in "tracker_data_1", "tracker_1":
        save(tmp_path, "", f"{name}.xlsx")
    study = study_of(tmp_path / "tracker_data_{wave}.xlsx")
    study = replace(study, paths=replace(study.paths, output_file=tmp_path / "tracker.xlsx"))
    assert names(study) == ["1"]


def test_the_wave_may_name_a_folder(tmp_path):
    for folder, name in ("a", "a"), ("b", "b"), ("c", "other"):
        (tmp_path / folder).mkdir()
        save(tmp_path / folder, "", f"{name}.CSV")
    assert names(study_of(tmp_path / "{wave}" / "{wave}.csv")) == ["a", "b"]


@pytest.mark.parametrize(
    "ordered",
    [
        ["Dec 2024", "January 2025", "Feb 2025"],
        ["Q4_24", "Q1_25"],
        ["12-2024", "01-2025"],
        ["15.12.2024", "01.03.2025"],
        ["2024-Q4", "2025-Q1"],
        ["pilot", "wave2", "wave10"],
    ],
)
def test_months_and_quarters_go_by_the_calendar(ordered):
    assert in_wave_order(ordered[::-1]) == ordered


def test_missing_files_and_waves_are_refused(tmp_path):
    rows = [WaveRow(wave=name, data_file=tmp_path / f"{name}.csv") for name in "ab"]
    path = save(tmp_path, table(Q=[1], empty=[None]))
    for study, message in [
        (study_of(tmp_path / "x{wave}.csv"), "No file in"),
        (study_of(tmp_path / "gone.csv"), "does not exist"),
        (study_of(path, waves=rows), r"(?s)a\.csv.*b\.csv"),
        (study_of(path, settings={"wave_variable": "emty"}), "Did you mean 'empty'"),
        (study_of(path, settings={"wave_variable": "empty"}), "0 different values"),
        (study_of(path, settings={"baseline_wave": "1"}), "Baseline_Wave is '1'"),
        (tracker(tmp_path, "", "", settings={"baseline_wave": "x"}), "The waves are '1', '2'"),
    ]:
        with pytest.raises(InputError, match=message):
            find_waves(study)


def test_the_waves_sheet_gives_the_order_and_each_weight(tmp_path):
    path = save(tmp_path, table(Q=[1], w=[2], v=[3]))
    rows = [
        WaveRow(wave="z", data_file=path),
        WaveRow(wave="a", data_file=path, weight_variable="v"),
    ]
    found = surveys(study_of(path, waves=rows, weight_variable="w"))
    assert [(survey.wave.name, survey.weights[0]) for survey in found] == [("z", 2), ("a", 3)]


def test_a_variable_splits_one_file(tmp_path):
    data = table(wave=[10, 2, "2.0", None], Q=[5, 1, 3, 9], new=[1, None, None, None], g="abcd")
    parts = {"settings": {"wave_variable": "wave"}, "banner": [BannerRow(variable="g")]}
    early, late = surveys(study_of(save(tmp_path, data), mean(), share("new"), **parts))
    assert (early.wave.name, early.received, figures(early.score("Q")[0])) == ("2", 2, (2, 2))
    assert early.banner.labels == ("Total", "b", "c")
    assert early.score("new") == [] and figures(late.score("new")[0]) == (1, 1)
    assert "1 respondents have no wave" in said(late)


def test_renames_apply_to_columns_sets_and_weights(tmp_path):
    pairs = [("Q", "Q7"), ("M", "N"), ("w", "wt")]
    study = tracker(
        tmp_path,
        table(Q=[1], M_1=[2], w=[1]),
        table(Q=[9], Q7=[3], N_1=[2], wt=[4]),
        mean(),
        share("M", "2"),
        weight_variable="w",
        renames=[Rename(wave="2", variable=old, name_in_wave=new) for old, new in pairs],
    )
    late = surveys(study)[1]
    assert (late.score("Q")[0].scores[0], late.score("M")[0].scores[0], late.weights[0]) == (
        3,
        1,
        4,
    )


def test_what_one_wave_lacks_is_a_notice(tmp_path):
    study = tracker(
        tmp_path,
        table(Q=[1], Price=[1], Sex=["F"]),
        table(Q=[1], Prices=[1]),
        share("Price"),
        share(),
        share(base_filter='Sex == "F"'),
        banner=[BannerRow(variable="Sex")],
        margins=[Margin(variable="Sex", category_label="F", target_prop=1)],
    )
    early, late = surveys(study)
    assert early.notices == ()
    assert (late.score("Price"), len(late.score("Q")), late.banner.labels, late.quotas) == (
        [],
        1,
        ("Total",),
        (),
    )
    assert {(notice.severity, notice.kind) for notice in late.notices} == {
        ("Medium", "Not_In_Wave")
    }
    assert (
        "Did you mean 'Prices'? If it has another name in this wave, add it to Wave_Renames"
        in said(late)
    )


@pytest.mark.parametrize(
    ("row", "parts", "message"),
    [
        (share("Nowhere"), {}, "no variable 'Nowhere'"),
        (share(), {"weight_variable": "w"}, "w2.csv has no variable 'w'"),
        (share(), {"renames": [Rename(wave="2", variable="Q", name_in_wave="Z")]}, "variable 'Z'"),
    ],
)
def test_what_no_wave_has_is_a_fault(tmp_path, row, parts, message):
    with pytest.raises(InputError, match=message):
        surveys(tracker(tmp_path, table(Q=[1], w=[1]), table(Q=[1]), row, **parts))
