"""Whatever states Islandora's mark with another value is hidden, however little else it says."""

from tests.support.folders import BASE
from tests.support.platforms import Islandora
from tests.support.reading import files, hits

NO = "schema:creativeWorkStatus false"


def test_the_mark_needs_no_other_sign_of_islandora(folder, serve_either):
    alias = "schema:sameAs <https://drupal.example.edu/an-alias>"
    folder.turtle(f'<aliased> a pcdm:Object ; dcterms:title "Secret" ; {alias} ; {NO} .')
    folder.turtle('<plain> a pcdm:Object ; dcterms:title "Plain" .')
    folder.turtle('<page> a pcdm:Object ; dcterms:title "Secret" ; pcdm:memberOf <aliased> .')
    folder.work("typed", NO, "Secret").collection("series", NO, "Secret")
    folder.turtle(f'<{BASE}topic> rdfs:label "Secret" ; {NO} .')
    more = "schema:creativeWorkStatus true ; pcdm:memberOf <series> ; dcterms:subject <topic>"
    folder.work("shown", more).file("shown", "a", "a.pdf").file("shown", "b", "b.pdf", more=NO)
    site = serve_either(**Islandora.settings).index()
    hidden = ["/works/aliased/", "/works/page/", "/works/typed/", "/collections/series/"]
    assert {site.get(url).status_code for url in (*hidden, "/works/shown/b.pdf")} == {404}
    assert sorted(hits(site.get("/search"))) == ["plain", "shown"]
    page = site.get("/works/shown/")
    assert list(files(page)) == ["a.pdf"] and "Secret" not in page.text


def test_a_mark_that_changes_reaches_the_works_that_name_it(folder, serve):
    folder.collection("series", title="Secret").work("w", "pcdm:memberOf <series>")
    site = serve(**Islandora.settings).index()
    assert "Secret" in site.get("/search").text
    folder.turtle(f"<series> {NO} .")
    assert "Secret" not in site.reread().index().get("/search").text
