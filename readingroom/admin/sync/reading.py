"""Reading one resource from Fedora, into what the store should hold of it."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.access.evidence import CAMPUS, CLOSED, PUBLIC
from readingroom.access.live_acls import LiveAcls
from readingroom.access.restrictions import may_hide
from readingroom.access.webac import same_resource
from readingroom.admin.sync.closed_claims import WholeInFedora, is_within, restricting
from readingroom.admin.sync.mirror import Mirror, Resource
from readingroom.admin.sync.stable_triples import stable_triples
from readingroom.admin.sync.triples import Triple, as_graph, portable
from readingroom.errors import Unavailable
from readingroom.fedora.client import Fedora, WrongHostName
from readingroom.model.namespaces import DERIVED, LDP, PCDM
from readingroom.reading import structure
from readingroom.reading.graph import Graph


class Target(NamedTuple):
    iri: str
    deep: bool  # whether all below it is read too
    likely_binary: bool = False  # if so, its description is asked for first, to save a request
    alone: bool = False  # never read its children, even if an edit to it can change them


class ReadResult(NamedTuple):
    target: Target
    resource: Resource | None = None  # None if it is gone, or could not be read
    children: tuple[Target, ...] = ()
    fault: str | None = None


class ResourceReader:
    """Reads resources from Fedora. It caches access, so make a new one when that may change."""

    def __init__(self, fedora: Fedora, mirror: Mirror) -> None:
        self._fedora, self._rules, self._platform = fedora, mirror.rules, mirror.catalog.platform()
        self._acls = LiveAcls(fedora)
        self._whole = lru_cache(maxsize=100)(self._fetch_whole)

    def read(self, target: Target) -> ReadResult:
        for _ in range(2):
            try:
                return self._fetch(target)
            except Unavailable as error:
                fault = error.detail
        return ReadResult(target, fault=fault)

    def access_of(self, iri: str) -> str:
        """Whom Fedora's ACLs admit to the resource, as sync records it."""
        if self._acls.allows(iri):
            return PUBLIC
        return CAMPUS if self._acls.admits_campus_alone(iri) else CLOSED

    def _fetch(self, target: Target) -> ReadResult:
        described = self._describe(target)
        if described is None:
            return ReadResult(target)
        iri, stated = described
        may_widen = not (target.deep or target.alone)
        if may_widen and self._affects_children(target.iri, (p for _, p, _ in stated)):
            return self._fetch(Target(target.iri, deep=True))
        children = (o for s, p, o in stated if (s, p) == (iri, LDP.contains) and isinstance(o, str))
        kept = {s for s in stated if s[1] != LDP.contains and not s[1].startswith(DERIVED.iri)}
        files = {o for _, p, o in stated if p == PCDM.hasFile}
        below = sorted(filter(self._fedora.ids.owns, children))
        targets = tuple(Target(each, True, each in files) for each in below)
        return ReadResult(target, self._resource(iri, kept), targets)

    def _describe(self, target: Target) -> tuple[str, set[Triple]] | None:
        """The resource's IRI in the store, in Fedora's spelling, and its triples. None if absent."""
        url = self._fedora.url_of(target.iri)
        found = self._fedora.describe(url, target.deep, target.likely_binary)
        if found is None:
            return None
        named = {t.subject.value for t in found.triples if isinstance(t.subject, ox.NamedNode)}
        own = min((n for n in named if same_resource(n) == same_resource(url)), default=None)
        if own is None:
            raise WrongHostName(url, found.triples)
        iri = self._in_store(own)
        return iri, set(map(portable, stable_triples(found.triples, iri, self._in_store)))

    def _resource(self, iri: str, triples: set[Triple]) -> Resource:
        own = {each for each in triples if is_within(each[0], iri)}
        claims, access = triples - own, self.access_of(iri)
        wholes = set()

        def look_up(whole: str) -> WholeInFedora | None:
            if self._fedora.ids.to_id(whole) is None:
                return None
            wholes.add(document := whole.partition("#")[0])
            return self._whole(document)

        closed_claims = restricting(iri, claims, self._rules, look_up)
        if claims and (access != PUBLIC or self._may_hide(as_graph(own), iri)):
            claims = closed_claims
            own |= {(iri, DERIVED.dependsOn, each) for each in wholes}
        return Resource(iri, access, own, claims, closed_claims)

    def _may_hide(self, graph: Graph, iri: str) -> bool:
        return may_hide(graph, iri, self._platform, self._rules)

    def _fetch_whole(self, iri: str) -> WholeInFedora | None:
        described = self._describe(Target(iri, deep=False))
        if described is None:
            return None
        iri, triples = described
        graph = as_graph(triples)
        is_collection, is_governed = structure.is_collection(graph, iri), self._may_hide(graph, iri)
        return WholeInFedora(self._acls.allows(iri), is_collection, is_governed, triples)

    def _affects_children(self, iri: str, predicates: Iterable[str]) -> bool:
        """Whether an edit to this resource can change its children's triples or their access."""
        url = self._fedora.url_of(iri)
        by_class = self._fedora.has_account and any(r.classes for r in self._acls.rules_of(url))
        return by_class or LDP.isMemberOfRelation in predicates

    def _in_store(self, iri: str) -> str:
        rest = iri.removeprefix(self._fedora.url)
        if rest == iri or rest[:1] not in ("", "/", "#"):
            return iri
        base = self._fedora.ids.base
        return base + rest[1:] if rest.startswith("/") else base[:-1] + rest
