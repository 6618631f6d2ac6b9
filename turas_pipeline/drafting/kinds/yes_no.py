"""A question, or a grid of items, answered with yes or no."""

from dataclasses import replace

import numpy as np

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing, people
from turas_pipeline.drafting.columns.siblings import ticked
from turas_pipeline.drafting.kinds.declaration import (
    Proposal,
    QuestionKind,
    every_answer,
    listed_options,
    net,
)


def _recognise(block: Block) -> Proposal | None:
    yes = [answer for answer in block.real if ticked(answer)]
    no = [answer for answer in block.real if ticked(answer) is False]
    if len(yes) != 1 or len(no) != 1 or len(block.real) != 2 or len(block.given) < 2:
        return None
    aside = block.standing(Standing.ASIDE)
    # LimeSurvey writes N/A for those who were not shown a yes-or-no question.
    unshown = [a for a in aside if a.code == "N/A" and _is_for_whole_question(block, a)]
    has_more = people(aside) > people(unshown)
    is_one_figure = not (block.is_single or has_more)
    return Proposal(
        "Yes or no." if block.is_single else "A grid of yes or no, each item on its own base.",
        "its answers are yes and no" if block.is_single else f"{block.link}, but not their base",
        [net(_spelt(yes[0]).label, yes) if is_one_figure else every_answer()],
        listed_options(block, [_spelt(yes[0]), _spelt(no[0])]),
        sort="descending" if is_one_figure else "listed",
        excluded=[*block.standing(Standing.VOID), *unshown],
    )


def _is_for_whole_question(block: Block, answer: Answer) -> bool:
    """Most who have it for one item have it for all."""
    given = np.array([column.gave([answer]) for column in block.columns])
    return bool(2 * given.all(axis=0).sum() > given.any(axis=0).sum())


def _spelt(answer: Answer) -> Answer:
    return replace(answer, label={"Y": "Yes", "N": "No"}.get(answer.label.upper(), answer.label))


YES_NO = QuestionKind("Single_Response", _recognise, "bars")
