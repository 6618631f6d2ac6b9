"""A scale: every answer in its order, beside its net and its mean."""

from functools import partial

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.scales import find_scale
from turas_pipeline.drafting.kinds.declaration import (
    Proposal,
    QuestionKind,
    every_answer,
    listed_options,
    net,
    statistic,
)
from turas_pipeline.drafting.model import Doubt


def _recognise(block: Block, numbered: bool) -> Proposal | None:
    scale = find_scale(block)
    if not scale or scale.is_numbered != numbered:
        return None
    rows = [every_answer(), *(net(name, answers) for name, answers in scale.nets)]
    rows += [statistic("mean", scale.mean)] * bool(scale.mean)
    are_codes = scale.scores == [answer.value for answer in scale.points]
    options = listed_options(
        block, scale.points, () if are_codes or not scale.mean else scale.scores
    )
    if numbered and not are_codes:
        for cells, score in zip(options, scale.scores, strict=False):
            cells.setdefault("display", f"{score:g}")
    first, last = scale.points[0].label, scale.points[-1].label
    return Proposal(
        f"A scale from {first} to {last}."
        + ("" if scale.is_sure else " The file does not say which end is good."),
        scale.evidence,
        rows,
        options,
        better=scale.better,
        sort="listed" if block.is_single or not block.is_one_question else "descending",
        doubt=Doubt.SURE if scale.is_sure else Doubt.QUESTION,
        if_wrong="Type high or low. If the numbers are codes, delete its net and its mean.",
    )


WORDED_SCALE = QuestionKind("Likert", partial(_recognise, numbered=False), "scale")
NUMBERED_SCALE = QuestionKind("Rating", partial(_recognise, numbered=True), "scale")
