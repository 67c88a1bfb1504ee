"""A site's own rules and the agent `campus`, through sync."""

import pytest

from readingroom.errors import NotFound
from tests.support.container import STAFF
from tests.support.folders import EX
from tests.support.reading import files
from tests.support.syncing import Sync, sync

CAMPUS = 'acl:agent "campus"'
RULES = """campus_access_rights: [campus]
access:
  required: [{class: ex:Published}]
  hidden: [{class: ex:Hidden}, {property: ex:takenDown}]
  closed: [{property: ex:audience, value: staff}]"""
PUBLISHED = f"a <{EX}Published>"


@pytest.fixture
def ruled(linked, site_profile):
    return linked | {"PROFILE": site_profile(RULES)}


def on_campus(site, id):
    """The names of the files that a reader on campus could download."""
    catalog, names = site.services.catalog, []
    for file in catalog.campus_work(id).files:
        try:
            names.append(catalog.campus_download(id, file.name)[1].name.removesuffix(".pdf"))
        except NotFound:
            continue
    return names


def test_a_new_rule_needs_no_sync_and_holds_for_stored_pages(repo, linked, ruled, serve, oxigraph):
    repo.work("w", PUBLISHED)
    repo.put("part", '<part> a pcdm:Object ; dcterms:title "A part" ; pcdm:memberOf <w> .')
    repo.work("draft")
    sync(linked)
    assert serve(**linked).index().get("/works/draft/").status_code == 200
    site = serve(**ruled).index()
    assert site.get("/works/draft/").status_code == 404
    assert "/works/draft/" not in site.get("/search").text
    assert site.get("/works/part/").status_code == 200
    closing = f'<{repo.at("w")}> <{EX}audience> "staff"'
    oxigraph.update(f"INSERT DATA {{ GRAPH <{linked['SPARQL_GRAPH']}> {{ {closing} }} }}")
    assert site.get("/works/part/").status_code == 404


@pytest.mark.parametrize("hidden_by", ["", f"{PUBLISHED}, <{EX}Hidden>"])
def test_what_a_rule_hides_can_close_others_but_not_open_them(
    repo, ruled, serve, oxigraph, hidden_by
):
    for id in ("closed", "down", "open"):
        repo.work(id, PUBLISHED)
        repo.file(id, "a.pdf")
    repo.work("draft")
    claims = f"""<closed> <{EX}audience> "staff" . <down> <{EX}takenDown> "Secret reason" .
        <open> dcterms:abstract "Secret abstract" . <draft> {PUBLISHED}"""
    repo.work("speaker", f"{hidden_by} . {claims}")
    sync(ruled)
    site = serve(**ruled)
    assert "Secret" not in "".join(oxigraph.dump(ruled["SPARQL_GRAPH"]))
    assert [files(site.get(f"/works/{id}/")) for id in ("open", "closed")] == [["a.pdf"], []]
    assert [site.get(f"/works/{id}/").status_code for id in ("down", "draft")] == [404, 404]


def test_an_acl_must_admit_the_public_or_the_campus(repo, ruled, serve):
    repo.work("w", f'{PUBLISHED} ; dcterms:accessRights "campus"')
    repo.work("unmarked", PUBLISHED)
    for work, name, who in [
        ("w", "a", None),
        ("w", "b", CAMPUS),
        ("w", "c", STAFF),
        ("unmarked", "d", CAMPUS),
    ]:
        repo.file(work, name)
        if who:
            repo.acl(f"{work}/{name}", who)
    watching, site = Sync(ruled), serve(**ruled)
    watching.everything()
    assert (on_campus(site, "w"), on_campus(site, "unmarked")) == (["a", "b"], [])
    assert (
        site.get("/works/w/b.pdf").status_code
        == site.get("/works/unmarked/d.pdf").status_code
        == 404
    )
    assert watching.everything().updated == 0
    repo.acl("w/b", STAFF)
    repo.acl("w/c", CAMPUS)
    assert on_campus(site, "w") == ["a"]
    watching.event("w/c")
    assert on_campus(site, "w") == ["a", "c"]


def test_a_new_campus_file_waits_for_what_might_restrict_it(stand_in, repo, ruled, serve):
    repo.work("w", f'{PUBLISHED} ; dcterms:accessRights "campus"')
    sync(ruled)
    for name in ("a", "b"):
        repo.file("w", name)
        repo.acl(f"w/{name}", CAMPUS)
    site = serve(**ruled)
    with stand_in.failing("/w/b/fcr:metadata"):
        assert repo.at("w/a") in Sync(ruled).everything().held
    assert on_campus(site, "w") == []
    sync(ruled)
    assert on_campus(site, "w") == ["a", "b"]
