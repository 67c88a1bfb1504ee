"""Hyrax (ActiveFedora) keeps its permissions in ordinary resources, which Fedora ignores."""

from readingroom.access.clock import Clock
from readingroom.model.dates import end_of, start_of
from readingroom.model.graph import Graph, Literal, text_of
from readingroom.model.vocab import ACL, FEDORA_MODEL, HYDRA, HYDRA_WORKS, OBJ_STATE

_AGENTS = "http://projecthydra.org/ns/auth/"
_PUBLIC = _AGENTS + "group#public"
_CLASSES = (HYDRA_WORKS.Work, HYDRA_WORKS.FileSet, HYDRA_WORKS.Collection)


def is_permission(graph: Graph, node: str) -> bool:
    return any(agent.startswith(_AGENTS) for agent in graph.texts(node, ACL.agent))


def governs(graph: Graph, node: str) -> bool:
    about = graph.about(node)
    return (
        any(isinstance(model, Literal) for model in about.get(FEDORA_MODEL.hasModel, ()))
        or any(is_permission(graph, each) for each in graph.subjects(ACL.accessTo, node))
        or (ACL.accessControl in about and graph.has_type(node, *_CLASSES))
    )


def allows(graph: Graph, node: str, clock: Clock) -> bool:
    if governs(graph, node) and not _granted(graph, node):
        return False
    if any(state != OBJ_STATE.active for state in graph.objects(node, OBJ_STATE.objState)):
        return False
    # Dates never change Hyrax's grants by themselves, so an ended lease can still look public.
    for holder in terms_of(graph, node):
        if holder != node and holder not in graph:
            return False
        for date in graph.objects(holder, HYDRA.embargoReleaseDate):
            if (end := end_of(text_of(date))) is None or not clock.has_passed(end):
                return False
        for date in graph.objects(holder, HYDRA.leaseExpirationDate):
            if (end := start_of(text_of(date))) is None or clock.has_passed(end):
                return False
    return True


def terms_of(graph: Graph, node: str) -> list[str]:
    """Where the dates of its embargo and lease may stand."""
    return [node, *graph.texts(node, HYDRA.hasEmbargo, HYDRA.hasLease)]


def _granted(graph: Graph, node: str) -> bool:
    permissions = graph.subjects(ACL.accessTo, node)
    # Hyrax reads the linked container alone, so a grant that lingers elsewhere counts for nothing.
    containers = tuple(each + "/" for each in graph.nodes(node, ACL.accessControl))
    current = [each for each in permissions if each.startswith(containers)] or permissions
    return any(
        _PUBLIC in graph.nodes(each, ACL.agent)
        and not {ACL.Read, ACL.Write}.isdisjoint(graph.nodes(each, ACL.mode))
        for each in current
    )
