"""Taking a list away."""

import csv
import io

import feedparser
import pytest
import rispy
from lxml import etree
from readingroom.blueprints import list_exports

from tests.support.folders import PUBLIC_URL
from tests.support.reading import hits, html, read_bibtex


def table(reply):
    return list(csv.DictReader(io.StringIO(reply.data.decode("utf-8-sig"), newline="")))


READERS = {
    "BibTeX": lambda reply: [each["url"] for each in read_bibtex(reply.text)],
    "RIS": lambda reply: [each["urls"][0] for each in rispy.loads(reply.text)],
    "CSL-JSON": lambda reply: [each["URL"] for each in reply.get_json(force=True)],
    "CSV": lambda reply: [each["url"] for each in table(reply)],
    "Feed": lambda reply: [each.link for each in feedparser.parse(reply.data).entries],
}


@pytest.mark.parametrize(
    "page",
    [
        "/search",
        "/search?q=heliotrope -okafor&sort=title",
        "/search?f.type=Article&from=2020&full_text=1",
        "/collections/sciences/",
        "/browse/2024/",
    ],
)
def test_each_export_holds_what_its_page_lists(sample, page):
    reply = sample.get(page)
    expected = [f"{PUBLIC_URL}/works/{id}/" for id in hits(reply)]
    links = html(reply).xpath("//p[contains(@class, 'exports')]/a")
    assert expected and [link.text for link in links] == list(READERS)
    for link in links:
        found = READERS[link.text](sample.get(link.get("href")))
        assert sorted(found) == sorted(expected) if link.text == "Feed" else found == expected


def test_an_empty_list_is_still_a_file(sample):
    for suffix, read in zip(
        ("bib", "ris", "csl.json", "csv", "atom"), READERS.values(), strict=True
    ):
        reply = sample.get(f"/search.{suffix}?q=nothingatall")
        assert (reply.status_code, read(reply)) == (200, [])


def test_a_long_list_comes_in_parts_up_to_the_limit(sample, monkeypatch):
    monkeypatch.setattr(list_exports, "WORKS_IN_AN_EXPORT", 4)
    url, parts = "/search.csv?sort=title", []
    while url:
        reply = sample.get(url)
        parts.append([row["title"] for row in table(reply)])
        url = reply.headers.get("Link", "").partition(">")[0][1:]
    assert (list(map(len, parts)), reply.headers["X-Total-Count"]) == ([4, 4, 1], "9")
    assert len({title for part in parts for title in part}) == 9
    monkeypatch.undo()
    refused = sample.get("/search.csv?page=11")
    assert (refused.status_code, "10,000" in refused.text) == (400, True)


@pytest.mark.parametrize("page", ["/search", "/search?q=-a%26b%2B&sort=title"])
def test_a_page_links_to_each_part_of_a_long_export(sample, monkeypatch, page):
    def parts():
        rows = html(sample.get(page)).xpath("//details[@class='export-parts']/p[a]")
        return {
            row[0].text: [READERS[a.text](sample.get(a.get("href"))) for a in row[1:]]
            for row in rows
        }

    urls = [f"{PUBLIC_URL}/works/{id}/" for id in hits(sample.get(page))]
    [templates] = sample.application.extensions["readingroom"].templates.values()
    limits = templates.globals
    assert parts() == {}
    monkeypatch.setattr(list_exports, "WORKS_IN_AN_EXPORT", 4)
    monkeypatch.setitem(limits, "works_in_an_export", 4)
    monkeypatch.setattr(templates, "cache", None)
    assert parts() == {"5 to 8": [urls[4:8]] * 4, "9 to 9": [urls[8:]] * 4}
    monkeypatch.setitem(limits, "deepest", 8)
    assert list(parts()) == ["5 to 8"]
    assert "An export ends after 8 works" in sample.get(page).text


def test_no_cell_is_a_formula(folder, serve):
    titles = ["=1+1", "+1", "-1", "@SUM(A1)", "＝1", 'a;=HYPERLINK("x")', "Plain, “quoted”"]
    for n, title in enumerate(titles):
        folder.work(f"w{n}", 'relators:aut "=cmd" ; dcterms:subject "-2+3"', title)
    reply = serve().index().get("/search.csv")
    for separator in ",;":
        rows = csv.reader(io.StringIO(reply.text, newline=""), delimiter=separator)
        assert [cell for row in rows for cell in row if cell.startswith(tuple("=+-@＝"))] == []
    assert sorted(row["title"].replace("'", "") for row in table(reply)) == sorted(titles)


def test_the_table_has_each_public_field_after_its_first_columns(
    folder, serve, tmp_path, monkeypatch
):
    (tmp_path / "profile.yaml").write_text(
        """fields:
  URL: {property: schema:contentUrl, label: Mirror}
  shelf: {property: bibo:locator, label: Shelf}
  depositor: {property: relators:dpt, label: Depositor, admin_only: true}
  college: {admin_only: true}
types:
  Other: {fields: {URL: 0-n, shelf: 0-n, depositor: 0-n}}"""
    )
    thesis = """dcterms:title "Abeilles"@fr ; relators:ths "Al Abe", "Bo, Bea" ; bibo:degree "PhD" ;
        bibo:locator "=A1", "B2" ; schema:contentUrl "Elsewhere" ; dcterms:subject "Honey" ;
        ids:keyword "wax" ; relators:dpt "secret" ; dbo:college "secret" ; relators:dgg "secret" """
    folder.work("a", thesis, "Bees", "Thesis").work("b", 'bibo:volume "3"', "Wasps")
    site = serve(PROFILE=tmp_path / "profile.yaml").index()
    monkeypatch.setattr(list_exports, "WORKS_IN_AN_EXPORT", 1)
    replies = [site.get(f"/search.csv?sort=title&page={page}") for page in (1, 2)]
    [heading] = {each.data.decode("utf-8-sig").splitlines()[0] for each in replies}
    first = "title,authors,year,date,type,venue,volume,issue,pages,doi,keywords,abstract,url,pdf,"
    assert heading.startswith(first)
    names = heading.removeprefix(first).replace(" (field)", "").split(",")
    assert set(names) == site.services.profile.fields.keys() - {"depositor", "college", "grantor"}
    assert len(set(heading.lower().split(","))) == 14 + len(names)
    [bees], [wasps] = map(table, replies)
    assert "secret" not in replies[0].text
    assert (wasps["journal_volume"], wasps["degree"]) == ("3", "")
    expected = {
        "title (field)": "Bees; Abeilles",
        "advisor": "Abe, Al; Bo, Bea",
        "shelf": "'=A1; B2",
        "url": f"{PUBLIC_URL}/works/a/",
        "URL (field)": "Elsewhere",
        "keywords": "wax; Honey",
        "keywords (field)": "wax",
    }
    assert {name: bees[name] for name in expected} == expected


def test_the_table_names_no_account_of_hyrax(data, serve):
    reply = serve(FOLDER=data / "hyrax").index().get("/search.csv")
    assert len(table(reply)) == 15 and "admin@" not in reply.text


def test_opensearch_leads_to_results_and_to_a_feed(sample):
    [url] = html(sample.get("/")).xpath("//link[@rel='search']/@href")
    described = etree.fromstring(sample.get(url).data)
    found = {
        each.get("type"): sample.get(
            each.get("template").replace("{searchTerms}", "okafor").replace("{startPage?}", "")
        )
        for each in described.iterfind("{http://a9.com/-/spec/opensearch/1.1/}Url")
    }
    feed = feedparser.parse(found["application/atom+xml"].data)
    assert found["application/atom+xml"].headers["X-Total-Count"] == "2"
    assert (feed.bozo, feed.feed.opensearch_totalresults) == (False, "2")
    assert [each.link.split("/")[-2] for each in feed.entries] == hits(found["text/html"])
