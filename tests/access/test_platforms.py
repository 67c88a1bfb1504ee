"""Hyrax on Valkyrie, and Islandora."""

from pathlib import Path

import pytest

from readingroom.errors import InputError
from tests.support import platform_samples
from tests.support.folders import FUTURE, MODEL, PAST
from tests.support.platforms import DRUPAL, EX, SAMVERA, Islandora, Valkyrie
from tests.support.reading import files, hits, html, tags

CASE = Path(__file__).with_name("cases") / "islandora"


@pytest.mark.parametrize("platform", [Valkyrie, Islandora])
def test_a_sample_in_a_folder(platform, folder, serve):
    hidden = platform_samples.write(repository := platform())
    repository.to_folder(folder)
    platform_samples.check(serve(**platform.settings).index(), repository, *hidden)


def test_valkyries_embargoes_and_leases_that_do_not_close(folder, serve_either, caplog):
    repository = Valkyrie()
    for id in ("ended", "deactivated", "leased", "lost", "no-control", "two-controls"):
        repository.add(id, "work")
    described, _ = repository.resources()
    del described["no-control-acl"]
    folder.turtle("\n".join(described.values())).turtle(
        f"""<ended> <{EX}embargo_id> <e1> . <e1> <{EX}embargo_release_date> "{PAST}T00:00:00+00:00" .
        <deactivated> <{EX}embargo_id> <e2> . <e2> {MODEL} "Hyrax::Embargo" .
        <leased> <{EX}lease_id> <l1> . <l1> <{EX}lease_expiration_date> "{FUTURE}T00:00:00+00:00" .
        <lost> <{EX}embargo_id> <nowhere> .
        <second> {MODEL} "Hyrax::AccessControl" ; acl:accessTo <two-controls> ."""
    )
    site = serve_either().index()
    assert sorted(hits(site.get("/search"))) == ["deactivated", "ended", "leased"]
    assert "embargo or lease that is missing" in caplog.text


def test_a_valkyrie_model_in_hyraxs_own_namespace(folder, serve):
    described, _ = Valkyrie().add("w", "work").resources()
    folder.turtle("\n".join(described.values()).replace("Monograph", "Hyrax::Monograph"))
    assert hits(serve().index().get("/search")) == ["w"]


def test_an_unpublished_islandora_term_and_the_audit_of_its_files(folder, serve, command):
    repository = Islandora().add("w", "work", authors=["Doe, Jane", "Secret, Sam"])
    repository.file("f", "w", "a.png").to_folder(folder)
    folder.turtle("<term-1> schema:creativeWorkStatus false . <x> pcdm:fileOf <nothing> .")
    page = serve(**Islandora.settings).get("/works/w/")
    assert ("Doe, Jane" in page.text, "Secret" in page.text) == (True, False)
    report = command("audit", folder.path, "--format", "csv", **Islandora.settings).stdout
    dangling = [line for line in report.splitlines() if "dangling-file-link" in line]
    assert [line.split(",")[0] for line in dangling] == ["nothing"]


def test_valkyries_ordered_creators_and_stale_cells(folder, serve_either):
    repository = Valkyrie().add("w", "work").add("gone", "set").file("f", "gone", "gone.pdf")
    repository.to_folder(folder).turtle(
        """<w> dc:creator <w#list> . <w#list> iana:first <w#1> . <w#stale> ore:proxyFor <gone> .
        <w#1> ore:proxyFor "Zed, Z" ; iana:next <w#2> . <w#2> ore:proxyFor "Abe, A" ."""
    )
    site = serve_either()
    assert tags(site.get("/works/w/"))["citation_author"] == ["Zed, Z", "Abe, A"]
    assert (files(site.get("/works/w/")), site.get("/downloads/f").status_code) == ([], 404)


@pytest.mark.parametrize(
    "identifier", ["disk:///srv/files/a.pdf", "fedora://fcrepo/../data.ttl", "fedora://h/w/fcr:acl"]
)
def test_a_valkyrie_file_whose_bytes_we_cannot_reach(folder, serve, caplog, identifier):
    Valkyrie().add("w", "work").add("set", "set", "w").to_folder(folder).turtle(
        f"""<set> pcdm:hasFile <f> . <f> {MODEL} "Hyrax::FileMetadata" ; ebucore:filename "a.pdf" ;
        <{SAMVERA}fileIdentifier> "{identifier}" ."""
    )
    assert "citation_pdf_url" not in tags(serve().get("/works/w/"))
    assert "A Hyrax file whose bytes are not" in caplog.text


def test_islandora_is_closed_until_the_site_says_what_is_published(serve, caplog):
    for setting in ("", "schema:creativeWorkStatus true"):
        site = serve(FOLDER=CASE, BASE_IRI=DRUPAL, ISLANDORA_PUBLISHED=setting).index()
        urls = ["/works/node~2/", "/works/node~3/", "/collections/node~1/"]
        assert {site.get(url).status_code for url in urls} == {404}
        assert hits(site.get("/search")) == []
    assert "until ISLANDORA_PUBLISHED is set" in caplog.text


def test_islandoras_own_triplestore_with_bytes_in_fedora(repo, oxigraph, new_graph, serve):
    oxigraph.add_folder(CASE, graph := new_graph())
    oxigraph.add(
        f"""<{DRUPAL}sites/default/files/small.png> <http://pcdm.org/models#fileOf> <{DRUPAL}node/2> .
        <{DRUPAL}sites/default/files/fits.xml> <http://pcdm.org/models#fileOf> <{DRUPAL}node/2> ;
            a <https://projects.iq.harvard.edu/fits> .""",
        graph,
    )
    repo.send("PUT", "2025-05/interviews.pdf", b"%PDF bytes", {"Content-Type": "application/pdf"})
    settings = repo.settings | oxigraph.settings(graph) | {"BASE_IRI": DRUPAL, "FULL_TEXT": False}
    site = serve(**settings, ISLANDORA_PUBLISHED="all").index()
    page = site.get("/works/node~2/")
    assert tags(page)["citation_author"] == ["Doe, Jane"]
    assert site.get(tags(page)["citation_pdf_url"][0]).data == b"%PDF bytes"
    assert files(page) == ["interviews.pdf", "small.png"]
    assert site.get("/works/node~2/small.png").location == f"{DRUPAL}sites/default/files/small.png"
    assert html(page).xpath("//ol//a/text()") == ["Page 1"]
    assert hits(site.get("/search")) == hits(site.get("/collections/node~1/")) == ["node~2"]
    repo.acl("2025-05/interviews.pdf", 'acl:agent "staff"')
    assert site.get("/works/node~2/interviews.pdf").status_code == 404


@pytest.mark.parametrize(
    ("setting", "stated"),
    [
        ("schema:creativeWorkStatus true", '<http://schema.org/creativeWorkStatus> "1"'),
        (
            '<http://example.edu/status> "Published now"',
            '<http://example.edu/status> "Published now"@en',
        ),
        ("schema:creativeWorkStatus = true", "schema:creativeWorkStatus true"),
        ("schema:creativeWorkStatus: true .", "schema:creativeWorkStatus true"),
        ('schema:creativeWorkStatus "true"^^xsd:boolean', "schema:creativeWorkStatus true"),
        ("rdf:type schema:Published", "a <http://schema.org/Published>"),
    ],
)
def test_ways_to_write_the_mark(folder, serve, caplog, setting, stated):
    for number, more in ((1, stated), (2, "")):
        about = f'a pcdm:Object ; dcterms:title "T" ; schema:sameAs <node/{number}> ; {more}'
        folder.turtle(f"<node/{number}> {about} .")
    site = serve(ISLANDORA_PUBLISHED=setting, BASE_IRI="http://localhost/")
    assert [site.get(f"/works/node~{n}/").status_code for n in (1, 2)] == [200, 404]
    assert ("Check ISLANDORA_PUBLISHED" in caplog.text) != setting.startswith("rdf:type")


@pytest.mark.parametrize(
    "setting", ["true", "unknown:status true", "schema:status", "schema:status is true"]
)
def test_a_mark_that_makes_no_sense_stops_start_up(folder, serve, setting):
    folder.work("w")
    with pytest.raises(InputError, match="ISLANDORA_PUBLISHED"):
        serve(ISLANDORA_PUBLISHED=setting)


def test_a_work_that_once_lived_in_drupal_is_not_islandoras(folder, serve):
    folder.work("w", f"a pcdm:Object ; schema:sameAs <{DRUPAL}node/2>")
    assert serve().get("/works/w/").status_code == 200


@pytest.mark.parametrize("named", [True, False])
def test_an_islandora_author_that_nothing_names_is_reported(folder, serve, caplog, named):
    repository = Islandora().add("w", "work").add("p", "page", "w", authors=["Doe, Jane"])
    described, _ = repository.resources()
    folder.turtle("\n".join(text for id, text in described.items() if named or id != "term-0"))
    site = serve(**Islandora.settings)
    assert site.get("/works/w/").status_code == 200
    assert ("Doe, Jane" in site.get("/works/p/").text) == named
    assert ("has no name" in caplog.text) != named


def test_an_islandora_page_whose_work_could_not_be_synced(
    stand_in, repo, linked, command, serve, caplog
):
    repository = (
        Islandora(repo.url + "/").add("w", "work").add("p", "page", "w").add("alone", "work")
    )
    repository.close("w", "unpublished").to_fedora(repo)
    with stand_in.failing("/w"):
        command("sync", status=1, **linked)
    site = serve(**linked, **Islandora.settings)
    assert [site.get(f"/works/{id}/").status_code for id in ("p", "alone")] == [404, 200]
    assert "is a member of is missing" in caplog.text
