"""The bytes that someone has taken from the public in Fedora, which a new name must not bring back."""

from dataclasses import replace

from readingroom.admin.load import acls
from readingroom.admin.load.found import ACCESS, BYTES, TRIPLES, checksum, find
from readingroom.admin.load.plan import Planned
from readingroom.admin.load.records import Record, Records, bytes_fingerprint
from readingroom.admin.load.restrictions import Restrictions
from readingroom.errors import InputError
from readingroom.fedora.client import Fedora


class Withheld:
    def __init__(self, fedora: Fedora, records: Records, restrictions: Restrictions) -> None:
        self._fedora, self._records, self._restrictions = fedora, records, restrictions
        self._owners: dict[str, Record] = {}
        self._by_file: dict[str, set[str]] = {}

    def note_owner(self, url: str, record: Record) -> None:
        """Takes the record of a resource that Fedora had before this load."""
        self._owners[url] = record

    def twin_of(self, planned: Planned) -> str | None:
        """The URL of another file of the same work whose withheld bytes this one would publish."""
        records = (self._owners.get(owner, {}) for owner in planned.owners)
        others = {url for each in records for url in self._records.files_in(each)} - {planned.url}
        if not (others and planned.path and planned.is_open):
            return None
        ours = bytes_fingerprint([f"urn:sha-512:{checksum(planned.path, 'sha512')}"])
        for url in sorted(others):
            if url not in self._by_file:
                self._by_file[url] = self._fingerprints(replace(planned, url=url))
            if ours in self._by_file[url]:
                return url
        return None

    def _fingerprints(self, file: Planned) -> set[str]:
        """Those of a file's bytes, as loaded or as they are now, that are withheld."""
        url, record = file.url, self._records.read(file.url) or {}
        loaded = {record[BYTES]} if BYTES in record else set()
        try:
            found = find(self._fedora, file)
        except InputError:  # A container stands there now.
            found = None
        if not found:
            return loaded
        now, by_load = (
            self._records.fingerprints(url, found),
            acls.is_closed_by_load(found.acl, url),
        )
        is_closed = acls.has_rules(found.acl) and not acls.names_the_public(found.acl)
        closed_by_hand = is_closed and not by_load and record.get(ACCESS) != now[ACCESS]
        is_edited = record[TRIPLES] != now[TRIPLES] if TRIPLES in record else not by_load
        if closed_by_hand or (is_edited and self._restrictions.in_force(found.stated)):
            return loaded | {now[BYTES]}
        return loaded - {now[BYTES]}
