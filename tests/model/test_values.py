import pytest

from tests.support.folders import quoted
from tests.support.reading import html, tags

SPELLINGS = {
    ("dcterms:issued", "citation_date"): {
        "2017/11/20": [
            *("2017-11-20", "2017/11/20", "2017.11.20", "20171120", " 2017-11-20 ", "11/20/2017"),
            *("20/11/2017", "20.11.2017", "20 November 2017", "Nov. 20, 2017", "20-Nov-2017"),
            *("2017-11-20T23:30:00-08:00", "2017-11-20T00:00:00-0752:58", "2017-11-20 08:00"),
        ],
        "2017": [
            *("2017", "2017-11", "11/2017", "November 2017", "Fall 2017", "01/02/2017", "2017-24"),
            *(
                "2017-11-20~",
                "2017%",
                "2017/..",
                "2017-2019",
                "2017-18",
                "[2017?]",
                "©2017",
                "2017-",
            ),
            *(
                "ca. 2017",
                "Winter 2017-2018",
                "mai 2017",
                "2016 [i.e. 2017]",
                "2017年5月",
                "[between 2017 and 2019]",
            ),
        ],
        None: [
            "201X",
            "2010s",
            "before 2017",
            "../2017",
            "forthcoming",
            "2017-02-30",
            "17",
            "0000",
            "n.d.",
            "11/20/17",
            "2017-13",
        ],
    },
    ("bibo:doi", "citation_doi"): {
        "10.1038/s41535": [
            *("10.1038/s41535", "doi:10.1038/s41535", "DOI 10.1038/s41535", "doi: 10.1038/s41535"),
            *("https://doi.org/10.1038/s41535", "http://dx.doi.org/10.1038%2Fs41535"),
        ],
        None: ["https://example.org/paper", "pending"],
    },
    ("dcterms:language", "citation_language"): {
        "en": [
            "en",
            "EN",
            "eng",
            "en_US",
            "en.",
            "en-GB",
            "English",
            "U.K. English",
            "English (British)",
        ],
        "de": ["ger", "deu", "Deutsch", "http://id.loc.gov/vocabulary/iso639-2/ger"],
        "ang": ["ang", "Old English", "English, Old (ca. 450-1100)"],
        "el": ["Greek, Modern (1453-)"],
        "ase": ["American Sign Language"],
        None: ["other", "und", "xx", "Pig English", "English braille", "English; Doublespeak"],
    },
    ('relators:aut "A, B" ; frapo:hasORCID', "citation_author_orcid"): {
        "0000-0002-1825-0097": ["https://orcid.org/0000-0002-1825-0097", "0000000218250097"],
        None: ["0000-0002-1825-0098", "none"],
    },
}


@pytest.mark.parametrize(("predicate", "tag"), SPELLINGS)
def test_spellings_are_normalised_and_nonsense_is_shown_untagged(folder, serve, predicate, tag):
    cases = [(text, want) for want, texts in SPELLINGS[predicate, tag].items() for text in texts]
    for number, (text, _) in enumerate(cases):
        folder.work(f"w{number}", f"{predicate} {quoted(text)}")
    site = serve()
    for number, (text, want) in enumerate(cases):
        page = site.get(f"/works/w{number}/")
        assert tags(page).get(tag) == (want and [want]), text
        assert want or text in html(page).xpath("//td/div/text()")


def test_values_may_be_typed_tagged_or_labelled_iris(folder, serve_either):
    folder.work(
        "w",
        """dcterms:issued "2017"^^xsd:gYear ; bibo:volume 7 ; ids:keyword "Bienen"@de ;
        bibo:doi <https://doi.org/10.1234/x> ; dcterms:isPartOf <journal> ;
        dcterms:subject <http://id.example.org/1>, <http://id.example.org/unlabelled> ;
        relators:aut [ foaf:name "King, Ada" ]""",
    )
    folder.turtle('<http://id.example.org/1> skos:prefLabel "Bees" . <journal> rdfs:label "Hive" .')
    found = tags(serve_either().get("/works/w/"))
    assert found["citation_keywords"] == ["Bienen; Bees"]
    assert found["citation_journal_title"] == ["Hive"]
    assert found["citation_author"] == ["King, Ada"]
    assert (found["citation_date"], found["citation_volume"]) == (["2017"], ["7"])
    assert found["citation_doi"] == ["10.1234/x"]


def test_markup_is_kept_on_the_page_and_plain_in_tags(folder, serve):
    abstract = (
        '<P onclick="x()"><I>E. coli</I> and $_2^{+}$ where a<b and c>d, <unk> R&D &amp; more'
        '<script>alert(1)</script><p><a href="javascript:x()">Second</a> <img src=x onerror=y>'
    )
    page = serve_page(folder, serve, f"dcterms:abstract {quoted(abstract)}")
    assert tags(page)["citation_abstract"] == [
        "E. coli and $_2^{+}$ where a<b and c>d, <unk> R&D & more Second"
    ]
    [section] = html(page).find_class("abstract")
    assert section.xpath(".//i/text()") == ["E. coli"]
    assert {each.tag for each in section.iterdescendants()} == {
        *("h2", "div", "p", "i", "math", "mrow", "msubsup", "mi", "mn", "mo")
    }
    assert not section.xpath(".//@onclick | .//@href")


def test_the_title_in_the_works_own_language_is_the_title(folder, serve):
    more = 'dcterms:title "Zebra"@de, "Aardvark"@en ; dcterms:language "German"'
    assert tags(serve_page(folder, serve, more))["citation_title"] == ["Zebra"]


def serve_page(folder, serve, more):
    folder.work("w", more)
    return serve().get("/works/w/")
