"""What the asset graph records: checks, partitions, metadata and staleness."""

from pathlib import Path

import dagster as dg
import pandas as pd
import pytest
from dagster._core.asset_graph_view.asset_graph_view import AssetGraphView
from dagster._core.definitions.data_version import CachingStaleStatusResolver, StaleStatus

from tests.builders import question, read_table, write_study
from tests.orchestration.trackers import (
    BAD_ROW,
    layout_of,
    materializations,
    spoil,
    statuses,
    workbook,
    write_config,
    write_tracker,
    write_wave,
)
from tests.runs.test_publishing import write_raked
from turas_pipeline.analysis.questions import Analyser, Failure
from turas_pipeline.errors import InputError
from turas_pipeline.orchestration.factory import build_definitions
from turas_pipeline.orchestration.graph import display
from turas_pipeline.orchestration.graph.records import Recorded
from turas_pipeline.orchestration.runner import run_study
from turas_pipeline.runs.stages import StudyRun


def launch(config, instance, assets, key=None, through=None):
    """As the UI does: a run of the code location's own assets, on a key or a range of keys."""
    ends = {
        "dagster/asset_partition_range_start": key,
        "dagster/asset_partition_range_end": through,
    }
    return (
        build_definitions([config])
        .resolve_implicit_global_asset_job_def()
        .execute_in_process(
            instance=instance,
            asset_selection=[layout_of(config).key(asset) for asset in assets],
            partition_key=None if through else key,
            tags=ends if through else None,
            raise_on_error=False,
        )
    )


def verdicts(result):
    return {check.check_name: check for check in result.get_asset_check_evaluations()}


def metadata(instance, config, asset, key):
    made = (record.asset_materialization for record in materializations(instance, config, asset))
    return next(each.metadata for each in made if each.partition == key)


def cells(table):
    return [record.data for record in table.records]


def stale(instance, config, asset, keys):
    definitions = build_definitions([config])
    view = AssetGraphView.for_test(definitions, instance)
    resolver = CachingStaleStatusResolver(instance, definitions.resolve_asset_graph(), view)
    key = layout_of(config).key(asset)
    return [each for each in keys if resolver.get_status(key, each) == StaleStatus.STALE]


def test_a_broken_config_fails_its_check_and_blocks_only_its_own_study(tracker, instance, tmp_path):
    launch(tracker, instance, ["validated_config"])
    write_config(tracker.parent, edits={"word": {"Statistic_Type": "meen"}})
    (tmp_path / "junk.xlsx").write_text("not a workbook")
    sound = write_tracker(tmp_path / "config")  # a word that Dagster reserves
    configs = [tracker, tmp_path / "junk.xlsx", tmp_path / "absent.xlsx", sound]
    dg.Definitions.validate_loadable(build_definitions(configs))
    assert launch(sound, instance, ["validated_config"]).success

    result = launch(tracker, instance, ["validated_config", "survey_data"], "w1")
    (check,) = verdicts(result).values()
    assert (check.passed, check.blocking) == (False, True)
    (fault,) = cells(check.metadata["What to mend"])
    assert fault["Place"] == "Question_Analysis!B3" and "meen" in fault["Problem"]
    assert result.get_asset_materialization_events() == []


def test_bad_data_fails_its_check_once_and_blocks_the_wave(tracker, instance):
    file = tracker.parent / "wave_w1.csv"
    file.write_text(file.read_text() + "-1,North,1,yes,3\n")
    launch(tracker, instance, ["validated_config"])
    result = launch(tracker, instance, ["survey_data", "weight_diagnostics"], "w1")
    assert [(c.check_name, c.passed, c.partition) for c in verdicts(result).values()] == [
        ("respondent_schema", False, "w1")
    ]
    assert result.get_asset_materialization_events() == []
    assert not any(event.is_step_up_for_retry for event in result.all_events)


@pytest.mark.parametrize("lopsided", [False, True])
def test_weights_quotas_and_blanks_warn_without_blocking(tmp_path, instance, lopsided):
    data = {
        "w": [50 if lopsided else 1] * 4 + [1] * 96,
        "sex": ["F"] * 50 + ["M"] * 50,
        "q": [1, 2, 2, None if lopsided else 1] * 25,
    }
    margins = [{"Variable": "sex", "Category_Label": sex, "Target_Prop": 0.5} for sex in "FM"]
    rows, paths = [question("q", Categories="1")], {"Weight_Variable": "w"}
    config = write_study(tmp_path, data, rows, paths=paths, Population_Margins=margins)
    launch(config, instance, ["validated_config"])
    (wave,) = instance.get_dynamic_partitions(layout_of(config).waves.name)

    result = launch(config, instance, ["survey_data", "weight_diagnostics"], wave)
    assert result.success
    warned = {"missing_data", "design_effect", "weight_range", "weight_concentration", "quotas"}
    failed = {name for name, check in verdicts(result).items() if not check.passed}
    assert failed == (warned if lopsided else set())
    shown = metadata(instance, config, "weight_diagnostics", wave)
    # Kish by hand: 100 × (4 × 50² + 96) / 296².
    assert shown["DEFF"].value == pytest.approx(11.523 if lopsided else 1, abs=0.001)
    assert cells(shown["Quotas"])[0]["Light"].endswith("RED" if lopsided else "GREEN")


def test_a_batch_fails_only_its_bad_partitions(tmp_path, instance):
    config = write_tracker(tmp_path, edits={"word": BAD_ROW})
    launch(config, instance, ["validated_config"])
    result = launch(config, instance, ["question_results"], "aware|w1", "rating|w1")
    (failure,) = result.get_step_failure_events()
    assert "word (wave w1)" in failure.step_failure_data.user_failure_data.description
    assert verdicts(result)["result_schema"].passed
    found = statuses(instance, config)
    assert [found[f"{name}|w1"] for name in ("aware", "word", "rating")] == [
        "MATERIALIZED",
        "FAILED",
        "MATERIALIZED",
    ]

    write_config(tmp_path)  # one question's failed partitions make a range along the waves
    assert launch(config, instance, ["question_results"], "word|w1", "word|w2").success
    assert statuses(instance, config)["word|w1"] == "MATERIALIZED"
    assert statuses(instance, config)["word|w2"] == "MATERIALIZED"


def test_a_breach_of_the_result_schema_fails_its_check(tracker, instance, monkeypatch):
    breach = Failure("Its limits are out of order.", schema_breach=True)
    monkeypatch.setattr(Analyser, "analyse", lambda self, due: [(name, breach) for name in due])
    launch(tracker, instance, ["validated_config"])
    result = launch(tracker, instance, ["question_results"], "aware|w1")
    assert not result.success
    assert "out of order" in verdicts(result)["result_schema"].description


def test_a_fail_on_total_fails_a_check_though_the_earlier_wave_has_not_run(tracker, instance):
    write_wave(tracker.parent, "w2", share=0.3)
    launch(tracker, instance, ["validated_config"])
    launch(tracker, instance, ["question_results"], "aware|w2", "rating|w2")
    later = launch(tracker, instance, ["wave_changes", "workbook"], "w2")
    check = verdicts(later)["no_regression"]
    assert later.success and workbook(tracker, "w2").exists()
    assert (check.passed, check.severity, check.partition) == (
        False,
        dg.AssetCheckSeverity.WARN,
        "w2",
    )
    moved = cells(metadata(instance, tracker, "wave_changes", "w2")["Changes on Total"])
    assert (moved[0]["Question"], moved[0]["Direction"]) == ("aware", "Down")
    assert verdicts(launch(tracker, instance, ["wave_changes"], "w1"))["no_regression"].passed


def test_a_partition_shows_the_workbooks_numbers_under_one_label_in_every_wave(tracker, instance):
    run_study(tracker, instance=instance)
    for wave in ("w1", "w2"):
        data = pd.read_csv(tracker.parent / f"wave_{wave}.csv")
        share = 100 * (data.aware * data.weight).sum() / data.weight.sum()
        shown = metadata(instance, tracker, "question_results", f"aware|{wave}")
        assert shown["aware: Aware"].value == pytest.approx(share, abs=1e-4)
        total = read_table(workbook(tracker, wave), "Proportions_Detail").iloc[0]
        assert cells(shown["Estimates"])[0] == {
            "Column": "Total",
            "Base": "200",
            "Estimate": f"{share:.1f}%",
            "Interval": f"{total.MOE_Lower:.1%}\xa0to\xa0{total.MOE_Upper:.1%}",
        }
        path = metadata(instance, tracker, "workbook", wave)["Path"].value
        assert Path(path) == workbook(tracker, wave)


def test_an_edit_marks_what_it_made_stale_and_a_run_clears_that(tracker, instance):
    run_study(tracker, instance=instance)
    keys = list(statuses(instance, tracker))
    assert stale(instance, tracker, "question_results", keys) == []

    write_config(tracker.parent, edits={"word": {"Categories": "no"}})
    launch(tracker, instance, ["validated_config"])
    assert stale(instance, tracker, "question_results", keys) == ["word|w1", "word|w2"]

    before = materializations(instance, tracker, "question_results")[0].storage_id
    run_study(tracker, instance=instance)
    assert len(materializations(instance, tracker, "question_results", before)) == 2
    assert stale(instance, tracker, "question_results", keys) == []
    for asset in ("survey_data", "wave_changes", "workbook"):
        assert stale(instance, tracker, asset, ["w1", "w2"]) == []

    write_wave(tracker.parent, "w1", seed=1)
    launch(tracker, instance, ["validated_config"])
    assert stale(instance, tracker, "wave_changes", ["w1", "w2"]) == ["w1", "w2"]


def test_undoing_a_bad_edit_clears_the_failed_partition(tmp_path, instance):
    config = write_tracker(tmp_path, ["w1"])
    sound = config.read_bytes()
    run_study(config, instance=instance)
    write_config(tmp_path, edits={"word": BAD_ROW})
    launch(config, instance, ["question_results"], "word|w1")
    config.write_bytes(sound)
    assert run_study(config, instance=instance).waves[0].computed == []
    assert set(statuses(instance, config).values()) == {"MATERIALIZED"}


def test_keys_that_leave_the_config_leave_the_graph(tracker, instance):
    launch(tracker, instance, ["validated_config"])
    write_config(tracker.parent, without=["word"])
    (tracker.parent / "wave_w2.csv").unlink()
    (failure,) = launch(tracker, instance, ["survey_data"], "w2").get_step_failure_events()
    assert "no longer has the wave" in failure.step_failure_data.user_failure_data.description
    launch(tracker, instance, ["validated_config"])
    assert list(statuses(instance, tracker)) == ["aware|w1", "rating|w1"]


def test_a_broken_config_is_recorded_by_the_runner_too(tracker, instance):
    write_config(tracker.parent, settings={"Confidence_Level": 7})
    with pytest.raises(InputError, match="Confidence_Level"):
        run_study(tracker, instance=instance)
    key = dg.AssetCheckKey(layout_of(tracker).key("validated_config"), "config_schemas")
    assert not instance.get_latest_asset_check_evaluation_record(key).evaluation.passed


def test_a_long_table_says_how_much_it_left_out():
    assert cells(display.table([{"n": n} for n in range(100)]))[-1] == {"n": "40 more"}


def test_mending_the_data_then_redoing_one_partition_reaches_the_workbook(tmp_path, instance):
    config = write_tracker(tmp_path, ["w1"])
    mend = spoil(tmp_path / "wave_w1.csv")
    run_study(config, instance=instance)
    mend()
    assert launch(config, instance, ["question_results"], "rating|w1").success
    assert launch(config, instance, ["adjusted_p_values", "wave_changes", "workbook"], "w1").success
    assert read_table(workbook(config, "w1"), "Means_Detail").Base_n[0] == 200
    assert Recorded(instance, layout_of(config), StudyRun(config)).lacking_questions("w1") == []


def test_the_schema_shows_with_each_rules_failures_and_blocks_no_other_question(tracker, instance):
    spoil(tracker.parent / "wave_w1.csv")
    launch(tracker, instance, ["validated_config"])
    found = verdicts(launch(tracker, instance, ["survey_data"], "w1"))
    assert found["respondent_schema"].passed and not found["answer_rules"].passed
    broken, *kept = cells(found["respondent_schema"].metadata["Rules"])
    assert (broken["Variable"], broken["Failures"]) == ("rating", "1")
    assert {rule["Failures"] for rule in kept} == {"0"}
    schema = metadata(instance, tracker, "survey_data", "w1")["dagster/column_schema"].schema
    assert {column.name for column in schema.columns} >= {"weight", "region", "aware", "rating"}


@pytest.mark.parametrize("reachable", [True, False])
def test_targets_that_cannot_be_met_block_the_weights_and_not_the_data(
    tmp_path, instance, reachable
):
    config = write_raked(tmp_path, Max_Weight_Factor=5 if reachable else 1.1)
    launch(config, instance, ["validated_config"])
    result = launch(
        config, instance, ["survey_data", "respondent_weights", "weight_diagnostics"], "all"
    )
    found = verdicts(result)
    assert found["respondent_schema"].passed
    assert (found["targets_met"].passed, found["targets_met"].blocking) == (reachable, True)
    assert len(result.get_asset_materialization_events()) == (3 if reachable else 1)
    if reachable:
        shown = metadata(instance, config, "respondent_weights", "all")
        # Two weights of 2 and six of 2/3: Kish's n is 64 / (32/3) = 6, of 8.
        assert shown["Efficiency"].value == pytest.approx(0.75)
        assert Path(shown["Path"].value).exists()
