"""What the reports call a question and its rows."""

import html
import re
from collections.abc import Set
from functools import lru_cache
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.statistics import STATISTICS, Scoring, statistic_named

# What survey tools leave in a question's text. Anything else between < and > is the author's own.
_BREAKS = re.compile(r"</?(br|p|div|li|ul|ol)(\s+[\w-]+=[^<>]*)?\s*/?>", re.IGNORECASE)
_STYLES = re.compile(r"</?(b|i|u|em|strong|span|font)(\s+[\w-]+=[^<>]*)?\s*>", re.IGNORECASE)
_LONGEST_CODE = 20
_LONGEST_IN_A_SENTENCE = 130
_LONGEST_OVER_COLUMNS = 60
_WORD = re.compile(r"[^\W\d_]+")
# These say how answers were summed up, and nothing of what was asked.
_OF_ANY_MEASURE = {
    *("top", "bottom", "box", "two", "three", "net", "score", "average", "share", "of", "or", "to"),
    *(word for s in STATISTICS.values() for word in f"{s.title} {s.long_noun}".casefold().split()),
}
_WORDS_OF_A_SUBJECT = 3  # fewer may be just an answer, as in "Very satisfied"
_RESTATED = 0.6  # of a wording's telling words
_TELLING = 5  # letters; shorter words are mostly the likes of "with" and "your"


@lru_cache(maxsize=1024)
def plain(text: str) -> str:
    """
    >>> plain("Is 1 < 2?<br>Say <b>why</b>,&nbsp;please")
    'Is 1 < 2? Say why, please'
    """
    text = _STYLES.sub("", _BREAKS.sub(" ", text))
    return " ".join(re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text).split())


_SHORTEST_STATEMENT = 5  # words


def split_name(name: str, wording: str) -> tuple[str, str]:
    """A code and a wording. Either may be empty: some exports name a variable by its wording."""
    name, wording = plain(name), plain(wording)
    is_wording = " " in name or len(name) > _LONGEST_CODE
    if wording not in ("", name):
        return "" if is_wording and " " in name else name, wording
    return ("", name) if is_wording else (name, "")


def code_and_wording(row: Any) -> tuple[str, str]:
    return split_name(row.question_id, row.wording)


def question_title(row: Any) -> str:
    return ": ".join(filter(None, code_and_wording(row)))


def cut_in_middle(text: str, longest: int = _LONGEST_IN_A_SENTENCE) -> str:
    """A wording's end often names what it is about, so both ends stay.

    >>> cut_in_middle("Thinking of the last time that you went there, how good was the coffee?", 50)
    'Thinking of the last … how good was the coffee?'
    """
    if len(text) <= longest:
        return text
    start, end = text[: longest // 2], text[-(longest // 2) :]
    return f"{start.rpartition(' ')[0] or start} … {end.partition(' ')[2] or end}"


def brief(text: str) -> str:
    """A question's title, short enough to stand in a sentence."""
    return cut_in_middle(plain(text))


def topic(row: Any) -> str:
    """What a client calls a row's question: its wording if it has one, and the item in full."""
    if row.grid:
        code, wording = split_name(row.grid, row.grid_text)
        item = plain(row.item_label or row.question_id)
        # A whole statement needs no variable's name before it.
        is_statement = not wording and len(item.split()) >= _SHORTEST_STATEMENT
        return item if is_statement else f"{brief(wording or code)} – {item}"
    code, wording = code_and_wording(row)
    return brief(wording or code)


def question_topics(report: WaveReport) -> dict[str, str]:
    """What a client calls each question, item and grid, by its name in the data."""
    topics = {}
    for row in report.rows.drop_duplicates("question_id").itertuples():
        topics[row.question_id] = topic(row)
        if row.grid:
            topics[row.grid] = brief(row.grid_text or row.grid)
    return topics


def row_label(row: Any) -> str:
    """What a row measures, for a place that shows its question: its description, or its codes."""
    declared = statistic_named(row.statistic)
    if not row.description:
        return str(row.categories) if declared.scoring is Scoring.CHOSEN else declared.title
    wording = plain(row.wording)
    label = str(row.description.removeprefix(f"{wording}: ") if wording else row.description)
    # A median that is labelled just "Spend" would be taken for the mean.
    assumed = next(each for each in STATISTICS.values() if each.scoring is declared.scoring)
    is_clear = declared is assumed or declared.noun.casefold() in label.casefold()
    return label if is_clear else f"{label} ({declared.noun})"


def words_in(text: str) -> set[str]:
    return set(_WORD.findall(text.casefold()))


def names_itself(row: Any, answers: Set[str]) -> bool:
    """Whether a row's description says what was asked, so that it needs no question beside it.

    `answers` are the words of the question's answers, where it has a row for each.
    """
    if row.grid or row.is_answer or not row.description:
        return False
    (code, wording), said = code_and_wording(row), words_in(row_label(row))
    if wording:
        asked = {word for word in words_in(wording) - answers if len(word) >= _TELLING}
        return len(said & asked) >= max(2, _RESTATED * len(asked))
    own = said - _OF_ANY_MEASURE
    is_share = statistic_named(row.statistic).scoring is Scoring.CHOSEN
    least = _WORDS_OF_A_SUBJECT if is_share else 1
    return not answers and (code.casefold() in own or len(own) >= least)


def column_title(group: str, label: str) -> str:
    """A banner column's name, where it stands without its group's heading.

    >>> column_title("Region (census)", "West"), column_title("Store", "Store 4")
    ('West (Region)', 'Store 4')
    """
    group = brief(group.partition(" (")[0])
    return label if words_in(group) <= words_in(label) else f"{label} ({group})"


def led_by(heading: str, sentence: str) -> str:
    """A sentence behind the wording that it is about.

    >>> led_by("Do you cycle?", "Most do"), led_by("Spend", "The mean is 8")
    ('Do you cycle? Most do', 'Spend: The mean is 8')
    """
    ends_itself = heading.endswith(("?", ":", ".", "!", "…"))
    return f"{heading}{'' if ends_itself else ':'} {sentence}" if heading else sentence


def wave_name(name: str) -> str:
    """A small number alone would not be read as a wave.

    >>> wave_name("4"), wave_name("2024"), wave_name("Spring")
    ('wave 4', '2024', 'Spring')
    """
    return f"wave {name}" if re.fullmatch(r"\d{1,3}", name) else name


def variable_heading(report: WaveReport, variable: str) -> str:
    """What a client calls a variable: its banner group's label, else its wording, else its name."""
    columns = report.weights
    labels = columns.loc[columns["made_from"] == variable, "inner"].unique().tolist()
    info = report.study.info(variable)
    wordings = report.rows.loc[report.rows["question_id"] == variable, "wording"][:1].tolist()
    known = (name for name in (*labels[:1], info and info.text, *wordings) if name != variable)
    return cut_in_middle(plain(next(filter(None, known), variable)), _LONGEST_OVER_COLUMNS)


def target_heading(report: WaveReport, variables: str) -> str:
    """A nested target lists its variables with commas."""
    return " by ".join(variable_heading(report, name.strip()) for name in variables.split(","))


def row_title(row: Any) -> str:
    """A row's name as the subject of a sentence."""
    about, has_wording = topic(row), bool(row.grid or code_and_wording(row)[1])
    if row.description:
        label = row_label(row)
        return f"“{label}”" if has_wording and about in label else f"“{label}” ({about})"
    declared = statistic_named(row.statistic)
    answers = f" of “{row.categories}”" if declared.scoring is Scoring.CHOSEN else ""
    return f"The {declared.noun}{answers} on {f'“{about}”' if has_wording else about}"


def row_titles(report: WaveReport) -> dict[str, str]:
    return {row.row_key: row_title(row) for row in report.rows.itertuples()}
