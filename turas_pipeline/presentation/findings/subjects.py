"""Which questions and rows a key finding may be about."""

import re
from collections.abc import Iterable, Sequence

from turas_pipeline import words
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.results.rows import ShownRow

_MOST_GUESSED = 4  # headline questions, where the questionnaire names none
_MOST_OF_A_TOPIC = 2
# A wording such as "Do you [agree/disagree] strongly?" means nothing without the answer before it.
_PIPED = re.compile(r"\[[^\[\]/]+/[^\[\]]+\]")


class Subjects:
    """Hands each question to one finding at most."""

    def __init__(self, questions: Sequence[ShownQuestion]) -> None:
        self.rows = {row.key: row for question in questions for row in question.rows}
        self.question_of = {row.key: question for question in questions for row in question.rows}
        # Wording is only a fallback, for a questionnaire that names no profile questions.
        has_roles = any(question.info.role == "profile" for question in questions)
        self._newsworthy = [
            question
            for question in questions
            if question.info.role != "profile"
            and (has_roles or question.is_key or not words.demographic(question.heading))
        ]
        self._said: set[str] = set()

    def claim(self, row_key: str) -> bool:
        """Whether the row's question was still unsaid. It is said from now on."""
        question = self.question_of.get(row_key)
        name = question.id if question else row_key
        fresh = name not in self._said
        self._said.add(name)
        return fresh

    def siblings(self, row: ShownRow) -> list[ShownRow]:
        """The rows of the same question, or of the same item in a grid."""
        items = self.question_of[row.key].items
        return next(item.rows for item in items if item.label == row.item_label)

    def open_rows(self) -> dict[str, ShownRow]:
        """Those that may yet make a finding."""
        whole = (q for q in self._newsworthy if q.is_key or not _PIPED.search(q.heading))
        unsaid = (question for question in whole if question.id not in self._said)
        items = (item for q in unsaid for item in q.items if not words.is_residual(item.label))
        return {row.key: row for item in items for row in item.rows if not row.is_residual}

    def headline_questions(self, banner_variables: Iterable[str]) -> list[ShownQuestion]:
        """The key questions; else those on the usual headline topics; else the first."""
        sound = [q for q in self._newsworthy if q.headline and not q.headline.small[0]]
        if any(question.is_key for question in sound):
            return [question for question in sound if question.is_key]
        topics = [(_topic(question), question) for question in sound]
        usual = [
            question
            for wanted in words.HEADLINE_TOPICS
            for question in [q for topic, q in topics if topic == wanted][:_MOST_OF_A_TOPIC]
        ]
        in_banner = set(banner_variables)
        others = [question for question in sound if question.id not in in_banner]
        return usual[:_MOST_GUESSED] or (others or sound)[:1]


def _topic(question: ShownQuestion) -> str:
    lead = question.headline
    if lead is None or lead.classes:
        return words.HEADLINE_TOPICS[0]
    # A typed config often has no wording, and its description stands in.
    return words.headline_topic(question.wording or f"{question.code} {lead.record.description}")
