"""The triplestore as sync sees it: what it has written there, and how it replaces that."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.access.evidence import CLOSED, PENDING, PUBLIC
from readingroom.access.webac import same_resource
from readingroom.admin.sync.statements import Statement
from readingroom.common.batches import batches
from readingroom.common.disk import digest
from readingroom.model.ids import is_writable
from readingroom.model.vocab import DERIVED
from readingroom.services import LONG_TIMEOUT_SECONDS
from readingroom.settings import Settings
from readingroom.stores.endpoint import Endpoint
from readingroom.stores.queries import PROLOGUE, term, update

# Part of each digest, so that a new way of writing resources rewrites them all.
FORMAT = 1


class Entry(NamedTuple):
    iri: str
    digest: str
    access: str


@dataclass(frozen=True)
class Resource:
    iri: str
    statements: set[Statement]
    is_public: bool

    @cached_property
    def lines(self) -> list[str]:
        return sorted(map(_line, self.statements))

    @cached_property
    def digest(self) -> str:
        return digest(FORMAT, self.lines)

    def owns(self, subject: str) -> bool:
        return subject == self.iri or subject.startswith(self.iri + "#")


def _line(statement: Statement) -> str:
    return " ".join(map(term, statement)) + " ."


def _node_for(statement: Statement) -> str:
    return f"urn:readingroom:statement:{digest(_line(statement))}"


class Mirror:
    def __init__(self, settings: Settings) -> None:
        settings.require("SPARQL_UPDATE_URL", "to name where sync writes")
        self._graph = settings.sparql_graph
        self.store = Endpoint(settings, LONG_TIMEOUT_SECONDS)
        self.ledger: dict[str, Entry] = {}

    def read_ledger(self) -> None:
        rows = (Entry(*row) for row in self.store.select("sync_ledger"))
        self.ledger = {same_resource(row.iri): row for row in rows if self.store.ids.owns(row.iri)}

    def entry(self, iri: str) -> Entry | None:
        return self.ledger.get(same_resource(iri))

    def is_current(self, resource: Resource) -> bool:
        known = self.entry(resource.iri)
        if known is None or known.digest != resource.digest:
            return False
        return known.access in ((PUBLIC, PENDING) if resource.is_public else (CLOSED,))

    def related(self, query: str, variable: str, iris: Iterable[str]) -> set[str]:
        """The repository resources that a one-column query finds from these."""
        found = set()
        for batch in batches(filter(is_writable, iris), 500):
            found |= {iri for (iri,) in self.store.select(query, **{variable: batch})}
        return {iri.partition("#")[0] for iri in found if self.store.ids.owns(iri)}

    def replace(self, resources: Sequence[Resource], gone: Sequence[str] = ()) -> None:
        """One request, which stores apply as a whole."""
        entries = [Entry(each.iri, each.digest, self._state(each)) for each in resources]
        iris = [*(each.iri for each in resources), *gone]
        if not iris:
            return
        foreign = [(r.iri, s) for r in resources for s in r.statements if not r.owns(s[0])]
        parts = [(r.iri, s) for r in resources for s in {s[0] for s in r.statements} if r.owns(s)]
        records: list[Statement] = [(iri, DERIVED.part, s) for iri, s in parts if s != iri]
        for iri, checksum, access in entries:
            records += [(iri, DERIVED.digest, ox.Literal(checksum))]
            records += [(iri, DERIVED.access, ox.Literal(access))]
        outside = {each for _, each in foreign if not self.store.ids.owns(each[0])}
        self._send(
            *(self._keep(each) for each in outside),
            update("sync_release", self._graph, resource=iris),
            self._insert(_line(each) for iri, stated in foreign for each in _claim(iri, stated)),
            update("sync_clear", self._graph, resource=iris, subject=iris),
            self._insert([*(line for r in resources for line in r.lines), *map(_line, records)]),
        )
        for iri in gone:
            del self.ledger[same_resource(iri)]
        self.ledger |= {same_resource(entry.iri): entry for entry in entries}

    def _state(self, resource: Resource) -> str:
        """What was not public waits until the crawl has met all that might restrict it."""
        known = self.entry(resource.iri)
        if not resource.is_public:
            return CLOSED
        return PUBLIC if known and known.access == PUBLIC else PENDING

    def mark(self, iris: Iterable[str], access: str) -> None:
        for batch in batches(iris, 2000):
            self._send(update("sync_mark", self._graph, resource=batch, new=[ox.Literal(access)]))
            for key in map(same_resource, batch):
                self.ledger[key] = self.ledger[key]._replace(access=access)

    def _keep(self, statement: Statement) -> str:
        s, p, o = statement
        node = _node_for(statement)
        return update("sync_keep", self._graph, statement=[node], s=[s], p=[p], o=[o])

    def _insert(self, lines: Iterable[str]) -> str:
        data = "\n".join(lines)
        if data and self._graph:
            data = f"GRAPH {term(self._graph)} {{\n{data}\n}}"
        return data and f"INSERT DATA {{\n{data}\n}}"

    def _send(self, *operations: str) -> None:
        self.store.update(PROLOGUE + " ;\n".join(filter(None, operations)))


def _claim(resource: str, statement: Statement) -> list[Statement]:
    node = _node_for(statement)
    return [
        (node, DERIVED.statedBy, resource),
        (node, DERIVED.subject, statement[0]),
        (node, DERIVED.predicate, statement[1]),
        (node, DERIVED.object, statement[2]),
    ]
