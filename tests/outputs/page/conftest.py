import pytest

from tests.builders import analyse_wave
from tests.outputs.page import pages


@pytest.fixture(scope="session")
def wide_report(tmp_path_factory):
    return analyse_wave(pages.wide(tmp_path_factory.mktemp("wide")))
