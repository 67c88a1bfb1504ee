"""How PCDM resources hang together. Either direction of a link is enough."""

import math
import re
from collections.abc import Callable

from readingroom.model.namespaces import DC, DCTERMS, IANA, ORE, PCDM
from readingroom.reading.dialects import POSITIONS, kind_of
from readingroom.reading.dialects.base import MEMBER_FILE_OF, Kind
from readingroom.reading.graph import Graph

TITLES = (DCTERMS.title, DC.title)
DESCRIPTIONS = (DCTERMS.description, DC.description, DCTERMS.abstract)


def is_collection(graph: Graph, node: str) -> bool:
    return kind_of(graph, node) is Kind.COLLECTION


def is_work(graph: Graph, node: str) -> bool:
    """Whether a resource has a work's page. A part with a title has one too."""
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
    """A resource's members, in the order of its ORE proxies or else of their numbers."""
    members = graph.linked(node, PCDM.hasMember, PCDM.memberOf)
    members.sort(key=lambda member: _position(graph, member))
    if order := {each: n for n, each in enumerate(stated_order(graph, node))}:
        members.sort(key=lambda member: order.get(member, len(order)))
    return members


def members_but_files(graph: Graph, node: str) -> list[str]:
    return [each for each in members_of(graph, node) if not graph.objects(each, MEMBER_FILE_OF)]


def stated_order(graph: Graph, node: str) -> list[str]:
    """What a resource's chain of ORE proxies stands for, in its order."""
    heads = sorted(graph.nodes(node, IANA.first))[:1]
    chain = (each for head in heads for each in graph.chain(head, ORE.proxyFor, IANA.next))
    return list(dict.fromkeys(each for each in chain if isinstance(each, str)))


def _position(graph: Graph, member: str) -> float:
    number = graph.text(member, *POSITIONS) or ""
    return int(number) if re.fullmatch(r"-?[0-9]{1,18}", number) else math.inf


def file_sets_of(graph: Graph, work: str) -> list[str]:
    """The members whose files are the work's own, at any depth and in reading order."""
    return [each for each, is_set in members_in_order(graph, work).items() if is_set]


def members_in_order(graph: Graph, work: str) -> dict[str, bool]:
    """The members of a work and of its FileSets in reading order, each with whether it is a FileSet."""
    found: dict[str, bool] = {}
    waiting = members_of(graph, work)[::-1]
    while waiting:
        if (member := waiting.pop()) not in found:
            found[member] = is_file_set(graph, member)
            waiting += members_of(graph, member)[::-1] if found[member] else []
    return found


def stated_places(graph: Graph, work: str, members: dict[str, bool]) -> dict[str, int]:
    """A number for each of `members_in_order`, which rises only where the data gives an order."""
    holders = [work, *filter(members.get, members)] if members else []
    chained = {each for holder in holders for each in stated_order(graph, holder)}
    places: dict[str, int] = {}
    place = 0
    before: tuple[str | None, float] = None, math.inf
    for member in members:
        stated = member if member in chained else None, _position(graph, member)
        place += stated != before
        places[member], before = place, stated
    return places


def titled_parts_of(graph: Graph, work: str) -> list[str]:
    """The parts with a title that are members of the work or of one of its FileSets."""
    members = (m for each in (work, *file_sets_of(graph, work)) for m in members_of(graph, each))
    return [each for each in members if is_work(graph, each) and not stands_alone(graph, each)]


def stands_alone(graph: Graph, node: str) -> bool:
    """Whether it is a collection or typed a Work, and so takes no rules from its parents."""
    return kind_of(graph, node) in (Kind.WORK, Kind.COLLECTION)


def owners_of(graph: Graph, node: str) -> list[str]:
    """All that a resource is a part of, at any depth. It is closed whenever one of them is."""
    if stands_alone(graph, node):
        return []
    owners = _above(graph, [node], lambda each: not stands_alone(graph, each))
    if owners and is_work(graph, node) and not any(is_work(graph, each) for each in owners):
        # It is a work of its own, and what has no class above it may be meant for a collection.
        return [each for each in owners if kind_of(graph, each)]
    return owners


def is_part(graph: Graph, node: str) -> bool:
    return any(is_work(graph, each) for each in owners_of(graph, node))


def claimants_of(graph: Graph, file: str) -> list[str]:
    """Every work, part and FileSet that has this file."""
    holders = holders_of(graph, file)
    return list(dict.fromkeys([*holders, *(o for each in holders for o in owners_of(graph, each))]))


def works_listing(graph: Graph, file: str) -> list[str]:
    """The works, and parts with a title, that have this file among their own."""
    holders = holders_of(graph, file)
    above = _above(graph, holders, lambda each: is_file_set(graph, each))
    return [each for each in dict.fromkeys([*holders, *above]) if is_work(graph, each)]


def _above(graph: Graph, nodes: list[str], climbs_from: Callable[[str], bool]) -> list[str]:
    """The parents of these resources, and theirs, leaving out collections."""
    found, waiting = dict.fromkeys(nodes), list(nodes)
    while waiting:
        node = waiting.pop()
        if (parents := parents_of(graph, node)) and climbs_from(node):
            new = [each for each in parents if each not in found and not is_collection(graph, each)]
            found |= dict.fromkeys(new)
            waiting += new
    return list(found)[len(nodes) :]
