"""Citations as each style's manual has them. The stack tests compare many more with Pandoc's."""

import shutil
from pathlib import Path
from urllib.parse import parse_qs

import pytest
import rispy

from readingroom.formats.citations.page_ranges import with_ranges_as
from readingroom.formats.citations.title_case import SHORT_WORDS, title_case
from tests.support.folders import PUBLIC_URL, Folder
from tests.support.reading import html, read_bibtex
from tests.support.sites import client_for

NIST = "National Institute of Standards and Technology"
BY_ZED = 'relators:aut "Zed, Zoe" ; dcterms:issued "2021-05-14"'
PAGES = 'bibo:pageStart "4" ; bibo:pageEnd "9"'
# By id: the type, and what is stated beside the author and the date.
WORKS = {
    "thesis": ("Thesis", 'relators:dgg "Example University"'),
    "masters": ("Thesis", 'bibo:degree "Master of Science in Nursing"'),
    "music": ("Thesis", 'bibo:degree "Master of Music"'),
    "edd": ("Thesis", 'bibo:degree "Doctor of Education (EdD)"'),
    "honors": ("Honors Thesis", ""),
    "diplom": ("Thesis", 'bibo:degree "Diplom"'),
    "data": ("Dataset", ""),
    "data-elsewhere": ("Dataset", "schema:url <https://example.org/d>"),
    "preprint": ("Preprint", ""),
    "article": ("Article", ""),
    "roman": ("Article", 'dcterms:isPartOf "J" ; bibo:volume "XIV" ; bibo:issue "1-2"'),
    "report": ("Report", ""),
    "numbered": ("Report", 'bibo:number "No. 5"'),
    "bulletin": ("Report", 'bibo:number "Bulletin 5"'),
    "paper": ("Conference Paper", f'bibo:presentedAt "Lakes" ; relators:pbl "ACL" ; {PAGES}'),
    "talk": ("Conference Paper", 'bibo:presentedAt "Lake Meeting"'),
    "poster": ("Poster", 'bibo:presentedAt "Lake Meeting" ; relators:pup "Alderton"'),
    "map": ("Map", ""),
    "video": ("Video", ""),
}
TITLES = {
    "species": ("Article", "Growth of <i>Escherichia coli</i> in CO<sub>2</sub> and <em>pH</em>"),
    "species-book": ("Book", "A life of <i>Apis mellifera</i> today"),
    "formula": ("Article", "When $n^2$ outgrows <i>n</i>"),
    "quoting": ("Article", 'A child\'s reading of "The Lottery"'),
    "abbreviated": ("Article", "Made in the U.S.A."),
    "stopped": ("Article", "A study of bees."),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("cited"))
    shutil.copytree(Path(__file__).parent / "cases/citations", folder.path, dirs_exist_ok=True)
    for id, (kind, more) in WORKS.items():
        folder.work(id, f"{BY_ZED} ; {more}", "Bees", kind)
    for id, (kind, title) in TITLES.items():
        folder.work(id, f'{BY_ZED} ; dcterms:isPartOf "J"', title, kind)
    folder.work("anonymous", 'schema:version "2"', "Bees", "Software")
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path, SITE_NAME="The Hive")


def cited(site, id, style):
    """The citation, with URL for the work's address."""
    return site.get(f"/works/{id}.{style}.txt").text.replace(f"{PUBLIC_URL}/works/{id}/", "URL")


def bibtex(site, id):
    return read_bibtex(site.get(f"/works/{id}.bib").text)[0]


def ris(site, id):
    return rispy.loads(site.get(f"/works/{id}.ris").text)[0]


@pytest.mark.parametrize(
    ("id", "style", "wording"),
    [
        ("pg-1_12", "mla", "vol. 7, Mar. 2022, pp. 1–12, URL"),
        ("pg-9_10", "mla", "pp. 9–10, URL"),
        ("c-phd", "apa", "[Doctoral dissertation, University of Tennessee]. The Hive. URL"),
        ("c-phd", "mla", "2019. University of Tennessee, PhD dissertation. The Hive, URL."),
        ("c-phd", "chicago", "Songs.” PhD diss., University of Tennessee. The Hive. URL."),
        ("c-phd", "ieee", "songs,” Ph.D. dissertation, University of Tennessee, 2019."),
        ("c-rep", "apa", f"{NIST}. (2022). Bridge loads (Report No. TR-2022-07). URL"),
        ("c-rep", "ieee", f"loads,” {NIST}, Rep. TR-2022-07, Mar. 2022."),
        ("c-rep2", "apa", "(Working Paper No. 17). Dept. of Economics. URL"),
        ("c-rep2", "ieee", "Dept. of Economics, Working Paper 17, Mar. 2022."),
        ("c-data", "apa", "(Version 2.1) [Data set]. Dryad. https://doi.org/10.5061/dryad.abc_12"),
        ("thesis", "apa", "[Thesis, Example University]"),
        ("masters", "apa", "[Master’s thesis]"),
        ("masters", "mla", "MS thesis"),
        ("masters", "ieee", "M.S. thesis"),
        ("music", "chicago", "Master’s thesis"),
        ("edd", "chicago", "EdD diss."),
        ("honors", "apa", "[Honors thesis]"),
        ("diplom", "apa", "[Diplom thesis]"),
        ("data", "apa", "Bees [Data set]. The Hive. URL"),
        *(("data", style, "“Bees.” The Hive, ") for style in ("mla", "chicago", "ieee")),
        ("data-elsewhere", "apa", "Bees [Data set]. URL"),
        ("anonymous", "apa", "Bees (Version 2). (n.d.). [Computer software]. The Hive. URL"),
        ("preprint", "apa", "(2021). Bees [Preprint]. The Hive. URL"),
        ("preprint", "chicago", "“Bees.” Preprint, The Hive, May 14. URL."),
        ("article", "mla", "Zoe. “Bees.” 14 May 2021, URL."),
        ("roman", "mla", "J, vol. XIV, nos. 1–2, May 2021"),
        ("roman", "ieee", "May 2021. [Online]. Available: URL"),
        ("report", "ieee", "“Bees,” Tech. Rep., May 2021."),
        ("numbered", "apa", "Bees (Report No. 5). URL"),
        ("bulletin", "apa", "Bees (Bulletin 5). URL"),
        ("paper", "apa", "(2021). Bees. In Lakes (pp. 4–9). ACL. URL"),
        ("paper", "mla", "“Bees.” Lakes, ACL, 2021, pp. 4–9, URL."),
        ("talk", "apa", "(2021, May 14). Bees [Paper presentation]. Lake Meeting. URL"),
        ("talk", "ieee", "“Bees,” presented at the Lake Meeting, May 14, 2021."),
        ("poster", "apa", "Bees [Poster presentation]. Lake Meeting, Alderton. URL"),
        ("poster", "chicago", "2021. “Bees.” Poster. Lake Meeting, Alderton, May 14. URL."),
        ("map", "apa", "Bees [Map]. The Hive."),
        ("video", "apa", "Bees [Video]. The Hive."),
        ("quoting", "apa", "A child’s reading of “The Lottery.” J."),
        ("quoting", "mla", "“A Child’s Reading of ‘The Lottery.’” J,"),
        ("abbreviated", "ieee", "U.S.A.,” J,"),
        ("video", "ieee", "[Online Video]. Available: URL"),
        ("species", "mla", "“Growth of Escherichia coli in CO₂ and pH.”"),
        ("stopped", "ieee", "“A study of bees,” J,"),
    ],
)
def test_the_manuals_wording(site, id, style, wording):
    assert wording in cited(site, id, style)


def test_mla_begins_with_the_title_where_a_body_publishes_its_own_work(site):
    expected = f"Bridge Loads. Report no. TR-2022-07, {NIST}, 4 Mar. 2022, URL.\n"
    assert cited(site, "c-rep", "mla") == expected


@pytest.mark.parametrize(
    ("pages", "mla", "chicago"),
    [
        *((each, each, each) for each in ("1–12", "71–72", "96–117", "923–1003", "xi–xx", "9–3")),
        ("100-104", "100–04", "100–104"),
        ("101-108", "101–08", "101–8"),
        ("808-833", "808–33", "808–33"),
        ("498-532", "498–532", "498–532"),
        ("1496-1504", "1496–504", "1496–504"),
        ("12991-13001", "12991–3001", "12991–3001"),
        ("321-8, 9-12", "321–28, 9–12", "321–28, 9–12"),
        ("3-101–3-112", "3-101–3-112", "3-101–3-112"),
    ],
)
def test_page_ranges(pages, mla, chicago):
    assert [with_ranges_as(form, pages) for form in ("minimal-two", "chicago")] == [mla, chicago]


@pytest.mark.parametrize(
    "title",
    [
        "In-Depth Notes on State-of-the-Art k-Means",
        "Bees vs. the World: The End? A Reply",
        "What Author(s) Ask For: On “The Word” and/or α-helix",
        "Using scikit.learn (and More) in the 1990s",
    ],
)
def test_title_case(title):
    assert title_case(title.lower(), SHORT_WORDS, ("[", "]")) == title


def test_italics_in_a_title_survive(site):
    def italics(id):
        page = html(site.get(f"/works/{id}.cite.html"))
        return [[each.text for each in line] for line in page.find_class("citation")]

    assert italics("species") == [["Escherichia coli", "pH", "J"]] * 4
    assert italics("formula") == [["n", "J"]] * 4
    # Within an italic title they are upright.
    assert italics("species-book")[:2] == [["A life of ", " today"], ["A Life of ", " Today"]]
    assert site.get("/works/species.csl.json").json[0]["title"] == (
        "Growth of <i>Escherichia coli</i> in CO₂ and <i>pH</i>"
    )
    assert bibtex(site, "species")["title"] == (
        r"Growth of \emph{Escherichia coli} in {CO\textsubscript{2}} and \emph{pH}"
    )
    assert bibtex(site, "formula")["title"] == r"When {$n^2$} outgrows \emph{n}"


def test_the_citation_on_the_page_has_its_italics_and_its_repository(site):
    [species], [data] = (
        html(site.get(f"/works/{id}/")).find_class("citation") for id in ("species", "data")
    )
    assert [each.text for each in species] == ["Escherichia coli", "pH"]
    assert "Bees. Dataset. The Hive. https://" in data.text


def test_the_exports_call_a_thesis_a_thesis(site):
    unknown, doctoral = bibtex(site, "thesis"), bibtex(site, "c-phd")
    assert (unknown.entry_type, unknown["howpublished"]) == ("misc", "Thesis, Example University")
    assert (doctoral.entry_type, doctoral["type"]) == ("phdthesis", "Ph.{D}. dissertation")
    assert ris(site, "c-phd")["type_of_work"] == "Doctoral dissertation"
    assert ris(site, "c-phd")["volume"] == "Doctor of Philosophy"
    assert site.get("/works/c-phd.csl.json").json[0]["genre"] == "Doctoral dissertation"
    assert bibtex(site, "c-rep2")["type"] == "Working {Paper}"


def test_the_exports_name_a_datasets_repository(site):
    [coins] = html(site.get("/works/data/")).xpath("//span[@class='Z3988']/@title")
    assert bibtex(site, "data")["howpublished"] == "Dataset, The Hive"
    assert ris(site, "data")["publisher"] == parse_qs(coins)["rft.publisher"][0] == "The Hive"
    assert site.get("/works/data.csl.json").json[0]["publisher"] == "The Hive"
