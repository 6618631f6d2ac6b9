"""What the reports call a question and its rows."""

import html
import re
from textwrap import shorten
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.statistics import Scoring, statistic_named

# What survey tools leave in a question's text. Anything else between < and > is the author's own.
_BREAKS = re.compile(r"</?(br|p|div|li|ul|ol)(\s+[\w-]+=[^<>]*)?\s*/?>", re.IGNORECASE)
_STYLES = re.compile(r"</?(b|i|u|em|strong|span|font)(\s+[\w-]+=[^<>]*)?\s*>", re.IGNORECASE)
_LONGEST_CODE = 20
_LONGEST_IN_A_SENTENCE = 100


def plain(text: str) -> str:
    """
    >>> plain("Is 1 < 2?<br>Say <b>why</b>,&nbsp;please")
    'Is 1 < 2? Say why, please'
    """
    text = _STYLES.sub("", _BREAKS.sub(" ", text))
    return " ".join(re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text).split())


def code_and_wording(row: Any) -> tuple[str, str]:
    """Either may be empty: some exports name a variable by its wording, and have no code."""
    name, wording = plain(row.question_id), plain(row.wording)
    if wording not in ("", name):
        return name, wording
    return ("", name) if " " in name or len(name) > _LONGEST_CODE else (name, "")


def question_title(row: Any) -> str:
    return ": ".join(filter(None, code_and_wording(row)))


def brief(text: str) -> str:
    """A question's title, short enough to stand in a sentence."""
    short = shorten(plain(text), _LONGEST_IN_A_SENTENCE, placeholder=" …")
    return short if short != "…" else f"{text[:_LONGEST_IN_A_SENTENCE]}…"


def row_label(row: Any) -> str:
    """What a row measures, for a place that shows its question: its description, or its codes."""
    if row.description:
        wording = plain(row.wording)
        return str(row.description.removeprefix(f"{wording}: ") if wording else row.description)
    declared = statistic_named(row.statistic)
    return str(row.categories) if declared.scoring is Scoring.CHOSEN else declared.title


def row_title(row: Any) -> str:
    """A row's name as the subject of a sentence."""
    code, wording = code_and_wording(row)
    if row.description:
        label = row_label(row)
        return f"“{label}” ({code if code and wording in label else brief(question_title(row))})"
    declared = statistic_named(row.statistic)
    answers = f" of “{row.categories}”" if declared.scoring is Scoring.CHOSEN else ""
    question = f"“{brief(question_title(row))}”" if wording else code
    return f"The {declared.noun}{answers} on {question}"


def row_titles(report: WaveReport) -> dict[str, str]:
    return {row.row_key: row_title(row) for row in report.rows.itertuples()}
