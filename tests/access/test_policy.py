from datetime import datetime, timedelta

import pytest

from tests.support.folders import BASE, FUTURE, PAST, rule, staff_only
from tests.support.reading import files, html, tags

TODAY = datetime.now().astimezone().date()


@pytest.mark.parametrize("on_work", [True, False])
def test_embargoes_and_rights(folder, serve_either, on_work):
    cases = {
        f'fabio:hasEmbargoDate "{TODAY}"^^xsd:date': True,
        f'fabio:hasEmbargoDate "{TODAY + timedelta(days=2)}"': False,
        'fabio:hasEmbargoDate "3 February 2001"': True,
        f'fabio:hasEmbargoDate "{PAST}", "{FUTURE}"': False,
        f'fabio:hasEmbargoDate "{TODAY.year + 1}"': False,
        'fabio:hasEmbargoDate "9999-12-31T23:59:59Z"': False,
        'fabio:hasEmbargoDate "soon"': False,
        'fabio:hasEmbargoDate ""': False,
        "fabio:hasEmbargoDate []": False,
        'dcterms:accessRights "Open Access"': True,
        "dcterms:accessRights <http://purl.org/coar/access_right/c_abf2>": True,
        'dcterms:accessRights "open", "campus"': False,
        'dcterms:accessRights "opn"': False,
    }
    for number, statement in enumerate(cases):
        folder.work(f"w{number}").file(f"w{number}", "f", "a.pdf")
        folder.turtle(f"<w{number}{'' if on_work else '/f'}> {statement} .")
    site = serve_either()
    for number, (statement, is_open) in enumerate(cases.items()):
        page = site.get(f"/works/w{number}/")
        assert files(page) == ["a.pdf"] * is_open, statement
        assert ("citation_pdf_url" in tags(page)) == is_open


def test_an_embargoed_work_says_until_when(sample):
    [notice] = html(sample.get("/works/salt-batteries/")).find_class("notice")
    assert "15 August 2099" in notice.text


@pytest.mark.parametrize(
    ("kind", "shown"),
    [
        ("Article", ["cover.pdf", "original.pdf", "data.csv"]),
        ("Thesis", ["cover.pdf", "data.csv"]),
        ("Technical Report", ["cover.pdf", "data.csv"]),
    ],
)
def test_an_original_with_a_cover_copy(folder, serve_either, kind, shown):
    folder.work("w", kind=kind).file("w", "o", "original.pdf")
    folder.file("w", "c", "cover.pdf", more="a pcdmuse:IntermediateFile")
    folder.file("w", "s", "data.csv", more="a pcdmuse:OriginalFile, fabio:SupplementaryInformation")
    assert files(serve_either().get("/works/w/")) == shown


def test_a_tombstone_gives_the_citation_date_and_reason(sample):
    for suffix in ("/", ".ttl", ".bib"):
        page = sample.get(f"/works/coffee{suffix}")
        assert page.status_code == 410
        assert "citation_" not in page.text
        for words in ("Example, Pat (2020). Coffee grounds", "9 February 2021", "mislabelled"):
            assert words in page.text


def test_webac_in_the_triples(folder, serve_either):
    def nested(name, acls):
        folder.work(f"{name}/w").turtle(acls)

    by_class = "acl:accessToClass pcdmworks:Work"
    nested("own", staff_only(f"{BASE}own/w"))
    nested("inherits", staff_only(f"{BASE}inherits"))
    nested("not-handed-down", rule(f"{BASE}not-handed-down", 'acl:agent "s"', inherited=False))
    nested("reopened", staff_only(f"{BASE}reopened") + rule(f"{BASE}reopened/w"))
    nested("empty", staff_only(f"{BASE}empty") + '<empty/w/fcr:acl> rdfs:label "none" .')
    nested("class", rule(f"{BASE}class", target=by_class))
    nested("other-class", rule(f"{BASE}other-class", target="acl:accessToClass pcdm:File"))
    nested("logged-in", rule(f"{BASE}logged-in", "acl:agentClass acl:AuthenticatedAgent"))
    nested("as-agent", rule(f"{BASE}as-agent", "acl:agent foaf:Agent"))
    nested("loose", '[] acl:accessTo <loose/w> ; acl:agent "staff" ; acl:mode acl:Read .')
    nested("no-acl", "<no-acl/w> acl:accessControl <nowhere> .")
    nested("linked", "<linked> acl:accessControl <acl> . <acl> ldp:contains <acl/1> .")
    folder.turtle(
        "<acl/1> a acl:Authorization ; acl:accessTo <linked> ; acl:mode acl:Read ; acl:agent foaf:Agent ."
    )
    site = serve_either()
    public = {work.id for work in site.services.catalog.works(site.services.catalog.work_ids())}
    assert public == {"not-handed-down~w", "reopened~w", "class~w", "linked~w"}
    for id in site.services.catalog.work_ids():
        assert site.get(f"/works/{id}/").status_code == (200 if id in public else 404)


def test_data_cannot_vouch_for_itself(folder, serve):
    folder.work("w", '<urn:readingroom:derived#access> "public"').turtle(staff_only(f"{BASE}w"))
    folder.work("thief").turtle(
        '<thief/f> pcdm:fileOf <thief> ; <urn:readingroom:derived#location> "data.ttl" .'
    )
    site = serve()
    assert site.get("/works/w/").status_code == site.get("/works/thief/f").status_code == 404


@pytest.mark.parametrize(
    ("export", "closed", "opened"),
    [
        ("4.7.5-export", "container1/testbinary", "external1"),
        ("5.1-export", "binary-with-acl", "binary:with!encoding"),
        ("5.1-export", "container-with-acl/later", "simple-binary"),
    ],
)
def test_real_exports_and_their_acls(data, folder, serve, export, closed, opened):
    """They hold no titled works, so one is laid beside each."""
    for path in (data / "fedora-exports" / export).rglob("*"):
        if path.is_file():
            folder.write(path.relative_to(data / "fedora-exports" / export), path.read_bytes())
    rest = "http://localhost:8080/rest/"
    folder.work(rest + "w", f"pcdm:hasFile <{rest}{closed}>, <{rest}{opened}>")
    folder.turtle(f'<{rest}{closed}> rdfs:label "closed" . <{rest}{opened}> rdfs:label "open" .')
    folder.turtle(f'<{rest}objects/raven> dcterms:title "The Raven" .')
    site = serve()
    assert files(site.get("/works/w/")) == ["open"]
    assert site.get("/works/w/closed").status_code == 404
    assert not site.services.folder.warnings
    if export == "5.1-export":
        assert site.get("/works/w/open").status_code == 200
        assert (
            site.get("/works/objects~raven/cover.txt").data
            == (folder.path / "rest/objects/raven/pages/cover/files/cover.txt.binary").read_bytes()
        )


def test_an_export_with_no_acls_draws_a_warning(folder, serve, caplog):
    folder.work("w", "a fedora:Container")
    serve()
    assert "export with no ACLs" in caplog.text
