"""How PCDM resources hang together. Either direction of a link is enough."""

from readingroom.model.dialects import kind_of
from readingroom.model.dialects.base import Kind
from readingroom.model.graph import Graph
from readingroom.model.vocab import DC, DCTERMS, IANA, ORE, PCDM

TITLES = (DCTERMS.title, DC.title)
DESCRIPTIONS = (DCTERMS.description, DC.description, DCTERMS.abstract)


def is_collection(graph: Graph, node: str) -> bool:
    return kind_of(graph, node) is Kind.COLLECTION


def is_work(graph: Graph, node: str) -> bool:
    kind = kind_of(graph, node)
    # Plain PCDM has no Work class. A title sets an object apart from pages and containers.
    return kind is Kind.WORK or (kind is Kind.OBJECT and graph.text(node, *TITLES) is not None)


def is_file_set(graph: Graph, member: str) -> bool:
    return not is_work(graph, member) and not is_collection(graph, member)


def files_of(graph: Graph, node: str) -> list[str]:
    return graph.linked(node, PCDM.hasFile, PCDM.fileOf)


def holders_of(graph: Graph, file: str) -> list[str]:
    return graph.linked(file, PCDM.fileOf, PCDM.hasFile)


def parents_of(graph: Graph, node: str) -> list[str]:
    return graph.linked(node, PCDM.memberOf, PCDM.hasMember)


def members_of(graph: Graph, node: str) -> list[str]:
    """In the order of the work's ORE proxies; those without one follow."""
    members = graph.linked(node, PCDM.hasMember, PCDM.memberOf)
    for first in sorted(graph.nodes(node, IANA.first))[:1]:
        order = {each: n for n, each in enumerate(graph.chain(first, ORE.proxyFor, IANA.next))}
        members.sort(key=lambda member: order.get(member, len(order)))
    return members


def claimants_of(graph: Graph, file: str) -> list[str]:
    """Every work and FileSet that has this file."""
    holders = holders_of(graph, file)
    above = [
        parent
        for holder in holders
        if is_file_set(graph, holder)
        for parent in parents_of(graph, holder)
        if not is_collection(graph, parent)
    ]
    return holders + above
