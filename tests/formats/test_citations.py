import gzip
import html
import re

import pytest
import rdflib
import requests
import rispy
from rdflib.collection import Collection

from tests.support.folders import quoted
from tests.support.reading import from_latex, read_bibtex

AUTHOR_LIST = rdflib.URIRef("http://purl.org/ontology/bibo/authorList")


@pytest.mark.parametrize(
    ("id", "bibtex", "ris", "csl", "venue"),
    [
        ("urban-bees", "article", "JOUR", "article-journal", "Journal of Example Ecology"),
        ("footbridges", "techreport", "RPRT", "report", "Example University"),
        ("river-songs", "mastersthesis", "THES", "thesis", "Example University"),
        ("salt-batteries", "phdthesis", "THES", "thesis", "Example University"),
        ("margins", "book", "BOOK", "book", "Example University Press"),
        ("ledgers", "inproceedings", "CPAPER", "paper-conference", "Ninth Example Workshop"),
        ("creek-temperatures", "misc", "DATA", "dataset", "Alder Creek"),
    ],
)
def test_each_type(sample, id, bibtex, ris, csl, venue):
    texts = [sample.get(f"/works/{id}.{end}").text for end in ("bib", "ris", "csl.json")]
    assert read_bibtex(texts[0])[0].entry_type == bibtex
    assert rispy.loads(texts[1])[0]["type_of_reference"] == ris
    assert sample.get(f"/works/{id}.csl.json").json[0]["type"] == csl
    assert all(venue in text for text in texts)


def test_the_citation_to_copy(sample):
    assert (
        "Zielińska, Marta; Carberry, Josiah; Okafor, Ngozi (2024). Street trees extend the foraging "
        "season of Bombus impatiens in a mid-sized city. Journal of Example Ecology, 31(2), 114–116. "
        "https://doi.org/10.5555/example.2024.114"
    ) in sample.get("/works/urban-bees/").text


def test_text_stays_text(folder, serve):
    title = "} 50% of {x_1 & $5 \\input{/etc} ~^# @book(y,\nER  - \nTY  - JOUR"
    authors = ["Centre for Law and Order", "King, Martin, Jr.", "O'Neal, K."]
    folder.work("w", f"relators:aut {', '.join(map(quoted, authors))}", title)
    site = serve()
    [entry], [record] = (
        read_bibtex(site.get("/works/w.bib").text),
        rispy.loads(site.get("/works/w.ris").text),
    )
    assert from_latex(entry["title"]) == record["title"] == " ".join(title.split())
    assert entry["author"] == ["{Centre for Law and Order}", "King, Jr., Martin", "O'Neal, K."]
    assert record["authors"] == authors
    assert site.get("/works/w.csl.json").json[0]["author"][:2] == [
        {"literal": authors[0]},
        {"family": "King", "given": "Martin", "suffix": "Jr."},
    ]


def _in_citation_order(name):
    """The few names in the anthology that are not already `Family, Given, Suffix`."""
    name = re.sub(r"^(\w+) (Jr|II|III|IV), (.*)", r"\1, \3, \2", name)
    name = re.sub(r"^(\w+) (\w+)$", r"\2, \1", name)
    return {
        "Costa, Alexandre Diniz da": "da Costa, Alexandre Diniz",
        "Lancien, Jeanyves.": "Lancien, Jeanyves",
    }.get(name, name)


def test_the_whole_anthology_reads_back(data, anthology):
    source = rdflib.Graph().parse(data=gzip.decompress((data / "acl/works.ttl.gz").read_bytes()))
    works = list(source.subjects(rdflib.RDF.type, rdflib.URIRef("http://pcdm.org/works#Work")))
    assert len(works) == 8010
    session = requests.Session()
    for work in works:
        url = f"{anthology.url}/works/{work.rpartition('/')[2]}"
        title = re.sub("</?[ib]>", "", source.value(work, rdflib.DCTERMS.title))
        title = " ".join(html.unescape(title).split())
        listed = source.value(work, AUTHOR_LIST)
        authors = [
            _in_citation_order(" ".join(each.split()))
            for each in (Collection(source, listed) if listed else ())
        ]
        [entry] = read_bibtex(session.get(url + ".bib", timeout=60).text)
        [record] = rispy.loads(session.get(url + ".ris", timeout=60).text)
        assert from_latex(entry["title"], math_mode="verbatim") == record["title"] == title
        assert record.get("authors", []) == authors
        in_bibtex = map(from_latex, entry["author"] if authors else [])
        assert [sorted(each.split(", ")) for each in in_bibtex] == [
            sorted(each.split(", ")) for each in authors
        ]
