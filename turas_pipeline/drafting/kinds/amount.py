"""A count or an amount: its mean and its median."""

import numpy as np

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Standing
from turas_pipeline.drafting.columns.scales import tails_off
from turas_pipeline.drafting.kinds.declaration import Proposal, QuestionKind, statistic
from turas_pipeline.drafting.model import Doubt
from turas_stats._types import Floats

_MOST_CODES = 15  # 1 to k for a smaller k may be the codes of bands
_SLIDER_END = 100
_YEARS = (1900, 2100)
_MEASURED_SUBJECTS = ("", "age", "income", "body", "household")
_ROUND_SHARE = 0.5  # of the answers are multiples of five, where chance gives a fifth
_SMOOTH = 0.3  # the counts of neighbouring numbers differ by less than this share
_WILD = 2  # a few answers that multiply the mean by this are jokes or slips


def _recognise(block: Block) -> Proposal | None:
    labelled = [answer for answer in block.real if answer.is_labelled]
    if not block.is_numeric or len(labelled) > min(3, len(block.real) // 4) or len(block.given) < 2:
        return None
    numbers = block.numbers[~np.isnan(block.numbers)]
    if block.subject not in _MEASURED_SUBJECTS or not (found := _evidence(block, numbers)):
        return None
    evidence, is_sure = found
    unit = f" ({unit})" if (unit := block.columns[0].unit) else ""
    rows = [statistic("mean", f"Mean{unit}"), statistic("median", f"Median{unit}")]
    reading, doubt = (
        "An amount, with its mean and median.",
        Doubt.SURE if is_sure else Doubt.QUESTION,
    )
    if_wrong = "If the numbers are codes, replace its rows with a proportion of *."
    tamed = np.minimum(numbers, np.quantile(numbers, 0.98, method="lower"))
    if numbers.mean() > _WILD * tamed.mean() > 0 and numbers.max() > 20 * tamed.max():
        reading = (
            f"An amount, with no mean: a few answers, up to {numbers.max():g}, would decide it."
        )
        rows, doubt = rows[1:], Doubt.QUESTION
        if_wrong = "For a mean, add a row with those answers in Exclude_Codes."
    odd = [*block.standing(Standing.VOID), *block.standing(Standing.ASIDE)]
    return Proposal(reading, evidence, rows, doubt=doubt, if_wrong=if_wrong, excluded=odd)


def _evidence(block: Block, numbers: Floats) -> tuple[str, bool] | None:
    """Why the numbers are quantities and not codes, and whether that is sure."""
    if block.columns[0].unit:
        return "its answers have a unit", True
    low, high = block.given[0].value, block.given[-1].value
    usual = np.quantile(numbers, [0.05, 0.95])
    if block.is_whole and _YEARS[0] <= usual[0] <= usual[1] <= _YEARS[1]:
        return None
    is_coded_file = not (block.style.in_words or block.style.labelled)
    has_wording = " " in (block.wording or block.columns[0].wording)
    is_short_run = block.is_whole and low >= 1 and high <= _MOST_CODES
    could_be_bands = is_short_run and (is_coded_file or not has_wording)
    if block.mentions("wording.count") and not could_be_bands:
        return "its wording asks for a number", True
    is_named = any(map(block.mentions, ("wording.amount", "fieldwork.weight")))
    is_named |= block.subject in ("age", "income", "body")
    if block.mentions("wording.codes") and not is_named:
        return None
    if not block.is_whole:
        return (
            ("its answers have decimals", is_named)
            if len(block.given) > _MOST_CODES or is_named
            else None
        )
    is_nominal = is_short_run and block.columns[0].variable.measure == "nominal"
    if is_named and not (could_be_bands or is_nominal or (block.subject and high <= _MOST_CODES)):
        return "its wording names an amount", True
    if not is_coded_file and len(block.given) > 3 and tails_off(block):
        return "it has no labels, and its answers tail off as counts do", False
    if len(block.given) <= _MOST_CODES:
        return None
    if has_wording and low >= 0 and high == _SLIDER_END and not is_coded_file:
        return "its answers run up to 100, as a slider's do", False
    if len(np.unique(numbers)) == len(numbers):
        return None
    if (numbers % 5 == 0).mean() > _ROUND_SHARE and usual[1] > 2 * usual[0]:
        return "its answers heap on round numbers", False
    counts = np.bincount((numbers - low).astype(int)) if high - low < 10 * _MOST_CODES else None
    if (
        counts is not None
        and np.abs(np.diff(counts)).sum() < _SMOOTH * counts.sum()
        and counts[-1] < counts.mean() / 3
    ):
        return "its answers spread smoothly over their range", False
    return None


AMOUNT = QuestionKind("Numeric", _recognise, "amount")
