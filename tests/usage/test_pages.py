"""The usage pages, and the totals on the pages of authors and collections."""

import csv
import io
from itertools import pairwise
from urllib.robotparser import RobotFileParser

import lxml.html
import pytest

from readingroom.formats.month_chart import month_chart
from readingroom.search import indexed_ids
from readingroom.usage import recorder
from readingroom.values.dates import Date
from tests.support.folders import PUBLIC_URL, staff_only
from tests.support.usage import plant, recorder_of, visit
from tests.usage.test_public_figures import shown

PAGES = ["/usage/", "/usage/months.csv", "/usage/works/a/"]


@pytest.fixture(autouse=True)
def in_march(at):
    at("2025-03-31 23:00:00")


def page_at(client, path):
    reply = client.get(path)
    assert reply.status_code == 200
    return lxml.html.fromstring(reply.text)


def texts(page, path):
    return [" ".join(each.text_content().split()) for each in page.xpath(path)]


def rows(page, section):
    return [texts(row, "*") for row in page.xpath(f"//*[@id='{section}']//tbody/tr")]


def test_a_work_has_every_month_with_imports_and_robots_apart(serve, folder, usage_db):
    folder.work("a", 'readingroom:formerAddress "/works/old"', "Bees & <hives>").work("b")
    counts = {
        ("a", "2024-12", ""): {"imported_downloads": 1500},
        ("a", "2025-02", "SE"): {"views": 3, "downloads": 2, "robot_downloads": 1144},
        ("old", "2025-02", "NO"): {"views": 4, "robot_views": 1},
        ("b", "2020-02", "NO"): {"views": 50},
    }
    plant(usage_db, counts)
    client = serve(USAGE_DB=usage_db).index()
    page = page_at(client, "/usage/works/a/")
    assert texts(page, "//h1") == ["Bees & <hives>"]
    assert texts(page, "//*[@id='totals']//dd") == ["7", "2", "1,500"]
    assert rows(page, "months") == [
        ["Mar 2025", "0", "0", "0", "0", "0"],
        ["Feb 2025", "7", "2", "0", "1", "1,144"],
        ["Jan 2025", "0", "0", "0", "0", "0"],
        ["Dec 2024", "0", "0", "1,500", "0", "0"],
    ]
    assert "1 view and 1,144 downloads, which are left out" in texts(page, "//*[@id='robots']")[0]
    bars = ["December 2024: 1,500 on the earlier site", "February 2025: 2", "February 2025: 7"]
    assert texts(page, "//rect") == bars
    assert not page.xpath("//script | //style | //*[@style]")
    former = client.get("/usage/works/old/")
    assert (former.status_code, former.location) == (301, f"{PUBLIC_URL}/usage/works/a/")


def test_the_site_has_its_months_countries_and_most_read(serve, folder, usage_db):
    folder.work("a", "pcdm:hasMember <part>").work("b").work("robots-only")
    folder.turtle('<part> a pcdm:Object ; dcterms:title "A part" .')
    counts = {
        ("a", "2024-01", "NA"): {"views": 9, "downloads": 1, "unique_downloads": 1},
        ("b", "2025-03", "SE"): {"views": 1, "downloads": 5},
        ("part", "2025-03", ""): {"views": 2, "downloads": 7},
        ("robots-only", "2025-03", "US"): {"robot_views": 8},
    }
    plant(usage_db, counts)
    client = serve(USAGE_DB=usage_db).index()
    page = page_at(client, page_at(client, "/").xpath("//footer//a[.='Usage']/@href")[0])
    assert texts(page, "//*[@id='totals']//dd") == ["12", "13"]
    assert rows(page, "years") == [["2025", "3", "12", "8", "0"], ["2024", "9", "1", "0", "0"]]
    countries = [["Sweden", "1", "5"], ["Namibia", "9", "1"], ["Not known", "2", "7"]]
    assert rows(page, "countries") == countries
    most_read = [["A part", "2", "7"], ["Title of b", "1", "5"], ["Title of a", "9", "1"]]
    assert rows(page, "most-read") == most_read
    reply = client.get(page.xpath("//*[@id='months']//a/@href")[0])
    table = list(csv.DictReader(io.StringIO(reply.text)))
    assert reply.mimetype == "text/csv" and len(table) == len(rows(page, "months")) == 15
    first = {name: value for name, value in table[0].items() if value != "0"}
    assert first == {"month": "2024-01", "views": "9", "downloads": "1", "unique_downloads": "1"}


def test_pages_with_no_counts_no_known_country_and_a_stray_month(serve, folder, usage_file):
    folder.work("a")
    client = serve(USAGE_DB=usage_file).index()
    for path in ("/usage", "/usage/works/a/"):
        page = page_at(client, path)
        assert "Nothing has been counted" in page.text_content() and not page.xpath("//table")
    months = "1025-01", "2025-02", "9025-01"
    plant(usage_file, {("a", month, ""): {"views": 1} for month in months})
    page = page_at(client, "/usage/")
    assert "countr" not in page.text_content().lower()
    listed = [row[0] for row in rows(page, "months")]
    assert listed == ["Jan 9025", "Mar 2025", "Feb 2025", "Jan 1025"]


def test_a_work_is_not_named_once_it_is_closed_whatever_the_index_says(serve, folder, usage_file):
    folder.work("a").work("closed").work("withdrawn")
    plant(usage_file, {(id, "2025-01", ""): {"views": 77} for id in ("a", "closed", "withdrawn")})
    client = serve(USAGE_DB=usage_file).index()
    assert len(rows(page_at(client, "/usage/"), "most-read")) == 3
    folder.turtle(staff_only("closed") + '<withdrawn> prov:invalidatedAtTime "2020" .')
    client.reread()
    assert rows(page_at(client, "/usage/"), "most-read") == [["Title of a", "77", "0"]]
    assert client.get("/usage/works/closed/").status_code == 404
    withdrawn = client.get("/usage/works/withdrawn/")
    assert withdrawn.status_code == 410 and "77" not in withdrawn.text


@pytest.mark.parametrize("long_list", [1, 500])
def test_authors_and_collections_sum_their_public_works(
    serve, folder, usage_file, monkeypatch, long_list
):
    monkeypatch.setattr(indexed_ids, "_LONG_LIST", long_list)
    monkeypatch.setattr(indexed_ids, "_MOST_KEPT_IDS", 4)
    ada = 'relators:aut "King, Ada"'
    folder.collection("top").collection("issue", "a bibo:Issue ; pcdm:memberOf <top>")
    folder.work(
        "a", f'{ada} ; pcdm:memberOf <top>, <issue> ; readingroom:formerAddress "/works/old"'
    )
    folder.work("b", "pcdm:memberOf <top>").work("c", f"{ada} ; pcdm:memberOf <issue>")
    folder.work("d", ada).collection("empty")
    views = {"a": 1, "old": 2, "b": 10, "c": 100, "d": 400}
    plant(usage_file, {(id, "2025-01", ""): {"views": n} for id, n in views.items()})
    client = serve(USAGE_DB=usage_file).index()

    def totals():
        paths = "/collections/top/", "/collections/issue/", "/authors/king-ada/"
        return [int(shown(client, path).split(" views")[0].split()[-1]) for path in paths]

    assert totals() == [113, 103, 503]
    visit(client, "/works/a/")
    assert totals() == [114, 104, 504]
    folder.turtle(staff_only("c"))
    client.reread().index()
    assert totals() == [14, 4, 404]
    assert not page_at(client, "/collections/empty/").find_class("usage")


def test_a_lost_or_stalled_database_costs_only_the_usage_pages(
    serve, folder, usage_file, monkeypatch
):
    folder.collection("c").work("a", 'pcdm:memberOf <c> ; relators:aut "King, Ada"')
    client = serve(USAGE_DB=usage_file).index()

    def statuses():
        others = "/works/a/", "/collections/c/", "/authors/king-ada/"
        assert {client.get(path).status_code for path in others} == {200}
        assert client.get("/usage/works/nothing/").status_code == 404
        return {client.get(path).status_code for path in PAGES}

    assert statuses() == {200}
    away = usage_file.rename(usage_file.with_name("away"))
    assert statuses() == {503}
    away.rename(usage_file)
    assert statuses() == {200}
    # A write that began long ago, and has not ended.
    monkeypatch.setattr(recorder.Recorder, "write", lambda self: None)
    recorder_of(client)._began = float("-inf")
    assert statuses() == {503}


def test_crawlers_are_kept_off_the_pages_of_single_works(serve, folder, usage_file):
    folder.work("a")
    client, robots = serve(USAGE_DB=usage_file).index(), RobotFileParser()
    robots.parse(client.get("/robots.txt").text.splitlines())
    assert robots.can_fetch("*", "/usage/") and not robots.can_fetch("*", "/usage/works/a/")
    assert client.get("/usage/works/a/").headers["X-Robots-Tag"] == "noindex"
    without = serve()
    assert "usage" not in (without.get("/robots.txt").text + without.get("/").text).lower()
    assert {without.get(path).status_code for path in PAGES} == {404}


def test_an_earlier_site_keeps_its_address(serve, folder, usage_file):
    folder.collection("c", 'readingroom:formerAddress "/usage"')
    client = serve(USAGE_DB=usage_file).index()
    assert client.get("/usage/").location == f"{PUBLIC_URL}/collections/c/"


@pytest.mark.parametrize("months", [1, 2, 12, 13, 24, 25, 60, 61, 121, 300, 600])
def test_a_chart_of_any_length_stays_in_its_frame_with_labels_apart(months):
    values = {Date(2000 + n // 12, n % 12 + 1): (n * n, 1) for n in range(7, 7 + months)}
    chart = month_chart(values)
    assert len(chart.bars) == 2 * months and chart.bar_width < 10
    for bar in chart.bars:
        assert -0.02 <= bar.x <= 100.02 - chart.bar_width and bar.y > -1
        assert bar.height == pytest.approx(100 * bar.value / max(chart.levels), abs=0.8)
    assert 1 <= len(chart.labels) <= 5 and 2 <= len(chart.levels) <= 5
    assert all(right - left > 19 for left, right in pairwise(chart.labels.values()))
