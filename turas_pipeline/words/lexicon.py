"""The word lists, and a matcher for whole words in any order, whatever their accents."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

LANGUAGES = ("en", "es", "pt", "fr", "de", "nl", "it")
_LONGEST_TEXT = 1000  # characters; an essay in an open end says no more than its start
_WORD = re.compile(r"[^\W\d_]+\*?|\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_CONTRACTION = re.compile(
    r"(?<=don|can)(?: |â€™|\?)(?=t\b)|(?<=n)['’‘`´](?=t\b)"
    r"|(?<=\bi)['’‘`´](?=[md]\b)|(?<=\bn)[/.](?=a\b)"
)

Phrase = tuple[str, ...]


def _split(text: str) -> Phrase:
    text = _CAMEL_HUMP.sub(" ", text[:_LONGEST_TEXT]).casefold()
    text = _CONTRACTION.sub("", text)
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return tuple(_WORD.findall(text))


@lru_cache(maxsize=50_000)
def words_of(text: str) -> Phrase:
    """The words of a label or a name, without case and accents.

    >>> words_of("Q5_AgeGroup"), words_of("Don’t know (N/A)"), words_of("L'âge")
    (('q', '5', 'age', 'group'), ('dont', 'know', 'na'), ('l', 'age'))
    """
    return _split(text.replace("*", " "))


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "data" / f"{name}.toml").read_text("utf-8"))


def _written(name: str) -> Iterator[str]:
    section, key = name.split(".")
    return (data_file(language)[section][key] for language in LANGUAGES)


def keys_of(section: str) -> list[str]:
    """The names of a section's lists, in the order of the English file."""
    return list(data_file("en")[section])


class Phrases:
    """A list of phrases, indexed by their first words."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.all = {_split(phrase) for text in texts for phrase in text.split(",")} - {()}
        self._by_start: dict[str, list[Phrase]] = defaultdict(list)
        for phrase in sorted(self.all):
            self._by_start[phrase[0]].append(phrase)
        self._stems = [start for start in self._by_start if start.endswith("*")]
        self._prefixes = tuple(stem[:-1] for stem in self._stems)

    def found_in(self, words: Phrase) -> Iterator[Phrase]:
        """The phrases whose words are all among these."""
        for word in words:
            starts = [word]
            if word.startswith(self._prefixes):
                starts += [stem for stem in self._stems if word.startswith(stem[:-1])]
            for start in starts:
                for phrase in self._by_start.get(start, ()):
                    if all(_is_among(part, words) for part in phrase[1:]):
                        yield phrase

    def longest_in(self, words: Phrase) -> Phrase:
        return max(self.found_in(words), key=len, default=())


def _is_among(part: str, words: Phrase) -> bool:
    if part.endswith("*"):
        return any(word.startswith(part[:-1]) for word in words)
    return part in words


@cache
def phrases(name: str) -> Phrases:
    """A list such as `people.age`, in every language."""
    return Phrases(_written(name))


@cache
def steps(name: str) -> list[Phrases]:
    """A list whose phrases stand in steps, such as `ladder.weekday`, in every language."""
    by_language = [text.split(";") for text in _written(name)]
    return [Phrases(step) for step in zip(*by_language, strict=True)]


@cache
def _scale_words(language: str) -> set[str]:
    lists = [*data_file(language)["scale"].values(), data_file(language)["ladder"]["frequency"]]
    return {word for text in lists for word in _split(text)}


def word_for_or(labels: Iterable[str]) -> str:
    """The word that joins these answers in their own language, which is English in doubt.

    >>> word_for_or(["Sehr gut", "Gut"]), word_for_or(["Bus", "Train"])
    ('oder', 'or')
    """
    said = {word for label in labels for word in words_of(label) if len(word) > 2}

    def known(language: str) -> int:
        own = _scale_words(language)
        stems = tuple(word[:-1] for word in own if word.endswith("*"))
        return sum(word in own or word.startswith(stems) for word in said)

    return str(data_file(max(LANGUAGES, key=known))["scale"]["or"])


def mentions(text: str, name: str) -> bool:
    """Whether the text holds a phrase of the named list.

    >>> mentions("Quel âge avez-vous ?", "people.age"), mentions("Average", "people.age")
    (True, False)
    """
    return any(phrases(name).found_in(words_of(text)))
