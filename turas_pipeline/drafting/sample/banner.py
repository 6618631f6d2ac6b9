"""The banner: a few groups that describe people, with small bands merged."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.sheets import layout
from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, by_spelling, code_list, people
from turas_pipeline.drafting.columns.scales import natural_order
from turas_pipeline.drafting.columns.wording import either
from turas_pipeline.drafting.model import Cells, Doubt, Guess, Remedy
from turas_pipeline.readers.spelling import listing
from turas_pipeline.words.order import read_order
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
_MOST_GROUPS, _MOST_COLUMNS, _MOST_BANDS = 6, 12, 6
_FEWEST_PEOPLE = 5
_LONGEST_LABEL, _LONGEST_HEADING = 60, 25
_PLAIN_WORDING = 8  # words
_UNPLACED = 0.1  # of those who answered, the share that may be in no band
_COVERAGE = 0.5  # of the rows; a question for fewer describes a part of the sample
_KEPT = 0.7  # of those who answered, the share in the group's columns
_LOPSIDED = 0.9  # one column this large only repeats Total
_AGES = (10, 120)
_AGE_CUTS = (35, 55)
_FIGURE = re.compile(
    r"(?:[$€£₹]|R\$ ?)?\d+(?:(?:,\d\d)*[,. ]\d{3})*(?:[.,]\d+)?(?: ?(?:k|m|mil|million|lakhs?)\b)?",
    re.IGNORECASE,
)

Column = tuple[str, str]  # its codes and its label


def guess_banner(blocks: Sequence[Block]) -> tuple[list[Cells], list[Guess]]:
    """From the questions about people, one group for each subject."""
    rows: list[Cells] = []
    guesses: list[Guess] = []
    for subject in _SUBJECTS:
        found = [b for b in blocks if b.subject == subject and b.asked.mean() >= _COVERAGE]
        found = [block for block in found if not _is_someone_elses(block)]
        for block in sorted(found, key=_preference):
            if len(guesses) < _MOST_GROUPS and (group := _group(block)):
                rows += group
                guesses.append(_guess(block, group))
                break
    if not rows:
        change = Remedy(layout.BANNER, "variable", "Name a variable to compare its groups.")
        evidence = "no column describes people in a few large groups"
        guesses.append(Guess("Banner", "There is no banner.", (), evidence, Doubt.WORDING, change))
    return rows, guesses


def _preference(block: Block) -> tuple[bool, bool]:
    """A long wording may hold the word by chance, and the researcher's bands beat ours."""
    return len(block.wording.split()) > _PLAIN_WORDING, len(block.given) > _MOST_COLUMNS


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
        change = Remedy(
            layout.BANNER, "label", "Type what each code stands for.", group[0], len(group)
        )
        return Guess(block.name, reading, (), "its codes have no labels", Doubt.WORDING, change)
    change = Remedy(
        layout.BANNER, "variable", "Delete its rows to leave it out.", group[0], len(group)
    )
    return Guess(block.name, reading, (), f"it describes people by {block.subject}", change=change)


def _group(block: Block) -> list[Cells]:
    heading, base = _heading(block), people(block.given)
    smallest = max(_FEWEST_PEOPLE, min(SMALLEST_BASE, base / 10))
    head = {"variable": block.name, "group_label": heading}
    if _is_in_years(block):
        columns = _age_bands(block, smallest)
    elif block.subject in ("age", "income", "education") and (bands := _bands(block)):
        runs = _merged(bands, max(smallest, base / 20))
        columns = [(code_list(run), _band_label(run)) for run in runs]
    else:
        groups = _large_answers(block, smallest)
        kept = [group[0] for group in groups]
        # A column named 1 or A would be taken for a figure or for a letter.
        is_terse = block.is_bare or all(len(answer.label) == 1 for answer in kept)
        prefix = f"{heading} " if is_terse else ""
        columns = [(code_list(group), prefix + group[0].label) for group in groups]
        is_whole = not is_terse and len(kept) == sum(bool(a.count) for a in block.answers) > 1
        if is_whole and max(len(answer.label) for answer in kept) <= _LONGEST_LABEL:
            return [head]
    columns = [(codes, _short(label)) for codes, label in columns]
    if len(columns) < 2 or any(len(label) > _LONGEST_LABEL for _, label in columns):
        return []
    return [head | {"codes": codes, "label": label} for codes, label in columns]


def _short(label: str) -> str:
    """A long label loses the examples in its brackets."""
    return re.sub(r" \(.*?\)", "", label) if len(label) > _LONGEST_LABEL else label


def _heading(block: Block) -> str:
    """The question's own words if they are a heading, else its subject."""
    text = block.wording.replace("_", " ")
    is_heading = len(text) <= _LONGEST_HEADING and not (re.search(r"[\d?]", text) or text.isupper())
    is_word = len(words.words_of(text)) == 1 and not block.subject.startswith(text.lower())
    is_place = block.subject in ("region", "segment", "area")
    if not (is_heading and (is_word or is_place) and words.demographic(text) == block.subject):
        # A list of cities is no "Region", and yes is no "Ethnicity".
        own = (
            word
            for word in re.findall(r"[^\W\d]+", text)
            if words.demographic(word) == block.subject
        )
        is_yes_or_no = any(words.tick(answer.label) for answer in block.given)
        text = next(own, block.subject).lower() if is_place or is_yes_or_no else block.subject
    return text[0].upper() + text[1:]


def _large_answers(block: Block, smallest: float) -> list[list[Answer]]:
    """Those that get a column, or none if they would not describe the sample."""
    base, groups = people(block.given), by_spelling(block.given)
    largest = sorted(groups, key=people, reverse=True)[:_MOST_COLUMNS]
    kept = [group for group in groups if group in largest and people(group) >= smallest]
    is_telling = sum(map(people, kept)) >= _KEPT * base and people(largest[0]) <= _LOPSIDED * base
    return kept if is_telling else []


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
        f"{start} to {end - 1}" if end > start + 1 else str(start) for start, end in pairwise(cuts)
    ]
    return list(zip(codes, [f"Under {cuts[0]}", *inner, f"{cuts[-1]} and over"], strict=True))


def _bands(block: Block) -> list[Answer]:
    """The answers in order, if nearly all have their place. Only those may be merged."""
    ordered = [a for a in natural_order(block) or () if not words.is_residual(a.label)]
    reading = read_order(tuple(answer.label for answer in ordered))
    if not reading:
        return []
    if not block.is_numeric:
        placed = [a for a, level in zip(ordered, reading.levels, strict=True) if level is not None]
        return placed if people(placed) >= (1 - _UNPLACED) * people(ordered) else []
    while reading.levels[len(ordered) - 1] is None and block.subject != "education":
        ordered.pop()
    return [answer for answer in ordered if answer.count]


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


def _lacks_thousands(ends: list[str]) -> bool:
    """As the start of 40-75k does."""
    return ends[1][-1] in "kK" and ends[0][-1] not in "kK"


def _band_label(run: list[Answer]) -> str:
    first, last = run[0].label, run[-1].label
    if len(run) == 1:
        return first
    starts, ends = _FIGURE.findall(first), _FIGURE.findall(last)
    if starts and len(ends) > 1 and open_end(first) < 0:
        return f"Up to {_with_sign(ends[-1], starts[0])}"
    if len(starts) > 1 and len(ends) == 1 and open_end(last) > 0:
        return f"{starts[0]}{'k' * _lacks_thousands(starts)} and over"
    if len(starts) > 1 and len(ends) > 1:
        return f"{starts[0]} to {_with_sign(ends[-1], starts[0])}"
    if len(run) == 2:
        return either([first, last])
    return f"{first} … {last}" if len(starts) > 1 or len(ends) > 1 else f"{first} to {last}"


def _with_sign(figure: str, like: str) -> str:
    """The currency is often written at a band's start only."""
    return re.split(r"\d", like)[0] + figure if figure[0].isdigit() else figure
