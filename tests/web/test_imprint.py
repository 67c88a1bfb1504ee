"""The line under a work's authors."""

import pytest

from tests.support import every_type
from tests.support.folders import Folder
from tests.support.reading import html
from tests.support.sites import client_for

BY_TYPE = dict.fromkeys(every_type.TYPES, "Example Press") | {
    "Article": "River Letters, vol. 3, no. 2, pp. 10–20",
    "Book Chapter": "In Handbook of Rivers, pp. 10–20",
    "Conference Proceeding": "Ninth River Workshop, pp. 10–20",
    "Technical Report": "Example Press, Report TR-12",
    "Thesis": "M.Ed., Example University",
    "Poster": "Ninth River Workshop",
    "Presentation": "Ninth River Workshop",
    "Citation": "River Letters",
}
PARTIAL = [
    ("Article", "", None),
    ("Article", 'bibo:issue "2" ; bibo:pageEnd "9"', "no. 2"),
    ("Article", 'bibo:volume "Vol. 3" ; bibo:issue "Spring"', "vol. 3, Spring"),
    ("Article", 'bibo:volume "XII" ; bibo:pageStart "7" ; bibo:pageEnd "7"', "vol. XII, p. 7"),
    ("Article", 'dcterms:isPartOf "R&D x<y" ; bibo:pageStart "e12"', "R&D x<y, p. e12"),
    ("Article", 'bibo:volume "<b>1</b>" ; bibo:pageStart "3-9"', "vol. <b>1</b>, pp. 3-9"),
    ("Article", 'bibo:pageStart "pp. 3-9" ; bibo:pageEnd "9"', "pp. 3-9"),
    ("Book Chapter", 'relators:pbl "Press" ; bibo:pageStart "xi"', "Press, p. xi"),
    ("Thesis", 'bibo:degree "PhD"', "PhD, Alder College"),
    ("Thesis", 'relators:dgg "Elm University"', "Elm University"),
    ("Technical Report", 'bibo:number "Report 4"', "Alder College, Report 4"),
    (
        "Book",
        'relators:edt "Abe, Al", "Zed, Zoe" ; relators:pbl "Elm"',
        "Edited by Al Abe; Zoe Zed, Elm",
    ),
    ("Image", 'dcterms:isPartOf "Abe Family Papers"', "Abe Family Papers"),
]


def imprint(site, id):
    found = html(site.get(f"/works/{id}/")).xpath("//article/header/p[@class='imprint']")
    return found[0].text_content().replace("\xa0", " ") if found else None


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home = tmp_path_factory.mktemp("imprint")
    folder = every_type.write_all(Folder(home / "folder"), unusual=False)
    for n, (kind, more, _) in enumerate(PARTIAL):
        folder.work(f"w{n}", more, kind=kind)
    return client_for(home / "state", FOLDER=folder.path, INSTITUTION="Alder College")


def test_each_type_says_where_it_appeared(site):
    assert {name: imprint(site, every_type.id_of(name)) for name in BY_TYPE} == BY_TYPE
    page = html(site.get("/works/article/"))
    assert page.xpath("//ul[@class='authors']/following-sibling::*[1]/@class") == ["imprint"]


def test_any_part_may_be_missing_or_oddly_typed(site):
    assert [imprint(site, f"w{n}") for n in range(len(PARTIAL))] == [each[2] for each in PARTIAL]


def test_a_field_that_the_site_keeps_off_the_page_stays_off(folder, serve, site_profile):
    every_type.write_all(folder, unusual=False)
    hidden = "{admin_only: true}"
    profile = f"fields: {{publisher: {hidden}, journal_title: {hidden}, journal_issue: {hidden}}}"
    site = serve(PROFILE=site_profile(profile))
    assert (imprint(site, "article"), imprint(site, "book")) == ("vol. 3, pp. 10–20", None)
