"""The usage totals of an author or a collection."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from readingroom.search.indexed_ids import IndexedIds
from readingroom.web.site import site

if TYPE_CHECKING:
    from readingroom.usage.counts import Totals


def usage_totals(list_ids: Callable[[IndexedIds], Sequence[str]]) -> "Totals | None":
    """The sums for the works that `list_ids` gives. None if it gives none, or nothing is counted."""
    if not site.usage:
        return None
    with site.finder.indexed_ids() as index:
        ids = list_ids(index)
    return site.usage.totals(ids) if ids else None
