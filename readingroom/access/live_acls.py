"""WebAC as a running Fedora has it now."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from readingroom.access import hyrax, webac
from readingroom.access.webac import Rule
from readingroom.fedora.client import Fedora
from readingroom.model.graph import Graph
from readingroom.model.vocab import ACL, RDF


class LiveAcls:
    """Remembers Fedora's answers, so make a new one for each decision or crawl."""

    def __init__(self, fedora: Fedora) -> None:
        self._fedora = fedora
        self._remembered_rules = lru_cache(maxsize=20_000)(self._fetch_rules)
        self.exists = lru_cache(maxsize=2_000)(self._exists)

    def _exists(self, iri: str, was_stored: bool) -> bool:
        """A work that only ever lived in the triplestore need not be in Fedora."""
        status = self._fedora.status(self._fedora.url_of(iri))
        return status < 400 or (status == 404 and not was_stored)

    def allows(self, iri: str) -> bool:
        """For a resource that exists. Without an account, to see it is to be allowed."""
        if not self._fedora.has_account:
            return True
        url = self._fedora.url_of(iri)
        verdict = webac.verdict(self._fedora.root().lineage(url), self)
        if verdict is None and not self._fedora.is_version_4():
            # An ACL on the root masks the fallback that Fedora now applies, so we try it out.
            return self._fedora.admits_anonymous(url)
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
        return [webac.read_rule(graph, node) for node in webac.authorizations(graph, graph)]

    def _linked_rules(self, url: str) -> list[Rule]:
        found = self._fedora.describe(url, children=False)
        graph = Graph(found.triples if found else ())
        rules = []
        for owner in graph:
            for acl in graph.nodes(owner, ACL.accessControl):
                if not hyrax.governs(graph, owner):
                    rules += webac.linked_rules(Graph(self._fedora.with_children(acl)), acl)
        return rules
