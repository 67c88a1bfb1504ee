"""What the default takes for a restriction, and what it must not."""

import pytest

from readingroom.admin.migrate.record import read_record
from readingroom.admin.migrate.restrictions import reasons_to_close
from readingroom.admin.migrate.rules import load_rules
from readingroom.model.profile import load_profile
from tests.support.archives import record_xml


@pytest.fixture(scope="module")
def closes(tmp_path_factory):
    rules, file = load_rules(None, load_profile(None)), tmp_path_factory.mktemp("record") / "m.xml"

    def decide(path="etd/1", **options):
        file.write_text(record_xml(path, **options))
        return bool(reasons_to_close(read_record(file), path, rules))

    return decide


def cases(closed, opened):
    listed = [*((each, True) for each in closed), *((each, False) for each in opened)]
    return pytest.mark.parametrize(("case", "is_closed"), listed, ids=str)


@cases(
    [
        "campus",
        "campus_thesis",
        "campusthesis",
        "thesis_campus",
        "etd_restricted",
        "restricted",
        "campusonly",
        "CampusAccessThesis",
        "Dissertation - Campus Access Only",
        "Thesis (Off-Campus Access Restricted)",
        "Campus Masters Theses",
        "Theses (Campus)",
        "closed_dissertation",
        "Limited Access Theses",
        "Thesis - Example University Only",
        "Embargoed Thesis",
        "private",
        "campus_article",
    ],
    [
        "Open Access Thesis",
        "unrestricted_thesis",
        "Thesis (Non-Restricted)",
        "Campus Sustainability",
        "campus_sustainability",
        "campus_map",
        "campusnews",
        "Campus Master Plan",
        "Hippocampus Studies",
        "Private Papers of Ada King",
        "Internal Medicine Faculty Publications",
        "Campus Reports",
        "Closed Captioning Guides",
        "Access Services",
        "Campus Community News",
        "oa_dissertation",
    ],
)
def test_document_types_and_series(closes, case, is_closed):
    assert closes(kind=case) == is_closed
    assert closes(f"{case}/1") == is_closed
    assert closes(more=f"<publication-title>{case}</publication-title>") == is_closed


@cases(
    [
        {"access": "Campus"},
        {"access_type": "Example University community"},
        {"access": "Open access after two years of campus access"},
        {"access": "Not available"},
        {"access": "Embargo"},
        {"availability": "Restrict to the university for 5 years"},
        {"campus_only": "true"},
        {"open_access": "No"},
        {"submission_type": "Restricted"},
        {"embargo_period": "Permanent embargo", "embargo_date": "2001-01-01"},
        {"comments": "<p>Available to current students, faculty and staff <b>only</b>.</p>"},
        {"comments": "Off-campus Example users: please log in."},
        {"rights": "Access restricted by the author."},
        {"rights": "This thesis is restricted."},
        {"note": "RESTRICTED"},
        {"rights": "Available for campus use only."},
        {"access": "Open to Example University students"},
        {"access": "All Example University users"},
        {"availability": "Public after 2090"},
        {"restriction": "Example University"},
        {"restrictions": "5 years"},
        {"campus_only": "Campus"},
        {"audience": "Campus"},
        {"comments": "The full text is not available to off-campus readers."},
        {"comments": "Login with your NetID to download"},
        {"comments": "Embargoed until May 2090"},
        {"comments": "Restricted: contact the library"},
        {"comments": "Not available for download at the author's request"},
        {"comments": "Available on campus or through interlibrary loan"},
        {"rights": "For on-campus viewing"},
    ],
    [
        {"access": "Open Access"},
        {"access": "Unrestricted"},
        {"access": "Open Access Dissertation"},
        {"availability": "Release the entire work immediately for access worldwide"},
        {"use_restrictions": "Credit the author"},
        {"audience": "General public"},
        {"comments": "Embargoed until 2001", "embargo_date": "2001-01-01"},
        {"access": "Available on and off campus to everyone"},
        {"access": "Embargo", "embargo_date": "2001-01-01"},
        {"availability": "2014-05-01T00:00:00-07:00"},
        {"access_restrictions": "None"},
        {"access_restrictions": "No restrictions"},
        {"campus_only": "false"},
        {"campus": "Main Campus"},
        {"location": "Campus Center"},
        {"accession_number": "MS 12"},
        {"submission_type": "Pre-print"},
        {"status": "Staff"},
        {"rights": "For personal use only. Commercial use is restricted."},
        {"rights": "The licence permits unrestricted access and use."},
        {"rights": "Made available for educational purposes only."},
        {"comments": "Draft, not for publication."},
        {"comments": "Presented on campus in May."},
        {"short_title": "Restricted access to food"},
        {"custom_citation": "King, A. Campus access for wheelchairs."},
        {"department": "Internal Medicine"},
    ],
)
def test_fields(closes, case, is_closed):
    assert closes(fields=case) == is_closed


@cases(
    [
        {"title": "Bees [Campus Access Only]"},
        {"title": "Bees (restricted)"},
        {"more": "<keywords><keyword>Campus only</keyword></keywords>"},
        {"more": "<abstract>On bees. This thesis is only available on campus.</abstract>"},
        {"more": "<abstract>Access to this dissertation is restricted.</abstract>"},
    ],
    [
        {"title": "Restricted Boltzmann machines on campus"},
        {"title": "Campus access for wheelchairs: restricted access and the law"},
        {
            "more": "<keywords><keyword>campus</keyword><keyword>restricted access</keyword></keywords>"
        },
        {"more": "<abstract>Mice had restricted access to food, on campus only.</abstract>"},
        {"more": "<abstract>This thesis is restricted to students of one campus.</abstract>"},
    ],
)
def test_titles_keywords_and_abstracts(closes, case, is_closed):
    assert closes(**case) == is_closed


def test_no_real_type_series_field_or_record_is_closed(closes, data):
    kinds, series, names = (
        (data / "digital-commons-values" / f"{name}.txt").read_text().split()
        for name in ("document-types", "series", "field-names")
    )
    assert min(len(kinds), len(series), len(names)) > 80
    assert [each for each in kinds if closes(kind=each)] == []
    assert [each for each in series if closes(f"{each}/1")] == []
    assert [n for n in names for v in ("true", "false", "Other") if closes(fields={n: v})] == []
    rules = load_rules(None, load_profile(None))
    records = list(map(read_record, (data / "digital-commons").rglob("metadata.xml")))
    assert [reasons_to_close(each, each.text("submission-path"), rules) for each in records] == [
        []
    ] * 10
