"""Rules of the source's shape that the import checks cannot hold."""

import ast
from collections import defaultdict
from pathlib import Path

from turas_pipeline.statistics import STATISTICS

ROOT = Path(__file__).parents[1]
SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8"))
    for package in ("turas_stats", "turas_pipeline")
    for path in (ROOT / package).rglob("*.py")
}
DECLARATIONS = ("turas_pipeline/statistics/", "turas_stats/estimation/kinds.py")


def test_no_two_types_share_a_name():
    homes = defaultdict(list)
    for path, tree in SOURCES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def names_a_statistic(node):
    if isinstance(node, ast.Constant):
        return node.value in STATISTICS
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return any(map(names_a_statistic, node.elts))
    return isinstance(node, ast.Name) and node.id in map(str.upper, STATISTICS)


def test_code_asks_a_statistic_and_seldom_tests_its_name():
    places = [
        f"{path}:{node.lineno}"
        for path, tree in SOURCES.items()
        if not path.startswith(DECLARATIONS)
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare)
        and any(map(names_a_statistic, [node.left, *node.comparators]))
    ]
    assert len(places) <= 12, places
