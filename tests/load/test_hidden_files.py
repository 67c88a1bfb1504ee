"""What was hidden in Fedora stays hidden, under any id or name, and reports say what is so."""

import pytest

from readingroom.fedora.load_records import LOAD_RECORDS
from tests.support.container import STAFF
from tests.support.folders import BASE, FUTURE
from tests.support.loading import PDF, WITHDRAWN, embargo, line_about, opened


def forget(load):
    """Leaves Fedora as a release that kept no records would have."""
    load.purge(LOAD_RECORDS)


def describe_only(folder, *works):
    (folder.path / "data.ttl").unlink(missing_ok=True)
    for work in works:
        folder.work(work)


@pytest.mark.parametrize("has_records", [True, False])
@pytest.mark.parametrize("is_whole_first", [True, False])
def test_a_base_above_or_below_the_last_is_refused(load, folder, has_records, is_whole_first):
    part, whole = ["a/w1", "a/w2"], ["a/w1", "a/w2", "b/w3"]
    first, second = (whole, part) if is_whole_first else (part, whole)
    base, copy = (BASE, "w1") if is_whole_first else (BASE + "a/", "a/w1")
    describe_only(folder, *first)
    load()
    if not has_records:
        forget(load)
    describe_only(folder, *second)
    assert f"set BASE_IRI to {base} to keep" in load(status=1)
    assert load.status(copy) == 404
    assert "0 created, 2 unchanged" in load(BASE_IRI=base)
    describe_only(folder, "http://example.org/x/w8", "http://example.org/x/w9")
    assert "2 created" in load()


def test_with_no_records_what_hides_a_file_is_kept(load, repo, folder):
    for work in ("superseded", "redacted", "detached", "purged"):
        folder.work(work, kind="Thesis").file(work, "f", "a.pdf")
    load()
    forget(load)
    repo.send("PUT", "superseded/r", b"redacted", PDF)
    load.edit("superseded/r/fcr:metadata", "a pcdmuse:IntermediateFile")
    load.edit("superseded", f"pcdm:hasFile <{repo.at('superseded/r')}>")
    load.purge("redacted/f")
    repo.send("PUT", "redacted/f", b"redacted", PDF)
    load.edit("detached", without="hasFile")
    load.edit("detached/f/fcr:metadata", without="fileOf")
    load.purge("purged/f")
    folder.work("new")

    assert line_about(load(status=1), "new").endswith("created")
    assert "--overwrite creates it" in line_about(load(status=1), "purged/f")
    said = load("--overwrite", status=1)
    assert (list(opened(said)), "0 overwritten, 4 not loaded" in said) == (["purged/f"], True)
    foretold = opened(load("--discard-edits", "--dry-run"))
    assert list(foretold) == ["detached", "detached/f", "redacted/f", "superseded"]
    assert opened(load("--discard-edits")) == foretold


def test_a_new_name_does_not_bring_back_withheld_bytes(load, repo, folder):
    works = ["closed", "deleted", "embargoed", "redacted", "untouched"]
    for work in works:
        folder.work(work).file(work, "a", "a.pdf", b"secret").file(work, "b", "b.pdf", b"other")
    load()
    repo.acl("closed/a", STAFF)
    load.purge("deleted/a")
    load.edit("embargoed/a/fcr:metadata", embargo(FUTURE))
    repo.send("PUT", "redacted/a", b"redacted", PDF)
    load.rewrite("/a>", "/c>")
    for work in works:
        (folder.path / work / "a").rename(folder.path / work / "c")
    folder.write("closed/b", b"secret")

    for _ in range(2):  # By the second run, no work links to the old file.
        assert "--discard-edits loads it" in line_about(load("--overwrite", status=1), "closed/b")
        assert [work for work in works if load.status(f"{work}/c") == 200] == ["untouched"]
    held = ["closed/b", *(f"{work}/c" for work in works[:4])]
    assert list(opened(load("--discard-edits"))) == held


def in_a_part(folder, work, part):
    """Describes a work whose one file is in a FileSet."""
    folder.turtle(
        f"<{work}> pcdm:hasMember <{work}/{part}> . <{work}/{part}> a pcdmworks:FileSet ."
    )
    folder.work(work).file(f"{work}/{part}", "a", "a.pdf", f"The bytes of {work}")


def test_a_renamed_part_does_not_free_its_file(load, repo, folder):
    works = ["closed", "deleted", "detached", "embargoed", "untouched"]
    for work in works:
        in_a_part(folder, work, "old")
    load()
    repo.acl("closed/old", STAFF)
    repo.delete("deleted/old")
    load.edit("detached", without="hasMember")
    load.edit("embargoed/old", embargo(FUTURE))
    describe_only(folder)
    for work in works:
        in_a_part(folder, work, "new")

    for flags in ([], ["--overwrite"], ["--overwrite"]):
        said = load(*flags, status=1)
        assert [work for work in works if load.status(f"{work}/new/a") == 200] == ["untouched"]
    assert f"the bytes of {repo.at('closed/old/a')}" in line_about(said, "closed/new/a")


def test_a_file_that_is_moved_to_another_work_stays_withheld(load, repo, folder):
    def describe(prefix):
        describe_only(folder, *(prefix + work for work in works))
        for work in works:
            folder.file(prefix + work, "a", "a.pdf", f"The bytes of {work}")
            folder.file(prefix + work, "licence", "licence.txt", "Some rights reserved.")

    works = ["closed", "detached", "purged", "redacted", "staff", "untouched", "withdrawn"]
    describe("")
    load()
    repo.acl("closed/a", STAFF)
    load.edit("detached", without="hasFile")
    load.edit("detached/a/fcr:metadata", without="fileOf")
    load.purge("purged")
    repo.send("PUT", "redacted/a", b"redacted", PDF)
    repo.acl("staff", STAFF)
    load.edit("withdrawn", WITHDRAWN)
    describe("new-")

    for flags in (["--dry-run"], [], ["--overwrite"]):
        assert "6 not loaded" in load(*flags, status=1)
    assert [work for work in works if load.status(f"new-{work}/a") == 200] == ["untouched"]
    assert {load.status(f"new-{work}/licence") for work in works} == {200}
    held = [f"new-{work}/a" for work in works if work != "untouched"]
    assert list(opened(load("--discard-edits"))) == held


def test_a_deleted_work_does_not_hold_back_a_licence_that_others_have(load, folder):
    def describe(*works):
        describe_only(folder, *works)
        for work in works:
            folder.file(work, "licence", "licence.txt", "Some rights reserved.")

    describe("deleted", "stays")
    load()
    load.purge("deleted")
    describe("stays", "new")
    assert "2 created" in load()


@pytest.mark.parametrize("has_records", [True, False])
def test_a_file_that_was_seen_to_be_hidden_is_not_loaded_under_a_new_name(
    load, repo, folder, has_records
):
    works = ["deleted", "detached", "gone", "redacted", "untouched"]
    for work in works:
        folder.work(work).file(work, "a", "a.pdf", f"The bytes of {work}")
        load.rewrite(f"pcdm:fileOf <{work}> ;", "")
    load()
    if not has_records:
        forget(load)
    repo.delete("gone")
    repo.delete("deleted/a")
    load.edit("detached", without="hasFile")
    repo.send("PUT", "redacted/a", b"redacted", PDF)
    load(status=1)
    load.rewrite("/a>", "/c>")
    for work in works:
        (folder.path / work / "a").rename(folder.path / work / "c")
    folder.file("untouched", "moved", "moved.pdf", "The bytes of gone")

    for _ in range(2):
        said = load("--overwrite", status=1)
        assert [work for work in works if load.status(f"{work}/c") == 200] == ["untouched"]
        assert load.status("untouched/moved") == 404
        assert f"{repo.at('deleted/a')}, which Fedora keeps" not in said


def test_reports_say_what_happens(load, repo, folder):
    for work in ("redacted", "detached", "deleted", "staff", "edited"):
        folder.work(work).file(work, "f", "a.pdf")
    load()
    repo.send("PUT", "redacted/f", b"redacted", PDF)
    load.edit("detached", without="hasFile")
    repo.delete("deleted")
    repo.acl("staff", STAFF)
    load.edit("edited", 'skos:note "By hand"')
    folder.file("staff", "new", "new.pdf", b"new").turtle(f"<edited> {WITHDRAWN} .")

    assert line_about(load("--dry-run", status=1), "staff/new").endswith("created, restricted")
    assert "its ACL was closed" in line_about(load("--overwrite", status=1), "edited/f")
    for flags in (["--dry-run"], []):
        said = load("--discard-edits", *flags, status=1)
        assert ("0 created" in said, "2 not loaded" in said) == (True, True)
        assert opened(said)["redacted/f"] == "puts back bytes that were replaced in Fedora"
        assert opened(said)["detached"] == f"attaches {repo.at('detached/f')} again"
