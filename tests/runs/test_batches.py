import pytest

from tests.builders import question, write_study
from turas_pipeline.config.loader import load_study
from turas_pipeline.runs.batches import WORKERS_VARIABLE, batch_size


@pytest.mark.parametrize(
    ("due", "respondents", "workers", "size"),
    [
        (10, 1_000, 4, 10),  # too little to share
        (10, 100_000, 4, 3),
        (200, 1_000, 2, 100),
        (200, 1_000, 4, 50),
        (200, 1_000, 64, 25),
        (2_000, 1_000, 2, 250),
    ],
)
def test_batches_follow_the_work_and_the_workers(
    tmp_path, monkeypatch, due, respondents, workers, size
):
    monkeypatch.setenv(WORKERS_VARIABLE, str(workers))
    study = load_study(write_study(tmp_path, {"q": [1]}, [question("q", "mean")]))
    assert batch_size(study, ["q"] * due, respondents) == size
