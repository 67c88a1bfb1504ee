import pytest

from readingroom.errors import InputError
from tests.support.reading import details, facets, files, html, tags

SITE_PROFILE = """
tag_citations: true
prefixes: {ex: "https://example.edu/terms/"}
fields:
  funder: {property: ex:funder, label: Funder, facet: true, brief: true, tags: [citation_funder]}
types:
  Other: {fields: {notes: null}}
  Patent: {extends: Other, kind: report, names: [ex:Patent], fields: {funder: 1}}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_site_adds_a_field_and_a_type_without_python(folder, serve, tmp_path, encoding):
    profile = tmp_path / "profile.yaml"
    profile.write_text(SITE_PROFILE, encoding, newline="\r\n")
    terms = "https://example.edu/terms/"
    folder.work("p", f'a <{terms}Patent> ; <{terms}funder> "Trust" ; skos:note "Aside"', kind=None)
    folder.work("c", "schema:url <https://example.org/x>")
    site = serve(PROFILE=profile).index()
    page = site.get("/works/p/")
    assert html(page).find_class("kicker")[0].text == "Patent"
    assert tags(page)["citation_funder"] == ["Trust"]
    assert "Aside" not in page.text
    assert f"<{terms}funder>" in site.get("/works/p.nt").text
    assert facets(site.get("/search"))["Funder"] == {"Trust": 1}
    assert "Funder: Trust" in html(site.get("/search")).text_content()
    assert tags(site.get("/works/c/"))["citation_fulltext_html_url"] == ["https://example.org/x"]


@pytest.fixture
def serve_with(serve, tmp_path):
    def start(text):
        (tmp_path / "profile.yaml").write_text(text)
        return serve(PROFILE=tmp_path / "profile.yaml")

    return start


def kicker(page):
    return html(page).find_class("kicker")[0].text


def test_a_sites_own_field_or_type_of_a_bundled_name_wins(folder, serve_with):
    folder.work(
        "d", 'bibo:number "7" ; bibo:issn "2049-3630" ; dcterms:spatial "X"', kind="Dataset"
    )
    folder.work("a", 'bibo:number "7"').work("v", kind="Video").work("s", kind="Software")
    site = serve_with(
        """
        fields: {issn: {property: bibo:number, label: Serial}}
        types:
          Dataset: {extends: Other, fields: {issn: 0-1}}
          Recording: {extends: Other, names: [Video]}
          Software: {fields: {place: 0-1}}
        """
    )
    page = site.get("/works/d/")
    assert details(page).keys() == {"Type", "Serial", "Permanent link"}
    assert details(page)["Serial"] == ["7"]
    assert "citation_title" in tags(page) and "citation_issn" not in tags(page)
    assert "Serial" not in details(site.get("/works/a/"))
    assert kicker(site.get("/works/v/")) == "Recording"
    assert "TY  - COMP" in site.get("/works/s.ris").text


def test_no_bundled_field_shows_what_a_site_keeps_for_administrators(folder, serve_with):
    folder.work("w", 'frapo:hasGrantNumber "Secret" ; dcterms:date "1999"')
    site = serve_with(
        """
        fields:
          award: {property: frapo:hasGrantNumber, label: Award, admin_only: true}
          checked: {property: dcterms:date, label: Checked, admin_only: true}
        types: {Other: {fields: {award: 0-1, checked: 0-1}}}
        """
    )
    page = site.get("/works/w/").text
    assert "Secret" not in page and "1999" not in page


def test_what_a_site_removed_stays_removed(folder, serve_with):
    folder.work("b", 'relators:pbl "Press"', kind="Book")
    folder.work("c", 'relators:pup "Alderton"', kind="Book Chapter")
    site = serve_with(
        "fields: {place: null}\ntypes: {Book: {fields: {place: null, publisher: null}}}"
    )
    assert "Publisher" not in details(site.get("/works/b/"))
    assert "Alderton" not in site.get("/works/c/").text


@pytest.mark.parametrize("more", ['bibo:degree "MA"', 'dcterms:type "Thesis"'])
def test_a_thesis_that_is_called_a_chapter_keeps_its_original_hidden(folder, serve, more):
    folder.work("w", more, kind="Chapter").file("w", "signed", "signed.pdf")
    folder.file("w", "clean", "clean.pdf", more="a pcdmuse:IntermediateFile")
    page = serve().get("/works/w/")
    assert (kicker(page), files(page)) == ("Book Chapter", ["clean.pdf"])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("fields: {author: {facets: true}}", "fields.author.facets: unknown name"),
        ("fields: {x: {property: nope:x, label: X}}", "nope:x"),
        ("types: {Book: {fields: {binding: 1}}}", "no field binding"),
        ("types: {Other: {extends: Book}}", "loop"),
        ("types: {Citation: null}", "Citation"),
        ("types: {Book: {fields: {isbn: many}}}", "types.Book.fields.isbn"),
        ("fields: [\n", "line 2"),
    ],
)
def test_a_wrong_profile_stops_start_up(folder, serve, tmp_path, text, named):
    (tmp_path / "profile.yaml").write_text(text)
    with pytest.raises(InputError, match=named):
        serve(PROFILE=tmp_path / "profile.yaml")
