"""The generated repository as Fedora 6 describes it, and as sync leaves it in a store."""

import hashlib
import itertools
import time
from typing import NamedTuple

from benchmarks import generate
from benchmarks.generate import BASE
from readingroom.common.batches import batches
from readingroom.common.disk import digest
from readingroom.model.namespaces import DERIVED, EBUCORE, FEDORA, LDP, PREMIS, RDF

PREFIXES = generate.PREFIXES + "".join(
    f"@prefix {prefix}: <{iri}> .\n"
    for prefix, iri in {
        "derived": DERIVED.iri,
        "ebucore": EBUCORE.iri,
        "fedora": FEDORA.iri,
        "ldp": LDP.iri,
        "premis": PREMIS.iri,
        "rdf": RDF.iri,
        "xsd": "http://www.w3.org/2001/XMLSchema#",
    }.items()
)
JOURNAL = f"urn:readingroom:journal:{digest(BASE)}"
PDF, WORD = "application/pdf", "application/msword"
CLOSED_STEP, FIRST_CLOSED = 20, 13
_MOST_PDFS, _IN_A_RECORD = 2000, 1000
_FIRST_DEPOSIT, _FIRST_SYNC = 1_500_000_000, 1_700_000_000
_CONTAINER = "ldp:BasicContainer, ldp:Container, ldp:RDFSource, fedora:Container"


class Resource(NamedTuple):
    iri: str
    turtle: str  # what Fedora says of it
    is_public: bool = True
    parts: tuple[str, ...] = ()  # its hash IRIs


def is_closed(number):
    """By an ACL of its own, which its files inherit."""
    return number % CLOSED_STEP == FIRST_CLOSED


def pdf_step(works):
    """One work in so many has a PDF. The others have a Word file, which gives no text."""
    return max(50, works // _MOST_PDFS // 50 * 50)


def _managed(types, number=0):
    moment = time.strftime(
        "%Y-%m-%dT%H:%M:%S", time.gmtime(_FIRST_DEPOSIT + number * 97 % 200_000_000)
    )
    date = f'"{moment}.{number % 9 + 1}Z"^^xsd:dateTime'
    return (
        f"a ldp:Resource, fedora:Resource, {types} ; fedora:created {date} ; "
        f'fedora:lastModified {date} ; fedora:createdBy "fedoraAdmin" ; '
        'fedora:lastModifiedBy "fedoraAdmin"'
    )


def container(id, properties, number=0):
    return Resource(BASE + id, f"<{BASE}{id}> {properties} ; {_managed(_CONTAINER, number)} .\n")


def binary(work, key, use, name, media_type, number=0):
    iri = f"{work}/{key}"
    turtle = f"""<{iri}> a {use} ; rdfs:label "{name}" ; pcdm:fileOf <{work}> ;
  ebucore:filename "" ; ebucore:hasMimeType "{media_type}" ;
  premis:hasSize "{120_000 + number % 300_000}"^^xsd:long ;
  premis:hasMessageDigest <urn:sha-512:{hashlib.sha512(iri.encode()).hexdigest()}> ;
  fedora:hasFixityService <{iri}/fcr:fixity> ;
  {_managed("ldp:NonRDFSource, fedora:Binary", number)} .
"""
    return Resource(iri, turtle)


def work(number, author, has_pdf):
    """The work, its paper and its metadata.xml."""
    iri, (properties, names) = f"{BASE}work-{number}", generate.described(number, author)
    *cells, person = parts = tuple(f"{iri}#.node-{each}" for each in range(len(names) + 1))
    turtle = container(f"work-{number}", f"{properties} ; bibo:authorList <{cells[0]}>", number)[1]
    turtle += f"<{person}> foaf:name {names[0]} ; {generate.orcid(names[0])} .\n"
    rests = [*cells[1:], RDF.nil]
    for cell, first, rest in zip(cells, [f"<{person}>", *names[1:]], rests, strict=True):
        turtle += f"<{cell}> rdf:first {first} ; rdf:rest <{rest}> .\n"
    name, media_type = (f"paper-{number}.pdf", PDF) if has_pdf else (f"paper-{number}.doc", WORD)
    paper = binary(iri, "paper", "pcdmuse:OriginalFile", name, media_type, number)
    record = binary(iri, "record", "pcdm:File", "metadata.xml", "text/xml", number)
    return (
        Resource(iri, turtle, not is_closed(number), parts),
        paper._replace(is_public=not is_closed(number)),
        record._replace(is_public=False),
    )


def root():
    return container("", f"a fedora:RepositoryRoot ; fedora:hasTransactionProvider <{BASE}fcr:tx>")


def resources(works):
    author, step = generate.Author(), pdf_step(works)
    yield root()
    yield from itertools.starmap(container, generate.collections(author))
    for number in range(works):
        yield from work(number, author, number % step == 0)


def large_records(scans, members):
    """Books with an OCR file for each scan, and works that are part of large collections."""
    uses = {"tif": ("OriginalFile", "image/tiff"), "txt": ("ExtractedText", "text/plain")}
    for count in scans:
        book = f"book-{count}"
        files = [
            binary(BASE + book, f"{page}.{ending}", f"pcdmuse:{use}", f"{page}.{ending}", kind)
            for page, (ending, (use, kind)) in itertools.product(range(count), uses.items())
        ]
        links = ", ".join(f"<{each.iri}>" for each in files)
        yield container(book, f'a pcdmworks:Work ; dcterms:title "A book" ; pcdm:hasFile {links}')
        yield from files
    for count in members:
        series, ids = f"<{BASE}large-{count}>", [f"member-{count}-{n}" for n in range(count)]
        within = f"dcterms:isPartOf {series} ; pcdm:memberOf {series}"
        yield container(f"linked-{count}", f'a pcdmworks:Work ; dcterms:title "A paper" ; {within}')
        links = ", ".join(f"<{BASE}{id}>" for id in ids)
        about = f'a pcdm:Collection ; dcterms:title "A series" ; pcdm:hasMember {links}'
        yield container(f"large-{count}", about)
        yield from (container(id, f"pcdm:memberOf {series}") for id in ids)


def stored(resources):
    """Pieces of Turtle: each resource with sync's notes on it, and the journal that names them."""
    yield PREFIXES
    for number, batch in enumerate(batches(resources, _IN_A_RECORD), 1):
        names = ", ".join(f"<{each.iri}>" for each in batch)
        at = (_FIRST_SYNC + number) * 1000
        yield "".join(map(_with_notes, batch))
        yield f'<{JOURNAL}:{number}> derived:at "{at}" ; derived:changedOutline {names} .\n'
    yield f'<{JOURNAL}> derived:started "{_FIRST_SYNC * 1000}" ; derived:head "{number} {at}" .\n'


def _with_notes(resource):
    access = "public" if resource.is_public else "closed"
    checksum = hashlib.sha256(resource.iri.encode()).hexdigest()[:32]
    parts = "".join(f" ; derived:part <{each}>" for each in resource.parts)
    notes = f'<{resource.iri}> derived:access "{access}" ; derived:digest "{checksum}"{parts} .\n'
    return resource.turtle + notes
