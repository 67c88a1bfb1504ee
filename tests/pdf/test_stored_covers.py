"""The cover copies that `migrate` stores, after a librarian has corrected something."""

import io
import json
import os
import shutil
import time

import pikepdf
import pytest

from readingroom.admin.audit import run as audit
from readingroom.errors import Unavailable
from readingroom.pdf import cover_joining, cover_reading, service
from readingroom.pdf.jobs import BadPdf
from tests.support.archives import Archive
from tests.support.container import STAFF
from tests.support.folders import PUBLIC_URL
from tests.support.loading import PDF
from tests.support.papers import encrypted, first_page, paper, read
from tests.support.process import eventually
from tests.support.reading import files, hits, tags
from tests.support.release import Release
from tests.support.sites import run

ARTICLE, THESIS, LONG = "a.1", "etd.2", "a.3"
COPY, OLD_LINK = "cover_page_a.pdf", "/cgi/viewcontent.cgi?article=11&context=a"
AUTHORS = "".join(
    f"<author><lname>{last}</lname><fname>{first}</fname></author>"
    for first, last in (("Ada", "King"), ("Bo", "Li"))
)
FIRST, CORRECTED, BETTER = (paper(pages=[("Summary", w)]) for w in ("walrus", "narwhal", "beluga"))


def migrated_by(command, home):
    archive, about = Archive(home / "archive"), {"more": f"<authors>{AUTHORS}</authors>"}
    about |= {"fields": {"peer_reviewed": "true"}}
    archive.record("a/1", {"a.pdf": FIRST}, title="Honey bees", **about)
    archive.record("etd/2", {"a.pdf": FIRST}, title="Honey bees", kind="thesis", **about)
    archive.record("a/3", {f"#é {'x' * 120}.pdf": FIRST}, title="Honey bees", **about)
    command("migrate", archive.path, home / "out", PUBLIC_URL="https://earlier.example.edu")
    return home / "out"


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    return migrated_by(run, tmp_path_factory.mktemp("migrated"))


@pytest.fixture
def home(migrated, folder):
    return shutil.copytree(migrated, folder.path, dirs_exist_ok=True)


def edit(home, work, old, new):
    turtle = home / work / "work.ttl"
    assert old in turtle.read_text()
    turtle.write_text(turtle.read_text().replace(old, new))


def state(home, work, triples):
    (home / work / "more.ttl").write_text(f"@base <http://localhost/{work}/> .\n{triples} .")


def address(site, work):
    return tags(site.get(f"/works/{work}/"))["citation_pdf_url"][0]


def words(reply):
    return " ".join(page.extract_text() for page in read(reply.data).pages)


def without_summary(path, **options):
    with pikepdf.open(path) as pdf:
        del pdf.pages[1]
        pdf.save(out := io.BytesIO(), **options)
    return out.getvalue()


def test_corrections_reach_every_output_at_the_same_address(home, serve):
    site = serve(ACCEL_REDIRECT="/inside/").index()
    urls = {work: address(site, work) for work in (ARTICLE, THESIS, LONG)}
    before = site.get(urls[THESIS])
    assert before.headers["X-Accel-Redirect"] == f"/inside/{THESIS}/{COPY}"
    thumbnail = site.get(f"/thumbnails/{THESIS}").data
    assert f"/works/{THESIS}/" in site.get("/search?q=walrus").text

    for original in [*home.glob("*/a.pdf"), *home.glob(f"{LONG}/*x.pdf")]:
        original.write_bytes(CORRECTED)
    edit(home, THESIS, "Honey bees", "Honeybees")
    site.reread().index()
    for work, url in urls.items():
        assert address(site, work) == url
        for text in (words(site.get(url)), site.get(f"/read/{work}/").text):
            assert ("narwhal" in text, "walrus" in text) == (True, False)
        assert f"/works/{work}/" in site.get("/search?q=narwhal").text
        assert f"/works/{work}/" not in site.get("/search?q=walrus").text
    assert site.get(f"/thumbnails/{THESIS}").data != thumbnail
    assert files(site.get(f"/works/{THESIS}/")) == ["a.pdf"]
    assert site.get(f"/downloads/{THESIS}~a.pdf").status_code == 404
    assert "title-not-on-first-page" not in {
        each.check for each in audit.audit(site.services, [THESIS]).findings
    }

    url, etag, date = urls[THESIS], before.headers["ETag"], before.headers["Last-Modified"]
    fresh = site.get(url)
    assert first_page(fresh.data).startswith("Honeybees Ada King; Bo Li")
    assert site.head(url).content_length == len(fresh.data)
    ranges = ({"Range": "bytes=5-9", "If-Range": each} for each in (etag, date))
    for headers in ({"If-None-Match": etag}, {"If-Modified-Since": date}, *ranges):
        assert site.get(url, headers=headers).data == fresh.data
    part = site.get(url, headers={"Range": "bytes=5-9", "If-Range": fresh.headers["ETag"]})
    assert part.data == fresh.data[5:10]


def test_a_hidden_original_is_not_revealed(home, serve):
    site, copy, url = serve(), home / THESIS / COPY, f"/works/{THESIS}/a.pdf"
    edit(home, THESIS, "Honey bees", "Wasps")
    edited, resealed = without_summary(copy), without_summary(copy, deterministic_id=True)
    copy.write_bytes(edited)
    os.utime(copy, (0, 0))
    assert site.reread().get(url).data == edited
    copy.write_bytes(resealed)
    text = words(site.reread().get(url))
    assert (text.startswith("Wasps"), "walrus" in text) == (True, False)


def test_another_document_that_is_moved_in_needs_no_new_date(home, serve):
    with pikepdf.open(io.BytesIO(CORRECTED)) as pdf:
        del pdf.trailer.ID
        pdf.save(home / THESIS / "a.pdf")
    os.utime(home / THESIS / "a.pdf", (0, 0))
    assert "narwhal" in words(serve().get(f"/works/{THESIS}/a.pdf"))


def test_a_closed_original_is_not_used_and_a_lost_one_takes_our_copy_along(home, serve):
    (home / ARTICLE / "a.pdf").write_bytes(CORRECTED)
    state(home, ARTICLE, '<a.pdf> dcterms:accessRights "restricted"')
    edit(home, ARTICLE, "Honey bees", "蜜蜂")
    (home / THESIS / "a.pdf").unlink()
    site = serve()
    text = words(site.get(address(site, ARTICLE)))
    assert ("walrus" in text, "Honey bees" in text, "narwhal" in text) == (True, False, False)
    assert site.get(f"/works/{THESIS}/a.pdf").status_code == 404
    found = audit.audit(site.services, [ARTICLE, LONG]).findings
    assert [each.work for each in found if each.check == "cover-copy-open"] == [ARTICLE]
    (home / THESIS / COPY).write_bytes(BETTER)
    assert site.reread().get(f"/works/{THESIS}/a.pdf").data == BETTER


def test_a_better_copy_wins_and_takes_over_our_addresses(home, serve, command):
    site, name = serve(), "cover_page_0.pdf"
    date = site.get(f"/works/{ARTICLE}/{COPY}").headers["Last-Modified"]
    for work in (ARTICLE, THESIS):
        (home / work / name).write_bytes(BETTER)
        os.utime(home / work / name, (0, 0))
        classes = "pcdmuse:IntermediateFile, pcdmuse:PreservationFile"
        state(home, work, f"<{name}> a {classes} ; pcdm:fileOf <../{work}>")
    assert files(site.reread().get(f"/works/{ARTICLE}/")) == [name, "a.pdf"]
    assert files(site.get(f"/works/{THESIS}/")) == [name]
    for url in (
        f"/works/{ARTICLE}/{COPY}",
        f"/works/{THESIS}/a.pdf",
        f"/downloads/{THESIS}~{COPY}",
    ):
        assert site.get(url, headers={"If-Modified-Since": date}).data == BETTER
    assert site.get(OLD_LINK).location == f"{PUBLIC_URL}/works/{ARTICLE}/{name}"
    assert "replaces the cover copy" in command("explain", ARTICLE, FOLDER=home).stdout


def test_a_page_runs_no_job_and_a_failed_check_loses_no_download(home, serve, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(service, "run_job", fail)
    site, error = serve(), Unavailable("PDF processing", "busy")
    url = address(site, ARTICLE)
    assert site.get(url).status_code == 503
    error = BadPdf("it took more than 1 seconds")
    assert site.get(url).data == (home / ARTICLE / COPY).read_bytes()


def test_the_sites_own_covers(folder, serve):
    folder.work("w", title="蜜蜂").file("w", "f", "a.pdf", FIRST)
    site, since = serve(COVER_PAGES=True), {"If-Modified-Since": "Fri, 01 Jan 2100 00:00:00 GMT"}
    assert site.get(f"/works/w/{COPY}", headers=since).data == FIRST
    folder.file("w", "g", "small.pdf", BETTER, "a pcdmuse:IntermediateFile")
    assert files(site.reread().get("/works/w/")) == ["small.pdf", "a.pdf"]
    assert site.get(f"/works/w/{COPY}").data == site.get("/downloads/w~f!cover").data == BETTER


@pytest.mark.parametrize("commit", ["b3e13cd", "b9c487c"])
def test_what_a_release_put_in_fedora(commit, tmp_path, repo, linked, command, serve):
    release = Release(tmp_path / "release", commit)
    home = migrated_by(release.run, tmp_path)
    release.run("load", home, **repo.settings)
    loaded_at = time.time()
    command("sync", **linked)
    site = serve(**linked)
    urls = {work: address(site, work) for work in (ARTICLE, THESIS)}
    for work, url in urls.items():
        assert site.get(url).data == (home / work / COPY).read_bytes()

    repo.send("PUT", f"{ARTICLE}/a.pdf", CORRECTED, PDF)
    assert "narwhal" in words(site.get(urls[ARTICLE]))
    repo.acl(f"{ARTICLE}/a.pdf", STAFF)
    assert "narwhal" not in words(site.get(urls[ARTICLE]))

    edit(home, THESIS, "Honey bees", "Wasps")
    (home / THESIS / "a.pdf").write_bytes(CORRECTED)
    (home / ARTICLE / "z.pdf").write_bytes(BETTER)
    state(home, ARTICLE, f"<z.pdf> a pcdmuse:IntermediateFile ; pcdm:fileOf <../{ARTICLE}>")
    # Fedora's dates are in whole seconds, and a hidden original must be later than its copy.
    eventually(lambda: int(time.time()) > loaded_at)
    run("load", home, "--overwrite", STATE_DIR=tmp_path / "state", **repo.settings)
    command("sync", **linked)
    assert first_page(site.get(urls[THESIS]).data).startswith("Wasps Ada King; Bo Li")
    assert site.get(OLD_LINK, follow_redirects=False).location.endswith("/z.pdf")
    assert site.get(urls[ARTICLE]).data == BETTER

    # The ACL that `load` gave the thesis's original does not keep it back, but any other does.
    assert "narwhal" in words(site.get(urls[THESIS]))
    assert site.get(f"/downloads/{THESIS}~a.pdf").status_code == 404
    assert THESIS in hits(site.index().get("/search?q=narwhal"))
    repo.acl(f"{THESIS}/a.pdf", STAFF)
    assert "narwhal" not in words(site.get(urls[THESIS]))
    assert THESIS not in hits(site.get("/search?q=narwhal"))
    assert "NOT its original" in command("explain", THESIS, **linked).stdout
    fresh = serve(**linked, STATE_DIR=tmp_path / "fresh").index()
    assert THESIS in hits(fresh.get("/search?q=walrus"))
    assert THESIS not in hits(fresh.get("/search?q=narwhal"))


def test_a_site_with_no_account_sends_the_stored_copy(migrated, repo, linked, command, serve):
    command("load", migrated, **repo.settings)
    anonymous = {name: linked[name] for name in linked.keys() - {"FEDORA_USER", "FEDORA_PASSWORD"}}
    command("sync", **anonymous)
    site = serve(**anonymous)
    assert site.get(address(site, THESIS)).data == (migrated / THESIS / COPY).read_bytes()


def copy_of(source, tmp_path, title="Bees", authors=("A",)):
    (tmp_path / "copy").write_bytes(cover_joining.cover(source, title, authors, ["2020"], []))
    return tmp_path / "copy"


def test_a_cover_is_true_only_of_exactly_its_title_and_authors(tmp_path):
    def is_true(title, authors):
        is_ours, is_true = json.loads(cover_reading.read_cover(copy, title, [authors], []))
        assert is_ours
        return is_true

    (source := tmp_path / "source").write_bytes(encrypted(""))
    title = "The ﬁrst 𝑥-rays of Чехов’s (bees) " * 4 + "y" * 70
    copy = copy_of(source, tmp_path, title, ["Ada King", "Bo Li"])
    assert is_true(title, ["Ada King", "Bo Li"])
    assert not is_true(title[:-1], ["Ada King", "Bo Li"])
    for authors in ([], ["Ada King"], ["Bo Li", "Ada King"], ["Ada King", "Bo Li", "C"]):
        assert not is_true(title, authors)
    for authors in ([], [f"Alexandra Featherstonehaugh{n}" for n in range(1001)]):
        copy = copy_of(source, tmp_path, "Bees", authors)
        assert (is_true("Bees", authors), is_true("Bees", ["2020"])) == (True, False)


def test_real_pdfs_match_their_copies_until_they_change(data, tmp_path):
    def checksum(path, has_cover):
        return json.loads(cover_reading.fingerprint(path, has_cover))[0]

    traits = "attachment", "bookmarks", "form", "pdfa", "scanned-rotated", "tagged"
    shares_its_page_size = data / "jose/jose.00013/10.21105.jose.00013.pdf"
    for source in (shares_its_page_size, *(data / "pdfs" / f"{each}.pdf" for each in traits)):
        copy = copy_of(source, tmp_path)
        assert json.loads(cover_reading.read_cover(copy, "Bees", [["A"]], [])) == [True, True]
        assert checksum(copy, True) == checksum(source, False)
        with pikepdf.open(source) as pdf:
            pdf.pages[-1].contents_add(b"0 0 9 9 re f")
            pdf.save(tmp_path / "changed")
        assert checksum(copy, True) != checksum(tmp_path / "changed", False)
