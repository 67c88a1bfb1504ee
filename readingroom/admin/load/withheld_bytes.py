"""Keeping bytes that were taken from the public in Fedora from coming back under a new IRI."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from itertools import chain
from typing import NamedTuple

from readingroom.access.webac import same_resource
from readingroom.admin.load import acls
from readingroom.admin.load.comparison import ACCESS, BYTES, TRIPLES, find
from readingroom.admin.load.plan import LoadPlan, PlannedResource
from readingroom.admin.load.records import (
    DETACHED,
    FILES,
    OWNERS,
    LoadRecord,
    LoadRecords,
    file_fingerprint,
    folder_bytes,
)
from readingroom.admin.load.restrictions import Restrictions
from readingroom.admin.load.triples import links_in
from readingroom.errors import InputError
from readingroom.fedora.client import Fedora


class _ResourceState(NamedTuple):
    """What Fedora and the records of `load` say of one resource."""

    record: LoadRecord
    bytes: str | None  # their fingerprint
    is_closed: bool  # deleted or restricted there, and not by the folder
    is_closed_by_load: bool
    links: set[str]  # as `same_resource` spells them


class WithheldBytes:
    def __init__(
        self, fedora: Fedora, records: LoadRecords, restrictions: Restrictions, plan: LoadPlan
    ) -> None:
        self._fedora, self._records, self._restrictions = fedora, records, restrictions
        self._plan = plan
        self._owners: dict[str, LoadRecord] = {}
        # The URLs of the files that have left the folder, by the fingerprint of their bytes.
        self._left_over: dict[str, list[str]] = defaultdict(list)
        self._state = cache(self._read_state)
        self._of_size = cache(plan.public_files_of_size)

    def note_owner(self, url: str, record: LoadRecord) -> None:
        """Remembers the record of a resource that Fedora had before this load."""
        self._owners[url] = record

    def note_left_over(self) -> None:
        """Learns the files that were loaded and are no longer in the folder, as after a move."""
        for url, record in self._records.other_than(self._plan.urls()):
            if fingerprint := folder_bytes(record):
                self._left_over[fingerprint].append(url)

    def same_as_withheld(self, planned: PlannedResource) -> str | None:
        """The URL of another file whose withheld bytes this one would publish."""
        records = (self._owners.get(owner, {}) for owner in planned.owners)
        siblings = {url for each in records for url in self._records.urls_in(each, FILES)}
        siblings.discard(planned.url)
        if not (planned.path and planned.reaches_readers and (siblings or self._left_over)):
            return None
        ours = file_fingerprint(planned.path)
        # An owner or container that both files share closes the new one too.
        shared = {*planned.owners, *self._fedora.root().lineage(planned.url)}
        suspects, moved = sorted(siblings), self._left_over.get(ours, [])
        # Bytes that are public anyway, such as a licence that many works have, were not moved.
        copies = chain(moved, self._of_size(planned.path.stat().st_size) if moved else ())
        if not any(self._serves_publicly(url, ours) for url in copies):
            suspects += moved
        return next((url for url in suspects if self._withholds(url, ours, shared)), None)

    def _serves_publicly(self, url: str, fingerprint: str) -> bool:
        """Whether this file has these bytes, and nothing in Fedora is known to close it."""
        file = self._state(url, True)
        has_them = file.bytes == fingerprint and not file.is_closed_by_load
        return has_them and not self._withholds(url, fingerprint)

    def _withholds(self, url: str, fingerprint: str, ignored: Collection[str] = ()) -> bool:
        """Whether this file has or had these bytes, and the public can no longer get them there."""
        file = self._state(url, True)
        if file.bytes != fingerprint:
            return folder_bytes(file.record) == fingerprint
        owners = self._records.urls_in(file.record, OWNERS)
        above = owners.union(filter(self._records.read, self._fedora.ancestors(url)))
        return self._is_hidden(url, file) or any(
            self._is_hidden(each, self._state(each, False)) for each in above.difference(ignored)
        )

    def _is_hidden(self, url: str, state: _ResourceState) -> bool:
        """Whether it was closed in Fedora, or was taken there from all that owned it."""
        owners = self._records.urls_in(state.record, OWNERS)
        if state.is_closed or not owners:
            return state.is_closed
        return not any(self._is_left_attached(url, state, owner) for owner in owners)

    def _is_left_attached(self, url: str, state: _ResourceState, owner: str) -> bool:
        """Whether a resource and its owner are still linked, or it was `load` that parted them."""
        theirs = self._state(owner, False)
        by_load = map(same_resource, self._records.urls_in(theirs.record, DETACHED))
        members = {*theirs.links, *by_load}
        return same_resource(owner) in state.links or same_resource(url) in members

    def _read_state(self, url: str, is_file: bool) -> _ResourceState:
        try:
            found = find(self._fedora, url, is_file)
        except InputError:  # Another kind of resource stands there now.
            found = None
        record = self._records.read(url) or {}
        if not found:
            return _ResourceState(record, None, True, False, set())
        now = self._records.fingerprints(url, found)
        by_load = acls.is_closed_by_load(found.acl, url)
        is_closed = acls.has_rules(found.acl) and not acls.names_the_public(found.acl)
        closed_by_hand = is_closed and not by_load and record.get(ACCESS) != now[ACCESS]
        is_edited = record[TRIPLES] != now[TRIPLES] if TRIPLES in record else not by_load
        is_restricted = is_edited and bool(self._restrictions.in_force(found.stated))
        links = set(map(same_resource, links_in(found.stated)))
        return _ResourceState(record, now[BYTES], closed_by_hand or is_restricted, by_load, links)
