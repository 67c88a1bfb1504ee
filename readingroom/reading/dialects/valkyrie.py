"""Hyrax on Valkyrie. It writes no PCDM class, and its permissions are ordinary resources too."""

import re
from collections.abc import Iterator

from readingroom.model.namespaces import ACL, BIBO, DC, DCTERMS, IANA, ORE, PCDM, RDF, Namespace
from readingroom.reading.dialects.active_fedora import (
    MODEL,
    OTHER_MODEL,
    ActiveFedora,
    models,
    report_lost_terms,
    without_grant,
)
from readingroom.reading.dialects.base import BYTES, Dialect, Kind, Platform
from readingroom.reading.graph import Graph, text_of
from readingroom.reading.lists import VALUE_ORDER
from readingroom.reading.paths import Step
from readingroom.reading.roles import Role

SAMVERA = Namespace("http://vocabulary.samvera.org/ns#")
# Valkyrie's namespace for attributes that a site has given no predicate.
ATTRIBUTE = Namespace("http://example.com/predicate/")
_FILE = "Hyrax::FileMetadata"
_LIST_SOURCE = "ActiveFedora::Aggregation::ListSource"
# A work's model is whatever the site has named its Ruby class.
_KINDS = (
    (re.compile(r"(Hyrax::)?FileSet(Resource)?"), Kind.FILE_SET),
    (re.compile(r"(Hyrax::)?(Pcdm)?Collection(Resource)?"), Kind.COLLECTION),
    (
        re.compile(
            r"(Hydra|ActiveFedora)::.*|.*Admin(istrative)?Set(Resource)?"
            r"|Hyrax::(AccessControl|Permission|Embargo|Lease|FileMetadata)"
        ),
        None,
    ),
)
_EMBARGO_DATE, _LEASE_DATE = ATTRIBUTE.embargo_release_date, ATTRIBUTE.lease_expiration_date
_TERMS = (ATTRIBUTE.embargo_id, ATTRIBUTE.lease_id)
_DETAILS = (*_TERMS, ATTRIBUTE.collection_type_gid, ATTRIBUTE.member_of_collection_ids)
# Keeps a work tied to the chain of an ordered attribute, once its values have been taken out.
_ORDERED = "ordered values"
_PROXIES = Step((ORE.proxyFor,), inbound=True)
_ACTIVE_FEDORA = ActiveFedora()


class Valkyrie(Dialect):
    name, rule = "Hyrax on Valkyrie", "hyrax"
    kind_predicates = (MODEL.hasModel, ATTRIBUTE.collection_type_gid)
    rule_links = (*_TERMS, SAMVERA.permissions)
    rule_backlinks = (ACL.accessTo,)
    backlinks = (ORE.proxyFor,)
    save_times = (ATTRIBUTE.updated_at,)
    own_restrictions = (*_TERMS, _EMBARGO_DATE, _LEASE_DATE)
    signs = (MODEL.hasModel,)
    rule_facts = (SAMVERA.permissions, ACL.agent, ACL.mode, _EMBARGO_DATE, _LEASE_DATE)
    housekeeping = (
        *ActiveFedora.housekeeping,
        *_DETAILS,
        *(ATTRIBUTE.created_at, ATTRIBUTE.internal_resource, ATTRIBUTE.new_record),
    )

    def may_apply(self, graph: Graph) -> bool:
        return MODEL.hasModel in graph.predicates

    def details(self, graph: Graph, node: str, platform: Platform) -> tuple[str, ...]:
        return _DETAILS if self._may_have_terms(graph, node) else ()

    def kind_named(self, predicate: str, value: str) -> Kind | None:
        if predicate == ATTRIBUTE.collection_type_gid:
            return Kind.COLLECTION
        return next((kind for name, kind in _KINDS if name.fullmatch(value)), Kind.WORK)

    def kinds(self, graph: Graph, node: str) -> list[Kind]:
        if not self.wrote(graph, node) or not graph.objects(node, DCTERMS.title):
            return []
        named = (self.kind_named(p, v) for p in self.kind_predicates for v in graph.texts(node, p))
        return list(filter(None, named))

    def wrote(self, graph: Graph, node: str) -> bool:
        return bool(models(graph, node)) and not _ACTIVE_FEDORA.governs(graph, node)

    def translate(self, graph: Graph, platform: Platform) -> None:
        for node in [each for each in graph.having(MODEL.hasModel) if self.wrote(graph, each)]:
            if _LIST_SOURCE in models(graph, node):
                continue  # It orders an ActiveFedora work's members, and is not their parent.
            for collection in graph.nodes(node, ATTRIBUTE.member_of_collection_ids):
                graph.add(node, PCDM.memberOf, collection)
            # Only the cells that the chain still reaches count.
            for first in graph.nodes(node, IANA.first):
                for member in graph.chain(first, ORE.proxyFor, IANA.next):
                    graph.add(node, PCDM.hasMember, member)
            _flatten_ordered_values(graph, node)
            if _FILE in models(graph, node):
                _translate_file(graph, node, platform)

    def further_reading(
        self, graph: Graph, node: str, role: Role, platform: Platform
    ) -> Iterator[tuple[str, Role | Step]]:
        if not self.wrote(graph, node):
            return
        report_lost_terms(graph, node, self._terms(graph, node))
        if role is Role.WORK:
            linked = (each for link in graph.about(node) for each in graph.nodes(node, link))
            yield from ((each, Role.LIST) for each in linked if each.startswith(node + "#"))
        if Kind.COLLECTION not in self.kinds(graph, node) and role not in (
            Role.FILE,
            Role.DOWNLOAD,
        ):
            # Nothing but a cell in a work's chain says that this is its member.
            yield node, _PROXIES
            for cell in graph.subjects(ORE.proxyFor, node):
                yield cell.partition("#")[0], Role.LIST

    def governs(self, graph: Graph, node: str) -> bool:
        controls = graph.subjects(ACL.accessTo, node)
        is_named = any(models(graph, each) for each in (node, *controls))
        return is_named and not _ACTIVE_FEDORA.governs(graph, node)

    def refusal(self, graph: Graph, node: str, platform: Platform) -> str | None:
        if any(each not in graph for each in self._terms(graph, node)):
            return "its Hyrax embargo or lease cannot be found"
        if not self.governs(graph, node):
            return None
        controls = [each for each in graph.subjects(ACL.accessTo, node) if models(graph, each)]
        is_nested = "#" in node and not graph.objects(node, RDF.type)
        if not controls and (
            models(graph, node) == [_FILE] or (is_nested and not self.kinds(graph, node))
        ):
            return None  # It follows its FileSet, or the resource that it is a hash part of.
        if controls and all(_grants(graph, each) for each in controls):
            return None
        return without_grant(graph, node, platform)

    def hidden_until(self, graph: Graph, node: str) -> list[str]:
        return self._dates(graph, node, _EMBARGO_DATE)

    def shown_until(self, graph: Graph, node: str) -> list[str]:
        return self._dates(graph, node, _LEASE_DATE)

    def _terms(self, graph: Graph, node: str) -> list[str]:
        return graph.texts(node, *_TERMS) if self._may_have_terms(graph, node) else []

    def _may_have_terms(self, graph: Graph, node: str) -> bool:
        """An embargo or a lease counts even where PLATFORM says that the data is not Hyrax's."""
        return self.wrote(graph, node) or bool(graph.objects(node, OTHER_MODEL))

    def _dates(self, graph: Graph, node: str, predicate: str) -> list[str]:
        holders = self._terms(graph, node)
        return [text_of(date) for each in holders for date in graph.objects(each, predicate)]


def _grants(graph: Graph, control: str) -> bool:
    """Whether an AccessControl lets the public read. Permissions that it has unlinked are ignored."""
    return any(
        graph.texts(each, ACL.agent) == ["group/public"] and graph.texts(each, ACL.mode) == ["read"]
        for each in graph.nodes(control, SAMVERA.permissions)
    )


def _flatten_ordered_values(graph: Graph, node: str) -> None:
    """Restates each ordered attribute, which links to a chain, as its values and their order."""
    for predicate in list(graph.about(node)):
        for head in graph.nodes(node, predicate):
            if not head.startswith(node + "#") or not (first := graph.nodes(head, IANA.first)):
                continue
            graph.remove(node, predicate, head)
            graph.add(node, _ORDERED, head)
            cells = graph.cells(min(first), IANA.next)
            for cell, following in zip(cells, [*cells[1:], RDF.nil], strict=True):
                graph.add(cell, RDF.rest, following)
                for value in graph.objects(cell, ORE.proxyFor):
                    graph.add(node, predicate, value)
                    graph.add(cell, RDF.first, value)
            graph.add(node, VALUE_ORDER, cells[0])
            if predicate in (DC.creator, DCTERMS.creator):
                graph.add(node, BIBO.authorList, cells[0])


def _translate_file(graph: Graph, file: str, platform: Platform) -> None:
    for use in graph.texts(file, SAMVERA.pcdmUse):
        graph.add(file, RDF.type, use)
    for identifier in graph.texts(file, SAMVERA.fileIdentifier)[:1]:
        if binary := _in_repository(identifier, platform):
            graph.add(file, BYTES, binary)
        elif identifier.startswith("fedora://"):
            graph.leave_out(
                file, "A Hyrax file whose bytes are not a binary below FEDORA_URL is not shown."
            )
        else:
            graph.leave_out(file, "A Hyrax file whose bytes are not kept in Fedora is not shown.")


def _in_repository(identifier: str, platform: Platform) -> str | None:
    """Our IRI for a stored file, by its path alone, since Hyrax may use another host name."""
    if not identifier.startswith("fedora://") or "/fcr:" in identifier:
        return None
    root = _below_rest((platform.fedora_url or platform.ids.base).rstrip("/") + "/")
    path = _below_rest(identifier)
    iri = platform.ids.base + path.removeprefix(root)
    return iri if path.startswith(root) and platform.ids.to_id(iri) else None


def _below_rest(url: str) -> str:
    path = "/" + url.split("/", 3)[-1] if url.count("/") > 2 else "/"
    return path.partition("/rest/")[2] if "/rest/" in path else path[1:]
