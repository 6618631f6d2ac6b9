"""What a question is about, by its wording or its name."""

import re

from turas_pipeline.words.lexicon import Phrase, keys_of, mentions, phrases, words_of

HEADLINE_TOPICS = ("nps", "satisfaction", "approval", "intent", "awareness")
_SHORT_WORDING = 5  # words besides the topic's own, as in "Highest level of education completed"
_LONGEST_PERSONAL_WORDING = 16  # words, as in "Which of these best describes your ...?"


def headline_topic(wording: str) -> str:
    """The first of HEADLINE_TOPICS that the wording is about, or an empty string.

    >>> headline_topic("¿Qué tan satisfecho está?"), headline_topic("Consider yourself tall?")
    ('satisfaction', '')
    """
    if "yourself" in words_of(wording):  # "consider yourself" is no intent to buy
        return ""
    return next((topic for topic in HEADLINE_TOPICS if mentions(wording, f"topic.{topic}")), "")


def asks_opinion(wording: str) -> bool:
    """Whether it asks what people think, and not who they are.

    >>> asks_opinion("Where would you live?"), asks_opinion("How would you describe your area?")
    (True, False)
    """
    return any(phrases("wording.attitude").found_in(_without_courtesy(words_of(wording))))


def _without_courtesy(words: Phrase) -> Phrase:
    return tuple(word for word in words if word != "would") if "describe" in words else words


def demographic(wording: str) -> str:
    """The `people` list, such as age or gender, that a name or a wording asks about.

    >>> [demographic(text) for text in ("Q20_Gender", "Wie alt sind Sie?", "Estado civil")]
    ['gender', 'age', 'household']
    >>> demographic("Do you think that age matters?"), demographic("Same-sex marriage")
    ('', '')
    """
    bare = re.sub(r"\(.*?\)", "", wording) or wording
    words = tuple(word for word in words_of(bare) if len(word) > 1 and not word.isdigit())
    words = _without_courtesy(words)
    if "same" in words:  # same-sex
        words = tuple(word for word in words if word != "sex")
    found = {name: phrases(f"people.{name}").longest_in(words) for name in keys_of("people")}
    name = max(found, key=lambda name: len(found[name]))
    if not found[name]:
        return ""
    attitude = phrases("wording.attitude").longest_in(words)
    is_sum = name == "income" and len(found[name]) > 1  # "How much did your household earn?"
    if attitude and not is_sum and not set(attitude) <= set(found[name]):
        return ""
    is_short = len(words) - len(found[name]) <= _SHORT_WORDING
    is_personal = len(words) <= _LONGEST_PERSONAL_WORDING and mentions(wording, "wording.own")
    return name if is_short or is_personal else ""
