"""Clean wording from labels, and the stem that siblings share."""

import html
import re
from collections.abc import Sequence
from os.path import commonprefix

from turas_pipeline.words.degrees import is_modifier
from turas_pipeline.words.lexicon import word_for_or

_LONGEST_TITLE = 110
_TAG = re.compile(r"<(style|script)\b.*?</\1>|</?[A-Za-z][^<>]*>|\[/?[biu]\]|\*\*", re.DOTALL)
_PIPED = re.compile(
    r"\$\{[^{}]*\}|\{\{[^{}]*\}\}|\{[A-Z][\w:.]*\}|\[(?:INSERT|PIPE|Field-|QID)[^\[\]]*\]"
)
_ASIDE = re.compile(
    r" - Selected Choice|[(\[](?:VOL\.?|DO NOT READ[^()\[\]]*|READ OUT|SHOW ?CARD[^()\[\]]*)[)\]]"
    r"|(?:^|(?<=[.?] ))(?i:(?:you can )?(?:use|show|answer using) (?:show ?)?card \w{1,3}(?:\.|$))"
)
# What a wrong encoding makes of a no-break space.
_GARBLED_SPACE = re.compile(r"(?<=[a-z.?])Â(?= |$)|(?<=[a-z]\?)[À-ÿŒœ]{1,2}$")
_QUESTION_NUMBER = re.compile(
    r"(?:[QSPFVDC]\.? ?\d{1,3}[a-z]?(?:[._]\d+)*(?:\s*[.:)–-]|(?= [A-Z¿]))"
    r"|[A-Z]\d{1,3}[a-z]?[.:)]|\d{1,2}(?:\.\d{1,2})*[a-z]?(?:[.)]|\.-| -(?! ?\d)))\s+(?=\S)"
)
# LimeSurvey can head a column with its code and its wording, as in "Food[SQ1]. How is it?"
OWN_CODE = re.compile(r"([A-Za-z]\w+(?:\[\w+\])+|[A-Za-z]\w{2,}(?=\. [A-Z¿(]))\. (?=\S)")
# Between a question and its item, as platforms write them.
_SENTENCE_END = re.compile(r"(?<=\?)[ .]|(?<=[^\W\d]{3}\.) (?=[A-ZÀ-Ý])|:\.")
_JOINT = re.compile(
    rf" [-–] |\s*:\s|\s*\[| ?\(choice=|(?<=[?:.])\s*/|(?<=\w)/(?=\w)|{_SENTENCE_END.pattern}"
)
_FIRM_JOINT = re.compile(r" [-–] |\s*:\s|\s*\[| ?\(choice=|(?<=[?:.)])\s*/")


def clean(text: str) -> str:
    """Text without markup, piping and the interviewer's instructions.

    >>> clean("Is <b>${q://QID3/ChoiceGroup}</b> good&nbsp;value? - Selected Choice")
    'Is … good value?'
    """
    text = _TAG.sub(" ", html.unescape(text) if ";" in text else text)
    text = " ".join(_ASIDE.sub("", _PIPED.sub("…", text)).split())
    return re.sub(r" ([,.])(?= |$)", r"\1", _GARBLED_SPACE.sub("", text))


def question_wording(text: str, name: str = "") -> str:
    """Clean text, without the number or the name that opens it.

    >>> question_wording("Q.4 Do you vote?"), question_wording("VOTE. Do you vote?", "vote")
    ('Do you vote?', 'Do you vote?')
    """
    text = re.sub(r"(?<=[\]?])\.\d+$", "", clean(text))  # pandas numbers a repeated name
    own_name = re.match(rf"{re.escape(name)}[.:] (?=\S)", text, re.IGNORECASE) if name else None
    opening = own_name or _QUESTION_NUMBER.match(text)
    return text[opening.end() :] if opening else text


def plain_title(text: str) -> str:
    """A question's wording without HTML; of a long one, the closing question or the start."""
    text = clean(text)
    if len(text) > _LONGEST_TITLE and text.endswith("?"):
        text = re.split(r"(?<=[.!?:]) ", text)[-1]
    return text if len(text) <= _LONGEST_TITLE else text[:_LONGEST_TITLE].rsplit(" ", 1)[0] + "…"


def asking(text: str) -> str:
    """The sentences that ask, without the preamble, whose words say little about the answers.

    >>> asking("Imagine the total price. Which would you choose? (Pick one)")
    'Which would you choose? (Pick one)'
    """
    sentences = re.split(r"(?<=[^\W\d]{3}[.!]) (?=[A-ZÀ-Ý¿])", text)
    first = next((at for at, sentence in enumerate(sentences) if "?" in sentence), 0)
    return " ".join(sentences[first:])


def stem_of(text: str) -> str:
    """What stands before a label's item, if it has one.

    >>> stem_of("How good is it? [Price: low]"), stem_of("Orders - Shop: Lunch"), stem_of("Age")
    ('How good is it?', 'Orders - Shop', '')
    """
    if text.endswith("]") and "[" in text:
        return text[: text.rindex(" [") if " [" in text else text.index("[")].strip()
    joints = list(_FIRM_JOINT.finditer(text))
    return text[: joints[-1].start()] if joints else ""


def opening_of(text: str) -> str:
    """The first sentence, if an item follows it and no second question does.

    >>> opening_of("Please rate these shops. Acme"), opening_of("Think of Acme. Is it good?")
    ('Please rate these shops.', '')
    """
    end = _SENTENCE_END.search(text)
    return text[: end.start()] if end and "?" not in text[end.end() :] else ""


def split_shared(texts: Sequence[str]) -> tuple[str, list[str]]:
    """The wording that all share, at their start or their end, and the rest of each.

    >>> split_shared(["Rate: Price", "Rate: Pace"]), split_shared(["Fun - Acme", "Fair - Acme"])
    (('Rate', ['Price', 'Pace']), ('Acme', ['Fun', 'Fair']))
    """
    if all(re.fullmatch(r"\[[^\[\]]+\]", text) for text in texts):  # a grid without a title
        return "", [text[1:-1] for text in texts]
    start = commonprefix(list(texts))  # noqa: RUF071
    if tagged := re.match(r"\[([^\[\]]+)\] ", start):  # [Fun] Acme
        return tagged[1], [text[tagged.end() :] for text in texts]
    joints = [j for j in _JOINT.finditer(texts[0]) if j.start() > 0 and j.end() <= len(start)]
    firm = [joint for joint in joints if _FIRM_JOINT.fullmatch(joint[0])]
    if joints:
        joint = (firm or joints)[-1]
        closing = {"[": "]", "=": ")"}.get(joint[0][-1:], "")
        items = [text[joint.end() :].removesuffix(closing).strip() for text in texts]
        if all(items):
            return start[: joint.start()].strip(" :-"), items
    end = commonprefix([text[::-1] for text in texts])[::-1]  # noqa: RUF071
    if joint_at_end := re.search(r" [-–] |: ", end):
        cut = len(end) - joint_at_end.start()
        return end[joint_at_end.end() :], [text[:-cut].strip() for text in texts]
    return "", list(texts)


def either(labels: Sequence[str]) -> str:
    """Answers as one phrase. Where only their degrees differ, the other words are said once.

    >>> either(["Very good", "Fairly good"]), either(["Love", "Like", "Accept"])
    ('Very or fairly good', 'Love, like or accept')
    >>> either(["I would definitely buy", "I would probably buy"]), either(["Muy bien", "Bien"])
    ('I would definitely or probably buy', 'Muy bien o bien')
    """
    if len(labels) == 1:
        return labels[0]
    split = [label.split() for label in labels]
    start = len(commonprefix(split))  # noqa: RUF071
    end = len(commonprefix([words[start:][::-1] for words in split]))  # noqa: RUF071
    own = [" ".join(words[start : len(words) - end]) for words in split]
    if not all(map(is_modifier, own)):
        start, end, own = 0, 0, list(labels)
    if any(sign in text for text in own for sign in ",/"):
        return f" {word_for_or(labels)} ".join(f"“{label}”" for label in labels)
    first, *later = own
    if not any(word.istitle() for words in split for word in words[1:]):
        later = [_in_mid_sentence(text) for text in later]
    joined = f"{', '.join([first, *later[:-1]])} {word_for_or(labels)} {later[-1]}"
    return " ".join([*split[0][:start], joined, *split[0][len(split[0]) - end :]])


def _in_mid_sentence(text: str) -> str:
    """An abbreviation keeps its capital."""
    return text[0].lower() + text[1:] if text.split()[0][1:].islower() else text
