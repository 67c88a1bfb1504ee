"""General Dublin Core is read, but gives way to a site's profile and shows no account."""

import time

import pytest

from tests.support.auditing import checks
from tests.support.folders import EX, PUBLIC_URL
from tests.support.harvesting import records
from tests.support.reading import details, files, hits, tags
from tests.support.release import Release

STATED = {
    "contributor": ("dcterms:contributor", "Aide, Ann"),
    "other_contributor": ("dc:contributor", "Helper, Hal"),
    "kind": ("dc:type", "Dissertation"),
    "identifier": ("dcterms:identifier", "10.1234/abcd"),
    "citation": ("dcterms:bibliographicCitation", "River Studies"),
    "extent": ("dcterms:extent", "two volumes"),
    "period": ("dcterms:temporal", "Holocene"),
}
ALL = " ; ".join(f'{predicate} "{value}"' for predicate, value in STATED.values())
WORDS = ["Aide", "Helper", "Dissertation", "10.1234", "River Studies", "two volumes", "Holocene"]


def everything(site):
    """All that the site says of the work `w`."""
    endings = ("/", ".ttl", ".bib", ".ris", ".csl.json")
    harvests = [
        f"/oai?verb=ListRecords&metadataPrefix={each}" for each in ("oai_dc", "oai_openaire")
    ]
    replies = [site.get(url) for url in (*(f"/works/w{each}" for each in endings), *harvests)]
    assert {each.status_code for each in replies} == {200}
    return "".join(each.text for each in replies)


def own_fields(site_profile, options, prefix="own_", more=""):
    fields = "".join(
        f"  {prefix}{name}: {{property: {predicate}, label: Own {name}, {options}}}\n"
        for name, (predicate, _) in STATED.items()
    )
    placed = ", ".join(f"{prefix}{name}: 0-n" for name in STATED)
    return site_profile(f"fields:\n{fields}{more}\ntypes: {{Other: {{fields: {{{placed}}}}}}}")


@pytest.mark.parametrize(
    ("prefix", "more"),
    [("own_", ""), ("", ""), ("own_", "  doi: {label: Cite}\n  genre: {facet: true}")],
)
def test_what_a_site_keeps_private_stays_so(folder, serve, site_profile, prefix, more):
    folder.work("w", ALL, kind=None)
    site = serve(PROFILE=own_fields(site_profile, "admin_only: true", prefix, more)).index()
    said = everything(site)
    assert [word for word in (*WORDS, "Thesis") if word in said] == []
    assert hits(site.get("/search?q=Holocene")) == []


def test_the_bundled_fields_can_be_made_private(folder, serve, site_profile):
    folder.work("w", f'{ALL} ; dcterms:identifier "hdl:1234.5/6"', kind=None)
    said = everything(serve().index())
    assert all(word in said for word in WORDS)
    names = ("contributor", "genre", "doi", "citation", "extent", "period")
    private = ", ".join(f"{name}: {{admin_only: true, tags: []}}" for name in names)
    said = everything(serve(PROFILE=site_profile(f"fields: {{{private}}}")).index())
    assert [word for word in WORDS if word in said] == []
    assert "1234.5/6" in said


def test_a_property_that_a_private_field_has_in_one_type_stays_private(folder, serve, site_profile):
    folder.work("w", ALL)
    profile = site_profile(
        "fields: {staff: {property: ex:staff, label: Staff, admin_only: true}}\n"
        "types: {Article: {fields: {staff: 0-n}, alternatives: {staff: [dc:contributor]}}}"
    )
    assert details(serve(PROFILE=profile).get("/works/w/"))["Contributor"] == ["Ann Aide"]


@pytest.mark.parametrize("prefix", ["own_", ""])
def test_a_field_of_the_site_takes_the_place_of_ours(folder, serve, site_profile, prefix):
    folder.work("w", ALL)
    page = serve(PROFILE=own_fields(site_profile, "facet: false", prefix)).get("/works/w/")
    own = {f"Own {name}": [value] for name, (_, value) in STATED.items()}
    assert details(page) == {
        "Type": ["Article"],
        "Permanent link": [f"{PUBLIC_URL}/works/w/"],
        **own,
    }


def test_a_field_that_only_shares_our_name_reads_and_gives_nothing_of_ours(
    folder, serve, site_profile
):
    folder.work("w", f'{ALL} ; <{EX}code> "X-17"')
    fields = (
        f"{name}: {{property: ex:code, label: Own {name}}}"
        for name in ("contributor", "extent", "period", "citation")
    )
    ours = "genre: {property: ex:genre}, doi: {syntax: text}"
    site = serve(PROFILE=site_profile(f"fields: {{{', '.join(fields)}, {ours}}}")).index()
    assert details(site.get("/works/w/"))["Own extent"] == ["X-17"]
    assert [word for word in WORDS if word in everything(site)] == []
    assert b"X-17" not in records(site.get)["w"].metadata


def test_a_property_that_a_site_gives_to_a_bundled_field_is_shown_there_alone(
    folder, serve, site_profile
):
    folder.work("w", 'dc:contributor "Aide, Ann" ; dc:identifier "hdl:1234.5/6"')
    given = "author: {alternatives: [dc:contributor]}, doi: {alternatives: [dc:identifier]}"
    page = serve(PROFILE=site_profile(f"fields: {{{given}}}")).get("/works/w/")
    assert tags(page)["citation_author"] == ["Aide, Ann"]
    assert "Contributor" not in details(page) and "Handle or ARK" in details(page)


def test_no_account_or_e_mail_address_is_shown(folder, serve_either):
    accounts = """ "secret@example.edu", "Secret, Sam <sam@example.edu>", "secret", "SECRET42",
        "Secret.Sam", "CAMPUS\\\\secret", "Secretuser", <mailto:secret@example.edu>,
        <https://secret.example.edu/user/1?_format=jsonld>, <https://secret.example.edu/users/sam>,
        <account>, <drupal-user>, <labelled>"""
    people = ["Aide, Ann", "Plato", "UNESCO", "bell hooks", "王芳"]
    named = ", ".join(f'"{each}"' for each in people)
    folder.work(
        "w",
        f"""relators:dpt "secretuser", "Aide, Ann" ; dc:contributor {accounts}, {named} ;
        dcterms:bibliographicCitation "Ask secret@example.edu" """,
    )
    folder.turtle("""<account> a foaf:OnlineAccount ; rdfs:label "Secret Sam" .
        <drupal-user> schema:name "Secret Sam" ; schema:sameAs <https://d.example.edu/user/7> .
        <labelled> foaf:name "secret@example.edu" .""")
    site = serve_either().index()
    assert "secret" not in everything(site).lower()
    assert len(details(site.get("/works/w/"))["Contributor"]) == len(people)
    assert "account-not-shown" in checks(site)["w"]


def test_only_a_doi_is_taken_from_the_identifiers(folder, serve):
    folder.work("w", 'dc:identifier "MS 12", <https://doi.org/10.1234/a>, "1234/5"')
    folder.work("both", 'bibo:doi "10.1234/own" ; dcterms:identifier "10.1234/other"')
    folder.work("none", 'dcterms:identifier "MS 12"')
    site = serve()
    found = [tags(site.get(f"/works/{id}/")).get("citation_doi") for id in ("w", "both", "none")]
    assert found == [["10.1234/a"], ["10.1234/own"], None]
    assert "MS 12" not in site.get("/works/none/").text


def test_dc_type_decides_only_where_nothing_better_does(folder, serve_either):
    expected = {
        'dcterms:isPartOf "J"': "Article",
        'dcterms:isPartOf "J" ; dc:type "Text"': "Article",
        'dcterms:isPartOf "J" ; dc:type "diary"': "Archival Item",
        'dcterms:isPartOf "J" ; dc:type dcmitype:StillImage': "Image",
        'dcterms:isPartOf "J" ; dc:type <term>': "Image",
        'dc:type "info:eu-repo/semantics/doctoralThesis"': "Thesis",
        'dc:type "Image" ; bibo:degree "M.F.A."': "Thesis",
        'dc:type "Article" ; a bibo:Report': "Technical Report",
    }
    folder.turtle('<term> skos:prefLabel "Maps" .')
    for number, more in enumerate(expected):
        folder.work(f"w{number}", more, kind=None)
    site = serve_either()
    pages = [site.get(f"/works/w{number}/") for number in range(len(expected))]
    assert [details(page)["Type"][0] for page in pages] == list(expected.values())
    assert [tags(page).get("citation_journal_title") for page in pages[:3]] == [["J"], ["J"], None]


def test_dc_type_never_opens_an_original(folder, serve, site_profile):
    folder.work("w", 'dcterms:isPartOf "J" ; dc:type "Book"', kind=None).file("w", "a", "a.pdf")
    folder.file("w", "b", "b.pdf", more="a pcdmuse:IntermediateFile")
    site = serve(PROFILE=site_profile("types: {Article: {hide_original: true}}"))
    assert files(site.get("/works/w/")) == ["b.pdf"]


def test_an_upgrade_dates_only_the_records_that_change(folder, serve, clock, tmp_path):
    same = 'dcterms:isPartOf "J" ; dcterms:identifier "MS 12" ; dc:contributor "jdoe"'
    folder.work("same", same, kind=None).file("same", "f", "a.pdf").work("gains", ALL)
    settings = {"FOLDER": folder.path, "FULL_TEXT": False}
    Release(tmp_path / "release", "b9c487c").run("index", **settings, STATE_DIR=tmp_path / "state")
    tomorrow = time.strftime("%Y-%m-%d", time.gmtime(time.time() + 86_400))
    clock(2 * 86_400)
    listed = records(serve(**settings).index().get)
    dated = {id: each.datestamp >= tomorrow for id, each in listed.items()}
    assert dated == {"same": False, "gains": True}
