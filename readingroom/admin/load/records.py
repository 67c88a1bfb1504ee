"""What `load` wrote, kept in Fedora: one small resource for each that it loaded.

A record stands apart from its resource, so that it outlives a purge and a client's PUT, and
can be closed to the public while the resource is open.
"""

import hashlib
import json
from collections.abc import Iterable
from urllib.parse import unquote

import pyoxigraph as ox

from readingroom.admin.load.acls import rules_in
from readingroom.admin.load.found import ACCESS, BYTES, LABELS, TRIPLES, Found
from readingroom.admin.sync.statements import Statement
from readingroom.fedora.client import Fedora
from readingroom.fedora.load_records import LOAD_RECORDS
from readingroom.model.graph import Graph
from readingroom.model.ids import ascii_iri
from readingroom.model.vocab import DERIVED

# A fingerprint for each part that `load` wrote or found equal to the folder, and these two.
Record = dict[str, str]
FILES = "files"  # the paths of all the files that the resource has ever been seen to own
ADOPTED = "adopted"  # present if Fedora had the resource before it had a record
# A new way of taking fingerprints needs new terms, or everything would look edited.
_TERMS = {
    BYTES: DERIVED.loadedBytes,
    TRIPLES: DERIVED.loadedTriples,
    ACCESS: DERIVED.loadedRules,
    LABELS: DERIVED.loadedLabels,
    FILES: DERIVED.loadedFiles,
    ADOPTED: DERIVED.adopted,
}


class Records:
    def __init__(self, fedora: Fedora) -> None:
        self._fedora = fedora
        self.container = f"{fedora.url}/{LOAD_RECORDS}"
        self.bases_url = f"{self.container}/bases"

    def bases(self) -> set[str]:
        """The base IRIs of the folders that have been loaded."""
        described = self._fedora.stated(self.bases_url)
        graph = Graph(described.triples if described else ())
        return set(graph.texts(self.bases_url, DERIVED.loadedBase))

    def bases_triples(self, bases: set[str]) -> list[ox.Triple]:
        subject, predicate = ox.NamedNode(self.bases_url), ox.NamedNode(DERIVED.loadedBase)
        return [ox.Triple(subject, predicate, ox.Literal(each)) for each in sorted(bases)]

    def files_in(self, record: Record) -> set[str]:
        return {f"{self._fedora.url}/{path}" for path in record.get(FILES, "").split()}

    def with_files(self, record: Record, urls: Iterable[str]) -> Record:
        start, files = self._fedora.url + "/", {*self.files_in(record), *map(ascii_iri, urls)}
        paths = sorted(each.removeprefix(start) for each in files if each.startswith(start))
        return record | ({FILES: " ".join(paths)} if paths else {})

    def url_for(self, url: str) -> str:
        path = unquote(url.removeprefix(self._fedora.url))
        return f"{self.container}/{hashlib.sha256(path.encode()).hexdigest()}"

    def read(self, url: str) -> Record | None:
        """None if `load` has never met the resource. Empty if it only met its tombstone."""
        described = self._fedora.stated(record := self.url_for(url))
        if described is None:
            return None
        graph = Graph(described.triples)
        return {part: value for part, term in _TERMS.items() if (value := graph.text(record, term))}

    def triples(self, url: str, record: Record) -> list[ox.Triple]:
        subject = ox.NamedNode(self.url_for(url))
        return [
            ox.Triple(subject, ox.NamedNode(_TERMS[part]), ox.Literal(value))
            for part, value in record.items()
        ]

    def fingerprints(self, url: str, found: Found) -> Record:
        return {
            BYTES: bytes_fingerprint(found.digests),
            TRIPLES: self.fingerprint(found.stated),
            ACCESS: self.fingerprint(rules_in(found.acl, url)),
            LABELS: _hashed(found.labels),
        }

    def fingerprint(self, stated: set[Statement]) -> str:
        """A digest of the statements that does not depend on the host name in FEDORA_URL."""
        root = self._fedora.root().base.rstrip("/")

        def spelt(term: str | ox.Literal) -> str:
            if isinstance(term, str):
                return f"<{term.removeprefix(root)}>"
            return f"{term.datatype.value} {term.language or ''} {term.value}"

        return _hashed([" ".join(map(spelt, each)) for each in stated])


def bytes_fingerprint(digests: list[str]) -> str:
    # `load` always gives a SHA-512, and Fedora may come to list other digests beside it.
    return _hashed([each for each in digests if each.startswith("urn:sha-512:")] or digests)


def _hashed(texts: list[str]) -> str:
    return hashlib.sha256(json.dumps(sorted(texts)).encode()).hexdigest()
