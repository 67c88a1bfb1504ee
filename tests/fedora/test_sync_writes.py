"""`sync` against a store that is faulty, refuses a resource, or stops half-way."""

import itertools
import re

import pytest

from readingroom.errors import InputError, Unavailable
from tests.support.reading import files
from tests.support.syncing import Cut, Sync, UpdateProxy, sync

THEIRS = '<urn:stranger> <urn:says> "Hello" .'


def deleting_subjects(update):
    """As if a store deleted all about each subject that a deletion names."""
    pattern = r"DELETE DATA \{ (GRAPH \S+) \{ (<\S+>) .*\}"
    return re.sub(pattern, r"\g<0> ; DELETE WHERE { \1 { \2 ?p ?o } }", update)


def matching_everything(update):
    """As Virtuoso does with some patterns."""
    return re.sub(r"WHERE \{ (GRAPH \S+) .*", r"WHERE { \1 { ?s ?p ?o } }", update)


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda update: update.encode().decode("latin-1").replace("\x89", ""), "text intact"),
        (lambda update: update.replace("\U0001d11e", "?"), "text intact"),
        (lambda update: update.replace("\\n", " "), "text intact"),
        (deleting_subjects, "deletes more than"),
        (matching_everything, "deletes more than"),
        (lambda update: update.replace("FILTER (", "FILTER (false && "), "does not delete"),
        (lambda update: 500, "refuses the update"),
    ],
)
def test_a_faulty_store_fails_the_trial_and_is_left_as_it_was(
    repo, linked, oxigraph, fault, reason
):
    repo.work("w")
    oxigraph.add(THEIRS, linked["SPARQL_GRAPH"])
    before = oxigraph.dump(linked["SPARQL_GRAPH"])
    with UpdateProxy(oxigraph, fault) as proxy, pytest.raises(InputError, match=reason):
        sync(linked | {"SPARQL_UPDATE_URL": proxy.url})
    assert oxigraph.dump(linked["SPARQL_GRAPH"]) == before


@pytest.mark.parametrize("flags", [(), ("--watch",)])
def test_updates_that_go_elsewhere_stop_the_command(repo, linked, oxigraph, command, flags):
    graph = linked["SPARQL_GRAPH"]
    with UpdateProxy(oxigraph, lambda update: update.replace(graph, graph + "-other")) as proxy:
        settings = linked | {"SPARQL_UPDATE_URL": proxy.url, "STOMP_URL": "none"}
        said = command("sync", *flags, status=1, **settings).stderr
    assert "SPARQL_URL does not show what was written to SPARQL_UPDATE_URL" in said
    assert oxigraph.dump(graph) == oxigraph.dump(graph + "-other") == set()


def test_a_pass_with_nothing_to_write_sends_no_update(repo, linked, oxigraph):
    repo.work("w", 'dcterms:subject <urn:term> . <urn:term> rdfs:label "Bees"')
    sync(linked)
    with UpdateProxy(oxigraph) as proxy:
        assert sync(linked | {"SPARQL_UPDATE_URL": proxy.url}).unchanged == 2
    assert proxy.requests == []


@pytest.mark.parametrize("status", [400, 500])
def test_a_resource_that_the_store_refuses_is_hidden_and_the_rest_go_on(
    repo, linked, oxigraph, serve, status
):
    repo.work("b", 'dcterms:subject <urn:term> . <a> dcterms:abstract "From b"')
    repo.work("a")
    sync(linked)
    repo.work("b", 'dcterms:abstract "Poison" . <d> dcterms:accessRights "campus"')
    for work in "cde":
        repo.work(work)
    with UpdateProxy(oxigraph, lambda update: status if "Poison" in update else update) as proxy:
        summary = Sync(linked | {"SPARQL_UPDATE_URL": proxy.url}).everything()
    assert (list(summary.failed), list(summary.held)) == ([repo.at("b")], [repo.at("d")])
    site = serve(**linked)
    assert [id for id in "abcde" if site.get(f"/works/{id}/").status_code == 200] == list("ace")
    assert "From b" not in site.get("/works/a/").text
    sync(linked)
    assert {site.get(f"/works/{id}/").status_code for id in "abcde"} == {200}


def test_a_store_that_starts_to_refuse_everything_ends_the_pass(repo, linked, oxigraph):
    with UpdateProxy(oxigraph) as proxy:
        watching = Sync(linked | {"SPARQL_UPDATE_URL": proxy.url})
        watching.everything()
        repo.work("w")
        proxy.rewrite = lambda update: 500
        with pytest.raises(InputError, match="answered 500"):
            watching.everything()


def test_wherever_a_write_stops_nothing_opens_and_the_next_pass_ends_it(
    repo, linked, oxigraph, new_graph, serve
):
    def fill(edition, secret=""):
        repo.work("open", "pcdm:hasFile <shut/shared.pdf>")
        repo.work("shut", f'pcdm:hasFile <shut/shared.pdf> ; fabio:hasEmbargoDate "299{edition}"')
        repo.work("leased", "hydra:hasEmbargo <terms>")
        repo.put("terms", f'<terms> hydra:embargoReleaseDate "299{edition}-01-01"^^xsd:date .')
        repo.work(
            "speaker",
            f"""bibo:authorList ("A{edition}") . <urn:term:{edition}> rdfs:label "Term" .
            <spoken-of> dcterms:accessRights "campus {edition}" """,
        )
        repo.work("closing", f'dcterms:abstract "Was public" {secret}')

    for work in ("shut", "spoken-of", "gone"):
        repo.work(work)
    repo.file("shut", "shared.pdf")
    repo.file("spoken-of", "a.pdf")
    fill(1)
    sync(linked)
    before = "".join(f"{each} .\n" for each in oxigraph.dump(linked["SPARQL_GRAPH"]))
    fill(2, ', "Secret" ; hydra:hasEmbargo <terms>')
    repo.delete("gone")
    repo.work("new", 'dcterms:subject <urn:new> . <urn:new> rdfs:label "New"')
    sync(linked | {"SPARQL_GRAPH": (fresh := new_graph())})

    for allowed in itertools.count():
        settings = linked | {"SPARQL_GRAPH": (graph := new_graph())}
        oxigraph.add(before, graph)
        with UpdateProxy(oxigraph, Cut(oxigraph, allowed)) as proxy:
            try:
                sync(settings | {"SPARQL_UPDATE_URL": proxy.url})
                break
            except Unavailable:
                pass
        site = serve(**settings)
        assert site.get("/works/leased/").status_code == 404
        assert "Secret" not in site.get("/works/closing/").text
        for page in (site.get(f"/works/{id}/") for id in ("open", "shut", "spoken-of")):
            assert page.status_code == 404 or files(page) == []
        sync(settings)
        assert oxigraph.dump(graph) == oxigraph.dump(fresh), f"after {allowed} operations"
    assert allowed > 10


def test_a_date_loses_its_datatype_only_if_a_store_would_change_it(repo, linked, oxigraph):
    repo.work("w", 'fabio:hasEmbargoDate "2030"^^xsd:date ; dcterms:issued "2020-01-02"^^xsd:date')
    sync(linked)
    stored = "\n".join(oxigraph.dump(linked["SPARQL_GRAPH"])) + "\n"
    assert ('"2030"\n' in stored, '"2020-01-02"^^' in stored) == (True, True)
