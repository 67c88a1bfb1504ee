"""Records that lie deeper or wider than the usual ones, each with a restriction at the far end."""

from tests.support.folders import BASE, FUTURE, HYRAX_PUBLIC, MODEL, staff_only
from tests.support.reading import files, html, tags

AUTHORS = [f"Núñez, {number}" for number in range(60, 0, -1)]
SCANS = [f"{number:03}.tif" for number in range(300)]
# Each public work, with the files that it shows.
EXPECTED = {
    "blank-parts": ["open.pdf"],
    "book": SCANS,
    "café": [],
    "cells": ["z.pdf", "a.pdf"],
    "claimant": [],
    "cycle": [],
    "deep": [],
    "embargoed": [],
    "inverse": ["open.pdf"],
}


def write_all(folder):
    people = " ".join(f'[ foaf:name "{name}" ]' for name in AUTHORS)
    folder.work("book", f"bibo:authorList ( {people} ) ; dcterms:subject [ rdfs:label 'Bees' ]")
    folder.turtle(
        "".join(
            f"""<book> pcdm:hasMember <book/{name}> .
            <book/{name}> pcdm:hasFile <book/{name}/scan>, <book/{name}/ocr> .
            <book/{name}/scan> a pcdmuse:OriginalFile ; rdfs:label "{name}" .
            <book/{name}/ocr> a pcdmuse:ExtractedText .\n"""
            for name in [*SCANS, "secret.tif"]
        )
        + '<book/secret.tif> dcterms:accessRights "staff" .'
    )
    folder.work(
        "blank-parts",
        f"""pcdm:hasMember [ pcdm:hasFile <b/1> ], [ pcdm:hasFile <b/2> ;
            hydra:hasEmbargo [ hydra:embargoReleaseDate "{FUTURE}" ] ]""",
    )
    folder.turtle('<b/1> rdfs:label "open.pdf" . <b/2> rdfs:label "secret.pdf" .')
    folder.work(
        "café", f'dcterms:abstract "😀 \\"{"long " * 20_000}"@en-GB ; dcterms:isPartOf <c0>'
    )
    folder.work("cells", "pcdm:hasMember <ca>, <cz> ; iana:first <list#1>").turtle(
        """<list#1> ore:proxyFor <cz> ; iana:next <list#2> . <list#2> ore:proxyFor <ca> .
        <ca/f> pcdm:fileOf <ca> ; rdfs:label "a.pdf" . <cz/f> pcdm:fileOf <cz> ; rdfs:label "z.pdf" .
        <ca> a pcdmworks:FileSet . <cz> a pcdmworks:FileSet ."""
    )
    folder.work("embargoed", f'fabio:hasEmbargoDate "{FUTURE}"').work("claimant")
    folder.turtle(
        """<e/set> pcdm:memberOf <embargoed> ; pcdm:hasFile <e/f> .
        <e/f> pcdm:fileOf <claimant> ; rdfs:label "secret.pdf" ."""
    )
    folder.work("cycle", "bibo:authorList _:a ; pcdm:hasMember <cycle>")
    folder.turtle('_:a rdf:first "A" ; rdf:rest _:b . _:b rdf:first "B" ; rdf:rest _:a .')
    folder.work("deep", "pcdm:memberOf <c0>, <shut>, 'text', 7 ; dcterms:subject <shut#term>")
    for level in range(7):
        link = (
            f"<c{level + 1}> pcdm:hasMember <c{level}>",
            f"<c{level}> pcdm:memberOf <c{level + 1}>",
        )
        folder.collection(f"c{level}").turtle(link[level % 3 == 0] + " .")
    folder.collection("shut", f'{MODEL} "Collection"', "secret")
    folder.turtle(
        f'<shut#term> rdfs:label "secret" . [] acl:accessTo <c0> ; acl:agent {HYRAX_PUBLIC}'
    )
    folder.turtle("; acl:mode acl:Read .").work("inverse").work("closed", title="secret")
    folder.turtle(
        """<i/set> pcdm:memberOf <inverse> . <i/1> pcdm:fileOf <i/set> ; rdfs:label "open.pdf" .
        <i/2> pcdm:fileOf <i/set> ; rdfs:label "secret.pdf" ."""
    )
    return folder.turtle(staff_only(f"{BASE}i/2") + staff_only(f"{BASE}closed"))


def check_all(site):
    pages = {id: site.get(f"/works/{id}/") for id in EXPECTED}
    assert {id: files(page) for id, page in pages.items()} == EXPECTED
    assert [id for id, page in pages.items() if "secret" in page.text] == []
    book = html(pages["book"])
    assert tags(pages["book"])["citation_author"] == AUTHORS
    assert "Bees" in book.text_content()
    assert tags(pages["cycle"])["citation_author"] == ["A", "B"]
    assert tags(pages["café"])["citation_journal_title"] == ["Collection c0"]
    assert tags(pages["café"])["citation_abstract"][0].startswith('😀 "long long')
    assert site.services.catalog.work("deep").within == tuple(f"c{n}" for n in range(7))
    assert {site.get(f"/works/{id}/").status_code for id in ("closed", "c0", "shut")} == {404}
