"""Small folders that once passed in silence, or drew a false error."""

from pathlib import Path

import pytest

from tests.support.auditing import findings

CASES = Path(__file__).parent / "cases"
# These folders are as small as can be.
EXPECTED_OF_ALL = {"required-field-missing", "one-sided-file-link", "title-not-large"}
EXPECTED_OF_ALL |= {"openaire-field-missing"}  # Their theses name no degree.


@pytest.mark.parametrize(
    ("case", "check", "severity", "says"),
    [
        (
            "no-works-dspace",
            "no-public-works",
            "error",
            "only the class http://purl.org/ontology/bibo/",
        ),
        ("no-works-hidden", "no-public-works", "error", "the ACL of http://localhost/bees"),
        ("untyped-in-a-good-folder", "not-a-work", "warning", "http://localhost/wasps"),
        ("author-omitted", "author-missing-from-metadata", "warning", "Zoe Zed; Bea Bo"),
        ("title-fragment", "title-incomplete", "warning", "clover in upland pasture"),
        ("wrong-given", "given-name-differs", "warning", "“Zoe Zed” for Zed, Martin"),
        ("advisor-as-author", "author-is-advisor", "warning", "Supervisor: Al Abe"),
        ("authors-one-string", "author-unclear", "warning", "is cited as one person"),
    ],
)
def test_the_fault_is_found(serve, case, check, severity, says):
    [found] = unexpected(serve(FOLDER=CASES / case))
    assert (found.check, found.severity, says in found.message) == (check, severity, True)


@pytest.mark.parametrize("case", ["greek", "life-dates"])
def test_no_false_finding(serve, case):
    assert unexpected(serve(FOLDER=CASES / case)) == []


def unexpected(site):
    return [f for f in findings(site) if f.check not in EXPECTED_OF_ALL and "pdf-" not in f.check]


def test_a_folder_with_no_rdf_is_told_what_to_do(command):
    said = command("audit", CASES / "csv-beside-pdfs", status=1).stderr
    assert all(each in said for each in ("1 .csv", "1 .pdf", "spreadsheet", "Turtle"))
    archive = CASES.parents[1] / "migrate/cases/untagged"
    assert f"readingroom migrate {archive}" in command("audit", archive, status=1).stderr


def test_only_what_is_meant_for_a_work_is_missed(folder, serve_either):
    folder.work("w", "dcterms:isPartOf <journal>").collection("c")
    folder.turtle(
        """<journal> dcterms:title "A journal" . <bare> dcterms:title "Bare" .
        <box> a ldp:Container ; dcterms:title "Box" .
        <file> pcdm:fileOf <w> ; dcterms:title "File" .
        <thesis> a bibo:Thesis ; dc:title "Thesis" ; dc:creator "A" ."""
    )
    found = {f.work: f.title for f in findings(serve_either()) if f.check == "not-a-work"}
    assert found == {"bare": "Bare", "thesis": "Thesis"}
