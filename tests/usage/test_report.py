"""`readingroom usage report`, read back as a spreadsheet would read it."""

import csv
import io
import sqlite3
import subprocess
from contextlib import closing

import lxml.html
import pytest

from readingroom.model.namespaces import READINGROOM
from readingroom.search.finder import Finder
from tests.support.commands import COMMAND, environment, inherited_environment
from tests.support.folders import BASE, quoted, staff_only
from tests.support.syncing import sync
from tests.support.usage import GOOGLEBOT, plant, visit

HEADER = "id,title,views,downloads,unique_downloads,robot_downloads,imported_downloads"
COLLEGE = "<http://dbpedia.org/ontology/college>"


def rows_of(result):
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert ",".join(header) == HEADER
    return [(id, title, *map(int, figures)) for id, title, *figures in rows]


def downloads_in(result):
    return [(id, title, downloads) for id, title, _, downloads, *_ in rows_of(result)]


def plant_downloads(location, **downloads):
    plant(location, {(id, "2025-01", ""): {"downloads": n} for id, n in downloads.items()})


@pytest.fixture
def report(command, folder, usage_file):
    def go(*arguments, **settings):
        settings = {"USAGE_DB": usage_file} | settings
        return command("usage", "report", folder.path, *arguments, **settings)

    return go


def test_todays_requests_are_reported_as_the_page_shows_them(serve, folder, report, usage_db):
    folder.work("a").file("a", "f", "a.pdf").file("a", "g", "b.pdf").work("b").work("unread")
    client = serve(USAGE_DB=usage_db).index()
    for path in ("/works/a/", "/works/a/a.pdf", "/works/a/b.pdf", "/works/b/"):
        visit(client, path)
    for path in ("/works/a/a.pdf", "/works/unread/"):
        visit(client, path, agent=GOOGLEBOT)
    plant(usage_db, {("a", "2012-01", ""): {"imported_downloads": 40}})
    result = report(USAGE_DB=usage_db)
    assert rows_of(result) == [
        ("a", "Title of a", 1, 2, 1, 1, 40),
        ("b", "Title of b", 1, 0, 0, 0, 0),
    ]
    assert "Left out" not in result.stderr
    page = lxml.html.fromstring(visit(client, "/works/a/", agent="bot").text)
    assert page.find_class("usage")[0].text_content().startswith("1 view · 2 downloads")


def test_months_are_in_order_and_countries_by_downloads(folder, report, usage_db):
    folder.work("a").work("b").work("hidden").turtle(staff_only("hidden"))
    downloads = {
        ("a", "2024-12", "NO"): 1,
        ("a", "2025-01", "SE"): 20,
        ("b", "2025-01", ""): 3,
        ("b", "2025-02", "SE"): 400,
        ("hidden", "2025-01", "FI"): 5000,
        ("deleted", "2025-03", "FI"): 60_000,
    }
    plant(usage_db, {key: {"downloads": n} for key, n in downloads.items()})
    by_month = report("--by", "month", USAGE_DB=usage_db)
    assert downloads_in(by_month) == [
        ("2024-12", "December 2024", 1),
        ("2025-01", "January 2025", 23),
        ("2025-02", "February 2025", 400),
    ]
    assert "Works: 2. Downloads: 65,000." in by_month.stderr
    by_country = report("--by", "country", "--to", "2025-01", USAGE_DB=usage_db)
    assert downloads_in(by_country) == [
        ("SE", "Sweden", 20),
        ("", "(unknown country)", 3),
        ("NO", "Norway", 1),
    ]
    assert "Works: 1. Downloads: 5,000." in by_country.stderr
    january = report("--from", "2025-01", "--to", "2025-01", USAGE_DB=usage_db)
    assert downloads_in(january) == [("a", "Title of a", 20), ("b", "Title of b", 3)]


def test_a_fields_spellings_are_grouped_as_its_facet_groups_them(serve, folder, report, usage_file):
    folder.work("a", f'{COLLEGE} "College of Arts", "COLLEGE OF ARTS", "Law"', kind="Thesis")
    for id, college in {
        "b": "college of arts",
        "c": "Law",
        "d": "LAW",
        "e": "college of arts",
    }.items():
        folder.work(id, f"{COLLEGE} {quoted(college)}", kind="Thesis")
    folder.work("none", kind="Thesis")
    plant_downloads(usage_file, a=1, b=10, c=100, d=1000, e=10_000, none=5)
    rows = downloads_in(report("--by", "college"))
    assert rows == [
        ("college of arts", "college of arts", 10_011),
        ("law", "Law", 1101),
        ("", "(no College)", 5),
    ]
    facet = serve().index().get("/search").text
    assert all(f">{title}<" in facet for _, title, _ in rows[:2])


def test_a_sites_own_fields(folder, report, usage_file, site_profile):
    profile = site_profile(
        "fields: {country: {property: ex:country, label: Country},\n"
        "  fund: {property: ex:fund, label: Fund, admin_only: true}}\n"
        "types: {Article: {fields: {country: 0-n, fund: 0-n}}}"
    )
    folder.work("a", '<https://example.edu/terms/access#country> "Peru"')
    plant_downloads(usage_file, a=1)
    assert downloads_in(report("--by", "fields.country", PROFILE=profile)) == [("peru", "Peru", 1)]
    refusal = report("--by", "fund", PROFILE=profile, status=1).stderr
    assert "'fund' is an admin-only field" in refusal
    assert "fields.country" in refusal


def test_authors_are_grouped_as_their_pages_are(serve, folder, report, usage_file):
    folder.work("a", 'relators:aut "Núñez, Inés", "Lee, Bo"').work("c")
    folder.work("b", 'relators:aut "Ines Nunez"')
    plant_downloads(usage_file, a=1, b=10, c=100)
    assert downloads_in(report("--by", "author")) == [
        ("", "(no author)", 100),
        ("nunez-ines", "Núñez, Inés", 11),
        ("lee-bo", "Lee, Bo", 1),
    ]
    page = serve().index().get("/authors/nunez-ines/").text
    assert "Title of a" in page
    assert "Title of b" in page


@pytest.mark.parametrize("is_indexed", [False, True])
def test_a_collection_has_each_inner_work_once(serve, folder, report, usage_file, is_indexed):
    folder.collection("top").collection("secret").turtle(staff_only("secret"))
    folder.collection("left", "pcdm:memberOf <top>").collection("right", "pcdm:memberOf <top>")
    folder.work("a", "pcdm:memberOf <left>, <right>, <top>").work("b", "pcdm:memberOf <left>")
    folder.work("c", "pcdm:memberOf <secret>")
    plant_downloads(usage_file, a=10, b=100, c=1)
    if is_indexed:
        serve().index()
    assert downloads_in(report("--by", "collection")) == [
        ("left", "Collection left", 110),
        ("top", "Collection top", 110),
        ("right", "Collection right", 10),
        ("", "(no collection)", 1),
    ]


def test_the_same_works_count_as_on_the_site_whatever_the_index(serve, folder, report, usage_file):
    claims = f'<{READINGROOM.formerAddress}> "/works/old", "/works/b"'
    folder.work("a", f"pcdm:hasMember <part> ; {claims}").work("b")
    folder.turtle('<part> a pcdm:Object ; dcterms:title "A part" .')
    folder.work("gone", 'prov:invalidatedAtTime "2020-01-01"')
    plant_downloads(usage_file, a=1, old=10, b=100, part=1000, gone=10_000)
    expected = [("part", "A part", 1000), ("b", "Title of b", 100), ("a", "Title of a", 11)]
    assert downloads_in(report()) == expected
    figures = serve(USAGE_DB=str(usage_file)).index().application.extensions["readingroom"].usage
    assert figures.of_site()["2025-01", ""].downloads == 1111
    assert downloads_in(report()) == expected
    folder.turtle(staff_only("a") + staff_only("part"))
    behind = report()
    assert downloads_in(behind) == [("b", "Title of b", 100)]
    assert "Works: 4. Downloads: 11,011." in behind.stderr


def test_a_work_closed_in_a_store_is_not_named(
    serve, folder, command, usage_file, oxigraph, new_graph
):
    folder.work("a").work("b")
    oxigraph.add_folder(folder.path, graph := new_graph())
    settings = oxigraph.settings(graph) | {"BASE_IRI": BASE}
    serve(**settings).index()
    oxigraph.add_folder(folder.turtle(staff_only("b")).path, graph)
    plant_downloads(usage_file, a=1, b=2)
    result = command("usage", "report", USAGE_DB=usage_file, **settings)
    assert downloads_in(result) == [("a", "Title of a", 1)]


def test_a_synced_store_is_asked_only_when_the_index_is_behind(
    serve, repo, linked, command, usage_file, monkeypatch
):
    for id in "ab":
        repo.work(id)
    sync(linked)
    services, asked = serve(**linked).index().services, []
    decisions = services.catalog.decisions
    monkeypatch.setattr(
        services.catalog, "decisions", lambda ids: asked.extend(ids) or decisions(ids)
    )
    assert list(Finder(services).by_id.works(["b", "a", "missing"])) == ["b", "a"]
    assert asked == ["missing"]
    repo.acl("b", 'acl:agent "staff"')
    sync(linked)
    plant_downloads(usage_file, a=1, b=2)
    result = command("usage", "report", USAGE_DB=usage_file, **linked)
    assert [id for id, *_ in rows_of(result)] == ["a"]


def test_titles_are_safe_in_a_spreadsheet_and_a_terminal(folder, report, usage_file):
    folder.work("a", title='=SUM(1,2) "x"\x1b[2J')
    plant_downloads(usage_file, a=1)
    assert downloads_in(report()) == [("a", '\'=SUM(1,2) "x"[2J', 1)]


def test_many_batches_reach_a_slow_pipe_with_no_transaction_open(folder, usage_file, tmp_path):
    titles = {f"w{n}": f"{n} " + "long " * 50 for n in range(1, 602)}
    works = (f'<{id}> a pcdmworks:Work ; dcterms:title "{t}" .' for id, t in titles.items())
    folder.turtle("\n".join(works))
    plant_downloads(usage_file, **{id: int(id[1:]) for id in titles})
    settings = environment({"USAGE_DB": usage_file, "STATE_DIR": tmp_path / "state"})
    with subprocess.Popen(
        [*COMMAND, "usage", "report", folder.path],
        env=inherited_environment() | settings,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        assert process.stdout.readline().strip() == HEADER
        plant_downloads(usage_file, w1=1000)
        with closing(sqlite3.connect(usage_file)) as connection:
            [(is_blocked, _, _)] = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        assert not is_blocked
        assert process.poll() is None
        assert [row[0] for row in csv.reader(process.stdout)] == list(reversed(titles))


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--by", "colege"], 1, ["'colege' is not known", "work, author, collection", "college"]),
        (["--from", "2025-13"], 2, ["--from", "'2025-13'", "YYYY-MM"]),
        (["--to", "2025"], 2, ["--to", "YYYY-MM"]),
        (["--from", "2025-02", "--to", "2025-01"], 1, ["--from 2025-02 is after --to 2025-01"]),
    ],
)
def test_a_wrong_option_is_named(report, arguments, status, words):
    result = report(*arguments, status=status)
    assert all(each in result.stderr for each in words)
    assert not result.stdout


def test_a_missing_database_is_an_error_and_is_not_made(report, usage_db, usage_file):
    assert "Check USAGE_DB" in report(USAGE_DB=usage_db, status=1).stderr
    assert not usage_file.parent.exists()


def test_the_settings_file_may_be_named_anywhere(command, folder, usage_file, tmp_path):
    folder.work("a")
    plant_downloads(usage_file, a=1)
    assert "USAGE_DB must be set" in command("usage", "report", status=1).stderr
    config = tmp_path / "site.toml"
    config.write_text(f'USAGE_DB = "{usage_file}"\nFOLDER = "{folder.path}"')
    for place in range(3):
        words = ["usage", "report"]
        words[place:place] = ["--config", config]
        assert downloads_in(command(*words)) == [("a", "Title of a", 1)]
