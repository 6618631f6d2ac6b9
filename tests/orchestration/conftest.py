import dagster as dg
import pytest

from tests.orchestration.trackers import write_tracker


@pytest.fixture
def tracker(tmp_path):
    """A config with the waves w1 and w2, and the questions aware, word and rating."""
    return write_tracker(tmp_path / "tracker")


@pytest.fixture
def instance():
    with dg.DagsterInstance.ephemeral() as opened:
        yield opened
