"""Each type of work, and each field, in every output."""

from urllib.parse import parse_qs

import pytest
import rispy

from tests.support import every_type
from tests.support.every_type import TITLE, TYPES, id_of
from tests.support.folders import PUBLIC_URL, Folder, quoted
from tests.support.reading import details, files, html, read_bibtex, schema_org, tags, terms
from tests.support.sites import client_for

# BibTeX, RIS, CSL and schema.org, and what COinS tells Zotero where there are no Scholar tags.
CALLED = {
    "Article": ("article", "JOUR", "article-journal", "ScholarlyArticle", None),
    "Book": ("book", "BOOK", "book", "Book", None),
    "Book Chapter": ("incollection", "CHAP", "chapter", "Chapter", None),
    "Conference Proceeding": (
        "inproceedings",
        "CPAPER",
        "paper-conference",
        "ScholarlyArticle",
        None,
    ),
    "Technical Report": ("techreport", "RPRT", "report", "Report", None),
    "Thesis": ("mastersthesis", "THES", "thesis", "Thesis", None),
    "Dataset": ("misc", "DATA", "dataset", "Dataset", "dataset"),
    "Video": ("misc", "VIDEO", "motion_picture", "VideoObject", "videoRecording"),
    "Audio": ("misc", "SOUND", "song", "AudioObject", "audioRecording"),
    "Image": ("misc", "ART", "graphic", "ImageObject", "artwork"),
    "Poster": ("misc", "SLIDE", "speech", "Poster", "presentation"),
    "Presentation": ("misc", "SLIDE", "speech", "PresentationDigitalDocument", "presentation"),
    "Software": ("misc", "COMP", "software", "SoftwareSourceCode", "computerProgram"),
    "Citation": ("article", "JOUR", "article-journal", "ScholarlyArticle", "article"),
    "Archival Item": ("misc", "GEN", "document", "CreativeWork", "document"),
    "Other": ("misc", "GEN", "document", "CreativeWork", "document"),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = every_type.write_all(Folder(tmp_path_factory.mktemp("types")))
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path)


def test_every_bundled_type_is_here(site):
    assert site.services.profile.types.keys() == TYPES.keys() == CALLED.keys()


@pytest.mark.parametrize("name", TYPES)
def test_each_type_has_its_own_name_everywhere(site, name):
    url = f"/works/{id_of(name)}"
    page = site.get(f"{url}/")
    coins = parse_qs("".join(html(page).xpath("//span[@class='Z3988']/@title")))
    assert html(page).find_class("kicker")[0].text == name
    assert CALLED[name] == (
        read_bibtex(site.get(f"{url}.bib").text)[0].entry_type,
        rispy.loads(site.get(f"{url}.ris").text)[0]["type_of_reference"],
        site.get(f"{url}.csl.json").json[0]["type"],
        schema_org(page)["@type"],
        (coins.get("rft.type") or coins.get("rft.genre") or [None])[0],
    )
    assert bool(tags(page)) != bool(coins)
    if coins:
        assert coins["rft.au"] == ["van der Berg, Anna", "Hill, Ray, Jr."]
        assert coins["rft.aulast"] == ["Harbor Research Council"]
    assert details(page)["Publisher"] == ["Example Press"]
    assert site.get(html(page).find_class("thumbnail")[0].get("src")).status_code == 200


@pytest.mark.parametrize(
    ("name", "apa", "ieee"),
    [
        ("Chen, Wei-ting", "Chen, W.-T.", "W.-T. Chen"),
        ("Park, Ji hoon", "Park, J. H.", "J. H. Park"),
        ("boyd, danah", "boyd, D.", "D. boyd"),
        ("Smith, JA", "Smith, J. A.", "J. A. Smith"),
        ('Smith, Robert "Bob"', "Smith, R.", "R. Smith"),
        ("Silva, Maria de Lourdes", "Silva, M. de L.", "M. de L. Silva"),
        ("王, 伟", "王伟.", "王伟"),
    ],
)
def test_initials(folder, serve, name, apa, ieee):
    folder.work("w", f"relators:aut {quoted(name)}")
    site = serve()
    assert site.get("/works/w.apa.txt").text.startswith(f"{apa} (n.d.)")
    assert site.get("/works/w.ieee.txt").text.startswith(f"[1] {ieee}, ")


def test_a_citation_keeps_what_the_record_means(site, folder, serve):
    more = (
        'relators:aut "Zed, Zoe" ; bibo:doi "10.5555/a#1" ; bibo:pageStart "xi" ; bibo:pageEnd "xx"'
    )
    title = r"Growth of <i>E. coli</i> when n<p and $\alpha^2$ rises"
    folder.work("w", f'{more} ; dcterms:language "en" ; dcterms:isPartOf "J"', title)
    folder.work("t", kind="Doctoral Dissertation")
    ours = serve()
    mla = ours.get("/works/w.mla.txt").text
    assert "Growth of E. coli When n<p and α² Rises" in mla
    assert "pp. xi" in mla and "doi.org/10.5555/a%231" in mla
    assert "[Doctoral dissertation]" in ours.get("/works/t.apa.txt").text
    assert "2021" in site.get("/works/poster.mla.txt").text


@pytest.mark.parametrize(
    ("property", "is_cited"), [("skos:example", False), ("schema:version", True)]
)
def test_a_sites_own_field_is_cited_only_if_it_means_the_same(
    folder, serve, tmp_path, property, is_cited
):
    (profile := tmp_path / "profile.yaml").write_text(
        f"fields: {{release: {{property: '{property}', label: Ours}}}}\n"
        "types: {Other: {fields: {release: 0-1}}}"
    )
    folder.work("w", f'{property} "signed"', kind="Software")
    site = serve(PROFILE=profile)
    assert details(site.get("/works/w/"))["Ours"] == ["signed"]
    assert ("version" in schema_org(site.get("/works/w/"))) == is_cited
    assert ("signed" in site.get("/works/w.apa.txt").text) == is_cited


@pytest.mark.parametrize(
    ("name", "address"),
    [
        ("Creative Commons Attribution 4.0 International", "licenses/by/4.0/"),
        ("Creative Commons Attribution-NonCommercial-NoDerivs 3.0 License", "by-nc-nd/3.0/"),
        ("CC BY 3.0 IGO", "licenses/by/3.0/igo/"),
        ("In Copyright", "rightsstatements.org/vocab/InC/1.0/"),
    ],
)
def test_the_name_of_a_licence_gets_its_address(folder, serve, name, address):
    folder.work("w", f'dcterms:rights "{name}"')
    [link] = html(serve().get("/works/w/")).xpath("//dl[@class='terms']//a/@href")
    assert link.endswith(address)


def test_a_style_is_asked_for_by_accept(site):
    def asked(parameters):
        return site.get("/works/article/", headers={"Accept": f"text/x-bibliography{parameters}"})

    assert (
        asked("").text
        == asked("; style=apa; locale=en-US").text
        == (
            f"van der Berg, A., Hill, R., Jr., & Harbor Research Council. (2021). {TITLE}. "
            "River Letters, 3(2), 10–20. https://doi.org/10.5555/a_b\n"
        )
    )
    mla = site.get("/works/article.mla.txt").text
    assert asked(';style="MLA"').text == asked("; style=modern-language-association").text == mla
    assert asked("; style=vancouver").status_code == 406


def test_the_styles_page_keeps_text_as_text(folder, serve):
    title = '<script>x</script> & <span class="nocase">y'
    folder.work("w", 'relators:aut "<b>, &amp" ; dcterms:isPartOf "<i>J"', f"A {quoted(title)}")
    page = html(serve().get("/works/w.cite.html"))
    assert page.xpath("//main//h2/text()") == ["APA", "MLA", "Chicago", "IEEE"]
    for citation in page.find_class("citation"):
        assert [(each.tag, each.text) for each in citation] == [("i", "<i>J")]


@pytest.mark.parametrize(
    ("kind", "zotero"), [("Thesis", "thesis"), ("Report", "report"), ("Chapter", "bookSection")]
)
def test_zotero_is_told_the_type_when_no_other_tag_gives_it(folder, serve, kind, zotero):
    folder.work("w", kind=kind)
    assert html(serve().get("/works/w/")).xpath("//meta[@name='DC.type']/@content") == [zotero]


@pytest.mark.parametrize(
    ("degree", "entry_type"),
    [
        *((each, "mastersthesis") for each in ("LL.M.", "MPH", "Ed.S.", "B.A.", "Master of Music")),
        *((each, "phdthesis") for each in ("Ph.D.", "MD", "Ed.D.", "DMA", "Doctor of Ministry")),
    ],
)
def test_degrees_in_bibtex(folder, serve, degree, entry_type):
    folder.work("w", f'bibo:degree "{degree}"', kind="Thesis")
    assert read_bibtex(serve().get("/works/w.bib").text)[0].entry_type == entry_type


def test_a_dataset_as_the_requirements_model_it(folder, serve_either):
    more = """relators:ctb "Zed, Zoe" ; dcterms:abstract "Counts." ; bibo:doi "10.5555/d" ;
        frapo:isFundedBy "Bee Trust" ; frapo:hasFunderIdentifier <https://ror.org/021nxhr62> ;
        frapo:hasGrantNumber "G-1" ; dcterms:spatial "Alderton" ; bf:capture "2019/2020" ;
        frapo:hasOutput <https://doi.org/10.5555/a> ; dcterms:license "CC0" """
    folder.work("w", more, kind="Dataset").file("w", "f", "counts.csv")
    found = schema_org(serve_either().get("/works/w/"))
    assert found["creator"][0]["name"] == "Zoe Zed"
    assert found["distribution"][0]["contentUrl"] == f"{PUBLIC_URL}/works/w/counts.csv"
    expected = {
        "description": "Counts.",
        "identifier": "https://doi.org/10.5555/d",
        "license": "https://creativecommons.org/publicdomain/zero/1.0/",
        "spatialCoverage": ["Alderton"],
        "temporalCoverage": "2019/2020",
        "citation": ["https://doi.org/10.5555/a"],
        "funding": [{"@type": "Grant", "identifier": "G-1"}],
        "funder": [
            {
                "@type": "Organization",
                "name": "Bee Trust",
                "identifier": "https://ror.org/021nxhr62",
            }
        ],
    }
    assert {key: found[key] for key in expected} == expected


def test_a_video_that_is_kept_elsewhere_is_still_a_video(folder, serve):
    folder.work("w", "schema:url <https://example.org/v>", kind="Video")
    page = serve().get("/works/w/")
    assert schema_org(page)["@type"] == "VideoObject"
    assert html(page).xpath("//a[@class='button']/@href") == ["https://example.org/v"]


def test_identifiers_and_other_titles(site, folder, serve):
    assert tags(site.get("/works/article/"))["citation_issn"] == ["2049-3630"]
    assert tags(site.get("/works/technical-report/"))["citation_technical_report_number"] == [
        "TR-12"
    ]
    folder.work("a", 'bibo:handle "1813/7060" ; dcterms:alternative "Other <i>name</i>"')
    folder.work("b", 'dcterms:identifier "ark:/13030/tf5p30086k", "12/34", "local-7"')
    folder.work("c", 'dcterms:identifier "https://example.org/handle/1721.1/123"')
    ours = serve()
    assert details(ours.get("/works/c/"))["Handle or ARK"] == [
        "https://example.org/handle/1721.1/123"
    ]
    assert "https://hdl.handle.net/1813/7060" in html(ours.get("/works/a/")).xpath("//td//a/@href")
    assert details(ours.get("/works/a/"))["Alternative Title"] == ["Other name"]
    assert details(ours.get("/works/b/"))["Handle or ARK"] == ["ark:/13030/tf5p30086k"]


@pytest.mark.parametrize(
    ("more", "version"),
    [
        ('oaire:version "acceptedVersion"', "Accepted manuscript"),
        ("oaire:version <http://purl.org/coar/version/c_970fb48d4fbd8a85>", "Published version"),
        ('dcterms:type "Pre-print"', "Preprint"),
        ('oaire:version "Second draft"', "Second draft"),
    ],
)
def test_the_version_is_shown_by_the_download(folder, serve, more, version):
    folder.work("w", more).file("w", "f", "a.pdf")
    page = serve().get("/works/w/")
    assert (files(page), terms(page)) == (["a.pdf"], {"Version": [version]})
