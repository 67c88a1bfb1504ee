"""A word that is broken at the end of a page is found whole."""

from pathlib import Path

import pytest

from tests.pdf.test_reading import typeset
from tests.support.folders import Folder
from tests.support.sites import client_for

START, REST = "Bees were counted\nwith one applica-", "tion that runs\non a telephone."
BROKEN = {
    "case": (Path(__file__).parent / "cases/page-number.pdf").read_bytes(),
    "bare": typeset(START, REST),
    "roman": typeset(f"{START}\niv", f"v\n{REST}"),
    "foot": typeset(f"{START}\nApiary Notes, page 1", f"2\nKing\n{REST}\nApiary Notes, page 2"),
}
WHOLE = {
    "name": typeset("We counted the non-\nEuropean bees of\n1", "meadows and woods."),
    "figure": typeset(f"{START}\n1", "Figure 1: Hives"),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("across"))
    for id, data in (BROKEN | WHOLE).items():
        folder.work(id).file(id, "f", "a.pdf", data)
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def places(site, id, words):
    items = site.get(f"/iiif/{id}/search", query_string={"q": words}).json["items"]
    return [each["target"].partition("/canvas/")[2] for each in items]


@pytest.mark.parametrize("id", BROKEN)
def test_the_word_is_found_on_the_page_where_it_starts(site, id):
    assert f"/works/{id}/#page=1" in site.get("/search?q=application").text
    [place] = places(site, id, "application")
    assert place.startswith("1#")


def test_the_words_after_it_keep_their_boxes(site):
    first, second = places(site, "foot", "apiary")
    assert first.split(",")[::2] == second.replace("2#", "1#").split(",")[::2]


def test_no_word_is_made_up(site):
    assert places(site, "name", "nonmeadows") == []
    assert len(places(site, "name", "european")) == len(places(site, "figure", "applica")) == 1
