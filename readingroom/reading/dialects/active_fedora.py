"""Hyrax on ActiveFedora. It keeps its permissions in ordinary resources, which Fedora ignores."""

import re
from typing import ClassVar

from readingroom.model.namespaces import ACL, DCTERMS, EBUCORE, HYDRA, Namespace
from readingroom.reading.dialects.base import Dialect, Kind, Platform
from readingroom.reading.graph import Graph, Literal, text_of
from readingroom.reading.roles import Role

HYDRA_WORKS = Namespace("http://projecthydra.org/works/models#")
MODEL = Namespace("info:fedora/fedora-system:def/model#")
STATE = Namespace("http://fedora.info/definitions/1/0/access/ObjState#")
_AGENTS = "http://projecthydra.org/ns/auth/"
_PUBLIC = _AGENTS + "group#public"
_NO_GRANT = "Hyrax does not let the public read it"
# In place of hasModel, where PLATFORM says that it is not Hyrax's. No store can say this.
OTHER_MODEL = "other model"
_HYRAX_ONLY = re.compile(r"Hyrax::(FileSet|FileMetadata|AccessControl|Permission|Embargo|Lease)")


def models(graph: Graph, node: str) -> list[str]:
    """The Ruby class that Hyrax saved it from."""
    return [each.text for each in graph.objects(node, MODEL.hasModel) if isinstance(each, Literal)]


def has_model_alone(graph: Graph, node: str) -> bool:
    """Whether hasModel is all that makes it look like Hyrax's. Other software writes that too."""
    named = models(graph, node)
    if not named or any(map(_HYRAX_ONLY.fullmatch, named)):
        return False
    if graph.objects(node, ACL.accessControl) or graph.objects(node, ACL.accessTo):
        return False
    controls = graph.subjects(ACL.accessTo, node)
    return not any(models(graph, each) or _names_hyrax_agent(graph, each) for each in controls)


def without_grant(graph: Graph, node: str, platform: Platform) -> str:
    """The refusal for a resource that has no public grant. It says so if Hyrax is only a guess."""
    if platform.name == "hyrax" or not has_model_alone(graph, node):
        return _NO_GRANT
    return (
        "there is no Hyrax permission. That it is Hyrax's is a guess, from its hasModel "
        f'“{models(graph, node)[0]}” alone. If Hyrax did not write this data, set PLATFORM = "pcdm"'
    )


def set_lone_models_aside(graph: Graph, platform: Platform) -> None:
    """Where PLATFORM rules Hyrax out, keeps hasModel alone from making anything Hyrax's."""
    if platform.name in ("pcdm", "islandora"):
        for node in [each for each in graph.having(MODEL.hasModel) if has_model_alone(graph, each)]:
            for model in list(graph.objects(node, MODEL.hasModel)):
                graph.remove(node, MODEL.hasModel, model)
                graph.add(node, OTHER_MODEL, model)


def _names_hyrax_agent(graph: Graph, node: str) -> bool:
    return any(agent.startswith(_AGENTS) for agent in graph.texts(node, ACL.agent))


def report_lost_terms(graph: Graph, node: str, terms: list[str]) -> None:
    if any(each not in graph for each in terms):
        graph.problems["What links to a Hyrax embargo or lease that is missing is hidden."] = node


class ActiveFedora(Dialect):
    name, rule = "Hyrax on ActiveFedora", "hyrax"
    classes: ClassVar = {
        HYDRA_WORKS.Collection: Kind.COLLECTION,
        HYDRA_WORKS.FileSet: Kind.FILE_SET,
        HYDRA_WORKS.Work: Kind.WORK,
    }
    rule_links = (HYDRA.hasEmbargo, HYDRA.hasLease)
    rule_backlinks = (ACL.accessTo,)
    restrictions = (
        *rule_links,
        HYDRA.embargoReleaseDate,
        HYDRA.leaseExpirationDate,
        STATE.objState,
    )
    signs = (MODEL.hasModel, ACL.accessControl)
    rule_facts = (ACL.agent, ACL.mode)
    save_times = (DCTERMS.modified,)
    file_names = (MODEL.downloadFilename,)
    housekeeping = (DCTERMS.isPartOf, EBUCORE.hasRelatedImage, EBUCORE.hasRelatedMediaFragment)

    def may_apply(self, graph: Graph) -> bool:
        return not graph.predicates.isdisjoint(self.restrictions + self.signs + self.rule_backlinks)

    def translate(self, graph: Graph, platform: Platform) -> None:
        set_lone_models_aside(graph, platform)
        for node in graph.having(MODEL.hasModel):
            # This link leads to the admin set, which is no journal.
            for admin_set in graph.nodes(node, DCTERMS.isPartOf):
                graph.remove(node, DCTERMS.isPartOf, admin_set)

    def further_reading(self, graph: Graph, node: str, role: Role, platform: Platform) -> tuple[()]:
        report_lost_terms(graph, node, graph.texts(node, *self.rule_links))
        return ()

    def wrote(self, graph: Graph, node: str) -> bool:
        return self.governs(graph, node)

    def governs(self, graph: Graph, node: str) -> bool:
        if any(self.is_permission(graph, each) for each in graph.subjects(ACL.accessTo, node)):
            return True
        signs = models(graph, node), graph.objects(node, ACL.accessControl)
        # Any one of these three could be another platform's.
        return any(signs) and (all(signs) or graph.has_type(node, *self.classes))

    def is_permission(self, graph: Graph, node: str) -> bool:
        return _names_hyrax_agent(graph, node)

    def refusal(self, graph: Graph, node: str, platform: Platform) -> str | None:
        if self.governs(graph, node) and not _is_granted(graph, node):
            return without_grant(graph, node, platform)
        if any(state != STATE.active for state in graph.objects(node, STATE.objState)):
            return "a Hyrax workflow holds it back"
        if any(each not in graph for each in graph.texts(node, *self.rule_links)):
            return "its Hyrax embargo or lease cannot be found"
        return None

    # Dates never change Hyrax's grants by themselves, so an ended lease can still look public.

    def hidden_until(self, graph: Graph, node: str) -> list[str]:
        return self._dates(graph, node, HYDRA.embargoReleaseDate)

    def shown_until(self, graph: Graph, node: str) -> list[str]:
        return self._dates(graph, node, HYDRA.leaseExpirationDate)

    def _dates(self, graph: Graph, node: str, predicate: str) -> list[str]:
        holders = [node, *graph.texts(node, *self.rule_links)]
        return [text_of(date) for each in holders for date in graph.objects(each, predicate)]


def _is_granted(graph: Graph, node: str) -> bool:
    permissions = graph.subjects(ACL.accessTo, node)
    # Hyrax reads the linked container alone, so a grant that lingers elsewhere counts for nothing.
    containers = tuple(each + "/" for each in graph.nodes(node, ACL.accessControl))
    current = [each for each in permissions if each.startswith(containers)] or permissions
    return any(
        _PUBLIC in graph.nodes(each, ACL.agent)
        and not {ACL.Read, ACL.Write}.isdisjoint(graph.nodes(each, ACL.mode))
        for each in current
    )
