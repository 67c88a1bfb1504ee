"""WebAC from rules that are among the triples, for when there is no Fedora to ask."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from readingroom.access import webac
from readingroom.access.webac import Authorization, same_resource
from readingroom.common.batches import batches
from readingroom.model.ids import Ids, is_writable
from readingroom.model.namespaces import ACL, ACL_SUFFIX, FEDORA, LDP, PREMIS3, RDF
from readingroom.reading import dialects
from readingroom.reading.graph import Graph
from readingroom.stores.queries import Select, query
from readingroom.stores.store import Store


@dataclass
class _RuleSet:
    rules: dict[str, list[Authorization]]
    described: Sequence[Graph]
    store: Store

    def rules_of(self, resource: str) -> Sequence[Authorization]:
        return self.rules.get(same_resource(resource), ())

    def types_of(self, resource: str) -> Collection[str]:
        types = {each for graph in self.described for each in graph.nodes(resource, RDF.type)}
        if PREMIS3.File in types and self._is_fedora_7_binary(resource):
            types.discard(PREMIS3.File)
        return types

    def _is_fedora_7_binary(self, resource: str) -> bool:
        """Whether Fedora 7 may have added `premis3:File`. The graphs may lack the triples that tell."""
        if not is_writable(resource):
            return True
        graph = Graph().read(self.store.select_rows("statements", resource=[resource]))
        return webac.is_fedora_7_binary(graph, resource)


class StoredAcls:
    def __init__(self, store: Store) -> None:
        graph = Graph().read(store.rows(Select.parse(query("acls"))))
        self._store, self._ids = store, store.ids
        self._attached: dict[str, list[Authorization]] = defaultdict(list)
        self._standalone: dict[str, list[Authorization]] = defaultdict(list)
        owners = []
        for node in graph:
            owner, in_acl, _ = node.partition(ACL_SUFFIX)
            if in_acl and graph.has_type(node, ACL.Authorization):
                rule = webac.read_rule(graph, node)
                self._attached[same_resource(owner)].append(rule)
                owners += [owner] if rule.classes else []
            elif not (in_acl or _is_linked(graph, node) or dialects.is_permission(graph, node)):
                self._add_standalone(graph, node)
            for acl in graph.nodes(node, ACL.accessControl):
                if not dialects.governs(graph, node):
                    self._attached[same_resource(node)] += webac.linked_rules(graph, acl)
                    owners.append(node)
        self._owner_types = Graph().read(
            (owner, RDF.type, kind)
            for batch in batches(filter(is_writable, owners), 500)
            for owner, kind in store.select("types", resource=batch)
        )

    def _add_standalone(self, graph: Graph, node: str) -> None:
        """Notes a hand-written rule that is in no ACL, under each resource that it names."""
        targets = graph.nodes(node, ACL.accessTo) + graph.nodes(node, ACL.default)
        named = frozenset(map(same_resource, targets))
        for target in named:
            self._standalone[target].append(replace(webac.read_rule(graph, node), targets=named))

    def closed_by(self, iri: str, graph: Graph, on_campus: bool = False) -> str | None:
        """The resource whose ACL closes `iri`, if any. A standalone rule can close, but never open."""
        lineage = self._ids.lineage(iri) + _above(self._ids)
        for rules in (self._attached, self._standalone):
            acls = _RuleSet(rules, (graph, self._owner_types), self._store)
            if webac.verdict(lineage, acls, on_campus) is False and (
                found := webac.governing(lineage, acls)
            ):
                return found[0]
        return None


def _is_linked(graph: Graph, rule: str) -> bool:
    parents = [*graph.subjects(LDP.contains, rule), *graph.nodes(rule, FEDORA.hasParent)]
    return any(graph.subjects(ACL.accessControl, parent) for parent in parents)


def _above(ids: Ids) -> list[str]:
    """The paths above BASE_IRI. It may be a container below the root, and their ACLs still count."""
    origin = Ids.under("/".join(ids.base.split("/")[:3]))
    return origin.lineage(ids.base)[1:]
