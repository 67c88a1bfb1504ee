"""A damaged entry in the PDF cache is reported and made again, and is never sent."""

import hashlib

import pytest

from readingroom.pdf import cache
from tests.support.damage import DAMAGE, flip
from tests.support.papers import first_page, paper
from tests.support.reading import hits, html

PDF = paper(pages=(("Summary", "The heliotrope turns."),))
COVER = "/works/w/cover_page_a.pdf"
URLS = [COVER, "/thumbnails/w", "/iiif/w/manifest", "/iiif/w/1/0,0,99,99/max/0/default.jpg"]
URLS += ["/read/w/", "/iiif/w/search?q=heliotrope"]


@pytest.fixture
def entries(tmp_path):
    def find(pattern="*"):
        found = sorted(tmp_path.glob(f"state/pdf/entries/*/{pattern}"))
        assert found
        return found

    return find


@pytest.fixture
def site(folder, serve):
    folder.work("w", 'relators:aut "King, Ada"').file("w", "f", "a.pdf", PDF)
    return serve(COVER_PAGES=True, ACCEL_REDIRECT="/_folder/")


def test_every_kind_of_entry(site, entries, caplog):
    def replies():
        return {url: (reply.status_code, reply.data) for url in URLS for reply in [site.get(url)]}

    right = replies()
    assert {status for status, _ in right.values()} == {200}
    assert "Title of w" in first_page(right[COVER][1])
    # A cover's two files are damaged in turn, or the first would hide the second.
    for damage in DAMAGE:
        caplog.clear()
        damaged = [path for path in entries() if path.suffix != ".cover"]
        for path in damaged:
            damage(path)
        assert site.get(COVER, headers={"Range": "bytes=100-"}).data == right[COVER][1][100:]
        assert replies() == right
        assert all(f"{path} is damaged" in caplog.text for path in damaged)
    flip(*entries("*.cover"))
    assert replies() == right


def test_a_cover_is_hashed_once_and_again_after_a_while(site, monkeypatch):
    hashed, real = [], hashlib.file_digest
    monkeypatch.setattr(hashlib, "file_digest", lambda *a: hashed.append(a) or real(*a))
    assert {site.get(COVER).status_code for _ in range(5)} == {200}
    assert len(hashed) == 1
    remembered = site.services.pdfs._cache._checksums
    remembered.expire(remembered.timer() + cache.VERIFY_SECONDS + 1)
    site.get(COVER)
    assert len(hashed) == 2


def test_a_copy_from_fedora(repo, linked, command, serve, entries):
    repo.work("w")
    repo.file("w", "a.pdf", PDF)
    command("sync", **linked)
    site = serve(**linked)
    right = site.get("/thumbnails/w").data
    for damage in DAMAGE:
        damage(max(entries("*.source*"), key=lambda path: path.stat().st_size))
        entries("*.image")[0].unlink()
        assert site.get("/thumbnails/w").data == right


@pytest.mark.parametrize("finder", ["a search", "the indexer"])
def test_the_text_of_a_pdf(folder, site, entries, finder):
    site.index()
    for number, damage in enumerate(DAMAGE):
        damage(*entries("*.paged-words"))
        if finder == "a search":
            assert site.get("/search?q=heliotrope").status_code == 200
        else:
            folder.turtle(f'<w> dcterms:subject "Edit {number}" .')
        found = site.reread().index().get("/search?q=heliotrope")
        assert hits(found) == ["w"]
        assert "The heliotrope turns" in html(found).text_content()


def test_the_note_of_a_failure(folder, serve, entries):
    folder.work("w").file("w", "f", "a.pdf", b"no PDF")
    site = serve()
    right = site.get("/iiif/w/manifest")
    assert right.status_code == 404
    for damage in DAMAGE:
        damage(*entries("*.failure"))
        assert site.get("/iiif/w/manifest").text == right.text


def test_entries_with_no_checksum_are_the_first_to_go(tmp_path):
    """As those of earlier releases are, which nothing asks for."""
    (old := tmp_path / "entries/aa/aa.cover").parent.mkdir(parents=True)
    old.write_bytes(bytes(400))
    disk = cache.DiskCache(tmp_path, 1000, 1)
    first = disk.get_large("cover", "bb", lambda path: path.write_bytes(bytes(300)))
    second = disk.get_large("cover", "cc", lambda path: path.write_bytes(bytes(300)))
    assert not old.exists()
    assert disk.peek_large("cover", "bb") == first
    disk.get_large("cover", "dd", lambda path: path.write_bytes(bytes(300)))
    assert (first.path.exists(), second.path.exists()) == (True, False)
