import io

import pytest
from reportlab.pdfgen.canvas import Canvas

from readingroom.admin.audit.run import audit
from tests.support.auditing import COMPLETE, add, checks, findings
from tests.support.folders import FUTURE
from tests.support.papers import encrypted, paper

FIRST_PAGE = {
    *("title-not-on-first-page", "author-not-on-first-page", "author-order-differs"),
    *("year-not-on-first-page", "title-incomplete", "title-not-large", "title-not-at-top"),
    *("authors-not-below-title", "author-missing-from-metadata", "given-name-differs"),
    "author-is-advisor",
}


def test_the_sample_is_clean(sample):
    assert checks(sample) == {}


def test_each_fault_is_found_alone(folder, serve):
    blank, unsourced = io.BytesIO(), io.BytesIO()
    for out, words in ((blank, ""), (unsourced, "A paper\nAda King, in 2020, with no sources")):
        page = Canvas(out)
        for size, line in zip((20, 12), words.split("\n"), strict=False):
            page.setFontSize(size)
            page.drawString(50, 660 + 3 * size, line)
        page.showPage()
        page.save()
    add(folder, "fine")
    add(folder, "fine-embargoed", b"", f'fabio:hasEmbargoDate "{FUTURE}"')
    add(folder, "fine-restricted", b"", 'dcterms:accessRights "Campus only"')
    add(folder, "too-many-values", more='bibo:volume "1", "2"')
    add(folder, "bad-syntax", more='bibo:doi "soon"')
    add(folder, "embargo-unreadable", more='fabio:hasEmbargoDate "next spring"')
    embargoed = 'dcterms:accessRights "info:eu-repo/semantics/embargoedAccess"'
    add(folder, "embargo-never-opens", more=f'{embargoed} ; fabio:hasEmbargoDate "2020-01-01"')
    add(folder, "access-rights-unknown", more='dcterms:accessRights "free"')
    add(folder, "dangling-file-link", more="pcdm:hasFile <typo>")
    add(folder, "one-sided-file-link", more='pcdm:hasFile <one> . <one> rdfs:label "x.csv"')
    add(
        folder,
        "author-order-unknown",
        paper(authors=["Ada King", "Bo Lee"]),
        "bibo:authorList ()",
        authors=["King, Ada", "Lee, Bo"],
    )
    add(folder, "pdf-locked", encrypted("x"))
    add(folder, "pdf-unreadable", b"not a PDF")
    add(folder, "pdf-no-text", blank.getvalue())
    add(
        folder,
        "pdf-too-large",
        paper().replace(b"startxref", b"%" + b"x" * (5 << 20) + b"\nstartxref"),
    )
    add(folder, "no-references-section", unsourced.getvalue())
    add(folder, "title-not-on-first-page", paper("A letter"))
    add(folder, "author-not-on-first-page", paper(authors=["Ada Kingsley"]))
    add(
        folder,
        "author-order-differs",
        paper(authors=["Bo Li", "Ada Li"]),
        authors=["Li, Ada", "Li, Bo"],
    )
    add(folder, "year-not-on-first-page", paper(source="May 2019, after (Lee, 2020)"))
    folder.work("pdf-missing", f'{COMPLETE} ; relators:aut "A"')
    folder.work("scholar-field-missing", COMPLETE, "A paper").file(
        "scholar-field-missing", "f", "a.pdf", paper()
    )
    folder.work("required-field-missing", kind="Other")
    folder.work("no-scholar-tags", f'{COMPLETE} ; relators:aut "A"', kind="Poster")
    folder.file("no-scholar-tags", "f", "a.pdf", paper())
    folder.turtle("<lost> pcdm:fileOf <misspelt> .")
    site = serve()
    expected = {id: {id} for id in site.services.catalog.work_ids() if not id.startswith("fine")}
    expected["embargo-unreadable"] |= {"openaire-field-missing"}
    for id in ("required-field-missing", "scholar-field-missing"):
        expected[id] |= {"openaire-field-missing", "datacite-field-missing"}
    # These works are copies of one another, but for their faults.
    found = {id: rest for id, each in checks(site).items() if (rest := each - {"likely-duplicate"})}
    assert found == expected | {"misspelt": {"dangling-file-link"}}


@pytest.mark.parametrize(
    ("authors", "named"),
    [
        ('"King, Ada" <https://orcid.org/0000-0002-1825-0097>', "0000-0002-1825-0097 has no name"),
        ('"King, Ada; Lee, Bo"', "“King, Ada; Lee, Bo” is cited as one"),
        ('"King, Ada" "et al."', "“et al.” is cited as one"),
    ],
)
def test_an_author_who_is_not_one_named_person(folder, serve, authors, named):
    folder.work("w", f"bibo:authorList ({authors})")
    found = audit(serve().services, ["w"]).findings
    [message] = [each.message for each in found if each.check == "author-unclear"]
    assert named in message


def test_typesetting_is_forgiven(folder, serve):
    printed = paper(
        "EFﬁCIENT¹ Bee- keeping† in Zu¨rich: α",
        ["I. Nu´n˜ez¹*", "Søren O’Neala,b", "J. R. van der Berg"],
    )
    authors = ["Núñez, Inés", "O'Neal, Soren", "van der Berg, Jan Roelof"]
    add(
        folder,
        "w",
        printed,
        title="Efficient beekeeping in <i>Zürich</i>: $\\alpha$",
        authors=authors,
    )
    assert checks(serve()) == {}


def test_real_papers_raise_no_false_finding(data, serve):
    for work, found in checks(serve(FOLDER=data / "jose")).items():
        assert not found & FIRST_PAGE, work


def test_what_openaire_and_datacite_would_miss(folder, serve):
    whole = 'relators:aut "King, Ada" ; dcterms:dateSubmitted "2020"'
    folder.work("fine", whole, kind="Dataset").work("bare", kind="Dataset")
    folder.work("edited", 'relators:edt "King, Ada" ; dcterms:issued "2020"', kind="Book")
    folder.work("thesis", f'{whole} ; bibo:degree "Diploma"', kind="Thesis")
    folder.work("endless", f'{whole} ; fabio:hasEmbargoDate "some day"')
    folder.work("granted", f'{whole} ; frapo:hasGrantNumber "7"')
    found = {
        (each.work, each.check.partition("-")[0], each.field)
        for each in findings(serve())
        if each.check.startswith(("openaire", "datacite"))
    }
    assert found == {
        *(
            ("bare", who, field)
            for who in ("openaire", "datacite")
            for field in ("author", "date_publication")
        ),
        ("edited", "openaire", "author"),
        ("thesis", "openaire", "degree"),
        ("endless", "openaire", "date_embargo"),
        ("granted", "openaire", "funder"),
    }


def test_a_campus_value_is_in_doubt_only_until_the_profile_lists_it(
    folder, serve, site_profile, command
):
    add(folder, "ours", more='dcterms:accessRights "UT only"')
    add(folder, "migrated", more='dcterms:accessRights "campus"')
    site = serve()
    assert checks(site) == {id: {"access-rights-unknown"} for id in ("ours", "migrated")}
    said = command("audit", FOLDER=folder.path).stdout
    assert said.count("add it to campus_access_rights") == 2
    assert checks(serve(PROFILE=site_profile("campus_access_rights: [campus, UT only]"))) == {}
