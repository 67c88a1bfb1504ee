"""What Fedora has at a planned resource's address, and how that differs from the folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.admin.load.plan import PlannedResource
from readingroom.admin.load.triples import FILE_LABELS, client_stated, values_of
from readingroom.admin.sync.stable_triples import StableTriple
from readingroom.common.disk import file_checksum
from readingroom.errors import InputError
from readingroom.fedora.client import Fedora, is_binary
from readingroom.model.namespaces import PCDM, PREMIS
from readingroom.reading.graph import Graph

# The parts of a resource, as the report names them.
BYTES, TRIPLES, ACCESS, LABELS = "bytes", "triples", "access rules", "media type or file name"
# In a digest's URN, and in hashlib.
_ALGORITHMS = {"sha1": "sha1", "sha-256": "sha256", "sha-512": "sha512", "md5": "md5"}


class FedoraResource(NamedTuple):
    """A resource as Fedora has it."""

    stated: set[StableTriple]
    acl: list[ox.Triple]
    digests: list[str]
    labels: list[str]  # a file's media type and name

    def differing_parts(self, planned: PlannedResource) -> list[str]:
        """Those of BYTES and TRIPLES in which Fedora differs from the folder."""
        parts = [BYTES] if planned.path and not _matches(planned.path, self.digests) else []
        return parts if self.stated == planned.stated else [*parts, TRIPLES]


def find(
    fedora: Fedora, url: str, is_file: bool, transaction: Mapping[str, str] | None = None
) -> FedoraResource | None:
    """The resource at `url`, or None. With a transaction's headers, as that would leave it."""
    described = fedora.stated(url, is_file, transaction)
    if described is None:
        return None
    if described.is_binary != is_file:
        raise InputError("one of the two is a file, and the other a container")
    managed = Graph(fedora.metadata(url, transaction) if is_file else ())
    return FedoraResource(
        stated=client_stated(described.triples, url, is_file),
        acl=fedora.acl_of(url, transaction),
        digests=managed.texts(url, PREMIS.hasMessageDigest),
        labels=managed.texts(url, *FILE_LABELS),
    )


def files_in(fedora: Fedora, stated: set[StableTriple], url: str) -> list[str]:
    """The files that these triples give a resource. Fedora is asked which members are binaries."""
    members = filter(fedora.root().owns, values_of(stated, url, PCDM.hasMember))
    binaries = (each for each in members if is_binary(fedora.send("HEAD", fedora.url_of(each))))
    return [*values_of(stated, url, PCDM.hasFile), *binaries]


def check_bytes(planned: PlannedResource) -> None:
    """Raises InputError for a file whose bytes are missing, or do not match their digest."""
    if not planned.is_file:
        return
    if planned.path is None:
        raise InputError("the folder has no bytes for this file")
    if _matches(planned.path, planned.digests) is False:
        raise InputError(f"{planned.path} does not match the digest in its description")


def _matches(path: Path, urns: list[str]) -> bool | None:
    """Whether the file has all of these digests. None if there is no digest to go by."""
    stated = (urn.lower().removeprefix("urn:").partition(":") for urn in urns)
    results = [
        file_checksum(path, _ALGORITHMS[a]) == value for a, _, value in stated if a in _ALGORITHMS
    ]
    return all(results) if results else None
