"""Adjusted p-values, and the letters and arrows that follow from them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.column_tests.pairs import banner_letters
from turas_pipeline.analysis.records import QuestionResult, stacked
from turas_pipeline.config.settings import Settings
from turas_stats import adjust

_FAMILIES = {"row": ["row_key"], "banner_group": ["row_key", "banner_group"]}


@dataclass(frozen=True)
class WaveTables:
    rows: pd.DataFrame
    cells: pd.DataFrame
    comparisons: pd.DataFrame


def wave_tables(results: Sequence[QuestionResult], settings: Settings) -> WaveTables:
    rows = stacked((result.rows for result in results), tables.ROWS)
    tests = stacked((result.tests for result in results), tables.TESTS)
    comparisons = tests.merge(rows, on="row_key", how="left", validate="many_to_one")
    family = _FAMILIES.get(settings.adjustment_family)
    families = comparisons.groupby(family, sort=False).ngroup().to_numpy() if family else None
    comparisons["adjusted_p"] = adjust(comparisons["p"].to_numpy(), settings.adjustment, families)

    group_tests = stacked((result.group_tests for result in results), tables.GROUP_TESTS)
    cells = (
        stacked((result.estimates for result in results), tables.ESTIMATES)
        .merge(rows, on="row_key", how="left")
        .merge(group_tests, on=["row_key", "banner_group"], how="left")
        .fillna({"group_test": ""})
    )
    cells = cells.assign(**_verdicts(cells, comparisons, settings))
    return WaveTables(rows, cells[list(tables.CELLS)], comparisons[list(tables.COMPARISONS)])


def _verdicts(cells: pd.DataFrame, comparisons: pd.DataFrame, settings: Settings) -> dict:
    alpha = settings.significance_level
    stricter, looser = sorted((alpha, settings.second_significance_level or alpha))
    columns = cells["column"].to_numpy()
    letters = banner_letters(columns.max(initial=0) + 1)

    ran = comparisons[comparisons["adjusted_p"].notna()]
    totals = pd.Series(np.flatnonzero(columns == 0), index=cells["row_key"][columns == 0])
    start = totals.reindex(ran["row_key"]).to_numpy(dtype=int)
    base, other = start + ran["base"].to_numpy(), start + ran["other"].to_numpy()
    p, rose = ran["adjusted_p"].to_numpy(), ran["difference"].to_numpy() > 0
    against_total = base == start

    tested = np.zeros(len(cells), dtype=bool)
    tested[base] = tested[other] = True
    vs_total = np.full(len(cells), "", dtype=object)
    arrows = against_total & (p < alpha)
    vs_total[other[arrows]] = np.where(rose[arrows], "higher", "lower")

    beaten = defaultdict(list)
    for pair in np.flatnonzero(~against_total & (p < looser)):
        winner, loser = (other[pair], base[pair]) if rose[pair] else (base[pair], other[pair])
        letter = letters[columns[loser]]
        beaten[winner].append((loser, letter if p[pair] < stricter else letter.lower()))
    higher_than = np.full(len(cells), "", dtype=object)
    for winner, losers in beaten.items():
        higher_than[winner] = " ".join(letter for _, letter in sorted(losers))
    texts = {"letter": np.array(letters)[columns], "higher_than": higher_than, "vs_total": vs_total}
    return {"tested": tested, **{name: pd.array(v, dtype="str") for name, v in texts.items()}}
