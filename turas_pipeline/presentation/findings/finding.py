"""One key finding."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["alarm", "change", "result", "difference", "caution", "info"]
_TAGS = {"alarm": "Alert", "info": "Note"}


@dataclass(frozen=True)
class Finding:
    """`row_key` names the row that the finding is about, and is empty for the whole study.

    `base` says whom it is of, if not everyone; in a list of findings, `text` says so too.
    """

    tone: Tone
    text: str
    row_key: str = ""
    base: str = ""

    @property
    def tag(self) -> str:
        return _TAGS.get(self.tone, self.tone.capitalize())
