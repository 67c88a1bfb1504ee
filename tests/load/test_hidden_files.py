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
