from pathlib import Path

import dagster as dg
from hypothesis import given
from hypothesis import strategies as st

from turas_pipeline.runs.names import partition_key, study_names


@given(st.lists(st.text(), min_size=1, max_size=5, unique=True))
def test_any_names_give_distinct_keys_that_dagster_accepts(names):
    keys = [partition_key(name) for name in names]
    assert len({*keys, *map(partition_key, (key for key in keys if key not in names))}) >= len(
        names
    )
    # Dagster checks static keys for every character that it gives a meaning to.
    fixed = dg.StaticPartitionsDefinition(keys)
    assert (
        dg.MultiPartitionsDefinition({"a": fixed, "b": fixed}).get_num_partitions()
        == len(keys) ** 2
    )


def test_studies_are_named_after_their_folders():
    configs = ["a/Café 1/confidence_config.xlsx", "a/x/comma.xlsx", "a/日本/confidence_config.xlsx"]
    assert list(study_names(map(Path, configs)).values()) == ["Cafe_1", "x_comma", "study"]
    one, other = study_names([Path("a/x/comma.xlsx"), Path("b/x/comma.xlsx")]).values()
    assert one != other and one.startswith("x_comma_")
