"""How the questions that are due are shared out among processes."""

import os
from collections.abc import Mapping, Sequence
from math import ceil

from turas_pipeline.config.study import Study

WORKERS_VARIABLE = "TURAS_WORKERS"
LEAST_ROWS = 25  # starting a process and reading the data cost about as much as this many rows
_USUAL_RESPONDENTS = 10_000  # above this, a row is that much more work
_MOST_QUESTIONS = 250  # so that a long study shows progress, and a batch is quick to redo


def runs_at_once(cores: int) -> int:
    """A batch's bootstrap uses every core, so more runs than this only cost memory. Two at least,
    so that one can read or write while another computes.

    >>> [runs_at_once(cores) for cores in (1, 2, 8, 64)]
    [2, 2, 4, 8]
    """
    return min(8, max(2, cores // 2))


def workers() -> int:
    """How many batches can be at work at once."""
    typed = os.environ.get(WORKERS_VARIABLE, "")
    return max(1, int(typed)) if typed.isdecimal() else runs_at_once(os.cpu_count() or 1)


def batch_size(study: Study, due: Sequence[str], respondents: int = 0) -> int:
    """A batch for each worker, as far as there is enough work to be worth one. `due` names a
    question once for each wave that needs it."""
    rows = sum(len(study.questions[name]) for name in due)
    work = rows * max(1, respondents / _USUAL_RESPONDENTS)
    count = max(1, min(workers(), int(work // LEAST_ROWS)))
    return max(1, min(_MOST_QUESTIONS, ceil(len(due) / count)))


def split(due: Mapping[str, Sequence[str]], size: int) -> list[tuple[str, Sequence[str]]]:
    """Each wave's questions, in even batches of at most `size`.

    >>> split({"w1": "abcde", "w2": "", "w3": "a"}, 4)
    [('w1', 'abc'), ('w1', 'de'), ('w3', 'a')]
    """
    batches = []
    for wave, questions in due.items():
        if questions:
            even = ceil(len(questions) / ceil(len(questions) / size))
            batches += [(wave, questions[at : at + even]) for at in range(0, len(questions), even)]
    return batches
