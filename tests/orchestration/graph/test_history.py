from datetime import datetime, timedelta

import dagster as dg

from tests.orchestration.graph.test_assets import launch
from tests.orchestration.trackers import statuses, write_config, write_tracker
from turas_pipeline.orchestration.graph import history
from turas_pipeline.orchestration.runner import run_study


class NextYear(datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime.now(tz) + timedelta(days=365)


@dg.job
def someone_elses():
    pass


def test_old_runs_go_only_when_asked_and_the_latest_records_stay(tmp_path, instance, monkeypatch):
    config = write_tracker(tmp_path, ["w1"])
    other = someone_elses.execute_in_process(instance=instance).run_id
    for _ in range(2):
        run_study(config, force=True, instance=instance)
    monkeypatch.setattr(history, "datetime", NextYear)

    def runs_after(days):
        write_config(tmp_path, settings={"Keep_History_Days": days})
        launch(config, instance, ["validated_config"])
        return {run.run_id for run in instance.get_runs()}

    assert [len(runs_after(None)), len(runs_after(400))] == [10, 11]
    # Left: the other job's, the first look at the files, the latest of each of four stages, this.
    kept = runs_after(30)
    assert other in kept and len(kept) == 7
    assert set(statuses(instance, config).values()) == {"MATERIALIZED"}
