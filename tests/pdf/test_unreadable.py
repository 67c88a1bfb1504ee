"""A PDF that cannot be opened is offered only as a download."""

import pytest

from readingroom import DATA_ROOT
from readingroom.pdf import jobs, service
from tests.support.papers import encrypted, paper
from tests.support.reading import html

OFFERS = ("Read here", "Read as text", "/read/", "/iiif/", "viewer", "/thumbnails/")
DAMAGED = "it is damaged, or no PDF"


def fault(site, id="w"):
    """The reason that the page gives. It makes every offer without one, and none with one."""
    reply = site.get(f"/works/{id}/")
    said = html(reply).xpath("string(//*[@id='pdf-fault'])")
    offered = [each for each in OFFERS if each in reply.text + reply.headers["Link"]]
    assert offered == ([] if said else list(OFFERS))
    [download] = html(reply).xpath("//a[.='Download PDF']/@href")
    assert site.get(download).status_code == 200
    return said.partition(": ")[2].removesuffix(". You can still download it.")


@pytest.mark.parametrize("path", ["/thumbnails/w", "/read/w/", "/iiif/w/manifest"])
def test_a_readers_request_finds_it_out(serve, path):
    site = serve(FOLDER=DATA_ROOT / "tests/web/cases/damaged-pdf")
    assert not fault(site)
    site.get(path)
    assert fault(site) == DAMAGED


def test_the_indexer_finds_it_out_for_every_process(folder, serve):
    folder.collection("c")
    contents = {"empty": b"", "locked": encrypted("secret"), "cut": paper()[:300], "good": paper()}
    for id, content in contents.items():
        folder.work(id, "pcdm:memberOf <c>").file(id, "f", "a.pdf", content)
    serve(COVER_PAGES=True).index()
    site = serve(COVER_PAGES=True)
    assert [fault(site, id) for id in contents] == ["it is empty", jobs.LOCKED, DAMAGED, ""]
    [manifest] = site.get("/collections/c.iiif.json").json["items"]
    assert "/good/" in manifest["id"]
    assert site.get("/thumbnails/cut").mimetype == "image/svg+xml"


def test_a_cached_page_catches_up_and_a_new_pdf_is_offered_again(folder, serve, clock):
    folder.work("w").file("w", "f", "a.pdf", b"broken")
    site = serve(CACHE_SECONDS=60)
    etag = site.get("/works/w/").headers["ETag"]
    assert DAMAGED in site.get("/read/w/").text
    clock(61)
    assert site.get("/works/w/", headers={"If-None-Match": etag}).status_code == 200
    assert fault(site) == DAMAGED
    folder.write("w/f", paper())
    clock(61)
    assert not fault(site.reread())


@pytest.mark.parametrize(
    ("tasks", "reason", "said"),
    [
        (("text", "sizes"), jobs.NO_MEMORY, ""),
        (("text",), DAMAGED, ""),
        (("text", "sizes"), DAMAGED, DAMAGED),
    ],
    ids=["a limit", "one job alone", "a passing fault"],
)
def test_a_good_pdf_is_not_written_off(folder, serve, monkeypatch, clock, tasks, reason, said):
    def failing(task, *arguments, **more):
        if task in tasks:
            raise jobs.BadPdf(reason)
        jobs.run_job(task, *arguments, **more)

    folder.work("w").file("w", "f", "a.pdf", paper())
    site = serve()
    with monkeypatch.context() as patch:
        patch.setattr(service, "run_job", failing)
        assert fault(site.index()) == said
    clock(86_500)
    assert not fault(site.index())
