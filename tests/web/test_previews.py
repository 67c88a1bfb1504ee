"""Recordings, images and tables, shown on the site."""

import codecs
from urllib.parse import unquote

import pytest

from readingroom import DATA_ROOT
from readingroom.formats.previews.csv_preview import BYTES_READ
from tests.support.reading import html

CLEAN = 'hive,keeper,kg\n1,"Núñez, Inés",2.5\n2,<b>Ada</b>,\n'
TABLE = [["hive", "keeper", "kg"], ["1", "Núñez, Inés", "2.5"], ["2", "<b>Ada</b>", ""]]


def preview(folder, serve, content, name="a.csv"):
    folder.work("w").file("w", "f", name, content)
    site = serve()
    [url] = html(site.get("/works/w/")).xpath("//a[@class='to-preview']/@href")
    return site.get(url)


def cells(reply):
    assert reply.status_code == 200
    return [[cell.text or "" for cell in row] for row in html(reply).iter("tr")]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        codecs.BOM_UTF8 + CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode("cp1252"),
        "hive\tkeeper\tkg\n1\tNúñez, Inés\t2.5\n2\t<b>Ada</b>\t\n".encode("utf-16"),
        "sep=;\nhive;keeper;kg\n1;Núñez, Inés;2.5\n2;<b>Ada</b>\n",
        "Hives of 2020;;\n;;\nhive;keeper;kg;\n1;Núñez, Inés;2.5;\n\n2;<b>Ada</b>;;\n",
    ],
)
def test_a_table_reads_alike_however_it_was_saved(folder, serve, content):
    assert cells(preview(folder, serve, content)) == TABLE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a, m;b, m\n1,5;2,5\n", [["a, m", "b, m"], ["1,5", "2,5"]]),
        (",value\n0,5\n", [["", "value"], ["0", "5"]]),
        ("# A note, with commas, in it\n" * 70 + "#,b\n1,2\n", [["#", "b"], ["1", "2"]]),
        ('a\tb\n"5 inch\t1\nx\t2\n', [["a", "b"], ['"5 inch', "1"], ["x", "2"]]),
    ],
    ids=["decimal commas", "no first heading", "comments", "a lone quote"],
)
def test_tables_that_are_easily_misread(folder, serve, content, expected):
    assert cells(preview(folder, serve, content)) == expected


def test_a_header_may_begin_with_a_hash(folder, serve):
    site = serve(FOLDER=DATA_ROOT / "tests/web/cases/header-with-hash")
    rows = [["# of bees", "site"], ["5", "A"], ["6", "B"]]
    assert cells(site.get("/preview/tab2/counts.csv")) == rows
    headers = {
        "# Counted in May\n# of bees;site\nmany;A\nfew;B\n": ["# of bees", "site"],
        "# of bees,site\nabout 5,A\n6,B\n": ["# of bees", "site"],
        "# bees,site\nNaN,A\n6,B\n": ["# bees", "site"],
        "# of bees\n5\n6\n": ["# of bees"],
        "# x, y\n1.5e+00,2\n": ["# x", "y"],
        "# Bees,2020\nbees,site\n5,A\n": ["bees", "site"],
        "# Keepers, by Ada\nname,site\nAda,A\n": ["name", "site"],
        "# Keepers\nname\nAda\n": ["name"],
    }
    folder.work("w")
    for n, content in enumerate(headers):
        folder.file("w", f"f{n}", f"{n}.csv", content)
    site = serve()
    found = [cells(site.get(f"/preview/w/{n}.csv"))[0] for n in range(len(headers))]
    assert found == list(headers.values())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_large_table_says_what_is_left_out(folder, serve, encoding):
    row = ",".join(["é𝐀" * 150, *"x" * 59]) + "\n"
    reply = preview(folder, serve, (row * (BYTES_READ // 400)).encode(encoding))
    found = cells(reply)
    assert (len(found), len(found[0]), found[20][0]) == (21, 50, "é𝐀" * 99 + "é…")
    assert "The first 20 rows, and the first 50 of 60 columns" in reply.text


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (b"PK\x03\x04", "workbook"),
        (b"abc\0\1\2", "not text"),
        (b"x" * 300_000, "too long"),
    ],
    ids=["empty", "workbook", "binary", "one line"],
)
def test_what_is_no_table_says_why(folder, serve, content, reason):
    reply = preview(folder, serve, content)
    assert (reply.status_code, reason in reply.text) == (404, True)
    assert "/works/w/" in html(reply).xpath("//main//@href")


def tracks(site, id):
    """For each recording, the language and label of its captions, by their names."""
    return {
        unquote(player.get("src").rpartition("/")[2]): {
            unquote(each.get("src").rpartition("/")[2]): (each.get("srclang"), each.get("label"))
            for each in player.iter("track")
        }
        for player in html(site.get(f"/works/{id}/")).iter("video")
    }


def test_the_name_of_captions_gives_their_language(folder, serve):
    german, plain = ("de", "German"), ("en", "Captions")
    usual = ("_de", "-de", ".DE", "_German", " (Deutsch)", "_ger", ".mp4.de", ".de.sdh", "_subs_de")
    named = {f"talk{each}.vtt": german for each in usual} | {
        "talk_en.vtt": ("en", "English"),
        "talk.pt-BR.vtt": ("pt-BR", "Portuguese (Brazil)"),
        "talk_zh_Hant.vtt": ("zh-Hant", "Chinese (Traditional)"),
        "talk.nav.vtt": ("nv", "Navajo"),
        "talk.chr.vtt": ("chr", "Cherokee"),
        "talk.de-AT.autogen.vtt": ("de-AT", "German (Austria)"),
        "talk_cc.vtt": plain,
    }
    loose = {"talk_new.vtt": plain, "Lecture1_de.vtt": german, "French.vtt": ("fr", "French")}
    works = {
        "alone": {"talk.mp4": named | loose},
        "two": {"talk.mp4": named, "talk_fr.mp4": {"talk_fr.vtt": plain}, "talk_2.mp4": {}},
        "lone": {"video.mp4": {"how_to_do_it.vtt": plain}},
    }
    for id, recordings in works.items():
        folder.work(id, 'dcterms:language "en"')
        names = [*recordings, *(name for each in recordings.values() for name in each)]
        for n, name in enumerate(names):
            folder.file(id, f"f{n}", name, b"bytes")
    site = serve()
    assert {id: tracks(site, id) for id in works} == works
    assert html(site.get("/works/two/")).xpath("//track[@default]/@srclang") == ["en", "en"]


def test_recordings_get_their_own_captions(folder, serve):
    folder.work("w")
    names = (
        "talk.mp4 talk.vtt talk.es.vtt song.mp3 talk2.ogg talk2.ogg.vtt scan.tif plan.png raw.wmv"
    )
    for n, name in enumerate(names.split()):
        folder.file("w", f"f{n}", name, b"bytes")
    figures = html(serve().get("/works/w/")).xpath("//*[@id='previews']/figure/*[1]")
    shown = {
        each.get("src").rpartition("/")[2]: (each.tag, each.xpath(".//track/@label"))
        for each in figures
    }
    assert shown == {
        "talk.mp4": ("video", ["Captions", "Spanish"]),
        "song.mp3": ("audio", []),
        "talk2.ogg": ("video", ["Captions"]),
        "plan.png": ("img", []),
    }


def test_a_files_kind_and_size(folder, serve):
    kinds = {
        ("Data v1.2", "text/csv"): "CSV",
        ("Data.v2", "application/zip"): "ZIP",
        ("Photo.final", "image/jpeg"): "JPG",
        ("Smith et al. 2020", "video/x-flv"): "Video",
        ("Data v1.3", "application/octet-stream"): "File",
        ("model.R", "text/plain"): "R",
        ("hives.csv", "application/vnd.ms-excel"): "CSV",
        ("all.7z", "application/octet-stream"): "7Z",
    }
    folder.work("w")
    for n, (name, media_type) in enumerate(kinds):
        folder.file("w", f"f{n}", name, b"x", f'ebucore:hasMimeType "{media_type}"')
    items = html(serve().get("/works/w/")).xpath("//ul[@class='files']/li")
    found = {each[0].text: each.findtext("span") for each in items}
    assert found == {name: f"{kind} · 1 byte" for (name, _), kind in kinds.items()}
