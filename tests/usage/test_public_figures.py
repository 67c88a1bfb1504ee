"""Whose counts are in which figure: hidden works, parts and merged works."""

import lxml.html

from readingroom.model.namespaces import READINGROOM
from readingroom.usage.counts import Counts
from tests.support.folders import staff_only
from tests.support.usage import plant, visit


def figures_of(client):
    return client.application.extensions["readingroom"].usage


def shown(client, path):
    page = lxml.html.fromstring(visit(client, path, agent="bot").text)
    return " ".join(page.find_class("usage")[0].text_content().split())


def test_a_work_shows_its_totals_with_imported_ones_apart(serve, folder, usage_db):
    folder.work("a").work("b")
    plant(usage_db, {("a", "2025-01", "SE"): {"views": 1200, "downloads": 1, "robot_views": 9}})
    plant(usage_db, {("a", "2012-01", ""): {"imported_downloads": 40}})
    client = serve(USAGE_DB=usage_db)
    old = "40 downloads on the earlier site"
    assert shown(client, "/works/a/") == f"1,200 views · 1 download · {old} · Usage by month"
    assert shown(client, "/works/b/").startswith("0 views · 0 downloads · Usage")


def test_the_site_counts_works_and_parts_while_they_are_public(serve, folder, usage_db):
    folder.work("a", "pcdm:hasMember <part>").work("b").work("c").turtle(staff_only("c"))
    folder.turtle('<part> a pcdm:Object ; dcterms:title "A part" .')
    views = {"a": 1, "b": 10, "c": 100, "part": 1000, "deleted": 10_000}
    plant(usage_db, {(id, "2025-01", "SE"): {"views": n} for id, n in views.items()})
    plant(usage_db, {("c", "2025-02", "NO"): {"views": 5}})
    client = serve(USAGE_DB=usage_db).index()
    figures = figures_of(client)
    assert figures.of_site() == {("2025-01", "SE"): Counts(1011)}
    assert list(figures.overview(9).most_read) == ["part", "b", "a"]
    plant(usage_db, {("c", "2025-01", "SE"): {"views": 7}, ("a", "2025-01", "SE"): {"views": 1}})
    assert figures.of_site() == {("2025-01", "SE"): Counts(1012)}
    folder.turtle(staff_only("a") + staff_only("part"))
    client.reread().index()
    assert figures.of_site() == {("2025-01", "SE"): Counts(10)}
    assert list(figures.overview(9).most_read) == ["b"]


def test_a_merged_work_takes_over_the_counts_of_its_former_address(serve, folder, usage_db):
    claims = f'<{READINGROOM.formerAddress}> "/works/old", "/works/still-here"'
    folder.work("new", claims).work("still-here")
    counts = {"new": 1, "old": 20, "still-here": 10}
    plant(usage_db, {(id, "2025-01", ""): {"downloads": n} for id, n in counts.items()})
    client = serve(USAGE_DB=usage_db).index()
    assert client.head("/works/old/").location.endswith("/works/new/")
    assert figures_of(client).of_site() == {("2025-01", ""): Counts(0, 31)}
    assert "21 downloads" in shown(client, "/works/new/")
    most_read = figures_of(client).overview(9).most_read
    assert [(id, each.downloads) for id, each in most_read.items()] == [
        ("new", 21),
        ("still-here", 10),
    ]
