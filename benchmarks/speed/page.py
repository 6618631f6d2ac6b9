"""How long the web page takes to open."""

import shutil
import time
from importlib.util import find_spec
from pathlib import Path
from statistics import median

_PAINTED = """async () => {
    do await new Promise(requestAnimationFrame); while (document.querySelector("template.packed"));
    await new Promise(requestAnimationFrame);
}"""


def opening_seconds(page: Path) -> float | None:
    """Until Chromium has loaded it, unpacked its tables and painted; None without Chromium."""
    chromium = shutil.which("chromium")
    if not (chromium and find_spec("playwright")):
        return None
    from playwright.sync_api import sync_playwright

    tries = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        for _ in range(3):
            with browser.new_page() as tab:
                start = time.perf_counter()
                tab.goto(page.as_uri())
                tab.evaluate(_PAINTED)
                tries.append(time.perf_counter() - start)
    return median(tries)
