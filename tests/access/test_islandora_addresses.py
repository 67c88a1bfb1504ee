"""A Drupal address means the same with and without `?_format=jsonld`."""

from pathlib import Path

import pytest

from tests.support.folders import BASE
from tests.support.platforms import DRUPAL, Islandora
from tests.support.reading import authors, files

FORMAT = "?_format=jsonld"


def node(iri, address, status, more=""):
    return f"""<{iri}> a pcdm:Object ; dcterms:title "A node" ; schema:sameAs <{address}> ;
        schema:creativeWorkStatus {status} ; {more} ."""


def test_islandora_format_suffix(serve):
    case = Path(__file__).with_name("cases") / "islandora-format-suffix"
    assert authors(serve(FOLDER=case, ISLANDORA_PUBLISHED="all").get("/works/1/")) == ["Zoe Zed"]


@pytest.mark.parametrize(
    ("drupal", "named", "linked"), [(DRUPAL, "", FORMAT), (DRUPAL, FORMAT, ""), (BASE, "", FORMAT)]
)
def test_authors_files_and_parents_are_found(folder, serve_either, drupal, named, linked):
    def link(path):
        return f"<{drupal}{path}{linked}>"

    more = {
        1: f"relators:aut {link('taxonomy/term/7')}",
        3: f"pcdm:memberOf {link('node/1')}",
        4: f"pcdm:memberOf {link('node/2')}",
    }
    for n in range(1, 5):
        status = "false" if n == 2 else "true"
        folder.turtle(node(f"node/{n}", f"{drupal}node/{n}{named}", status, more.get(n, "")))
    folder.turtle(f"""
        <taxonomy/term/7> schema:name "Zed, Zoe" ; schema:sameAs <{drupal}taxonomy/term/7{named}> .
        <a> a pcdm:File ; rdfs:label "a.pdf" ; pcdm:fileOf {link("node/1")} .
        <b> a pcdm:File ; rdfs:label "b.pdf" ; pcdm:fileOf {link("node/1")}, {link("node/2")} .
        <c> a pcdm:File ; rdfs:label "c.pdf" ; pcdm:memberOf {link("node/1")}, {link("node/2")} .""")
    site = serve_either(**Islandora.settings)
    page = site.get("/works/node~1/")
    assert (authors(page), files(page)) == (["Zoe Zed"], ["a.pdf"])
    assert [site.get(f"/works/node~{n}/").status_code for n in (3, 4)] == [200, 404]


def test_the_exact_spelling_wins(folder, serve_either):
    folder.turtle(node("old", f"{DRUPAL}node/1", "true"))
    folder.turtle(node("new", f"{DRUPAL}node/1{FORMAT}", "false"))
    folder.turtle(
        node("page", f"{DRUPAL}node/2", "true", f"pcdm:memberOf <{DRUPAL}node/1{FORMAT}>")
    )
    site = serve_either(**Islandora.settings)
    assert site.get("/works/page/").status_code == 404
    assert "/works/page/" not in site.get("/works/old/").text
