"""Only the search package knows how the index is asked."""

import ast

from readingroom import DATA_ROOT

SEARCH = DATA_ROOT / "readingroom" / "search"
# The second holds the query builders, which take the names of columns.
INSIDE_ONLY = ("tantivy", "readingroom.search.snapshot")


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)


def test_tantivy_and_its_query_builders_are_imported_nowhere_else():
    users = {
        path
        for top in ("readingroom", "blueprints")
        for path in (DATA_ROOT / top).rglob("*.py")
        if any(name.startswith(INSIDE_ONLY) for name in imported_by(path))
    }
    assert SEARCH / "finder.py" in users
    assert [path for path in users if not path.is_relative_to(SEARCH)] == []
