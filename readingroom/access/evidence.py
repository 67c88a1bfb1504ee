"""Where the WebAC verdict on a resource comes from: sync's record, Fedora, or stored rules."""

import threading
import time
from collections.abc import Callable

from readingroom.access.live_acls import LiveAcls
from readingroom.access.stored_acls import StoredAcls
from readingroom.fedora.client import Fedora
from readingroom.model.namespaces import DERIVED, FEDORA
from readingroom.reading.graph import Graph
from readingroom.stores.store import Store

# What sync records of a resource. CAMPUS means that its ACL admits the agent `campus` alone.
PUBLIC, CAMPUS, CLOSED, PENDING = "public", "campus", "closed", "pending"


class WebAcEvidence:
    """Answers what WebAC allows. It remembers answers, so make one for each decision or batch."""

    def __init__(
        self,
        graph: Graph,
        fedora: Fedora | None = None,
        stored: Callable[[], StoredAcls] | None = None,
    ) -> None:
        self._graph, self._fedora, self._stored = graph, fedora, stored
        self._live = fedora and LiveAcls(fedora)
        self.unrecorded: set[str] = set()  # IRIs asked about that have no verdict from sync

    def allows(self, iri: str, afresh: bool = False, on_campus: bool = False) -> bool:
        """Whether the public may read the resource, or with `on_campus` the agent `campus`.

        `afresh` asks Fedora even if sync has a verdict.
        """
        recorded = self._graph.texts(iri, DERIVED.access)
        if not recorded:
            self.unrecorded.add(iri)
        elif recorded != [PUBLIC] and not (on_campus and recorded == [CAMPUS]):
            return False
        if (live := self._live) and (afresh or not recorded):
            if not live.exists(iri, self._came_from_fedora(iri)):
                return False
            return live.allows(iri) or (on_campus and live.admits_campus_alone(iri))
        if recorded or DERIVED.store not in self._graph:
            return True
        # The store may hold ACL rules, so the resource is closed unless they can be checked.
        stored = self._stored and self._stored()
        return stored is not None and stored.closed_by(iri, self._graph, on_campus) is None

    def is_locked_by_load_alone(self, iri: str) -> bool:
        """Whether Fedora has the resource now, and only the ACL that `load` wrote closes it."""
        live = self._live
        return bool(live and live.exists(iri, True) and live.is_locked_by_load_alone(iri))

    def is_missing(self, iri: str, afresh: bool) -> bool:
        """Whether sync's verdict on the resource is pending, or Fedora has lost what the store has."""
        recorded = self._graph.texts(iri, DERIVED.access)
        if CLOSED in recorded or CAMPUS in recorded:
            return False
        if recorded and recorded != [PUBLIC]:
            return True
        fedora = self._fedora if (afresh or not recorded) and self._came_from_fedora(iri) else None
        return fedora is not None and fedora.status(fedora.url_of(iri)) in (404, 410)

    def _came_from_fedora(self, iri: str) -> bool:
        return bool(self._graph.objects(iri, DERIVED.access)) or self._graph.has_type(
            iri, FEDORA.Resource, FEDORA.Container, FEDORA.Binary
        )

    def grounds(self, iri: str) -> str:
        """Why `allows` refused the resource, as a clause for the administrator."""
        recorded, live = self._graph.texts(iri, DERIVED.access), self._live
        if recorded and recorded not in ([PUBLIC], [CAMPUS], [CLOSED]):
            return "sync has not finished with it, or holds it back. Its log says why"
        if live and not live.exists(iri, self._came_from_fedora(iri)):
            return "Fedora does not have it, or will not show it"
        if live and not live.allows(iri):
            return _closed_by(live.owner_of_acl(iri))
        if recorded or not self._stored:
            return "sync recorded it as closed" + (", though Fedora now allows it" if live else "")
        return _closed_by(self._stored().closed_by(iri, self._graph))


def _closed_by(owner: str | None) -> str:
    acl = f"the ACL of {owner}" if owner else "Fedora's fallback ACL"
    return f"{acl} does not let foaf:Agent read it"


class StoredAclCache:
    """Keeps a store's ACL rules: a folder's until it changes, and an endpoint's for `seconds`."""

    def __init__(self, store: Store, seconds: float) -> None:
        self._store, self._seconds = store, seconds
        self._lock = threading.Lock()
        self._acls: StoredAcls | None = None
        self._version: str | None = None
        self._read_at = 0.0

    def since(self, asked_at: float, afresh: bool) -> StoredAcls:
        """Rules that are recent enough for `asked_at`. With `afresh`, they were read after that time."""
        oldest = asked_at - (0 if afresh else self._seconds)
        with self._lock:
            version, now = self._store.version, time.monotonic()
            is_too_old = version is None and self._read_at < oldest
            if self._acls is None or self._version != version or is_too_old:
                self._acls, self._version, self._read_at = StoredAcls(self._store), version, now
            return self._acls
