"""From a folder of RDF and files to an embedded store."""

import os
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, NamedTuple

import pyoxigraph as ox

from readingroom.common.disk import is_inside
from readingroom.errors import InputError
from readingroom.model.access_rules import AccessRules
from readingroom.model.ids import Ids
from readingroom.model.namespaces import DERIVED
from readingroom.model.work import METADATA_FILE
from readingroom.stores.folder import scan
from readingroom.stores.folder.changes import write_digests
from readingroom.stores.folder.deposits import read_descriptions
from readingroom.stores.folder.heartbeat import Heartbeat
from readingroom.stores.folder.locations import Locator
from readingroom.stores.folder.lost_files import KnownRdfFiles
from readingroom.stores.folder.rdf_files import RdfFile
from readingroom.stores.folder.typed_order import Ordered
from readingroom.stores.queries import query
from readingroom.values.dates import utc

DEFAULT_BASE = "http://localhost/"
LOAD_BATCH = 200_000


class FolderReading(NamedTuple):
    base: str
    warnings: list[str]  # for whoever runs the site
    acls_digest: int


def read_folder(
    folder: Path,
    target: Path,
    base_iri: str | None,
    ordered: Ordered,
    rules: AccessRules,
    known: KnownRdfFiles,
    heartbeat: Heartbeat,
) -> FolderReading:
    """Fills a new store in `target`, and writes the digests of its triples beside it."""
    entries = list(heartbeat.beating(scan.walk(folder)))
    rdf_files = [RdfFile(Path(entry.path)) for entry in entries if scan.is_rdf(entry.name)]
    if not rdf_files:
        raise InputError(_without_rdf(folder, [entry.name for entry in entries]))
    paths = [each.path[len(str(folder)) + 1 :] for each in entries if _may_have_bytes(each, folder)]
    linked = [entry.path for entry in entries if entry.is_symlink() and not scan.is_file(entry)]
    del entries
    spool = target / "spool.nt"
    base = Ids.under(base_iri or DEFAULT_BASE).base

    def add_to_spool(rdf: RdfFile) -> None:
        rdf.start, rdf.is_read = out.tell(), True
        try:
            triples = heartbeat.beating(scan.triples_in(rdf.path, folder, base, rdf.note_blank))
            ox.serialize(rdf.noting(triples, ordered, rules), out, ox.RdfFormat.N_TRIPLES)
        except InputError as error:
            rdf.error = error  # It is raised later, unless the file proves to be a deposit.
        rdf.end = out.tell()

    with spool.open("w+b") as out:
        describing = read_descriptions(
            rdf_files, add_to_spool, lambda: Locator(folder, paths, _ids(rdf_files, base_iri))
        )
        known.require_none_lost(folder, rdf_files)
        for rdf in describing:
            if rdf.error:
                raise rdf.error
        # Empty lines take the place of the triples of deposited RDF.
        kept = {rdf.path for rdf in describing}
        for deposit in (rdf for rdf in rdf_files if rdf.path not in kept):
            out.seek(deposit.start)
            while left := deposit.end - out.tell():
                out.write(b"\n" * min(left, 1 << 20))
        out.seek(0, os.SEEK_END)
        ids = _ids(describing, base_iri)
        locations = Locator(folder, paths, ids).locate(describing)
        derived = heartbeat.beating(_derived(folder, describing, locations))
        ox.serialize(derived, out, ox.RdfFormat.N_TRIPLES)
    store = ox.Store(target / "store")
    with spool.open("rb") as lines:
        _load(store, lines, heartbeat)
    _add_membership(store, spool, heartbeat)
    store.flush()
    store.optimize()
    with spool.open("rb") as lines:
        acls_digest = write_digests(target, heartbeat.beating(lines), store)
    spool.unlink()
    known.remember(folder, describing)
    warnings = list(_warnings(folder, describing, ids, base_iri))
    if linked:
        warnings.append(
            f"Links to a directory or to nothing: {len(linked)}, such as {linked[0]}. "
            "They are not followed, so no work or restriction behind them counts."
        )
    return FolderReading(ids.base, warnings, acls_digest)


def _may_have_bytes(entry: os.DirEntry[str], folder: Path) -> bool:
    """Whether the entry may be a work's file. A broken link to RDF counts, as it may be a deposit."""
    if entry.is_symlink() and not is_inside(Path(entry.path), folder):
        return False
    return scan.is_file(entry) or scan.is_rdf(entry.name)


def _without_rdf(folder: Path, names: list[str]) -> str:
    kinds = Counter(Path(name).suffix.lower() or "without an ending" for name in names)
    held = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common(6))
    cure = "Describe each work and its files in a Turtle file, as docs/data-model.md shows."
    if any(name.casefold() == METADATA_FILE for name in names):
        cure = (
            f"With its {METADATA_FILE} files, it may be a Digital Commons archive. "
            f"Run `readingroom migrate {folder} OUT`, and then use OUT."
        )
    elif kinds.keys() & {".csv", ".tsv", ".xls", ".xlsx"}:
        cure = f"A spreadsheet is not read as metadata. {cure}"
    elif kinds.keys() & {".zip", ".tar", ".tgz", ".gz"}:
        cure = f"Unpack what is packed, if that has the metadata. Otherwise: {cure}"
    holds = f"Its files are {held}." if names else "It is empty."
    return f"{folder} holds no RDF (.ttl, .n3, .nt, .nq, .jsonld or .rdf). {holds} {cure}"


def _add_membership(store: ox.Store, spool: Path, heartbeat: Heartbeat) -> None:
    """Adds the links that `folder_membership` infers. They go in the spool too, for the digests."""
    links = store.query(query("folder_membership"))
    assert isinstance(links, ox.QueryTriples)
    with spool.open("r+b") as file:
        start = file.seek(0, os.SEEK_END)
        links.serialize(file, ox.RdfFormat.N_TRIPLES)
        file.seek(start)
        _load(store, file, heartbeat)


def _load(store: ox.Store, spool: BinaryIO, heartbeat: Heartbeat) -> None:
    """Loads the spool in batches, since Oxigraph's own hold a million triples and take about 900 MB."""
    quads = ox.parse(spool, format=ox.RdfFormat.N_TRIPLES, lenient=True)
    for first in heartbeat.beating(quads):
        store.bulk_extend(chain([first], islice(quads, LOAD_BATCH - 1)))


def _ids(rdf_files: list[RdfFile], base_iri: str | None) -> Ids:
    """Ids under BASE_IRI if any record is there, else under the export's root or the shared prefix."""
    records = [iri for rdf in rdf_files for iri in rdf.records]
    if base_iri and (not records or any(map(Ids.under(base_iri).owns, records))):
        return Ids.under(base_iri)
    if root := next((rdf.root for rdf in rdf_files if rdf.root), None):
        return Ids.under(root)
    if not records:
        return Ids(DEFAULT_BASE)
    [(origin, _)] = Counter(map(_origin, records)).most_common(1)
    files = (iri for rdf in rdf_files for iri, _ in rdf.files)
    ours = [iri.rstrip("/") for iri in (*records, *files) if _origin(iri) == origin]
    shared = os.path.commonprefix(ours)  # noqa: RUF071 (by character: these are not paths)
    if "/rest/" in shared:
        return Ids(shared[: shared.index("/rest/")] + "/rest/")
    return Ids(shared[: shared.rfind("/" if "/" in origin else ":") + 1])


def _origin(iri: str) -> str:
    return "/".join(iri.split("/")[:3]) if "://" in iri else iri.partition(":")[0]


def _derived(
    folder: Path, rdf_files: list[RdfFile], locations: dict[str, list[str]]
) -> Iterator[ox.Triple]:
    """The triples that we add: when each record was saved, and each file's location, size and version."""

    def state(subject: str, predicate: str, value: object) -> ox.Triple:
        return ox.Triple(ox.NamedNode(subject), ox.NamedNode(predicate), ox.Literal(str(value)))

    for rdf in rdf_files:
        saved = utc(rdf.path.stat().st_mtime)
        yield from (state(iri, DERIVED.saved, saved) for iri in rdf.records)
    for location, iris in locations.items():
        is_here = "://" not in location
        if is_here and scan.is_rdf(location) and not (folder / location).is_file():
            continue
        stat = (folder / location).stat() if is_here else None
        for iri in (iri for iri in iris if ":" in iri):
            yield state(iri, DERIVED.location, location)
            if stat:
                yield state(iri, DERIVED.size, stat.st_size)
                yield state(iri, DERIVED.version, stat.st_mtime_ns)


def _warnings(folder: Path, rdf_files: list[RdfFile], ids: Ids, given: str | None) -> Iterator[str]:
    if any(f.from_fedora for f in rdf_files) and not any(f.acl_targets for f in rdf_files):
        yield (
            f"{folder} is a Fedora export with no ACLs, so everything in it counts as public. "
            "If Fedora restricts anything, export again with --acls."
        )
    if empty := [each.path for each in rdf_files if each.start == each.end]:
        yield f"RDF files with no triples: {len(empty)}, such as {empty[0]}. Did an export fail?"
    if given and Ids.under(given) != ids:
        yield f"No work in {folder} is under BASE_IRI, so {ids.base} is used in its place."
    if strays := [iri for each in rdf_files for iri in each.records if not ids.to_id(iri)]:
        yield f"{len(strays)} works are not under {ids.base} and are left out, such as {strays[0]}"
