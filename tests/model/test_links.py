"""Links and bare addresses in abstracts, notes and tombstones."""

import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readingroom.values.markup.rendering import render
from tests.support.folders import PAST, quoted
from tests.support.reading import details, html, tags

BARE = {
    "At https://a.org/x.": ["https://a.org/x"],
    "(https://a.org/x), or [http://b.org]; 'http://c.org/'!": [
        *("https://a.org/x", "http://b.org", "http://c.org/")
    ],
    "(see https://a.org/Apis_(genus))": ["https://a.org/Apis_(genus)"],
    "Free.[https://a.org/x]Next": ["https://a.org/x"],
    "<https://a.org/x> and “https://b.org/y”": ["https://a.org/x", "https://b.org/y"],
    "https://a.org/?a=1&copy=2#b": ["https://a.org/?a=1&copy=2#b"],
    "https://a.org/?$x=1&$y=2": ["https://a.org/?$x=1&$y=2"],
    "http://a.org,http://b.org": ["http://a.org", "http://b.org"],
    "https://a.org/2020/http://b.org/": ["https://a.org/2020/http://b.org/"],
    "www.a.org/x, or ann@www.b.org": ["http://www.a.org/x"],
    "见https://a.org/x获取。": ["https://a.org/x"],
    "https://a.org/wiki/東京。": ["https://a.org/wiki/%E6%9D%B1%E4%BA%AC"],
    "The http:// prefix, https://..., the www. and ftp://a.org, javascript://a.org": [],
}
MARKED_UP = {
    '<a href="https://a.org/?a=1&copy=2">Data</a>.': "Data (https://a.org/?a=1&copy=2).",
    '<a href="https://a.org/x">https://a.org/x</a>': "https://a.org/x",
    '<a href="https://www.a.org/">a.org</a>': "a.org",
    '<a href="https://a.org/x">https://b.org/</a>': "https://b.org/ (https://a.org/x)",
    'See <a href=" https://a.org/x "><i>this</i>': "See this (https://a.org/x)",
    'See <a href="https://a.org/x"><img src="a.png"></a>': "See (https://a.org/x)",
}


def drawn(source, **how):
    return lxml.html.fragment_fromstring(render(source, **how).html, create_parent=True)


@pytest.fixture(params=["paragraphs", "with_links"])
def how(request):
    return {request.param: True}


@pytest.mark.parametrize("text", BARE)
def test_a_bare_address_becomes_a_link_and_the_text_stays(text, how):
    assert drawn(text, **how).xpath(".//a/@href") == BARE[text]
    assert drawn(text, **how).text_content() == render(text, **how).text == text


@pytest.mark.parametrize("source", MARKED_UP)
def test_plain_text_keeps_the_address_of_a_link(source, how):
    [link] = drawn(source, **how).findall(".//a")
    assert link.get("href") == source.split('"')[1].strip()
    assert link.text_content()
    assert render(source, **how).text == MARKED_UP[source]


@pytest.mark.parametrize(
    "address", ["javascript:x", "&#106;avascript:x", "data:,x", "mailto:a@b.org", "/x", "//a.org"]
)
def test_a_link_of_another_kind_is_only_words(address, how):
    source = f'<a href="{address}">Go</a>'
    assert drawn(source, **how).findall(".//a") == []
    assert render(source, **how).text == "Go"


_PIECES = ['<a href="http://a.org/">', "</a>", "http://b.org/", "<p>", "<i>", "</i>", '"', " ", "$"]


@given(st.lists(st.sampled_from([*_PIECES, "<li>", "\n\n", "onclick=x"]), max_size=10).map("".join))
def test_links_never_nest(source):
    for how in ("paragraphs", "with_links"):
        for after_opening in render(source, **{how: True}).html.split("<a ")[1:]:
            assert after_opening.startswith('href="http://')
            assert after_opening.count("</a>") == 1
    assert "<a" not in render(source).html


@pytest.mark.parametrize(
    "source", ["One 2003<p>\nTwo", "One 2003<p><b>Two</b>", "One http://a.org/<p>two", "One<p>"]
)
def test_a_p_that_ends_a_line_is_markup(source, how):
    assert "<" not in render(source, **how).text + drawn(source, **how).text_content()


def test_each_page_links_what_it_should(folder, serve, site_profile):
    typed = 'See <a href="https://a.org/">this</a> and https://b.org/x.'
    plain, text = "See this (https://a.org/) and https://b.org/x.", quoted(typed)
    fields = "dcterms:abstract", "skos:note", "dcterms:bibliographicCitation", "dcterms:relation"
    folder.work("w", " ; ".join(f"{each} {text}" for each in fields), typed)
    folder.file("w", "f", "a.csv", more=f"dcterms:description {text}")
    reason = quoted(f"{typed} &lt;b&gt;")
    folder.work("gone", f'prov:invalidatedAtTime "{PAST}" ; skos:changeNote {reason}')
    folder.collection("c", f"dcterms:description {text} ; pcdm:hasMember <w>")
    site = serve(PROFILE=site_profile("fields: {notes: {facet: true}}")).index()

    page = site.get("/works/w/")
    assert tags(page)["citation_title"] == ["See this and https://b.org/x."]
    assert tags(page)["citation_abstract"] == details(page)["Original Citation"] == [plain]
    assert details(page)["See Also"] == html(page).xpath("//*[@class='files']//p/text()") == [plain]
    expected = {"/works/w/": 2, "/works/gone/": 1, "/collections/c/": 1, "/search": 0}
    for path, times in expected.items():
        found = html(site.get(path))
        outward = found.xpath("//main//a[contains(@rel, 'noopener')]/@href")
        assert outward == ["https://a.org/", "https://b.org/x"] * times
        assert not found.xpath("//a//a | //h1//a | //main//b | //main//a[not(node())]")
