"""WebAC as a running Fedora has it now."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from urllib.parse import unquote

from readingroom.access import webac
from readingroom.access.webac import Authorization
from readingroom.fedora.client import Description, Fedora
from readingroom.model.namespaces import ACL, FEDORA, PREMIS3, RDF
from readingroom.reading import dialects
from readingroom.reading.graph import Graph


class LiveAcls:
    """Reads ACLs from Fedora. It remembers the answers, so make one for each decision or crawl."""

    def __init__(self, fedora: Fedora) -> None:
        self._fedora = fedora
        self._remembered_rules = lru_cache(maxsize=20_000)(self._fetch_rules)
        self._may_be_misread: set[str] = set()
        self._fallback: list[Authorization] | None = None
        self.exists = lru_cache(maxsize=2_000)(self._exists)

    def _exists(self, iri: str, came_from_fedora: bool) -> bool:
        """Whether Fedora has the resource. One that was only ever in the triplestore counts as there."""
        if "/fcr:" in unquote(url := self._fedora.url_of(iri)):
            return False  # ACLs, old versions and the like are no works or files.
        status = self._fedora.status(url)
        return status < 400 or (status == 404 and not came_from_fedora)

    def allows(self, iri: str) -> bool:
        """Whether the public may read a resource for which `exists` is true."""
        if not self._fedora.has_account:
            return True  # `exists` asked anonymously, and was allowed to see it.
        url = self._fedora.url_of(iri)
        lineage = self._fedora.root().lineage(url)
        verdict = webac.verdict(lineage, self)
        if verdict is None and self._fallback is not None:
            return self._fallback_allows(self._fallback, url, lineage)
        if verdict is None and not self._fedora.is_version_4():
            # An ACL on the root hides the fallback rules from us, so we ask Fedora anonymously.
            return self._fedora.anonymous_status(url) < 400
        if verdict and not self._may_be_misread.isdisjoint(map(webac.same_resource, lineage)):
            return self._fedora.anonymous_status(url) != 403
        return verdict is not False

    def admits_campus_alone(self, iri: str) -> bool:
        """Whether the ACL that governs a resource lets the agent `campus` read it, but not the public."""
        if not self._fedora.has_account:
            return False
        lineage = self._fedora.root().lineage(self._fedora.url_of(iri))
        return bool(webac.verdict(lineage, self, on_campus=True)) and not webac.verdict(
            lineage, self
        )

    def is_locked_by_load_alone(self, iri: str) -> bool:
        """Whether the resource's own ACL has the rule that `load` closes things by, and no other."""
        rules = self.rules_of(self._fedora.url_of(iri)) if self._fedora.has_account else ()
        return [each.is_loads_lock for each in rules] == [True]

    def owner_of_acl(self, iri: str) -> str | None:
        """The URL of the resource whose ACL governs `iri`. None if Fedora's fallback rules do."""
        found = webac.governing(self._fedora.root().lineage(self._fedora.url_of(iri)), self)
        return found[0] if found else None

    def _fallback_allows(self, rules: list[Authorization], url: str, lineage: list[str]) -> bool:
        root = webac.same_resource(lineage[-1])
        if root not in self._may_be_misread and any(
            rule.public_read and rule.inheritable and root in rule.targets for rule in rules
        ):
            return True  # Fedora's default fallback file has such a rule.
        naming = [rule for rule in rules if webac.fallback_names(rule, lineage, self)]
        if any(rule.public_read for rule in naming):
            # Fedora obeys `<info:fedora/a>` but not the URL of `a`, and shows both as the URL.
            return self._fedora.anonymous_status(url) != 403
        # Fedora merges the file's rules, so one rule's public grant may apply to another's target.
        may_be_public = bool(naming) and any(rule.public_read for rule in rules)
        return may_be_public and self._fedora.anonymous_status(url) < 400

    def rules_of(self, resource: str) -> Sequence[Authorization]:
        return self._remembered_rules(resource.rstrip("/"))

    def types_of(self, resource: str) -> Collection[str]:
        found = self._fedora.describe(resource, children=False)
        types = _types(resource, found)
        if PREMIS3.File in types and found and found.is_binary:
            stated = self._fedora.stated(resource, likely_binary=True)
            # A server is free to ignore the preference, and send what it adds all the same.
            graph = Graph(stated.triples if stated else ())
            is_added = any(webac.is_fedora_7_binary(graph, node) for node in graph)
            if is_added or PREMIS3.File not in _types(resource, stated):
                types.discard(PREMIS3.File)
        return types

    def _fetch_rules(self, url: str) -> list[Authorization]:
        if self._fedora.is_version_4():
            return self._linked_rules(url)
        graph = Graph(self._fedora.acl_of(url))
        # A root that has no ACL shows the fallback file in its place, with no date.
        is_fallback = url == self._fedora.root().base.rstrip("/") and not any(
            graph.objects(node, FEDORA.lastModified) for node in graph
        )
        nodes = list(graph) if is_fallback else webac.authorizations(graph, graph)
        if any(webac.may_be_misread(graph, node) for node in nodes):
            self._may_be_misread.add(webac.same_resource(url))
        rules = [webac.read_rule(graph, node) for node in nodes]
        if is_fallback:
            self._fallback = rules
            return []
        return rules

    def _linked_rules(self, url: str) -> list[Authorization]:
        found = self._fedora.describe(url, children=False)
        graph = Graph(found.triples if found else ())
        rules = []
        for owner in graph:
            for acl in graph.nodes(owner, ACL.accessControl):
                if not dialects.governs(graph, owner):
                    rules += webac.linked_rules(Graph(self._fedora.with_children(acl)), acl)
        return rules


def _types(resource: str, found: Description | None) -> set[str]:
    return {
        str(triple.object)[1:-1]
        for triple in (found.triples if found else ())
        if triple.predicate.value == RDF.type
        and webac.same_resource(str(triple.subject)[1:-1]) == webac.same_resource(resource)
    }
