"""The sizes past which a study is refused."""

from pathlib import Path

from turas_pipeline.config.faults import Fault, InputError

MAX_RESPONDENTS = 5_000_000
MAX_BANNER_COLUMNS = 500
MAX_WAVES = 1_000
MAX_STAR_ROWS = 500


def check_respondents(path: Path, count: float) -> None:
    if count > MAX_RESPONDENTS:
        problem = f"The file holds more than {MAX_RESPONDENTS:,} respondents, which is the limit."
        raise InputError(Fault(path.name, "", problem, "Split it into waves, or draw a sample."))
