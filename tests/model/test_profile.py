import pytest

from readingroom.errors import InputError
from tests.support.reading import facets, html, tags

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
    assert "Funder: Trust" in site.get("/search").text
    assert tags(site.get("/works/c/"))["citation_fulltext_html_url"] == ["https://example.org/x"]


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
