"""The refresh job: one run that leaves the same record as the assets' own runs."""

import pytest

from tests.orchestration.graph.test_assets import launch, stale
from tests.orchestration.trackers import (
    layout_of,
    materializations,
    spoil,
    statuses,
    workbook,
    write_config,
    write_tracker,
)
from turas_pipeline.orchestration.factory import build_definitions
from turas_pipeline.runs import watching


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(watching, "sleep", lambda seconds: None)


def refresh(config, instance, **options):
    name = layout_of(config).name
    return (
        build_definitions([config])
        .resolve_job_def(f"{name}_refresh")
        .execute_in_process(
            {"ops": {f"{name}_bring_up_to_date": {"config": options}}},
            instance,
            raise_on_error=False,
        )
    )


def batches(result):
    steps = (event.step_key for event in result.get_step_success_events())
    return sorted(step[step.index("[") + 1 : -1] for step in steps if "[" in step)


def test_one_run_records_every_asset_and_then_only_what_an_edit_touches(tracker, instance):
    result = refresh(tracker, instance)
    assert result.success and len(instance.get_runs()) == 1
    assert batches(result) == ["wave_1_questions_1_to_3", "wave_2_questions_1_to_3"]
    graph = build_definitions([tracker]).resolve_asset_graph()
    assert set(instance.get_asset_keys()) == graph.get_all_asset_keys()
    for check in graph.asset_check_keys:
        assert instance.get_latest_asset_check_evaluation_record(check).evaluation, check
    keys = list(statuses(instance, tracker))
    assert stale(instance, tracker, "question_results", keys) == []
    for asset in ("survey_data", "wave_changes", "workbook", "result_tables"):
        assert stale(instance, tracker, asset, ["w1", "w2"]) == []

    write_config(tracker.parent, edits={"word": {"Categories": "no"}})
    launch(tracker, instance, ["validated_config"])
    assert stale(instance, tracker, "question_results", keys) == ["word|w1", "word|w2"]
    assert batches(refresh(tracker, instance)) == [f"wave_{n}_questions_2_to_2" for n in (1, 2)]
    assert batches(refresh(tracker, instance)) == []


def test_force_computes_everything_again(tmp_path, instance):
    config = write_tracker(tmp_path, ["w1"])
    refresh(config, instance)
    written = workbook(config, "w1").stat().st_mtime_ns
    assert refresh(config, instance, force=True).success
    made = materializations(instance, config, "question_results")
    assert [m.asset_materialization.metadata["Result"].value for m in made] == ["computed"] * 6
    assert workbook(config, "w1").stat().st_mtime_ns > written


def test_a_bad_question_fails_its_partition_and_spares_the_earlier_wave(tracker, instance):
    spoil(tracker.parent / "wave_w2.csv")
    (failure,) = refresh(tracker, instance).get_step_failure_events()
    assert "rating (wave w2)" in failure.step_failure_data.user_failure_data.description
    unmade = {key: s for key, s in statuses(instance, tracker).items() if s != "MATERIALIZED"}
    assert unmade == {"rating|w2": "FAILED"}
    assert workbook(tracker, "w1").exists() and not workbook(tracker, "w2").exists()
    assert not refresh(tracker, instance, allow_partial=True).success
    assert workbook(tracker, "w2").exists()


def test_bad_data_fails_its_check(tracker, instance):
    file = tracker.parent / "wave_w2.csv"
    file.write_text(file.read_text() + "-1,North,1,yes,3\n")
    result = refresh(tracker, instance)
    failed = [check for check in result.get_asset_check_evaluations() if not check.passed]
    assert [(c.check_name, c.partition) for c in failed if c.blocking] == [
        ("respondent_schema", "w2")
    ]
    assert not result.success and batches(result) == []
