"""Sending each planned resource to Fedora."""

import hashlib
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import pyoxigraph as ox
import requests

from readingroom.admin.load.acls import acl_document, judge_acl
from readingroom.admin.load.plan import Plan, Planned, is_managed
from readingroom.admin.load.refreshing import refreshing
from readingroom.admin.sync.statements import Statement, statements
from readingroom.common.batches import batches
from readingroom.errors import InputError, Unavailable
from readingroom.fedora.client import LOAD_NEEDS_5, Description, Fedora
from readingroom.model.graph import Graph
from readingroom.model.vocab import ACL_SUFFIX, EBUCORE, LDP, PCDM, PREMIS

CREATED, UNCHANGED, OVERWRITTEN, FAILED = "created", "unchanged", "overwritten", "not loaded"
# In a digest's URN, and in hashlib.
_ALGORITHMS = {"sha1": "sha1", "sha-256": "sha256", "sha-512": "sha512", "md5": "md5"}
_TURTLE = {"Content-Type": "text/turtle", "Prefer": 'handling=lenient; received="minimal"'}
_ATTEMPTS = 4
_SLOWEST_BYTES_A_SECOND = 2_000_000


class _Conflict(InputError):
    """Fedora locks a container while a child is added, so this may pass on another try."""


class Loader:
    def __init__(self, fedora: Fedora, plan: Plan, overwrite: bool) -> None:
        self._fedora, self._plan, self._overwrite = fedora, plan, overwrite
        self.problems: dict[str, str] = {}
        self.notes: dict[str, str] = {}  # what was left as it is, which is no failure
        self._absent: set[str] = set()
        # Fedora 6.1 damages a resource when two commits bring a new rdf:type at the same time.
        self._committing = threading.Lock()

    def run(self, workers: int, advance: Callable[[int], None]) -> Counter[str]:
        self._fedora.check_address()
        if self._fedora.lacks_acl_endpoint():
            raise InputError(f"{self._fedora.url} is Fedora 4. {LOAD_NEEDS_5}")
        outcomes: Counter[str] = Counter()
        with ThreadPoolExecutor(workers) as pool:
            for batch in (each for level in self._plan.levels() for each in batches(level, 200)):
                for outcome in pool.map(self._load, batch):
                    outcomes[outcome] += 1
                    advance(1)
        return outcomes

    def _load(self, iri: str) -> str:
        planned = self._plan.planned(iri)
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                return self._put(iri, planned)
            except _Conflict as error:
                problem = str(error)
                time.sleep(0.1 * attempt)
            except (InputError, OSError) as error:
                problem = str(error)
                break
        self.problems[iri] = problem
        return FAILED

    def _put(self, iri: str, planned: Planned) -> str:
        if not self._absent.isdisjoint(self._fedora.root().lineage(planned.url)[1:]):
            # It would miss its container's ACL, and block that container's path for good.
            raise InputError("its container was not loaded")
        existing = self._fedora.describe(planned.url, children=False)
        if existing is None:
            self._absent.add(planned.url)
        if planned.is_file:
            _check_bytes(planned)
        acl = judge_acl(planned, (existing and self._fedora.acl_of(planned.url)) or [])
        differences = _differences(planned, existing) + (["access rules"] if acl.write else [])
        if acl.exposes:
            # The triples may hide it on the site, but new bytes would be public in Fedora.
            if self._overwrite and "triples" in differences:
                self._write(planned, ["triples"])
            raise InputError(acl.note)
        if notes := list(filter(None, [acl.note, _left_behind(planned, existing)])):
            self.notes[iri] = "; ".join(notes)
        if existing and not differences:
            return UNCHANGED
        if existing and not self._overwrite:
            effect = ", and opens it" if planned.is_open else ", and closes it"
            raise InputError(
                f"Fedora has other {' and '.join(differences)}. --overwrite replaces them"
                + (effect if acl.write else "")
            )
        self._write(planned, differences)
        self._absent.discard(planned.url)
        if existing and acl.write:
            self._drop_cached_access(planned.url)
        return OVERWRITTEN if existing else CREATED

    def _write(self, planned: Planned, parts: list[str]) -> None:
        """In one transaction, so that nothing is ever there without its description and ACL."""
        size = planned.path.stat().st_size if planned.path else 0
        with self._transaction(size) as headers:
            if planned.path and "bytes" in parts:
                with planned.path.open("rb") as file:
                    self._send("PUT", planned.url, headers | _upload_headers(planned), file, size)
            if "triples" in parts:
                url = planned.url + ("/fcr:metadata" if planned.is_file else "")
                self._send("PUT", url, headers | _TURTLE, _turtle(planned.triples))
            if "access rules" in parts:
                self._send(
                    "PUT", planned.url + ACL_SUFFIX, headers | _TURTLE, acl_document(planned)
                )

    def _drop_cached_access(self, url: str) -> None:
        """Fedora 6.1 goes on obeying an ACL that a PUT has replaced, until any ACL is patched."""
        headers = {"Content-Type": "application/sparql-update"}
        try:
            with self._committing:
                self._send("PATCH", url + ACL_SUFFIX, headers, b"INSERT DATA {}")
        except InputError as error:
            raise InputError(
                f"its ACL was written, but Fedora may obey the old one until a restart. {error}"
            ) from None

    @contextmanager
    def _transaction(self, size: int) -> Iterator[dict[str, str]]:
        reply = self._send("POST", self._fedora.root().base + "fcr:tx", {})
        opened = reply.headers.get("Location", "")
        try:
            with refreshing(self._fedora, reply):
                yield {"Atomic-ID": opened}
                with self._committing:
                    self._send("PUT", opened, {}, size=size)
        except BaseException:
            with suppress(Unavailable):
                self._fedora.send("DELETE", opened)
            raise

    def _send(
        self,
        method: str,
        url: str,
        headers: dict[str, str],
        body: bytes | IO[bytes] | None = None,
        size: int = 0,
    ) -> requests.Response:
        # Fedora is silent while it checks and stores a large file.
        reply = self._fedora.send(
            method, url, headers, body, extra_seconds=size / _SLOWEST_BYTES_A_SECOND
        )
        if reply.status_code in (401, 403, 502, 503, 504):
            raise self._fedora.refusal(reply)
        if reply.status_code == 410:
            raise InputError("it was deleted in Fedora. Delete its fcr:tombstone to load it again")
        if reply.status_code >= 300:
            fault = _Conflict if reply.status_code in (409, 500) else InputError
            raise fault(f"Fedora answered {reply.status_code}: {reply.text[:300].strip()}")
        return reply


def _check_bytes(planned: Planned) -> None:
    if planned.path is None:
        raise InputError("the folder has no bytes for this file")
    if _matches(planned.path, planned.digests) is False:
        raise InputError(f"{planned.path} does not match the digest in its description")


def _checksum(path: Path, algorithm: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, algorithm).hexdigest()


def _matches(path: Path, urns: list[str]) -> bool | None:
    """None if there is no digest to go by."""
    stated = (urn.lower().removeprefix("urn:").partition(":") for urn in urns)
    results = [
        _checksum(path, _ALGORITHMS[a]) == value for a, _, value in stated if a in _ALGORITHMS
    ]
    return all(results) if results else None


def _upload_headers(planned: Planned) -> dict[str, str]:
    assert planned.path
    return {
        "Content-Type": planned.media_type,
        # Without it, Fedora would take a deposited Turtle file for a description.
        "Link": f'<{LDP.NonRDFSource}>; rel="type"',
        "Digest": f"sha-512={_checksum(planned.path, 'sha512')}",
    }


def _turtle(triples: list[ox.Triple]) -> bytes:
    return ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES) or b""


def _differences(planned: Planned, existing: Description | None) -> list[str]:
    url = planned.url
    if existing and existing.is_binary != planned.is_file:
        raise InputError("one of the two is a file, and the other a container")
    theirs = existing.triples if existing else []
    stored = Graph(theirs).texts(url, PREMIS.hasMessageDigest)
    same = {
        "bytes": not planned.path or _matches(planned.path, stored) is True,
        "triples": bool(existing) and _compared(theirs, url) == _compared(planned.triples, url),
    }
    return [part for part, is_same in same.items() if not is_same]


def _left_behind(planned: Planned, existing: Description | None) -> str:
    before, now = (
        set(Graph(triples).nodes(planned.url, PCDM.hasFile))
        for triples in (existing.triples if existing else [], planned.triples)
    )
    dropped = ", ".join(sorted(before - now))
    return dropped and f"the folder no longer has {dropped}, which Fedora keeps until you delete it"


def _compared(triples: list[ox.Triple], url: str) -> set[Statement]:
    """Fedora fills in a file's type and name where the folder gives none."""
    filled_in = (EBUCORE.hasMimeType, EBUCORE.filename)
    own = [
        each for each in triples if not is_managed(each) and each.predicate.value not in filled_in
    ]
    return statements(own, url)
