"""What survey words mean, in seven languages. The words themselves are in `data/`."""

from turas_pipeline.words.answers import (
    NON_ANSWERS,
    disclaims,
    is_non_answer,
    is_not_asked,
    is_residual,
    meaning,
    tick,
)
from turas_pipeline.words.degrees import pole
from turas_pipeline.words.lexicon import mentions, words_of
from turas_pipeline.words.order import in_order
from turas_pipeline.words.subjects import HEADLINE_TOPICS, asks_opinion, demographic, headline_topic

__all__ = [
    "HEADLINE_TOPICS",
    "NON_ANSWERS",
    "asks_opinion",
    "demographic",
    "disclaims",
    "headline_topic",
    "in_order",
    "is_non_answer",
    "is_not_asked",
    "is_residual",
    "meaning",
    "mentions",
    "pole",
    "tick",
    "words_of",
]
