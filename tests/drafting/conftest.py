import pytest

from tests.drafting.drafts import Drafted, write_data


@pytest.fixture
def draft(tmp_path):
    return lambda *args, **options: Drafted(write_data(tmp_path, *args, **options))
