"""What each platform calls a work, a file, a member and a restriction.

All dialects apply at once, since one repository may hold several. The queries and the policy both
take their predicates from here, so that neither can forget one.
"""

from collections.abc import Callable, Iterable

from readingroom.model.dialects.active_fedora import ActiveFedora
from readingroom.model.dialects.base import Dialect, Kind
from readingroom.model.dialects.pcdm import Pcdm
from readingroom.model.graph import Graph

DIALECTS: tuple[Dialect, ...] = (Pcdm(), ActiveFedora())


def _all(predicates: Callable[[Dialect], Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for dialect in DIALECTS for each in predicates(dialect)))


RESTRICTIONS = _all(lambda each: each.restrictions)
FACTS = _all(lambda each: each.facts)
RULE_LINKS = _all(lambda each: each.rule_links)
RULE_BACKLINKS = _all(lambda each: each.rule_backlinks)
FILE_NAMES = _all(lambda each: each.file_names)


def classes_of(*kinds: Kind) -> tuple[str, ...]:
    return _all(lambda each: (name for name, kind in each.classes.items() if kind in kinds))


def kind_of(graph: Graph, node: str) -> Kind | None:
    kinds = [kind for dialect in DIALECTS for kind in dialect.kinds(graph, node)]
    return min(kinds, key=lambda kind: kind.value, default=None)


def translate(graph: Graph) -> Graph:
    for dialect in DIALECTS:
        dialect.translate(graph)
    return graph


def governs(graph: Graph, node: str) -> bool:
    return any(dialect.governs(graph, node) for dialect in DIALECTS)


def is_permission(graph: Graph, node: str) -> bool:
    return any(dialect.is_permission(graph, node) for dialect in DIALECTS)
