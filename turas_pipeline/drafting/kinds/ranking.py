"""A ranking: each column holds its item's place."""

import numpy as np

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.kinds.declaration import (
    Proposal,
    QuestionKind,
    every_answer,
    net,
    statistic,
)
from turas_pipeline.drafting.model import Doubt

_NEARLY_ALL = 0.9  # of respondents
_NEARLY_ALL_IF_ASKED = 0.6  # where the wording asks for a ranking but the form did not enforce it


def _recognise(block: Block) -> Proposal | None:
    size, places = len(block.columns), block.given
    if size < 3 or not block.is_whole or len(places) < 2:
        return None
    if places[0].value != 1 or places[-1].value > size:
        return None
    if any(a.is_labelled and a.code not in a.label for a in places[1:-1]):
        return None  # the columns are the places, and the codes are the items
    ordered = np.sort(block.numbers, axis=0)  # blanks come last
    counts = (~np.isnan(ordered)).sum(axis=0)
    in_turn = ((ordered == np.arange(1, size + 1)[:, None]) | np.isnan(ordered)).all(axis=0)
    is_asked = block.mentions("wording.rank")
    needed = _NEARLY_ALL_IF_ASKED if is_asked else _NEARLY_ALL
    if not (counts > 1).any() or in_turn[counts > 1].mean() < needed:
        return None
    rows = [every_answer(), net("Ranked first", places[:1])]
    rows += [net("Ranked first or second", places[:2])] * (size > 3)
    # An item that few ranked would have a flattering mean.
    if (counts[counts > 0] >= size - 1).mean() >= _NEARLY_ALL:
        rows.append(statistic("mean", f"Mean rank (1 is first, {size} is last)"))
    return Proposal(
        f"A ranking of {size} items, with 1 the first.",
        f"nearly every respondent gives the places 1 to {places[-1].code} once each",
        rows,
        better="low",
        sort="descending",
        doubt=Doubt.SURE if is_asked else Doubt.QUESTION,
        if_wrong="If 1 is the last place, or the codes are the items, change its rows.",
    )


RANKING = QuestionKind("Ranking", _recognise, "grid", grid_type="Ranking")
