"""What is carried over, and that the summary names the rest."""

import csv
import os
import shutil
from pathlib import Path

import pytest

from readingroom.admin.migrate.people import names_in
from tests.support.papers import paper
from tests.support.reading import files, html, tags
from tests.support.release import Release

CASES = Path(__file__).parent / "cases"
PDF = {"a.pdf": paper()}


@pytest.fixture
def migrated(archive, migrate, serve):
    def go(case):
        shutil.copytree(CASES / case, archive.path, dirs_exist_ok=True)
        report = migrate("cover_pages = false")
        return serve(), {
            row["work"]: row["reason"] for row in report if row["action"] == "attention"
        }

    return go


def names(site, id, field):
    return [each.text for each in site.services.catalog.work(id).values(field)]


def test_papers_are_typed_by_document_type_and_by_path(migrated):
    site, attention = migrated("untagged")
    assert {
        id: site.services.catalog.work(id).type.name for id in site.services.catalog.work_ids()
    } == {
        "facpubs.1": "Article",
        "facpubs.2": "Technical Report",
        "facpubs.3": "Book",
        "facpubs.4": "Conference Proceeding",
        "jbees.vol3.iss2.1": "Article",
    }
    found = tags(site.get("/works/facpubs.4/"))
    assert ("citation_pdf_url" in found, "citation_conference_title" in found) == (True, False)
    assert not attention


def test_rights_the_citation_and_a_videos_link_are_kept(migrated):
    site, _ = migrated("fields-dropped")
    page = site.get("/works/facpubs.1/")
    wanted = ("journal_title", "volume", "issue", "firstpage", "lastpage", "doi")
    assert [tags(page)[f"citation_{name}"][0] for name in wanted] == [
        *("Journal of Bees", "12", "4", "101", "110", "10.5555/bees.12")
    ]
    assert "Copyright 2024 Zoe Zed. No reuse." in page.text
    assert "https://media.example.org/bees.mp4" in html(site.get("/works/films.1/")).xpath(
        "//a/@href"
    )


def test_a_supplement_does_not_cost_the_link(migrated):
    page = migrated("link-lost")[0].get("/works/pubs.1/")
    assert files(page) == ["data.pdf"]
    assert "https://journal.example.org/bees" in html(page).xpath("//a/@href")


def test_an_issue_or_a_citation_is_no_journal(migrated):
    site, attention = migrated("journal-is-issue")
    for id, typed in (("mag.1", "Spring 2024"), ("pubs.1", "9, no. 4 (2024)")):
        page = site.get(f"/works/{id}/")
        assert "citation_journal_title" not in tags(page)
        assert typed in attention[id] and typed in page.text


def test_editors_and_honorifics(migrated, folder):
    site, _ = migrated("editor-in-name")
    assert tags(site.get("/works/pubs.1/"))["citation_author"] == ["Dow, Dee", "Eng, Eli, III"]
    editors = 'relators:edt "Zed, Zoe" , "Abe, Al" , "Bo, Bea" , "Cy, Cal"'
    assert editors in (folder.path / "pubs.1/work.ttl").read_text()


def test_advisors(migrated):
    site, attention = migrated("advisors")
    assert names(site, "etd.1", "advisor") == ["Al Abe", "Bea Bo"]
    assert sorted(names(site, "etd.1", "committee_member")) == [
        *("Cal Cy, Jr.", "Dee Dow", "Eli Eng", "Fay G. Fox", "Hal Ho")
    ]
    assert "was taken for Eli Eng; Fay G. Fox; Hal Ho" in attention["etd.1"]


@pytest.mark.parametrize(
    ("listed", "people"),
    [
        ("Lee, Ann and Chen, Bo", ["Lee, Ann", "Chen, Bo"]),
        ("Lee, Ann, Chen, Bo", ["Lee, Ann", "Chen, Bo"]),
        ("Ann Lee (Chair), Prof. Ed Chen, and Cy Dunn", ["Ann Lee", "Ed Chen", "Cy Dunn"]),
        ("Ann Lee, Professor of Arts and Letters", ["Ann Lee"]),
        ("Bo Chen, Department of Biology, Virginia Tech", ["Bo Chen"]),
        ("Bo Chen<br>Ann Lee", ["Bo Chen", "Ann Lee"]),
        ("Ann Lee &amp; Drew Anderson", ["Ann Lee", "Drew Anderson"]),
    ],
)
def test_lists_of_people(listed, people):
    assert names_in(listed).names == people


CITATIONS = {
    "Lee, A. (2019). Bees. <i>Ecology</i>, <i>12</i>(4), 101-115.": "Ecology|12|4|101|115|",
    "Lee, A. (2019). Bees. <em>Ecology, 12</em>(3-4), 101-115.": "Ecology|12|3-4|101|115|",
    "Lee, A. (2019). Bees. <i>Ecology, 12</i>, 101–115.": "Ecology|12||101|115|",
    "Lee. “Bees.” <i>Ecology</i>, vol. 12, no. 4, 2019, pp. 101-115.": "Ecology|12|4|101|115|",
    "Lee. “Bees.” <i>Ecology</i> 12, no. 4 (2019): 101-15.": "Ecology|12|4|101|115|",
    "Lee. <i>J. Am. Chem. Soc.</i> <b>2019</b>, 141 (4), 5-9.": "J. Am. Chem. Soc.|141|4|5|9|",
    "Lee A. Bees. Ecology. 2019;12(4):101-15. doi:10.5555/x.": "|12|4|101|115|10.5555/x",
    "Section 501(3) bees, 1990-2000. <i>Tax Review</i>, 12(4), 5-9.": "Tax Review|12|4|5|9|",
    "Lee, Ann, “Bees” (2019). <i>Biology Faculty Publications</i>. 45.": "|||||",
    "Ann Lee, <i>Bees and the Law</i>, 86 Tenn. L. Rev. 101 (2019).": "|||||",
    "<i>New York Times</i>, 12 May 2019. Data: https://doi.org/10.5061/dryad.a": "|||||",
}


def test_citations_in_the_usual_styles(archive, migrate, serve):
    for number, citation in enumerate(CITATIONS):
        archive.record(f"a/{number}", PDF, fields={"custom_citation": citation})
    migrate("cover_pages = false")
    site, wanted = serve(), ("journal_title", "volume", "issue", "firstpage", "lastpage", "doi")
    pages = (tags(site.get(f"/works/a.{number}/")) for number in range(len(CITATIONS)))
    read = ["|".join(found.get(f"citation_{name}", [""])[0] for name in wanted) for found in pages]
    assert dict(zip(CITATIONS, read, strict=True)) == CITATIONS


def test_a_role_that_the_profile_lacks_is_reported(archive, migrate):
    author = "<author><lname>Roe (Faculty Advisor)</lname><fname>Ann</fname></author>"
    archive.record("a/1", PDF, more=f"<authors>{author}</authors>")
    assert "Roe, Ann is marked as advisor" in migrate("cover_pages = false")[-1]["reason"]


def test_version_institutions_and_classification(archive, migrate, serve):
    authors = """<authors><author><lname>Zed</lname><fname>Ed</fname><institution>Hive U</institution></author>
        <author><lname>Abe</lname><fname>Al</fname></author>
        <author><lname>Bo</lname><fname>Bea</fname><institution>Comb &amp; Co</institution></author></authors>"""
    archive.record("chempubs/1", PDF, more=authors, fields={"submission_type": "Post-print"})
    archive.record("etd/1", PDF, kind="thesis").record("misc/1", PDF)
    migrate('[classification]\nGraduate = { types = ["Thesis"] }\nFaculty = { series = ["*pubs"] }')
    site = serve()
    page = html(site.get("/works/chempubs.1/"))
    assert page.xpath("//meta[starts-with(@name, 'citation_author')]/@content") == [
        *("Zed, Ed", "Hive U", "Abe, Al", "Bo, Bea", "Comb & Co")
    ]
    assert names(site, "chempubs.1", "version") == ["Accepted manuscript"]
    found = [names(site, id, "classification") for id in ("chempubs.1", "etd.1", "misc.1")]
    assert found == [["Faculty"], ["Graduate"], []]


def test_the_summary_names_all_that_is_left_out(archive, command, folder):
    private = {"age": "20", "location": "Here", "source_fulltext_url": "https://x.example/"}
    archive.record("a/1", PDF, fields=private, more="<shelf>3</shelf>")
    archive.record("a/2", PDF, fields={"age": "21", "degree_name": "MA", "empty": ""})
    archive.record("minutes/1", PDF, kind="minutes").record("fungi/1", PDF, kind="russula")
    archive.record("fungi/2", PDF, kind="russula")
    # The second run makes nothing, and must say the same.
    for _ in range(2):
        said = command("migrate", archive.path, folder.path).stdout
        assert "Need attention: 2." in said
        assert "no Scholar tags: 3, in the series fungi (2), minutes (1)." in said
        assert ": age (2), <shelf> (1), location (1), source_fulltext_url (1)." in said
        assert "does not show: Degree (1)." in said


def test_the_default_rules_fit_real_series(data, archive, migrate):
    values = data / "digital-commons-values"
    for series in (values / "series.txt").read_text().split():
        archive.record(f"{series}/1", PDF, kind="other")
    report = migrate("cover_pages = false")
    types = {row["record"].partition("/")[0]: row["type"] for row in report}
    assert [
        types[each] for each in ("utk_mtasreports", "utk_newfound-ebooks", "utk_sasproceed")
    ] == [*("Technical Report", "Book", "Conference Proceeding")]
    assert {types[each] for each in ("utk_factbook", "utk_lawnews", "utk_polk")} == {"Other"}


def test_migrating_again_over_the_releases_folder_loses_no_edit(archive, folder, command, tmp_path):
    for number in range(7):
        archive.record(f"a/{number}", PDF, fields={"peer_reviewed": "true", "rights": "Ours"})
    Release(tmp_path / "release").run("migrate", archive.path, folder.path)
    cover, long_ago = "cover_page_a.pdf", (10**9, 10**9)
    written = (folder.path / "a.0/.migrated").stat().st_mtime
    folder.write("a.1/work.ttl", (folder.path / "a.1/work.ttl").read_text() + "# Checked.\n")
    os.utime(folder.write("a.2/a.pdf", "Redacted"), (written - 1, written - 1))
    os.utime(folder.write(f"a.3/{cover}", "Moved in, with its old date"), long_ago)
    folder.write("a.4/added.txt", "Added")
    (folder.path / "a.5/a.pdf").unlink()
    # Nothing tells this from the cover that was made.
    then = (folder.path / f"a.6/{cover}").stat().st_mtime_ns
    os.utime(folder.write(f"a.6/{cover}", "With the very same date"), ns=(then, then))

    def edited():
        return {path: path.read_bytes() for path in folder.path.glob("a.[1-5]/*")}

    before = edited()
    plan = command("migrate", archive.path, folder.path, "--dry-run", status=1)
    assert "a.1 was changed by hand" in plan.stdout
    command("migrate", archive.path, folder.path, status=1)
    assert edited() == before
    with (folder.path / "migration-report.csv").open(newline="") as report:
        failed = [row["work"] for row in csv.DictReader(report) if row["action"] == "failed"]
    assert failed == ["a.1", "a.2", "a.3", "a.4", "a.5"]
    assert "Ours" in (folder.path / "a.0/work.ttl").read_text()
    assert (folder.path / f".replaced/a.6/{cover}").read_text() == "With the very same date"
