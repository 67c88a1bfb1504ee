"""`readingroom usage crawlers`, after requests from crawlers."""

import csv
import io
import re

import pytest

from readingroom.usage.database import UsageDatabase
from tests.support.folders import BASE, PUBLIC_URL, staff_only
from tests.support.process import free_port
from tests.support.usage import GOOGLEBOT, plant, visit

BINGBOT = "Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)"


def cells_of(text):
    return [re.split("  +", line.strip()) for line in text.splitlines()]


@pytest.fixture
def crawlers(command, folder, usage_file):
    def go(*arguments, **settings):
        settings = {"USAGE_DB": usage_file, "PUBLIC_URL": PUBLIC_URL} | settings
        return command("usage", "crawlers", folder.path, *arguments, **settings)

    return go


def test_what_each_crawler_fetched_and_missed(serve, folder, crawlers, usage_db, at):
    folder.work("a").file("a", "f", "a.pdf").work("b").file("b", "f", "b.pdf")
    folder.work("c", title="=1+1").file("c", "f", "c.txt", b"text").work("d").file(
        "d", "f", "d.pdf"
    )
    at("2025-03-01 12:00:00")
    client = serve(USAGE_DB=usage_db, CACHE_SECONDS=60)
    visit(client, "/works/a/")  # Googlebot then gets this page from the cache.
    for path in ("a/", "a/a.pdf", "c/c.txt", "d/", "d/d.pdf", "missing/"):
        visit(client, f"/works/{path}", agent=GOOGLEBOT)
    at("2025-04-02 12:00:00")
    for path in ("b/", "b/", "nothing/"):
        visit(client, f"/works/{path}", agent=GOOGLEBOT)
    visit(client, "/works/b/b.pdf", agent=BINGBOT)
    plant(usage_db, {("a", "2012-01", ""): {"imported_downloads": 40}})
    folder.turtle(staff_only("d"))

    text = crawlers(USAGE_DB=usage_db).stdout
    assert text.splitlines()[:4] == [
        "Googlebot, which crawls for Google Scholar, last fetched a work on 2025-04-02.",
        "Pages that it has fetched: 2 of 3 (66%). PDFs: 1 of 2 (50%).",
        "Counting has run since March 2025.",
        "Public works: 3. With an open PDF: 2.",
    ]
    cells = cells_of(text)
    assert ["Googlebot", "2 of 3 (66%)", "2025-04-02", "1 of 2 (50%)", "2025-03-01", "2"] in cells
    assert ["Bingbot", "0 of 3 (0%)", "never", "1 of 2 (50%)", "2025-04-02", "0"] in cells
    assert ["404 Not Found", "2", "2025-04-02", "/works/nothing/"] in cells
    assert f"PDF Googlebot has never fetched: 1, such as\n  {PUBLIC_URL}/works/b/\n" in text
    assert "Never seen: Applebot, " in text
    assert "/works/d/" not in text

    never = crawlers("--never", "googlebot", USAGE_DB=usage_db).stdout
    assert list(csv.reader(io.StringIO(never))) == [
        ["id", "title", "url", "never_fetched"],
        ["b", "Title of b", f"{PUBLIC_URL}/works/b/", "PDF"],
        ["c", "'=1+1", f"{PUBLIC_URL}/works/c/", "page"],
    ]


def test_it_says_plainly_that_googlebot_has_never_come(serve, folder, crawlers, usage_file):
    folder.work("a")
    UsageDatabase(str(usage_file)).prepare()
    assert "No request has been counted yet." in crawlers().stdout
    client = serve(USAGE_DB=str(usage_file)).index()
    visit(client, "/works/a/", agent=BINGBOT)
    text = crawlers().stdout
    assert text.startswith("Googlebot, which crawls for Google Scholar, has never come")
    assert "Never seen: Googlebot, Applebot" in text


def test_an_outage_and_a_strangers_path_are_reported(serve, crawlers, folder, usage_file, at):
    folder.work("a")
    at("2025-03-01 12:00:00")
    nowhere = f"http://127.0.0.1:{free_port()}/query"
    client = serve(USAGE_DB=str(usage_file), SPARQL_URL=nowhere, BASE_IRI=BASE)
    assert visit(client, "/works/a/", agent=GOOGLEBOT).status_code == 503
    status = visit(client, "/static/%1B[2J%0D%0A%E2%80%AE;=1", agent=GOOGLEBOT).status_code
    assert status == 404
    text = crawlers().stdout
    assert "has come, but has never fetched a work's page or file" in text
    assert "turned away or failed: 1, last on 2025-03-01.\nCounting has run since March" in text
    cells = cells_of(text)
    assert ["503 Service Unavailable", "1", "2025-03-01", "/works/a/"] in cells
    assert ["404 Not Found", "1", "2025-03-01", "/static/%1B%5B2J%0D%0A%E2%80%AE%3B%3D1"] in cells


def test_an_unknown_crawler_and_a_missing_database_are_errors(crawlers, usage_file):
    assert "The crawlers are Googlebot, Bingbot" in crawlers("--never", "Gogle", status=1).stderr
    assert "There is no usage database at" in crawlers(status=1).stderr
    assert not usage_file.parent.exists()
