import io
import json
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pikepdf
import pypdf
import pytest
from PIL import Image
from readingroom.blueprints import collections

from readingroom.pdf import service
from readingroom.pdf.cache import DiskCache
from tests.support.papers import paper
from tests.support.reading import html

PAGE = "/iiif/margins/1"


def picture(reply):
    assert reply.status_code == 200
    return Image.open(io.BytesIO(reply.data))


@pytest.fixture
def jobs(monkeypatch):
    """The tasks that are really run."""
    started, run_job = [], service.run_job
    monkeypatch.setattr(
        service, "run_job", lambda *a, **k: (started.append(a[0]), run_job(*a, **k))
    )
    return started


def test_a_stored_thumbnail_else_page_one_else_an_icon(folder, serve):
    stored = io.BytesIO()
    Image.new("RGB", (7, 9)).save(stored, "PNG")
    for id in ("stored", "made", "none"):
        folder.work(id, kind="Thesis")
    folder.file("stored", "f", "a.pdf", paper()).file("made", "f", "a.pdf", paper())
    folder.file("stored", "t", "t.png", stored.getvalue(), "a pcdmuse:ThumbnailImage")
    folder.file("made", "t", "t.svg", "<svg onload='x()'/>", "a pcdmuse:ThumbnailImage")
    site = serve().index()
    for page in ("/works/{}/", "/search?q={}"):
        stored, made, none = (
            site.get(html(site.get(page.format(id))).find_class("thumbnail")[0].get("src"))
            for id in ("stored", "made", "none")
        )
        assert (picture(stored).size, picture(made).size) == ((7, 9), (311, 440))
        assert none.mimetype == "image/svg+xml"


@pytest.mark.parametrize(
    ("request_", "size"),
    [
        ("full/max/0/default.jpg", (1654, 2339)),
        ("square/100,/0/color.png", (100, 100)),
        ("1024,2048,1024,1024/max/0/default.jpg", (630, 291)),
        ("0,0,400,200/,50/90/gray.jpg", (50, 100)),
        ("pct:0,0,50,50/!100,100/!0/default.jpg", (71, 100)),
        ("0,0,400,200/pct:25/180/default.jpg", (100, 50)),
        ("0,0,400,200/30,40/0/default.jpg", (30, 40)),
    ],
)
def test_image_requests(sample, request_, size):
    assert picture(sample.get(f"{PAGE}/{request_}")).size == size


def test_a_region_shows_that_part_of_the_page(sample):
    title, margin = (
        picture(sample.get(f"{PAGE}/{region}/max/0/gray.png"))
        for region in ("0,200,1600,200", "0,0,1600,150")
    )
    assert (title.getextrema()[0] < 50, margin.getextrema()[0] > 240) == (True, True)


def test_the_service_describes_itself_and_refuses_the_rest(sample):
    information = sample.get(sample.get(PAGE).location).json
    assert (information["width"], information["height"]) == (1654, 2339)
    for wrong in (
        "9999,0,9,9/max/0/default.jpg",
        "full/0,/0/default.jpg",
        "full/^0,/0/default.jpg",
        "full/^^max/0/default.jpg",
        "full/max/45/default.jpg",
        "full/max/0/default.tif",
    ):
        assert sample.get(f"{PAGE}/{wrong}").status_code == 400
    for size, status in {
        "^pct:120": 501,
        "^9000,": 501,
        "^!9000,9000": 501,
        "^max": 200,
        "^50,": 200,
    }.items():
        assert sample.get(f"{PAGE}/full/{size}/0/default.jpg").status_code == status, size
    assert {sample.get(f"/iiif/margins/{page}/info.json").status_code for page in (0, 4)} == {404}


def test_pages_never_wait_and_work_is_done_once_per_version(folder, serve, jobs):
    folder.work("w").file("w", "f", "a.pdf", paper())
    site = serve(COVER_PAGES=True)
    assert site.get("/works/w/").status_code == 200
    assert not jobs
    with ThreadPoolExecutor(8) as pool:
        clients = [site.application.test_client() for _ in range(8)]
        [first] = set(pool.map(lambda each: each.get("/thumbnails/w").data, clients))
    assert jobs == ["image"]
    folder.write("w/f", paper("Another"))
    assert site.get("/thumbnails/w").data != first


def test_the_cache_keeps_to_its_size(folder, serve, tmp_path):
    long = paper(pages=[("Page", f"{number} many words " * 200) for number in range(6)])
    folder.work("w").file("w", "f", "a.pdf", long)
    site = serve(PDF_CACHE_MB=1)
    sent = sum(len(site.get(f"/iiif/w/{page}/full/max/0/default.jpg").data) for page in range(1, 7))
    assert sent > 2 << 20
    assert (
        0 < sum(path.stat().st_size for path in tmp_path.glob("state/pdf/entries/*/*")) <= 1 << 20
    )


def test_the_cache_spares_the_huge_file_that_was_used_last(tmp_path):
    cache = DiskCache(tmp_path, 100_000, 1)
    first = cache.get_large("copy", "aa", lambda to: to.write_bytes(bytes(200_000)))
    cache.get("text", "bb", lambda to: to.write_bytes(bytes(10_000)))
    cache.get("text", "dd", lambda to: to.write_bytes(bytes(10_000)))
    assert first.path.exists()
    assert cache.peek("text", "bb")
    second = cache.get_large("copy", "cc", lambda to: to.write_bytes(bytes(200_000)))
    assert (first.path.exists(), second.path.exists()) == (False, True)


def hostile(content, size=(612, 792), levels=0):
    """Each level draws the one below it ten times."""
    pdf = pikepdf.new()
    page, resources = pdf.add_blank_page(page_size=size), pikepdf.Dictionary()
    for _ in range(levels):
        form = pdf.make_stream(
            content, Subtype=pikepdf.Name.Form, BBox=[0, 0, *size], Resources=resources
        )
        content, resources = b"/F Do " * 10, pikepdf.Dictionary(XObject={"/F": form})
    page.Contents, page.Resources = pdf.make_stream(content), resources
    out = io.BytesIO()
    pdf.save(out)
    return out.getvalue()


def test_limits_of_time_memory_and_pixels(folder, serve, jobs):
    endless = hostile(b"0 0 600 700 re f", levels=12)
    folder.work("endless").file("endless", "f", "a.pdf", endless)
    folder.work("vast").file("vast", "f", "a.pdf", hostile(b"", size=(14_400, 14_400)))
    site = serve(PDF_SECONDS=4, PDF_MEMORY_MB=600)
    for _ in range(2):
        assert site.get("/thumbnails/endless").mimetype == "image/svg+xml"
    assert jobs == ["image"]
    assert site.get("/works/endless/a.pdf").data == endless
    assert site.get("/iiif/vast/1/info.json").json["width"] == 4000


def test_real_manifests(data, serve):
    schema = json.loads((data.parent / "schemas" / "iiif_3_0.json").read_bytes())
    site = serve(FOLDER=data / "jose")
    for pdf in (data / "jose").glob("*/*.pdf"):
        manifest = site.get(f"/iiif/{pdf.parent.name}/manifest").json
        jsonschema.Draft7Validator(schema).validate(manifest)
        assert len(manifest["items"]) == len(pypdf.PdfReader(pdf).pages)
    last = manifest["items"][-1]
    image = site.get(last["items"][0]["items"][0]["body"]["id"])
    assert picture(image).size == (last["width"], last["height"])


def test_a_manifest_and_its_collection_describe_themselves(data, folder, serve, monkeypatch):
    def valid(url):
        described = site.get(url).json
        jsonschema.Draft7Validator(schema).validate(described)
        assert described["id"].endswith(url)
        return described

    schema = json.loads((data.parent / "schemas" / "iiif_3_0.json").read_bytes())
    folder.collection("c", 'dcterms:description "Bees"').collection("inner", "pcdm:memberOf <c>")
    more = (
        'pcdm:memberOf <c> ; dcterms:abstract "<1 in ten", "Peu"@fr ; dcterms:rights "In Copyright"'
    )
    more += ' ; dcterms:language "fre"'
    for id in ("a", "b", "c2"):
        folder.work(id, more).file(id, "f", "a.pdf", paper())
    folder.work("no-pdf", more)
    site = serve(INSTITUTION="Example University", FULL_TEXT=False).index()
    manifest = valid("/iiif/a/manifest")
    assert manifest["summary"] == {"none": [" <1 in ten"], "fr": ["Peu"]}
    assert {"label": {"none": ["Language"]}, "value": {"none": ["French"]}} in manifest["metadata"]
    assert manifest["rights"] == "http://rightsstatements.org/vocab/InC/1.0/"
    assert manifest["provider"][0]["label"] == {"none": ["Example University"]}
    assert site.get(manifest["thumbnail"][0]["id"]).mimetype == "image/jpeg"
    whole = valid(manifest["partOf"][0]["id"])
    members = [valid(each["id"])["type"] for each in whole["items"]]
    assert members == ["Collection", "Manifest", "Manifest", "Manifest"]
    monkeypatch.setattr(collections, "RDF_PAGE_SIZE", 2)
    parts = [valid(each["id"]) for each in valid(whole["id"])["items"]]
    assert [each for part in parts for each in part["items"]] == whole["items"]
