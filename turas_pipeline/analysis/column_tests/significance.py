"""Adjusted p-values, and the letters and arrows that follow from them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.cells.pairs import banner_letters
from turas_pipeline.analysis.records import QuestionResult, stacked
from turas_pipeline.config.settings import Settings
from turas_stats import adjust

_FAMILIES = {"row": ["row_key"], "banner_group": ["row_key", "banner_group"]}
_CONFIG_ROW = ["question_id", "position"]


@dataclass(frozen=True)
class WaveTables:
    rows: pd.DataFrame
    cells: pd.DataFrame
    comparisons: pd.DataFrame
    item_comparisons: pd.DataFrame = field(default_factory=pd.DataFrame)


def wave_tables(results: Sequence[QuestionResult], settings: Settings) -> WaveTables:
    rows = stacked((result.rows for result in results), tables.ROWS)
    tests = stacked((result.tests for result in results), tables.TESTS)
    named = rows[[name for name in rows if name in tables.COMPARISONS]]
    comparisons = _adjusted(
        tests.merge(named, on="row_key", how="left", validate="many_to_one"),
        _FAMILIES.get(settings.adjustment_family),
        settings,
    )
    item_tests = stacked((result.item_tests for result in results), tables.ITEM_TESTS)
    items = _adjusted(item_tests, _CONFIG_ROW, settings)

    group_tests = stacked((result.group_tests for result in results), tables.GROUP_TESTS)
    cells = (
        stacked((result.estimates for result in results), tables.ESTIMATES)
        .merge(rows, on="row_key", how="left")
        .merge(group_tests, on=["row_key", "banner_group"], how="left")
        .fillna({"group_test": ""})
    )
    cells = cells.assign(**_verdicts(cells, comparisons, settings), **_item_verdicts(cells, items))
    return WaveTables(rows, cells[list(tables.CELLS)], comparisons[list(tables.COMPARISONS)], items)


def _adjusted(pairs: pd.DataFrame, family: list[str] | None, settings: Settings) -> pd.DataFrame:
    families = pairs.groupby(family, sort=False).ngroup().to_numpy() if family else None
    p = adjust(pairs["p"].to_numpy(), settings.adjustment, families)
    return pairs.assign(
        adjusted_p=p, significant=pairs["agrees"] & (p < pairs["significance_level"])
    )


def _item_verdicts(cells: pd.DataFrame, items: pd.DataFrame) -> dict[str, pd.Series]:
    """Items are numbered, so that their marks cannot be taken for a column's letter."""
    numbers: dict[str, int] = {}
    for _, pairs in items.groupby(_CONFIG_ROW, sort=False):
        keys = dict.fromkeys([*pairs["base_row_key"].tolist(), *pairs["row_key"].tolist()])
        numbers |= {key: number for number, key in enumerate(keys, start=1)}
    beaten = defaultdict(list)
    for pair in items[items["significant"]].itertuples():
        both = pair.row_key, pair.base_row_key
        winner, loser = both if pair.difference > 0 else both[::-1]
        beaten[winner].append(numbers[loser])
    marks = {
        "item_letter": {key: f"#{number}" for key, number in numbers.items()},
        "item_higher_than": {
            key: " ".join(f"#{n}" for n in sorted(own)) for key, own in beaten.items()
        },
    }
    totals = cells.loc[cells["column"] == 0, "row_key"]
    return {
        name: pd.Series(
            [texts.get(key, "") for key in totals.tolist()], totals.index, "str"
        ).reindex(cells.index, fill_value="")
        for name, texts in marks.items()
    }


def _verdicts(cells: pd.DataFrame, comparisons: pd.DataFrame, settings: Settings) -> dict:
    columns = cells["column"].to_numpy()
    letters = banner_letters(columns.max(initial=0) + 1)

    ran = comparisons[comparisons["adjusted_p"].notna()]
    totals = pd.Series(np.flatnonzero(columns == 0), index=cells["row_key"][columns == 0])
    start = totals.reindex(ran["row_key"]).to_numpy(dtype=int)
    base, other = start + ran["base"].to_numpy(), start + ran["other"].to_numpy()
    p, rose = ran["adjusted_p"].to_numpy(), ran["difference"].to_numpy() > 0
    against_total, agrees = base == start, ran["agrees"].to_numpy()
    alpha = ran["significance_level"].to_numpy()
    second = settings.second_significance_level or alpha
    stricter, looser = np.minimum(alpha, second), np.maximum(alpha, second)

    tested = np.zeros(len(cells), dtype=bool)
    tested[base] = tested[other] = True
    vs_total = np.full(len(cells), "", dtype=object)
    arrows = against_total & ran["significant"].to_numpy()
    vs_total[other[arrows]] = np.where(rose[arrows], "higher", "lower")

    beaten = defaultdict(list)
    for pair in np.flatnonzero(~against_total & agrees & (p < looser)):
        winner, loser = (other[pair], base[pair]) if rose[pair] else (base[pair], other[pair])
        letter = letters[columns[loser]]
        beaten[winner].append((loser, letter if p[pair] < stricter[pair] else letter.lower()))
    higher_than = np.full(len(cells), "", dtype=object)
    for winner, losers in beaten.items():
        higher_than[winner] = " ".join(letter for _, letter in sorted(losers))
    texts = {"letter": np.array(letters)[columns], "higher_than": higher_than, "vs_total": vs_total}
    return {"tested": tested, **{name: pd.array(v, dtype="str") for name, v in texts.items()}}
