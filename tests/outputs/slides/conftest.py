import pytest

from tests.builders import analyse_wave
from tests.outputs.slides import decks
from tests.outputs.workbooks import with_settings


@pytest.fixture(scope="session")
def shops_deck(shops):
    return decks.Deck(shops)


@pytest.fixture(scope="session")
def tracked_deck(tracked):
    return decks.Deck(tracked)


@pytest.fixture(scope="session")
def comma_deck(tracked):
    return decks.Deck(with_settings(tracked, decimal_separator=","))


@pytest.fixture(scope="session")
def crowded(tmp_path_factory):
    return analyse_wave(decks.crowded(tmp_path_factory.mktemp("crowded")))


@pytest.fixture(scope="session")
def crowded_deck(crowded):
    return decks.Deck(crowded)


@pytest.fixture(params=["shops_deck", "tracked_deck", "comma_deck", "crowded_deck"])
def any_deck(request):
    return request.getfixturevalue(request.param)
