"""What each platform calls a work, a file, a member and a restriction.

All dialects apply at once, since one repository may hold several. The queries and the policy both
take their predicates from here, so that neither can forget one.
"""

from collections.abc import Callable, Iterable

from readingroom.model.namespaces import PCDM, RDF
from readingroom.reading.dialects.active_fedora import ActiveFedora, set_lone_models_aside
from readingroom.reading.dialects.base import MEMBER_FILE_OF, Dialect, Kind, Platform
from readingroom.reading.dialects.islandora import Islandora, why_unpublished
from readingroom.reading.dialects.pcdm import Pcdm
from readingroom.reading.dialects.valkyrie import Valkyrie
from readingroom.reading.graph import Graph

DIALECTS: tuple[Dialect, ...] = (Pcdm(), ActiveFedora(), Valkyrie(), Islandora())


def _all(predicates: Callable[[Dialect], Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for dialect in DIALECTS for each in predicates(dialect)))


GENERAL_RESTRICTIONS = _all(lambda each: each.restrictions)
RESTRICTIONS = GENERAL_RESTRICTIONS + _all(lambda each: each.own_restrictions)
SIGNS = _all(lambda each: each.signs)
RULE_FACTS = _all(lambda each: each.rule_facts)
RULE_LINKS = _all(lambda each: each.rule_links)
RULE_BACKLINKS = _all(lambda each: each.rule_backlinks)
BACKLINKS = _all(lambda each: each.backlinks)
ALIASES = _all(lambda each: each.aliases)
SAVE_TIMES = _all(lambda each: each.save_times)
POSITIONS = _all(lambda each: each.positions)
KIND_PREDICATES = _all(lambda each: each.kind_predicates)
FILE_NAMES = _all(lambda each: each.file_names)


def classes_of(*kinds: Kind) -> tuple[str, ...]:
    return _all(lambda each: (name for name, kind in each.classes.items() if kind in kinds))


def kind_named(predicate: str, value: str) -> Kind | None:
    """What a resource with this triple may be. `kind_of` has the last word."""
    naming = (each for each in DIALECTS if predicate in each.kind_predicates)
    return next(filter(None, (each.kind_named(predicate, value) for each in naming)), None)


def kind_of(graph: Graph, node: str) -> Kind | None:
    if node not in graph.kinds:
        kinds = [kind for dialect in DIALECTS for kind in dialect.kinds(graph, node)]
        graph.kinds[node] = min(kinds, key=lambda kind: kind.value, default=None)
    kind: Kind | None = graph.kinds[node]
    return kind


def applying_to(graph: Graph) -> list[Dialect]:
    """The others have nothing to say of this graph, and need not be asked about each resource."""
    return [dialect for dialect in DIALECTS if dialect.may_apply(graph)]


def translate(graph: Graph, platform: Platform) -> Graph:
    _link_members_as_files(graph)
    for dialect in DIALECTS:
        dialect.translate(graph, platform)
    return graph


def _link_members_as_files(graph: Graph) -> None:
    """Makes each member that is typed pcdm:File, and has no files itself, a file of its parents.

    It stays a member too, so that whatever closed it and its own members still does.
    """
    for file in list(graph.subjects(RDF.type, PCDM.File)):
        parents = [*graph.nodes(file, PCDM.memberOf), *graph.subjects(PCDM.hasMember, file)]
        if not parents or kind_of(graph, file) not in (None, Kind.OBJECT):
            continue
        if graph.objects(file, PCDM.hasFile) or graph.subjects(PCDM.fileOf, file):
            continue
        for parent in parents:
            if kind_of(graph, parent) is not Kind.COLLECTION:
                graph.add(file, MEMBER_FILE_OF, parent)
    # Only now, so that the links added here do not bear on the choice above.
    for file in graph.having(MEMBER_FILE_OF):
        for parent in graph.nodes(file, MEMBER_FILE_OF):
            graph.add(file, PCDM.fileOf, parent)
            if parent in graph:
                graph.add(parent, PCDM.hasFile, file)


def platform_of(graph: Graph, node: str) -> str:
    return next((each.name for each in DIALECTS if each.wrote(graph, node)), Pcdm.name)


def governs(graph: Graph, node: str) -> bool:
    return any(dialect.governs(graph, node) for dialect in DIALECTS)


def declared_refusal(graph: Graph, node: str, platform: Platform) -> str | None:
    """Why the platform that PLATFORM names hides a resource that does not look like its own."""
    if platform.name not in ("hyrax", "islandora") or not (kind := kind_of(graph, node)):
        return None
    if platform.name == "hyrax":
        return None if governs(graph, node) else "it has no Hyrax permission"
    mark = platform.islandora_published
    return None if kind is Kind.FILE_SET else why_unpublished(graph, node, mark)


def may_hide(graph: Graph, node: str, platform: Platform) -> bool:
    set_lone_models_aside(graph := graph.copy(), platform)
    by_shape = any(dialect.may_hide(graph, node, platform) for dialect in DIALECTS)
    return by_shape or bool(declared_refusal(graph, node, platform))


def is_permission(graph: Graph, node: str) -> bool:
    return any(dialect.is_permission(graph, node) for dialect in DIALECTS)
