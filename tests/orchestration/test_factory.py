from turas_pipeline.orchestration.factory import listed_configs


def test_a_listing_may_hold_patterns(tmp_path):
    for name in ("a.xlsx", "b.xlsx", "~$a.xlsx"):
        (tmp_path / name).touch()
    assert [path.name for path in listed_configs(f"{tmp_path}/*.xlsx")] == ["a.xlsx", "b.xlsx"]
