"""Which PDF stands for a work, and the order of its files, where names decide."""

import pytest

from readingroom.admin.explain import explain
from readingroom.values.file_hints import Hint, hint_of
from tests.support.auditing import checks
from tests.support.folders import FUTURE, Folder, proxies
from tests.support.papers import paper
from tests.support.reading import files, hits, tags
from tests.support.sites import client_for

NOT_THE_WORK = [
    *("AppendixA", "appendixb", "APPENDIX_1", "Zed_appx2", "ZedAppendices", "Annex II", "suppl"),
    *("Supplementary%20Material", "supporting-information", "ETDForm", "IRB approval", "LICENSE"),
    *("licence.v2", "signature_page", "consent", "Zed2022Slides", "poster", "Errata", "ReadMe"),
    *("CoverLetter", "coverletter", "README", "Zed_and_Abe_Appendix", "thesis-permissions"),
    *("ETDform", "permissionform", "Embargo_Request", "Appendix_A_Survey_Instrument"),
    *("41586_2020_MOESM1_ESM", "Signed+deposit+agreement"),
]
THE_WORK = [
    *("formation", "platform", "Information", "FORMAT", "Reform", "appendicitis", "imposter"),
    *("landslides", "Annexation", "supply", "supplementation", "thesis_with_appendices"),
    *("Thesis (no signatures)", "ThesisAndAppendix", "réforme", "論文"),
    *("Zed_Thesis_signatures_redacted", "Zed_Thesis_copyright_material_removed"),
    *("Zed_Appendix_Removed", "Zed_Thesis+Appendices", "Zed (w appendices)"),
]
MAYBE_THE_WORK = [
    *("Zed_AAM_CC-BY_licence", "JCopyrightSoc", "Annals_Suppl_2", "paris_agreement_paper"),
    *("antigen_presentation", "music_license", "vitD_supplement", "CV", "mmc1", "App_A"),
    *("01front", "Executive_Summary", "Thesis_Defense"),
]
ORIGINAL = "a pcdmuse:OriginalFile"
EMBARGOED = f'{ORIGINAL} ; fabio:hasEmbargoDate "{FUTURE}"'
CHECKS = {"primary-pdf-guessed", "primary-pdf-doubtful", "supplement-guessed", "embargo-on-file"}


def test_the_words_of_a_name():
    def hint(name):
        return hint_of(f"{name}.pdf", "Bees", ["Zed, Zoe", "Abe, Al"])

    assert [each for each in NOT_THE_WORK if hint(each) < Hint.EXTRA] == []
    assert [each for each in MAYBE_THE_WORK if hint(each) != Hint.DOUBTFUL] == []
    assert hint_of("Poster2020.pdf", "Bees", ["Poster, Mark"]) == Hint.DOUBTFUL
    assert hint_of("Zed_Appendix.pdf", "The human appendix", ["Zed, Zoe"]) == Hint.DOUBTFUL
    assert [each for each in THE_WORK if hint(each) > Hint.NONE] == []


def add(folder, id, *names, title=None, kind="Article", **more):
    folder.work(id, 'relators:aut "Zed, Zoe"', title, kind)
    for number, name in enumerate(names):
        content = paper(f"Text{id}{number}") if id == "lone" else f"{id}{number}"
        folder.file(id, f"f{number}", name, content, more.get(f"f{number}", ORIGINAL))


def add_file_sets(folder, id, *names, ordered=False, first=""):
    """Each has a thumbnail, whose id is the work's, its number and `~t`."""
    sets = [f"{id}{number}" for number in range(len(names))]
    folder.work(id, f"pcdm:hasMember {', '.join(f'<{each}>' for each in sets)}")
    for each, name in zip(sets, names, strict=True):
        folder.turtle(f"<{each}> a pcdmworks:FileSet ; {first * (each == sets[0])} .")
        folder.file(each, "f", name).file(each, "t", "t.png", b"", "a pcdmuse:ThumbnailImage")
    folder.turtle(proxies(id, sets) if ordered else "")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("order"))
    add(
        folder,
        "titled",
        "Form_and_Function.pdf",
        "notes.pdf",
        "ETD form.pdf",
        title="Form and function",
    )
    add(folder, "titled-alone", "consent.pdf", title="Informed consent in trials")
    add(folder, "numbers", "Chapter10.pdf", "chapter2.pdf", "Abstract.pdf", "b10.csv", "b9.csv")
    add(folder, "use", "form.pdf", "paper.pdf", f1="a pcdm:File")
    add(folder, "intermediate", "form.pdf", f0="a pcdmuse:IntermediateFile")
    add(folder, "marked", "a.pdf", "b.pdf", f0="a fabio:SupplementaryInformation")
    add(folder, "poster", "abstract.pdf", "poster.pdf", kind="Poster")
    add(folder, "talk", "slides.pdf", kind="Presentation")
    add(folder, "data", "README.pdf", "data.csv", kind="Dataset")
    add(folder, "film", "consent.pdf", kind="Video")
    add(folder, "deed", "agreement.pdf", kind="Archival Item")
    add(folder, "word", "Appendix.pdf", "thesis.docx")
    add(folder, "lone", "Appendix.pdf", "license.txt")
    add(folder, "named", "Defense.pdf", "Interviews.pdf", "Zed_PhD.pdf")
    add(folder, "subject", "antigen_presentation.pdf")
    add(folder, "stand-in", "abstract.pdf", "Zed2020.pdf", f1=EMBARGOED)
    add(folder, "versions", "accepted.pdf", "published.pdf", f1=EMBARGOED)
    add(folder, "namesakes", "p10.pdf", "p2.PDF", "p02.pdf", "p2.pdf", "p2-2.pdf")
    add_file_sets(folder, "ordered", "Appendix.pdf", "paper.pdf", ordered=True)
    add_file_sets(folder, "unordered", "Appendix.pdf", "c10.pdf", "c2.pdf")
    embargo = f'fabio:hasEmbargoDate "{FUTURE}"'
    add_file_sets(folder, "waiting", "paper.pdf", "form.pdf", ordered=True, first=embargo)
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


@pytest.fixture(scope="module")
def found(site):
    return checks(site)


@pytest.mark.parametrize(
    ("id", "listed", "has_primary", "reported"),
    [
        ("titled", "Form_and_Function.pdf, notes.pdf, ETD form.pdf", True, "primary-pdf-guessed"),
        ("titled-alone", "consent.pdf", True, ""),
        (
            "numbers",
            "chapter2.pdf, Chapter10.pdf, Abstract.pdf, b9.csv, b10.csv",
            True,
            "primary-pdf-guessed",
        ),
        ("use", "form.pdf, paper.pdf", True, "primary-pdf-doubtful"),
        ("intermediate", "form.pdf", True, ""),
        ("marked", "b.pdf, a.pdf", True, ""),
        ("poster", "poster.pdf, abstract.pdf", True, "primary-pdf-guessed"),
        ("talk", "slides.pdf", True, ""),
        ("data", "README.pdf, data.csv", True, ""),
        ("film", "consent.pdf", False, "supplement-guessed"),
        ("deed", "agreement.pdf", True, ""),
        ("word", "thesis.docx, Appendix.pdf", False, "supplement-guessed"),
        ("lone", "Appendix.pdf, license.txt", False, "supplement-guessed"),
        ("named", "Zed_PhD.pdf, Interviews.pdf, Defense.pdf", True, "primary-pdf-guessed"),
        ("subject", "antigen_presentation.pdf", True, ""),
        ("stand-in", "abstract.pdf", True, "primary-pdf-doubtful"),
        ("versions", "accepted.pdf", True, ""),
        ("ordered", "Appendix.pdf, paper.pdf", True, "primary-pdf-doubtful"),
        ("unordered", "c2.pdf, c10.pdf, Appendix.pdf", True, "primary-pdf-guessed"),
        ("waiting", "form.pdf", False, "supplement-guessed embargo-on-file"),
    ],
)
def test_the_order_and_what_the_audit_says(site, found, id, listed, has_primary, reported):
    page = site.get(f"/works/{id}/")
    assert ", ".join(files(page)) == listed
    assert ("Download PDF" in page.text) == has_primary
    assert found[id] & CHECKS == set(reported.split())


def test_an_extra_alone_is_no_full_text(site, found):
    assert hits(site.get("/search?q=Textlone0")) == []
    assert "lone" not in hits(site.get("/search?q=lone&full_text=1"))
    assert hits(site.get("/search?q=word&full_text=1")) == ["word"]
    assert "pdf-missing" in found["lone"] - found["waiting"]
    assert "taken for a supplement" in "".join(explain(site.services, "lone"))


def test_the_thumbnail_is_not_that_of_an_extra(site):
    works = site.services.catalog.works(["ordered", "unordered", "waiting"])
    assert {work.id: work.thumbnail and work.thumbnail.id for work in works} == {
        "ordered": "ordered0~t",
        "unordered": "unordered2~t",
        "waiting": None,
    }


def test_an_empty_pdf_comes_after_its_equals(folder, serve):
    folder.work("w").file("w", "a", "a.pdf", b"").file("w", "b", "b.pdf", b"%PDF")
    assert files(serve().get("/works/w/")) == ["b.pdf", "a.pdf"]


def test_namesakes_keep_their_numbers(site):
    names = "p10.pdf", "p2-2.pdf", "p2.pdf", "p2-3.pdf"
    sent = [site.get(f"/works/namesakes/{name}").text for name in names]
    assert sent == ["namesakes0", "namesakes4", "namesakes1", "namesakes3"]


def test_the_address_of_a_former_cover_still_answers(folder, serve):
    add(folder, "w", "Appendix.pdf", "paper.pdf")
    add(folder, "form", "form.pdf")
    add(folder, "better", "Appendix.pdf", "paper.pdf", "new.pdf", f2="a pcdmuse:IntermediateFile")
    site = serve(COVER_PAGES=True)
    assert tags(site.get("/works/w/"))["citation_pdf_url"][0].endswith("/cover_page_paper.pdf")
    for id, name, content in [
        *(("w", "Appendix", "w0"), ("form", "form", "form0")),
        *(("better", "Appendix", "better0"), ("better", "paper", "better2")),
    ]:
        assert site.get(f"/works/{id}/cover_page_{name}.pdf").text == content


def test_an_embargoed_file_leaves_no_trace_beside_a_form(tmp_path):
    def seen(name, *names):
        folder = Folder(tmp_path / name)
        add(folder, "w", *names, f1=EMBARGOED)
        folder.turtle('<w> dcterms:issued "2020" ; dcterms:modified "2021-01-01T00:00:00Z" .')
        site = client_for(tmp_path / f"{name}-state", FOLDER=folder.path).index()
        paths = "/works/w/", "/works/w.ttl", "/works/w.ris", "/thumbnails/w", "/search?q=w"
        record = site.get("/oai?verb=ListRecords&metadataPrefix=oai_openaire").text
        return [site.get(path).data for path in paths], record.partition("<metadata>")[2]

    pages, harvested = seen("with", "form.pdf", "thesis.pdf")
    assert (pages, harvested) == seen("without", "form.pdf")
    assert "metadata only access" in harvested
    assert "fulltext" not in harvested
