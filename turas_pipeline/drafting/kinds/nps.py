"""A Net Promoter question: how likely to recommend, from 0 to 10."""

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing
from turas_pipeline.drafting.columns.scales import own_numbers, tails_off
from turas_pipeline.drafting.kinds.declaration import (
    Proposal,
    QuestionKind,
    every_answer,
    listed_options,
    statistic,
)
from turas_pipeline.drafting.model import Doubt

_TOP = 10
_SLIP_SHARE = 0.03  # a rarer 11 is a slip, not the top of a scale coded from 1


def _recognise(block: Block) -> Proposal | None:
    if not (block.is_whole and block.mentions("topic.nps")) or block.mentions("wording.count"):
        return None
    points = [answer for answer in block.real if 0 <= answer.value <= _TOP + 1]
    if len(points) < max(3, len(block.real) - 1) or points[-1].value < _TOP - 1 or tails_off(block):
        return None
    shift, doubt, evidence = 0.0, Doubt.SURE, "it asks about recommending, from 0 to 10"
    if block.is_labelled and (numbers := own_numbers(block)):
        shift = block.real[0].value - numbers[0]
    elif block.is_labelled and sum(answer.is_labelled for answer in points) > 4:
        return None
    is_eleven_common = block.share([a for a in points if a.value > _TOP]) > _SLIP_SHARE
    if (
        not shift
        and points[0].value > 0
        and (is_eleven_common or points[-1].is_labelled)
        and points[-1].value > _TOP
    ):
        shift, evidence = 1, "it asks about recommending, and has an 11 but no 0"
        doubt = Doubt.SURE if points[-1].is_labelled else Doubt.QUESTION
    points = [answer for answer in points if 0 <= answer.value - shift <= _TOP]
    off_scale: list[Answer] = [answer for answer in block.real if answer not in points]
    score = statistic("nps", "Net Promoter Score")
    options = listed_options(block, points, [a.value - shift for a in points] if shift else ())
    if shift:
        low = int(shift)
        score |= {"promoter_codes": f"{low + 9}-{low + 10}", "detractor_codes": f"{low}-{low + 6}"}
        for cells, answer in zip(options, points, strict=False):
            cells.setdefault("display", f"{answer.value - shift:g}")
    return Proposal(
        "A Net Promoter question" + (", whose codes are not the numbers shown." if shift else "."),
        evidence,
        [score, every_answer(), statistic("mean", "Mean (0 to 10)")],
        options,
        better="high",
        sort="listed",
        doubt=Doubt.QUESTION if off_scale else doubt,
        if_wrong="Check Promoter_Codes, Detractor_Codes and Exclude_Codes on its rows.",
        excluded=[*block.standing(Standing.VOID), *off_scale],
    )


NPS = QuestionKind("NPS", _recognise, "nps")
