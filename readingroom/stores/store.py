"""What the two stores have in common."""

from collections.abc import Iterable
from typing import Protocol

import pyoxigraph as ox

from readingroom.errors import Unavailable
from readingroom.model.ids import Ids
from readingroom.stores.queries import Bindings

STORE = "The triplestore"


class CutShort(Unavailable):
    """The store left rows out of a reply."""

    def __init__(self, rows: int) -> None:
        cure = "Raise its limit on results (ResultSetMaxRows, in Virtuoso)"
        super().__init__(STORE, f"it cut a reply short at {rows:,} rows. {cure}")
        self.rows = rows


class Store(Protocol):
    """Runs the named queries. A failure is Unavailable, never an empty result."""

    @property
    def ids(self) -> Ids: ...

    @property
    def version(self) -> str | None:
        """Changes whenever the data does. None if the store cannot tell."""

    def construct(self, name: str, **bindings: Bindings) -> Iterable[ox.Triple | ox.Quad]: ...

    def select(self, name: str, **bindings: Bindings) -> list[tuple[str, ...]]:
        """Rows of plain values, with "" for an unbound one."""


def rows(solutions: object) -> list[tuple[str, ...]]:
    if not isinstance(solutions, ox.QuerySolutions):
        raise SyntaxError("the reply is not a table")
    return [tuple(getattr(cell, "value", "") for cell in row) for row in solutions]
