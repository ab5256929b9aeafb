"""docs/architecture.md is true: it names every part, and imports follow its order."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "codecay"
PAGE = (PACKAGE.parent / "docs/architecture.md").read_text(encoding="utf-8")
SOURCES = {
    path: ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")
    for pattern in ("*.py", "*.pyx", "*.pxd")
    for path in PACKAGE.rglob(pattern)
    if not path.relative_to(PACKAGE).parts[0].startswith("_") and path.name != "__init__.pxd"
}
IMPORT = re.compile(r"(?m)^ *(?:from codecay\.?(\S*) c?import (\([^)]*|.*)|c?import codecay\.(\S+))")


def listed(table):
    """The names in the first column of the page's table with this index."""
    rows = re.findall(r"(?m)(?:^\|.*\n)+", PAGE)[table].splitlines()
    return [name for row in rows for name in re.findall(r"`(\w+)/?`", row.split("|")[1])]


def imports():
    """For each module, those that it imports, also late or only for their types."""
    graph = {module: set() for module in SOURCES.values()}
    for path, module in SOURCES.items():
        for source, names, whole in IMPORT.findall(path.read_text(encoding="utf-8")):
            for name in re.findall(r"\w+", names) or [""]:
                member = f"{source}.{name}".lstrip(".")
                graph[module] |= {member if member in graph else source or whole} & graph.keys() - {module}
    return graph


def test_a_part_imports_only_those_above_it():
    order, graph = listed(0), imports()
    rank = {module: order.index(module.partition(".")[0]) for module in graph}
    assert set(rank.values()) == set(range(len(order)))
    assert "job" in graph["api"] and "api" in graph["export"]
    assert [(user, used) for user in graph for used in graph[user] if rank[used] > rank[user]] == []


def test_no_modules_import_each_other():
    graph = imports()
    assert set(TopologicalSorter(graph).static_order()) == graph.keys()


def test_the_page_names_the_modules_that_exist():
    for table, package in (2, "collisions."), (3, "solvers.conservative."):
        modules = {module.removeprefix(package) for module in SOURCES.values() if module.startswith(package)}
        assert set(listed(table)) == modules
