import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_collection_modifyitems(items):
    """The live tests mostly wait, so they start first and the rest run beside them."""
    items.sort(key=lambda item: not item.get_closest_marker("live"))


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party studies and reference values beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the third-party studies are not beside this checkout")
    return SHARED


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("chromium is not on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )


@pytest.fixture(autouse=True)
def no_dagster_home(monkeypatch):
    """A developer's own Dagster history stays out of the tests."""
    monkeypatch.delenv("DAGSTER_HOME", raising=False)
