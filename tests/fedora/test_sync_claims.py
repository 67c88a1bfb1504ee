"""What one resource says about another."""

import pytest

from tests.support.container import STAFF
from tests.support.reading import files, tags
from tests.support.release import Release
from tests.support.syncing import Sync, sync

HYRAX = '<info:fedora/fedora-system:def/model#hasModel> "GenericWork"'
SECRETS = """<w> dcterms:abstract "Secret abstract" ; skos:changeNote "Secret reason" ;
        relators:aut "Secret, Sam" ; pcdm:hasMember <other> ; pcdm:hasFile <other/b.pdf> .
    <other> pcdm:memberOf <w> . <other/b.pdf> pcdm:fileOf <w> .
    <urn:term> rdfs:label "Secret label" """
GRANT = "<grant> acl:accessTo <w> ; acl:mode acl:Read ; acl:agent <urn:Secret>"


@pytest.fixture
def works(repo):
    repo.work("w", "dcterms:subject <urn:term>")
    repo.file("w", "a.pdf")
    repo.work("other")
    repo.file("other", "b.pdf")


@pytest.fixture
def stored(linked, oxigraph):
    return lambda: "\n".join(oxigraph.dump(linked["SPARQL_GRAPH"]))


@pytest.fixture
def site(linked, serve):
    return serve(**linked)


def test_whatever_denies_islandoras_mark_adds_nothing(repo, works, linked, stored):
    repo.work("s", f"schema:creativeWorkStatus false . {SECRETS}")
    sync(linked | {"ISLANDORA_PUBLISHED": "schema:creativeWorkStatus true"})
    assert "Secret" not in stored()
    sync(linked)
    assert "Secret" in stored()


@pytest.mark.parametrize("speaker", ["closed", "governed", "Islandora", "pending"])
def test_a_hidden_speaker_adds_nothing_to_a_public_page(
    stand_in, repo, works, linked, site, stored, speaker
):
    sync(linked)
    before = site.get("/works/w/").text
    repo.work("s", f"{HYRAX if speaker == 'governed' else ''} . {SECRETS} . {GRANT}")
    if speaker == "Islandora":
        node = "a pcdm:Object ; schema:sameAs <https://islandora.example.edu/node/1>"
        repo.put("s", f"<s> {node} . {SECRETS} . {GRANT} .")
    repo.file("s", "c.pdf")
    if speaker == "closed":
        repo.acl("s", STAFF)
    if speaker == "pending":
        with stand_in.failing("/s/c.pdf/fcr:metadata"):
            assert list(Sync(linked).everything().held) == [repo.at("s")]
    else:
        sync(linked)
    assert site.get("/works/w/").text == before
    assert files(site.get("/works/other/")) == ["b.pdf"]
    assert "Secret" not in stored()


def test_claims_follow_their_speaker_as_it_closes_and_opens(repo, works, linked, site, stored):
    repo.work("s", f". {SECRETS}")
    watching = Sync(linked)
    watching.everything()
    opened = stored()
    assert tags(site.get("/works/w/"))["citation_keywords"] == ["Secret label"]
    assert files(site.get("/works/w/")) == ["a.pdf", "b.pdf"]
    repo.acl("s", STAFF)
    watching.event("s")
    assert ("Secret" in stored(), files(site.get("/works/w/"))) == (False, ["a.pdf"])
    repo.acl("s")
    watching.event("s")
    assert sorted(stored().split("\n")) == sorted(opened.split("\n"))


def test_a_speaker_that_is_gone_falls_silent_even_after_a_fault(
    stand_in, repo, works, linked, site
):
    repo.work("s", '. <w> dcterms:abstract "Secret abstract"')
    sync(linked)
    repo.delete("s")
    with stand_in.failing("/other"):
        Sync(linked).everything()
    page = site.get("/works/w/")
    assert (page.status_code, "Secret" in page.text) == (200, False)


def test_a_closed_speaker_restricts_without_giving_its_reason(repo, works, linked, site, stored):
    repo.work(
        "s",
        """. <w> dcterms:accessRights "Secret patent" .
        <other> prov:invalidatedAtTime "2020-01-01" ; skos:changeNote "Secret fraud" """,
    )
    repo.acl("s", STAFF)
    sync(linked)
    assert (files(site.get("/works/w/")), site.get("/works/other/").status_code) == ([], 410)
    assert "Secret" not in stored()


@pytest.mark.parametrize("link", ["<x> pcdm:hasFile <w/a.pdf>", "<w/a.pdf> pcdm:fileOf <x>"])
@pytest.mark.parametrize("limit", ["acl", 'fabio:hasEmbargoDate "2999"', HYRAX])
def test_a_closed_speakers_link_restricts_while_its_work_does(
    repo, works, linked, site, link, limit
):
    repo.work("x")
    repo.work("s", f". {link}")
    repo.acl("s", STAFF)
    watching = Sync(linked)
    watching.everything()
    for is_limited in (True, False):
        if limit == "acl":
            repo.acl("x", *[STAFF][:is_limited])
        else:
            repo.work("x", limit if is_limited else "")
        watching.event("x")
        assert files(site.get("/works/w/")) == ([] if is_limited else ["a.pdf"])
    assert files(site.get("/works/x/")) == []


@pytest.fixture
def both_say(repo, works):
    def say(statement):
        repo.work("w", statement)
        repo.work("a", f". <w> {statement}")

    return say


def test_a_restriction_that_two_state_outlives_one_of_them(stand_in, repo, both_say, linked, site):
    both_say('dcterms:accessRights "campus"')
    sync(linked)
    repo.work("a")
    with stand_in.failing("/w"):
        assert list(Sync(linked).everything().failed) == [repo.at("w")]
    assert files(site.get("/works/w/")) == []
    sync(linked)
    assert files(site.get("/works/w/")) == []


@pytest.mark.parametrize("subject", ["<w>", "<w#part>"])
@pytest.mark.parametrize("is_shared", [True, False])
def test_a_withdrawn_claim_is_unseen_until_its_subject_can_be_read(
    stand_in, repo, works, linked, site, stored, subject, is_shared
):
    claim = f'. {subject} dcterms:abstract "Disputed"'
    repo.work("w", claim if is_shared else "")
    repo.work("a", claim)
    sync(linked)
    repo.work("a")
    with stand_in.failing("/w"):
        Sync(linked).everything()
    assert site.get("/works/w/").status_code == 404
    sync(linked)
    assert (site.get("/works/w/").status_code, "Disputed" in stored()) == (200, is_shared)


def test_a_restriction_that_the_release_lost_comes_back(
    stand_in, repo, both_say, linked, site, tmp_path
):
    release = Release(tmp_path / "release")
    both_say('dcterms:accessRights "campus"')
    release.sync(**linked)
    assert files(site.get("/works/w/")) == []
    repo.work("a")
    with stand_in.failing("/w"):
        release.sync(status=1, **linked)
    release.sync(**linked)
    assert files(site.get("/works/w/")) == ["a.pdf"]
    sync(linked)
    assert files(site.get("/works/w/")) == []


def test_a_closed_speakers_unreadable_embargo_closes_without_its_words(repo, works, linked, site):
    repo.work("s", '. <w> fabio:hasEmbargoDate "Secret reason, until 2090"')
    repo.acl("s", STAFF)
    sync(linked)
    page = site.get("/works/w/")
    assert (files(page), "Secret" in page.text) == ([], False)
