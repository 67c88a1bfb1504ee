import pytest
import rispy

from tests.support.folders import quoted
from tests.support.reading import from_latex, html, read_bibtex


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
    assert html(sample.get("/works/urban-bees/")).find_class("citation")[0].text_content() == (
        "Zielińska, Marta; Carberry, Josiah; Okafor, Ngozi (2024). Street trees extend the foraging "
        "season of Bombus impatiens in a mid-sized city. Journal of Example Ecology, 31(2), 114–116. "
        "https://doi.org/10.5555/example.2024.114"
    )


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
