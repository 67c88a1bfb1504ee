"""Arabic and Hebrew are found, and boxed, however a PDF draws them."""

import io
from pathlib import Path

import pikepdf
import pytest

from readingroom.pdf.text.right_to_left import (
    is_right_to_left,
    reading_order,
    with_brackets_facing_in,
)
from tests.support.folders import Folder
from tests.support.sites import client_for

CASES = Path(__file__).parent / "cases"
PIXELS, STEP = 200 / 72, 6  # for each point; and points for each glyph


def drawn(*pieces, degrees=0):
    """A PDF of pieces of text: the start of each, its glyphs as drawn, and whether it is mirrored.

    A glyph is the text that its font maps it to.
    """
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(600, 400))
    codes = {g: 65 + n for n, g in enumerate(sorted({g for each in pieces for g in each[2]}))}
    pairs = " ".join(f"<{n:02x}> <{g.encode('utf-16-be').hex()}>" for g, n in codes.items())
    cmap = f"1 begincodespacerange <00> <ff> endcodespacerange {len(codes)} beginbfchar {pairs} endbfchar"
    font = {"/Type": pikepdf.Name.Font, "/Subtype": pikepdf.Name.Type1}
    font |= {"/BaseFont": pikepdf.Name.Courier, "/ToUnicode": pdf.make_stream(cmap.encode())}
    page.Resources, page.Rotate = pikepdf.Dictionary({"/Font": {"/F": font}}), degrees
    shown = (
        f"BT /F 10 Tf {-1 if mirrored else 1} 0 0 1 {x} {y} Tm <{bytes(map(codes.get, glyphs)).hex()}> Tj ET"
        for x, y, glyphs, *mirrored in pieces
    )
    page.Contents = pdf.make_stream(" ".join(shown).encode())
    pdf.save(out := io.BytesIO())
    return out.getvalue()


MIXED = "דבלב Open Hive םע 1990-2000 םינשב"
PDFS = {
    "chromium": (CASES / "arabic.pdf").read_bytes(),
    "mixed": drawn((100, 300, MIXED), (100, 280, "Bees of Galilee")),
    "turned": drawn((100, 300, MIXED), degrees=90),
    "forms": drawn((100, 300, "\ufe8e\ufef3\ufefc\ufea7 \ufede\ufea4\ufee8\ufedf\ufe8d")),
    "ligatures": drawn((100, 300, ["ا", "ي", "لا", "خ", " ", "ل", "مح", "ي"])),
    "ocr": drawn((300, 300, "عام ", True), (276, 300, "2019 ", True), (246, 300, "زاد", True)),
    "quoted": drawn((100, 300, "The words שבדה תרובד mean honey bee")),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("right-to-left"))
    for id, data in PDFS.items():
        folder.work(id).file(id, "f", "a.pdf", data)
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


@pytest.mark.parametrize(
    ("id", "phrase"),
    [
        ("chromium", "يعيش النحل في خلايا كبيرة ويجمع الرحيق من الأزهار"),
        ("chromium", "הדבורים חיות בכוורות"),
        ("mixed", "בשנים 1990-2000 עם Open Hive בלבד"),
        ("mixed", "Bees of Galilee"),
        ("turned", "בשנים 1990-2000 עם Open Hive בלבד"),
        ("forms", "النحل خلايا"),
        ("ligatures", "يمحل خلايا"),
        ("ocr", "عام 2019 زاد"),
        ("quoted", "words דבורת הדבש mean"),
    ],
)
def test_a_phrase_is_found_as_it_is_read(site, id, phrase):
    asked = {"q": f'"{phrase}"'}
    assert f"/works/{id}/#page=1" in site.get("/search", query_string=asked).text
    [item] = site.get(f"/iiif/{id}/search", query_string=asked).json["items"]
    assert item["body"]["value"] == phrase


@pytest.mark.parametrize(
    ("id", "word", "left", "glyphs"),
    [
        ("mixed", "בלבד", 100, 4),
        ("mixed", "Hive", 160, 4),
        ("mixed", "בשנים", 268, 5),
        ("mixed", "Galilee", 148, 7),
        ("forms", "خلايا", 100, 4),
        ("ligatures", "خلايا", 100, 4),
        ("ocr", "2019", 252, 4),
    ],
)
def test_a_box_is_on_its_word(site, id, word, left, glyphs):
    [item] = site.get(f"/iiif/{id}/search", query_string={"q": word}).json["items"]
    x, _, width, _ = (int(n) / PIXELS for n in item["target"].rpartition("=")[2].split(","))
    assert (x, x + width) == pytest.approx((left, left + glyphs * STEP), abs=3)


def test_a_real_page_is_read_however_it_is_turned(data, folder, serve):
    folder.work("w").file("w", "f", "a.pdf", (data / "pdfs/rotated-arabic.pdf").read_bytes())
    items = serve().get("/iiif/w/search", query_string={"q": "حَبيبي"}).json["items"]
    assert {each["target"].partition("#")[0][-1] for each in items} == set("1234")


@pytest.mark.parametrize(
    ("shown", "read"),
    [
        ("داز 2000-1990 نيب", "بين 1990-2000 زاد"),
        (".نويلم 3.5 دعل", "لعد 3.5 مليون."),
        ("םע 50% דע", "עד 50% עם"),
        ("", ""),
    ],
)
def test_numbers_keep_their_order(shown, read):
    assert "".join(shown[n] for n in reading_order(shown, is_right_to_left(shown))) == read


def test_brackets_face_their_words():
    assert with_brackets_facing_in("סעיף 15)ב()4( )מאוד(.") == "סעיף 15(ב)(4) (מאוד)."
