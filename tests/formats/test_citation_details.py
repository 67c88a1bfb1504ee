"""Records whose parts a citation easily loses, doubles or spoils."""

import pytest
import rispy
from lxml import etree

from tests.support.reading import html, read_bibtex, tags

BY_ZED = 'relators:aut "Zed, Zoe" ; dcterms:issued "2021"'
STYLES = ("apa", "mla", "chicago", "ieee")


def cited(site, style, id="w"):
    return site.get(f"/works/{id}.{style}.txt").text


def on_page(site, name, id="w"):
    [found] = html(site.get(f"/works/{id}/")).find_class(name)
    return found.text_content().replace("\xa0", " ")


def exported(site, id="w"):
    """The work's BibTeX, RIS and CSL-JSON entries."""
    return (
        read_bibtex(site.get(f"/works/{id}.bib").text)[0],
        rispy.loads(site.get(f"/works/{id}.ris").text)[0],
        site.get(f"/works/{id}.csl.json").json[0],
    )


@pytest.mark.parametrize("more", ["", '; bibo:presentedAt "Lake Meeting"', '; relators:pbl "ACL"'])
def test_a_paper_keeps_its_proceedings_and_its_volume(folder, serve, more):
    stated = f'{BY_ZED} ; dcterms:isPartOf "Lake Studies" ; bibo:volume "37" {more}'
    folder.work("w", stated, "Bees", "Conference Paper")
    site = serve()
    assert on_page(site, "imprint") == "Lake Studies, vol. 37"
    assert "Bees. Lake Studies, vol. 37" in on_page(site, "citation")
    for style in STYLES:
        assert "Lake Studies" in cited(site, style) and "37" in cited(site, style), style
    bibtex, ris, csl = exported(site)
    assert bibtex.entry_type == "inproceedings"
    assert bibtex["booktitle"] == ris["secondary_title"] == csl["container-title"] == "Lake Studies"
    assert bibtex["volume"] == ris["volume"] == csl["volume"] == "37"
    meeting = "Lake Meeting" if "presentedAt" in more else "Lake Studies"
    assert tags(site.get("/works/w/"))["citation_conference_title"] == [meeting]
    datacite = etree.fromstring(site.get("/works/w.datacite.xml").data)
    assert datacite.findtext(".//{*}relatedItem//{*}title") == "Lake Studies"


@pytest.mark.parametrize(
    ("author", "publisher", "name", "page"),
    [
        ('"World Bank"', "Elm", "World Bank", "bank-world"),
        ('"European Union"', "Elm", "European Union", "union-european"),
        ('"Human Rights Watch"', "Elm", "Human Rights Watch", "watch-human-rights"),
        ('"Open Hive"', "Open hive", "Open Hive", "hive-open"),
        ('[ a foaf:Organization ; foaf:name "Open Hive" ]', "Elm", "Open Hive", "open-hive"),
        ('"Emily Watson"', "Elm", "Watson, Emily", "watson-emily"),
        ('"Tyra Banks"', "Elm", "Banks, Tyra", "banks-tyra"),
        ('"Rebecca Bank"', "World Bank", "Bank, Rebecca", "bank-rebecca"),
        ('"Bank, Rebecca"', "Rebecca Bank", "Bank, Rebecca", "bank-rebecca"),
        ('[ a foaf:Person ; foaf:name "Al Watch" ]', "Al Watch", "Watch, Al", "watch-al"),
    ],
)
def test_only_a_persons_name_is_inverted(folder, serve, author, publisher, name, page):
    folder.work("w", f'relators:aut {author} ; relators:pbl "{publisher}"', "Bees", "Book")
    folder.work("edited", f'relators:edt {author} ; relators:pbl "{publisher}"', "Bees", "Book")
    site = serve()
    bibtex, ris, csl = exported(site)
    assert ris["authors"] == [name]
    assert bibtex["author"] == [name if "," in name else f"{{{name}}}"]
    assert ("literal" in csl["author"][0]) == ("," not in name)
    for id in ("w", "edited"):
        assert cited(site, "chicago", id).startswith(name)
        assert on_page(site, "citation", id).startswith(name)
    [address] = html(site.get("/works/w/")).xpath("//ul[@class='authors']//a/@href")
    assert address.rstrip("/").endswith(f"/{page}")


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (r"n \log n", "n log n"),
        (r"O(\log\log n)", "O(log log n)"),
        (r"f(x)\sin^2 x+\cos(x)", "f(x) sin² x+cos(x)"),
        (r"a \bmod b", "a mod b"),
        (r"n\,\log\,n", "n log n"),
        (r"\mathrm{NaCl}", "NaCl"),
        (r"t\bar{t}H", "tt\u0304H"),
        (r"\hat x+\tilde{y}+\vec v", "x\u0302+y\u0303+v\u20d7"),
        (r"\overline{AB}", "A\u0305B\u0305"),
    ],
)
def test_a_formula_reads_as_it_is_set(folder, serve, formula, text):
    folder.work("w", BY_ZED, f"On ${formula}$ today")
    site = serve()
    assert f"On {text} today" in cited(site, "apa")
    assert f"On {text} today" in on_page(site, "citation")
    assert len(html(site.get("/works/w/")).xpath("//h1//mspace")) == text.count(" ")


def test_title_case_stays_out_of_formulas(folder, serve):
    folder.work("w", BY_ZED, r"$pp \to t\bar{t}H$ in $n \log n$ steps of the $n$th $ab$-test")
    site = serve()
    for style in ("mla", "chicago"):
        assert "“pp→tt\u0304H in n log n Steps of the nth ab-Test.”" in cited(site, style)


@pytest.mark.parametrize(
    "word",
    ["p53", "mg/kg", "mmol/day", "ppm", "µg", "cm²", "mRNA", "pH", "E. coli", "Zed et al."],
)
def test_title_case_leaves_symbols_and_units(folder, serve, word):
    folder.work("w", BY_ZED, f"{word} by the dry/wet rhythm of {word} levels")
    assert f"“{word} by the Dry/Wet Rhythm of {word} Levels.”" in cited(serve(), "mla")


@pytest.mark.parametrize(
    "typed",
    [
        ("Vol. 7", "No. 2", "pp. 3", "9"),
        ("volume 7", "#2", "p. 3", "p. 9"),
        ("7", "Issue 2", "Page 3", "9"),
    ],
)
def test_a_typed_label_is_not_doubled(folder, serve, typed):
    numbers = 'bibo:volume "{}" ; bibo:issue "{}" ; bibo:pageStart "{}" ; bibo:pageEnd "{}"'
    folder.work("w", f'{BY_ZED} ; dcterms:isPartOf "J" ; {numbers.format(*typed)}')
    site = serve()
    assert on_page(site, "imprint") == "J, vol. 7, no. 2, pp. 3–9"
    assert "J, vol. 7, no. 2, pp. 3–9, 2021" in cited(site, "ieee")
    assert "J, 7(2), 3–9." in cited(site, "apa") and "J, 7(2), 3–9." in on_page(site, "citation")
    bibtex, ris, _ = exported(site)
    assert [bibtex[key] for key in ("volume", "number", "pages")] == ["7", "2", "3--9"]
    assert [ris[key] for key in ("volume", "number", "start_page", "end_page")] == list("7239")


def test_a_range_in_the_first_page_is_not_given_its_end_twice(folder, serve):
    pages = 'bibo:pageStart "pp. 3-9" ; bibo:pageEnd "9"'
    folder.work("w", f'{BY_ZED} ; dcterms:isPartOf "J" ; {pages}')
    assert "J, pp. 3–9, 2021" in cited(serve(), "ieee")


def test_a_full_stop_after_a_short_word_gives_way_to_the_styles_comma(folder, serve):
    folder.work("w", f'{BY_ZED} ; dcterms:isPartOf "J"', "The end.")
    assert "“The end,” J" in cited(serve(), "ieee")


def test_a_working_paper_is_called_one(folder, serve):
    folder.work("w", f'{BY_ZED} ; relators:pbl "Elm" ; bibo:number "17"', "Bees", "Working Paper")
    site = serve()
    assert on_page(site, "imprint") == "Elm, Working Paper 17"
    assert "Bees. Working paper 17, Elm." in on_page(site, "citation")
