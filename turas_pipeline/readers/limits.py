"""The size past which a data file is refused."""

from pathlib import Path

from turas_pipeline.errors import Fault, InputError

MAX_RESPONDENTS = 5_000_000


def check_respondents(path: Path, count: float) -> None:
    if count > MAX_RESPONDENTS:
        problem = f"The file holds more than {MAX_RESPONDENTS:,} respondents, which is the limit."
        raise InputError(Fault(path.name, "", problem, "Split it into waves, or draw a sample."))
