"""Small synthetic trackers, and ways to read what a run did."""

import dagster as dg
import numpy as np
import pandas as pd

from tests.builders import question, read_table, write_study
from turas_pipeline.orchestration.factory import layouts_of

BAD_ROW = {"Statistic_Type": "mean"}  # "word" holds text, so a mean of it fails


def write_wave(folder, wave, *, share=0.6, respondents=200, extra=0, seed=0):
    rng = np.random.default_rng([seed, *wave.encode()])
    data = {
        "weight": rng.uniform(0.5, 1.5, respondents),
        "region": rng.choice(["North", "South"], respondents),
        "aware": (rng.random(respondents) < share).astype(int),
        "word": rng.choice(["yes", "no"], respondents),
        **{name: rng.integers(1, 6, respondents) for name in ["rating", *extra_names(extra)]},
    }
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(data).to_csv(folder / f"wave_{wave}.csv", index=False)
    return folder / f"wave_{wave}.csv"


def spoil(file):
    """Gives one respondent a rating that fails that question. Returns a call that mends it."""
    data = pd.read_csv(file, dtype={"rating": str})
    data.loc[0, "rating"] = "five"
    data.to_csv(file, index=False)
    return lambda: file.write_text(file.read_text().replace("five", "5"))


def extra_names(count):
    return [f"q{number}" for number in range(count)]


def write_config(folder, *, edits=None, without=(), extra=0, settings=None, **sheets):
    """`edits` maps a Question_ID to the cells that change."""
    rows = [
        question("aware", Categories="1", Description="Aware", Regression_Check="drop"),
        question("word", Categories="yes"),
        *(question(name, "mean", Run_Bootstrap="Y") for name in ["rating", *extra_names(extra)]),
    ]
    rows = [row | (edits or {}).get(row["Question_ID"], {}) for row in rows]
    return write_study(
        folder,
        None,
        [row for row in rows if row["Question_ID"] not in without],
        settings,
        {"Data_File": "wave_{wave}.csv", "Weight_Variable": "weight"},
        Banner=[{"Variable": "region"}],
        **sheets,
    )


def write_tracker(folder, waves=("w1", "w2"), *, extra=0, respondents=200, **config):
    for wave in waves:
        write_wave(folder, wave, extra=extra, respondents=respondents)
    return write_config(folder, extra=extra, **config)


def workbook(config, wave):
    return config.parent / "output" / f"results_{wave}.xlsx"


def layout_of(config):
    return layouts_of([config])[0]


def is_batch(run, config):
    return run.asset_selection == {layout_of(config).key("question_results")}


def statuses(instance, config):
    """Each question partition's status as the UI shows it: MATERIALIZED, FAILED or None."""
    layout = layout_of(config)
    with dg.partition_loading_context(dynamic_partitions_store=instance):
        keys = layout.wave_questions.get_partition_keys()
        found = instance.get_status_by_partition(
            layout.key("question_results"), keys, layout.wave_questions
        )
    return {str(key): getattr((found or {}).get(key), "value", None) for key in keys}


def materializations(instance, config, asset, after=None):
    """Newest first."""
    wanted = dg.AssetRecordsFilter(layout_of(config).key(asset), after_storage_id=after)
    return instance.fetch_materializations(wanted, limit=1000).records


def assert_same_numbers(one, other):
    """Two workbooks' means and all their limits agree to 0.001 SE."""
    ours, theirs = (read_table(book, "Means_Detail") for book in (one, other))
    assert list(ours.Question_ID) == list(theirs.Question_ID)
    limits = [name for name in ours if name.endswith(("_Lower", "_Upper"))]
    filled = [name for name in ["Mean", *limits] if (theirs[name] != "").all()]
    assert any(name.startswith("Boot_") for name in filled)
    gaps = (ours[filled].astype(float) - theirs[filled].astype(float)).abs()
    assert gaps.div(theirs.SE.astype(float), axis=0).max(axis=None, skipna=False) < 0.001
