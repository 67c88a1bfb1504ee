"""WebAC as a running Fedora has it now."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from urllib.parse import unquote

from readingroom.access import webac
from readingroom.access.webac import Rule
from readingroom.fedora.client import Fedora
from readingroom.model import dialects
from readingroom.model.graph import Graph
from readingroom.model.vocab import ACL, RDF


class LiveAcls:
    """Remembers Fedora's answers, so make a new one for each decision or crawl."""

    def __init__(self, fedora: Fedora) -> None:
        self._fedora = fedora
        self._remembered_rules = lru_cache(maxsize=20_000)(self._fetch_rules)
        self._with_encoded_targets: set[str] = set()
        self.exists = lru_cache(maxsize=2_000)(self._exists)

    def _exists(self, iri: str, was_stored: bool) -> bool:
        """A work that only ever lived in the triplestore need not be in Fedora."""
        if "/fcr:" in unquote(url := self._fedora.url_of(iri)):
            return False  # ACLs, old versions and the like are no works or files.
        status = self._fedora.status(url)
        return status < 400 or (status == 404 and not was_stored)

    def allows(self, iri: str) -> bool:
        """For a resource that exists. Without an account, to see it is to be allowed."""
        if not self._fedora.has_account:
            return True
        url = self._fedora.url_of(iri)
        lineage = self._fedora.root().lineage(url)
        verdict = webac.verdict(lineage, self)
        if verdict is None and not self._fedora.is_version_4():
            # An ACL on the root masks the fallback that Fedora now applies, so we try it out.
            return self._fedora.anonymous_status(url) < 400
        if verdict and not self._with_encoded_targets.isdisjoint(lineage):
            # Fedora obeys `accessTo <café>` but not `<caf%C3%A9>`, and shows both as the second.
            return self._fedora.anonymous_status(url) != 403
        return verdict is not False

    def rules_of(self, resource: str) -> Sequence[Rule]:
        return self._remembered_rules(resource.rstrip("/"))

    def types_of(self, resource: str) -> Collection[str]:
        found = self._fedora.describe(resource, children=False)
        return [
            str(triple.object)[1:-1]
            for triple in (found.triples if found else ())
            if triple.predicate.value == RDF.type
            and webac.same_resource(str(triple.subject)[1:-1]) == webac.same_resource(resource)
        ]

    def _fetch_rules(self, url: str) -> list[Rule]:
        if self._fedora.is_version_4():
            return self._linked_rules(url)
        graph = Graph(self._fedora.acl_of(url) or ())
        nodes = webac.authorizations(graph, graph)
        if any("%" in target for node in nodes for target in graph.nodes(node, ACL.accessTo)):
            self._with_encoded_targets.add(url)
        return [webac.read_rule(graph, node) for node in nodes]

    def _linked_rules(self, url: str) -> list[Rule]:
        found = self._fedora.describe(url, children=False)
        graph = Graph(found.triples if found else ())
        rules = []
        for owner in graph:
            for acl in graph.nodes(owner, ACL.accessControl):
                if not dialects.governs(graph, owner):
                    rules += webac.linked_rules(Graph(self._fedora.with_children(acl)), acl)
        return rules
