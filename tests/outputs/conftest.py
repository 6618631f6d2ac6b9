import pytest

from tests.builders import analyse_wave
from tests.outputs import workbooks
from tests.presentation import surveys
from turas_pipeline.presentation.model import present


@pytest.fixture(scope="session")
def tracker_config(tmp_path_factory):
    return workbooks.tracker(tmp_path_factory.mktemp("tracker"))


@pytest.fixture(scope="session")
def tracked(tracker_config):
    return analyse_wave(tracker_config, "W3")


@pytest.fixture(scope="session")
def tracked_book(tracked):
    return workbooks.written(tracked)


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    return analyse_wave(workbooks.plain(tmp_path_factory.mktemp("bare")))


@pytest.fixture(scope="session")
def shops(tmp_path_factory):
    return present(analyse_wave(surveys.shops(tmp_path_factory.mktemp("shops"))))
