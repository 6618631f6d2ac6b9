"""The commands and code of the README and the docs run, and their links lead somewhere."""

import doctest
import re
import shlex
import shutil
from collections import Counter
from pathlib import Path

import pytest

from tests.cli.commands import turas

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```(python|pycon|console)\n(.*?)^ *```", re.M | re.S)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_commands(block):
    """Each `$ turas` line must print the lines under it, and exit 0 unless it says otherwise."""
    for session in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
        command, _, shown = session.partition("\n")
        program, *words = shlex.split(command, comments=True)
        assert program == "turas", f"only turas commands belong in a console block: {command}"
        status = re.search(r"# exits (\d)", command)
        result = turas(*words)
        assert result.exit_code == (int(status[1]) if status else 0), result.output
        pieces = [" ".join(piece.split()) for piece in re.split(r"\n|\.\.\.", shown)]
        wanted = ".*".join(map(re.escape, filter(None, pieces)))
        assert re.search(wanted, " ".join(result.output.split())), result.output


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_pages_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(
        ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("output")
    )
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_commands(block)
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)", page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            slugs = Counter(re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings)
            repeats = {f"{slug}-{n}" for slug, count in slugs.items() for n in range(1, count)}
            assert anchor in {*slugs, *repeats}


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
