"""A study as a guest in someone else's Dagster project, and among other studies."""

import json
import sys

import dagster as dg
import pytest

from tests.builders import question, read_table, write_study
from tests.orchestration.trackers import workbook, write_config, write_tracker, write_wave
from turas_pipeline.errors import TurasError
from turas_pipeline.orchestration.factory import (
    build_definitions,
    listed_configs,
    study_definitions,
)
from turas_pipeline.orchestration.runner import run_study


def materialize(definitions, instance, keys, partition=None):
    job = definitions.resolve_implicit_global_asset_job_def()
    selection = [dg.AssetKey(key.split("/")) for key in keys]
    return job.execute_in_process(
        instance=instance, asset_selection=selection, partition_key=partition
    )


def test_a_listing_may_hold_patterns(tmp_path):
    for name in ("a.xlsx", "b.xlsx", "~$a.xlsx"):
        (tmp_path / name).touch()
    assert [path.name for path in listed_configs(f"{tmp_path}/*.xlsx")] == ["a.xlsx", "b.xlsx"]


def test_their_asset_feeds_the_study_and_another_takes_its_tables(tmp_path, instance):
    config, taken = write_config(tmp_path), {}

    @dg.asset(key=["crm", "export"])
    def export():
        for wave in ("w1", "w2"):
            write_wave(tmp_path, wave)

    study = study_definitions(config, "brand", upstream=[export])
    tables = {"tables": dg.AssetIn(["brand", "result_tables"])}
    waves = study.resolve_assets_def(["brand", "result_tables"]).partitions_def

    @dg.asset(ins=tables, partitions_def=waves)
    def one_wave(tables: dict):
        taken["one"] = tables["Means_Detail"]

    @dg.asset(ins=tables)
    def all_waves(tables: dict):
        taken["all"] = tables["Means_Detail"]

    theirs = dg.Definitions(
        assets=[export, one_wave, all_waves],
        executor=dg.multiprocess_executor,
        resources={"io_manager": dg.mem_io_manager},
    )
    merged = dg.Definitions.merge(theirs, study, study_definitions(config, "again"))
    dg.Definitions.validate_loadable(merged)
    materialize(merged, instance, ["crm/export", "brand/validated_config"])
    materialize(merged, instance, ["brand/workbook", "brand/result_tables", "one_wave"], "w2")
    materialize(merged, instance, ["all_waves"])

    written = read_table(workbook(config, "w2"), "Means_Detail")
    assert list(taken["one"]) == list(written)
    assert taken["one"].Mean.tolist() == pytest.approx(written.Mean.tolist())
    assert taken["all"].Wave.tolist() == ["w1"] * 3 + ["w2"] * 3
    assert taken["all"].Mean.tolist()[3:] == taken["one"].Mean.tolist()


def test_assets_have_kinds_and_column_schemas(tracker):
    specs = {s.key.path[-1]: s for s in study_definitions(tracker).resolve_all_asset_specs()}
    assert all(spec.kinds for spec in specs.values()) and "respondent_weights" not in specs
    columns = specs["question_results"].metadata["dagster/column_schema"].columns
    assert {"value", "lower", "upper"} <= {column.name for column in columns}
    with pytest.raises(ValueError, match="my study"):
        study_definitions(tracker, "my study")


def test_a_study_is_a_component(tmp_path, monkeypatch):
    write_tracker(tmp_path / "studies" / "brand", ["w1"])
    (folder := tmp_path / "their_project" / "defs" / "brand").mkdir(parents=True)
    (tmp_path / "their_project" / "__init__.py").touch()
    (folder.parent / "__init__.py").touch()
    attributes = {"config": "../../../studies/brand/confidence_config.xlsx", "upstream": ["a/b"]}
    kind = "turas_pipeline.orchestration.component.StudyComponent"
    (folder / "defs.yaml").write_text(json.dumps({"type": kind, "attributes": attributes}))
    (tmp_path / "pyproject.toml").write_text(
        '[tool.dg]\ndirectory_type = "project"\n[tool.dg.project]\nroot_module = "their_project"\n'
    )
    monkeypatch.syspath_prepend(tmp_path)
    try:
        definitions = dg.load_from_defs_folder(path_within_project=tmp_path)
    finally:
        for module in [name for name in sys.modules if name.startswith("their_project")]:
            del sys.modules[module]
    graph = definitions.resolve_asset_graph()
    assert dg.AssetKey(["a", "b"]) in graph.get(dg.AssetKey(["brand", "survey_data"])).parent_keys
    assert materialize(definitions, None, ["brand/validated_config"]).success


@pytest.mark.parametrize("older_home", [False, True])
def test_two_studies_of_one_name_share_a_home(tmp_path, monkeypatch, older_home):
    (home := tmp_path / "home").mkdir()
    monkeypatch.setenv("DAGSTER_HOME", str(home))
    acme, bolt = (
        write_study(tmp_path / client / "tracker", {client: [1, 2]}, [question(client, "mean")])
        for client in ("acme", "bolt")
    )
    run_study(acme)
    if older_home:
        (home / "turas_studies.json").unlink()
    run_study(bolt)

    def name(*configs):
        return build_definitions(configs).jobs[0].name.removesuffix("_refresh")

    assert name(acme) == name(acme, bolt) == "tracker" and name(bolt).startswith("tracker_")
    with pytest.raises(TurasError, match="belongs to"):
        run_study(bolt, name="tracker")
    with dg.DagsterInstance.get() as instance:
        assert instance.get_dynamic_partitions("tracker_questions") == ["acme"]
        assert instance.get_dynamic_partitions(f"{name(bolt)}_questions") == ["bolt"]
