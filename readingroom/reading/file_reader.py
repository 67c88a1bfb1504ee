"""From triples to a work's files."""

import re
import unicodedata
from urllib.parse import unquote

from readingroom.common.disk import digest
from readingroom.model.ids import Ids
from readingroom.model.namespaces import (
    DCTERMS,
    DERIVED,
    EBUCORE,
    FABIO,
    FEDORA,
    PREMIS,
    RDF,
    RDFS,
    SCHEMA,
    USE,
)
from readingroom.model.work import METADATA_FILE, File
from readingroom.reading import dialects, structure
from readingroom.reading.dialects.base import BYTES, ELSEWHERE, MEMBER_FILE_OF
from readingroom.reading.graph import Graph
from readingroom.values import syntax
from readingroom.values.dates import start_of
from readingroom.values.folding import without_controls
from readingroom.values.markup.rendering import one_line, render
from readingroom.values.media_types import charset_of, media_type_of

NAMES = (RDFS.label, EBUCORE.filename)


def last_segment(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def read_files(graph: Graph, ids: Ids, work: str) -> tuple[File, ...]:
    files: dict[str, File] = {}
    members = structure.members_in_order(graph, work)
    # A file that is a member has a place of its own among the FileSets.
    places = {each: number for number, each in enumerate(members, 1)} | {work: 0}
    stated = structure.stated_places(graph, work, members) | {work: 0}
    for holder in (work, *filter(members.get, members)):
        for iri in structure.files_of(graph, holder):
            if iri not in files and (id := ids.to_id(iri)):
                file_set = None if holder == work else holder
                placed = iri if iri in places else holder
                files[iri] = _file(graph, iri, id, file_set, places[placed], stated[placed])
    return tuple(sorted(files.values(), key=lambda file: file.rank))


def _file(
    graph: Graph, iri: str, id: str, file_set: str | None, position: int, stated_place: int
) -> File:
    owners = [iri, file_set] if file_set else [iri]
    names = graph.texts(iri, *NAMES)
    if graph.objects(iri, MEMBER_FILE_OF):
        names += graph.texts(iri, EBUCORE.resourceFilename, *structure.TITLES)
    if file_set:
        names += graph.texts(file_set, *dialects.FILE_NAMES, RDFS.label, DCTERMS.title)
    names.append(without_controls(unquote(last_segment(iri))))
    name = unicodedata.normalize("NFC", one_line(names[0]))
    binary = graph.text(iri, BYTES) or iri
    size = graph.text(binary, DERIVED.size, PREMIS.hasSize) or graph.text(iri, PREMIS.hasSize) or ""
    descriptions = [text for owner in owners for text in graph.texts(owner, DCTERMS.description)]
    stamps = graph.texts(binary, DERIVED.version, PREMIS.hasMessageDigest, FEDORA.lastModified)
    if binary != iri:
        stamps += graph.texts(iri, FEDORA.lastModified, SCHEMA.dateModified)
    modified = graph.text(binary, FEDORA.lastModified)
    stated_types = graph.texts(iri, EBUCORE.hasMimeType, DCTERMS.format)
    return File(
        iri=iri,
        id=id,
        name=name,
        is_source_metadata=any(
            last_segment(each).strip().casefold() == METADATA_FILE for each in names
        ),
        media_type=media_type_of(name, stated_types),
        charset=charset_of(stated_types),
        size=int(size) if size.isdecimal() and len(size) < 19 else None,
        uses=frozenset(
            use for owner in owners for use in graph.nodes(owner, RDF.type) if USE.iri in use
        ),
        supplement=any(graph.has_type(each, FABIO.SupplementaryInformation) for each in owners),
        description=render(descriptions[0], with_links=True).text if descriptions else None,
        file_set=file_set,
        position=position,
        stated_place=stated_place,
        bytes_iri=binary,
        location=graph.text(binary, DERIVED.location)
        or syntax.url(graph.text(iri, ELSEWHERE) or ""),
        version=digest(id, size, stamps),
        modified=start_of(modified) if modified else None,
    )
