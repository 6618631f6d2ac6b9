"""The banner: a few groups that describe people, with small bands merged."""

import re
from collections.abc import Sequence

from itertools import pairwise

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.sheets import layout
from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing, code_list, people
from turas_pipeline.drafting.columns.scales import natural_order
from turas_pipeline.drafting.columns.wording import either
from turas_pipeline.drafting.model import Cells, Change, Doubt, Guess
from turas_pipeline.readers.spelling import listing
from turas_pipeline.words.quantities import open_end

SMALLEST_BASE = 30
_SUBJECTS = (
    "gender",
    "age",
    "region",
    "segment",
    "education",
    "party",
    "income",
    "ethnicity",
    "area",
)
_MOST_GROUPS, _MOST_COLUMNS, _MOST_BANDS = 6, 10, 6
_LONGEST_LABEL, _LONGEST_HEADING = 60, 25
_COVERAGE = 0.5  # of the rows; a question for fewer describes a part of the sample
_KEPT = 0.7  # of those who answered, the share in the group's columns
_LOPSIDED = 0.9  # one column this large only repeats Total
_AGES = (10, 120)
_AGE_CUTS = (35, 55)
_FIGURE = re.compile(r"(?:[$€£]|R\$ ?)?\d+(?:[,. ]\d{3})*(?:[.,]\d+)?k?", re.IGNORECASE)

Column = tuple[str, str]  # its codes and its label


def guess_banner(blocks: Sequence[Block]) -> tuple[list[Cells], list[Guess]]:
    """From the questions about people, one group for each subject."""
    rows: list[Cells] = []
    guesses: list[Guess] = []
    for subject in _SUBJECTS:
        found = [b for b in blocks if b.subject == subject and b.asked.mean() >= _COVERAGE]
        found = [block for block in found if not _is_someone_elses(block)]
        # Bands that the researcher made are better than ours.
        for block in sorted(found, key=lambda block: len(block.given) > _MOST_COLUMNS):
            if len(guesses) < _MOST_GROUPS and (group := _group(block)):
                rows += group
                guesses.append(_guess(block, group))
                break
    if not rows:
        change = Change(layout.BANNER, "variable", "Name a variable to compare its groups.")
        evidence = "no column describes people in a few large groups"
        guesses.append(Guess("Banner", "There is no banner.", (), evidence, Doubt.WORDING, change))
    return rows, guesses


def _is_someone_elses(block: Block) -> bool:
    return words.mentions(block.wording, "wording.someone_else")


def _guess(block: Block, group: list[Cells]) -> Guess:
    shown = ", ".join(row["label"] for row in group if "label" in row) or "every answer"
    reading = f"A banner group, {group[0]['group_label']}: {shown}."
    codes = ",".join(row.get("codes", "") for row in group)
    lacking = [a.label for a in block.given if code_list([a]) not in codes]
    if lacking and "codes" in group[0] and not _is_in_years(block):
        reading += f" Counted in Total only: {listing(lacking)}."
    if block.is_bare and not _is_in_years(block):
        change = Change(layout.BANNER, "label", "Type what each code stands for.", group[0])
        return Guess(block.name, reading, (), "its codes have no labels", Doubt.WORDING, change)
    change = Change(layout.BANNER, "variable", "Delete its rows to leave it out.", group[0])
    return Guess(block.name, reading, (), f"it describes people by {block.subject}", change=change)


def _group(block: Block) -> list[Cells]:
    is_plain = len(block.wording) <= _LONGEST_HEADING and not re.search(r"[\d?]", block.wording)
    is_word = not block.wording.isupper() and words.demographic(block.wording) == block.subject
    is_word &= len(block.wording.split()) == 1 or block.subject in ("region", "segment", "area")
    heading = block.wording.replace("_", " ") if is_plain and is_word else block.subject
    head = {"variable": block.name, "group_label": heading[0].upper() + heading[1:]}
    base = people(block.given)
    smallest = max(2.0, min(SMALLEST_BASE, base / 10))
    if _is_in_years(block):
        columns = _age_bands(block, smallest)
    elif block.subject in ("age", "income", "education") and (ordered := _bands(block)):
        columns = [
            (code_list(run), _band_label(run)) for run in _merged(ordered, max(smallest, base / 20))
        ]
    else:
        largest = sorted(block.given, key=lambda answer: -answer.count)[:_MOST_COLUMNS]
        kept = [answer for answer in block.given if answer in largest and answer.count >= smallest]
        if people(kept) < _KEPT * base or largest[0].count > _LOPSIDED * base:
            return []
        # A column named 1 or A would be taken for a figure or for a letter.
        is_terse = block.is_bare or all(len(answer.label) == 1 for answer in kept)
        columns = [
            (code_list([a]), f"{head['group_label']} {a.label}" if is_terse else a.label)
            for a in kept
        ]
        is_whole = len(kept) == len(block.given) and not (
            people(block.standing(Standing.ASIDE)) or people(block.standing(Standing.VOID))
        )
        if (
            is_whole
            and not is_terse
            and len(kept) > 1
            and max(len(a.label) for a in kept) <= _LONGEST_LABEL
        ):
            return [head]
    if len(columns) < 2 or any(len(label) > _LONGEST_LABEL for _, label in columns):
        return []
    return [head | {"codes": codes, "label": label} for codes, label in columns]


def _is_in_years(block: Block) -> bool:
    labelled = sum(answer.is_labelled for answer in block.real)
    if block.subject != "age" or not block.is_numeric or labelled > 2 or len(block.given) < 5:
        return False
    return bool(_AGES[0] <= np.nanmedian(block.numbers) <= _AGES[1]) and block.given[-1].value > 15


def _age_bands(block: Block, smallest: float) -> list[Column]:
    """The usual three bands; thirds of the sample where one of those would be small."""
    ages = block.numbers[(block.numbers >= _AGES[0]) & (block.numbers <= _AGES[1])]
    oldest = int(np.ceil(ages.max()))
    cuts = list(_AGE_CUTS)
    if np.histogram(ages, [0, *cuts, _AGES[1] + 1])[0].min() < max(smallest, len(ages) / 10):
        cuts = sorted({int(cut) + 1 for cut in np.quantile(ages, [1 / 3, 2 / 3])} - {oldest + 1})
    if not cuts:
        return []
    starts, ends = [int(ages.min()), *cuts], [*cuts, oldest + 1]
    step = 1 if block.is_whole else 0.001
    codes = [f"{start}-{end - step:g}" for start, end in zip(starts, ends, strict=True)]
    inner = [
        f"{start} to {end - 1}" if end > start + 1 else str(start)
        for start, end in pairwise(cuts)
    ]
    return list(zip(codes, [f"Under {cuts[0]}", *inner, f"{cuts[-1]} and over"], strict=True))


def _bands(block: Block) -> list[Answer] | None:
    ordered = natural_order(block)
    return ordered and [a for a in ordered if a.count and not words.is_residual(a.label)]


def _merged(bands: list[Answer], smallest: float) -> list[list[Answer]]:
    """The smallest band joins its smaller neighbour, until all are large enough and few enough."""
    runs = [[band] for band in bands]
    while len(runs) > 1:
        at = min(range(len(runs)), key=lambda at: people(runs[at]))
        if people(runs[at]) >= smallest and len(runs) <= _MOST_BANDS:
            break
        beside = min(
            (n for n in (at - 1, at + 1) if 0 <= n < len(runs)), key=lambda n: people(runs[n])
        )
        first = min(at, beside)
        runs[first : first + 2] = [runs[first] + runs[first + 1]]
    return runs


def _band_label(run: list[Answer]) -> str:
    first, last = run[0].label, run[-1].label
    if len(run) == 1:
        return first
    starts, ends = _FIGURE.findall(first), _FIGURE.findall(last)
    if starts and len(ends) > 1 and open_end(first) < 0:
        return f"Up to {ends[-1]}"
    if len(starts) > 1 and len(ends) == 1 and open_end(last) > 0:
        return f"{starts[0]} and over"
    if len(starts) > 1 and len(ends) > 1:
        return f"{starts[0]} to {ends[-1]}"
    return either([first, last]) if len(run) == 2 else f"{first} to {last}"
