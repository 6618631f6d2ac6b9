"""Which files a run writes, holds back and tells of."""

import os
import shutil

import pandas as pd
import pytest

from tests.builders import question, read_table, write_study
from tests.cli.commands import turas
from tests.orchestration.trackers import workbook, write_config, write_tracker, write_wave
from turas_pipeline import validate_config
from turas_pipeline.orchestration.runner import run_study


def test_an_open_workbook_holds_back_its_own_wave_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr("turas_pipeline.orchestration.in_process.ATTENDED_WAITS", ())
    config = write_tracker(tmp_path)
    run_study(config)
    files = [workbook(config, "w1"), workbook(config, "w1").with_suffix(".html")]
    earlier = [file.read_bytes() for file in files]
    (marker := files[0].with_name(f"~${files[0].name}")).touch()
    write_wave(tmp_path, "w1", seed=1)
    write_wave(tmp_path, "w3")

    result = turas("run", config)
    assert result.exit_code == 2 and "results_w1.xlsx: it is open in Excel" in result.stderr
    assert [file.read_bytes() for file in files] == earlier
    assert str(workbook(config, "w3")) in result.stdout and str(files[0]) not in result.stdout

    marker.unlink()
    assert turas("run", config).exit_code == 0
    assert all(file.read_bytes() not in earlier for file in files)


def test_reports_that_are_no_longer_kept_up_are_named_and_left(tmp_path):
    config = write_tracker(tmp_path / "first")
    assert "no longer" not in turas("run", config).stderr
    config = shutil.move(config.parent, tmp_path / "moved") / config.name
    (config.parent / "wave_w2.csv").unlink()
    write_config(config.parent, settings={"Generate_HTML_Report": "N"})
    left = [config.parent / "output" / f"results_{n}" for n in ("w1.html", "w2.xlsx", "w2.html")]
    for _ in range(2):  # the second run has nothing to do, and still says so
        said = turas("run", config).stderr
        assert all(str(path) in said and path.exists() for path in left)
        assert "results_w1.xlsx" not in said
    for path in left:
        path.unlink()
    assert "no longer" not in turas("run", config).stderr


def test_identical_waves_are_run_with_a_warning(tmp_path):
    config = write_tracker(tmp_path, ["w1"])
    shutil.copy(tmp_path / "wave_w1.csv", tmp_path / "wave_w2.csv")
    result = turas("run", config)
    assert result.exit_code == 0 and result.stderr.count("the same data as wave w1") == 1
    kinds = [set(read_table(workbook(config, w), "Warnings").Warning_Type) for w in ("w1", "w2")]
    assert ["Identical_Waves" in each for each in kinds] == [False, True]


def test_a_copy_is_no_wave_and_is_told_of_once(tmp_path):
    config = write_tracker(tmp_path)
    shutil.copy(write_wave(tmp_path, "w2", share=0.2), tmp_path / "wave_w2 - Copy.csv")
    result = turas("run", config, "--fail-on-regression")
    assert (result.exit_code, result.stderr.count("wave_w2 - Copy.csv")) == (3, 1)


def test_touching_an_input_in_mid_run_does_no_harm(tmp_path):
    config = write_tracker(tmp_path, ["w1"])
    summary = run_study(config, progress=lambda *_: os.utime(tmp_path / "wave_w1.csv"))
    assert summary.waves[0].workbook.exists()


def write_raked(folder, women=0.5, **settings):
    data = {"id": ["=1", *"bcdefgh"], "sex": list("FFMMMMMM"), "q": [1, 2] * 4}
    shares = {"F": women, "M": 1 - women, **settings.pop("more", {})}
    margins = [
        {"Variable": "sex", "Category_Label": sex, "Target_Prop": share}
        for sex, share in shares.items()
    ]
    settings = {"Weighting": "rim", "Respondent_ID": "id", **settings}
    return write_study(folder, data, [question("q", "mean")], settings, Population_Margins=margins)


def test_the_weights_file_follows_the_targets(tmp_path):
    for women in (0.5, 0.25):
        (wave,) = run_study(write_raked(tmp_path, women)).waves
        weights = pd.read_csv(wave.files["Weights"])
        assert wave.computed == ["q"] and weights["id"][0] == "'=1"
        assert weights.Rim_Weight[:2].sum() / weights.Rim_Weight.sum() == pytest.approx(women)
    wave.files["Weights"].unlink()
    assert run_study(tmp_path / "confidence_config.xlsx").waves[0].files["Weights"].exists()


def test_a_run_ends_with_the_latest_waves_files_and_the_deck_is_one(tmp_path):
    config = write_tracker(tmp_path, settings={"Generate_Slides": "Y"})
    first, again = turas("run", config), turas("run", config)
    files = [workbook(config, "w2").with_suffix(ending) for ending in (".xlsx", ".html", ".pptx")]
    assert [line.split(": ")[1] for line in first.output.splitlines()[-3:]] == [*map(str, files)]
    assert all(file.exists() for file in files) and "1 earlier wave" in first.stderr
    assert "Wave w1" in first.stderr and "Wave w1" not in again.stderr


def test_a_bad_template_is_refused_by_name_before_any_file_is_replaced(tmp_path):
    def write(**paths):
        rows, settings = [question("q", "mean")], {"Generate_Slides": "Y"}
        return write_study(tmp_path, {"q": [1, 2, 3] * 20}, rows, settings, paths)

    files = run_study(write()).waves[0].files.values()
    earlier = [file.read_bytes() for file in files]
    (tmp_path / "house.potx").write_text("not a template")
    config = write(Slides_Template="house.potx")
    for command in ("check", "run"):
        result = turas(command, config)
        assert result.exit_code == 2 and "house.potx" in result.stderr
    assert "house.potx" in validate_config(config).messages[0]
    assert [file.read_bytes() for file in files] == earlier
