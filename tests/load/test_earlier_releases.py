"""Loading into a Fedora that a release filled, and that has no records."""

import pytest

from readingroom.fedora.load_records import LOAD_RECORDS
from tests.support.archives import Archive
from tests.support.container import STAFF
from tests.support.folders import FUTURE
from tests.support.loading import PDF, RESTRICTED, WITHDRAWN, embargo, line_about, opened
from tests.support.papers import paper
from tests.support.release import Release


@pytest.fixture(scope="module", params=["b3e13cd", "b9c487c"])
def release(request, tmp_path_factory):
    return Release(tmp_path_factory.mktemp("release"), request.param)


def test_what_equals_the_folder_is_adopted_and_nothing_is_opened(release, load, repo, folder):
    works = ["withdrawn", "extended", "restricted", "redacted", "staff", "deleted", "same", "later"]
    for work in works:
        folder.work(work, embargo("2990") * (work == "extended")).file(work, "f", "a.pdf")
    folder.work("changed").work("fileless").work("campus", 'dcterms:accessRights "campus"')
    folder.file("campus", "f", "a.pdf").file("campus", "g", "b.pdf")
    release.run("load", folder.path, **repo.settings)
    load.edit("withdrawn", WITHDRAWN)
    load.edit("extended", embargo(FUTURE), without="2990")
    for path in ("restricted", "fileless", "campus/g/fcr:metadata"):
        load.edit(path, RESTRICTED)
    repo.send("PUT", "redacted/f", b"redacted", PDF)
    repo.acl("staff/f", STAFF)
    repo.delete("deleted")
    load.rewrite("Title of changed", "Corrected")
    load.rewrite('dcterms:accessRights "campus"', "")

    said = load("--overwrite", status=1)
    assert (opened(said), "0 created, 10 unchanged, 1 overwritten" in said) == ({}, True)
    assert "the folder lifts the withdrawal" in line_about(said, "withdrawn")
    assert "Corrected" in load.text("changed")
    assert FUTURE in load.text("extended")
    assert all("accessRights" in load.text(work) for work in ("restricted", "fileless", "campus"))
    assert repo.send("GET", "redacted/f").content == b"redacted"
    assert not any(map(repo.admits_anonymous, ["staff/f", "campus/f", "campus/g"]))

    repo.delete("deleted/fcr:tombstone")
    load.purge("same")
    load.edit("later", 'skos:note "By hand"')
    assert "0 created, 8 unchanged, 0 overwritten" in load("--overwrite", status=1)


def test_the_rules_still_reopen_a_work_and_name_an_upload(
    release, load, repo, folder, command, tmp_path
):
    def migrate(rules):
        (tmp_path / "rules.toml").write_text(rules)
        command("migrate", archive.path, folder.path, "--rules", tmp_path / "rules.toml")

    archive = Archive(tmp_path / "archive")
    for number in (1, 2, 3):
        archive.record(f"etd/{number}", {"a.pdf": paper()}, kind="campus_other")
    archive.record("etd/4", {}, full_text=False)
    for number in (1, 2):
        archive.record(f"two/{number}", {"draft.pdf": paper("Draft"), "final.pdf": paper()})
    migrate('[restricted]\nseries = ["etd"]')
    release.run("load", folder.path, **repo.settings)
    load.edit("etd.2", WITHDRAWN)
    load.edit("etd.3/a.pdf/fcr:metadata", RESTRICTED)
    load.edit("two.2", RESTRICTED)

    migrate(
        '[open]\nrecords = ["etd/*"]\n[primary_files]\n"two/1"="final.pdf"\n"two/2"="final.pdf"'
    )
    load(status=1)
    load("--overwrite", status=1)
    files = ["etd.1/a.pdf", "etd.2/a.pdf", "etd.3/a.pdf", "two.1/final.pdf", "two.2/final.pdf"]
    assert list(filter(repo.admits_anonymous, files)) == ["etd.1/a.pdf", "two.1/final.pdf"]
    works = ["etd.1", "etd.2", "etd.3", "etd.4", "two.2"]
    assert [work for work in works if "accessRights" in load.text(work)] == ["etd.2", "two.2"]


def test_records_that_an_earlier_sync_copied_are_removed(
    release, load, folder, command, linked, oxigraph
):
    def stores_the_records():
        return f"{LOAD_RECORDS}/" in str(oxigraph.dump(linked["SPARQL_GRAPH"]))

    folder.work("w")
    load()
    release.sync(**linked)
    assert stores_the_records()
    command("sync", **linked)
    assert not stores_the_records()
