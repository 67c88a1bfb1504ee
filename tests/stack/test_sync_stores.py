"""What `sync` leaves in each store. The stand-in plays Fedora, since the stores are on trial."""

from urllib.parse import quote_plus

import pyoxigraph as ox
import pytest

from readingroom.admin.sync import lease
from readingroom.changes.journal import Journal
from readingroom.errors import Unavailable
from readingroom.model.namespaces import PCDM
from readingroom.settings import load_settings
from readingroom.stores.endpoint import Endpoint
from tests.support.blazegraph import FORM_BYTES
from tests.support.container import STAFF, Container
from tests.support.release import Release
from tests.support.syncing import Sync, UpdateProxy

STORES = ["oxigraph", "fuseki", "blazegraph", "blazegraph_triples", "virtuoso"]
THEIRS = """<http://id.example.org/théirs> <http://www.w3.org/2000/01/rdf-schema#label> "Théirs" .
    <urn:stranger> <urn:cites> <http://id.example.org/Émile> ."""
VALUES = [
    *(("date", each) for each in ("2030", "2030-01-05", "2030-01-05+10:00", "2030-02-31", "soon")),
    ("dateTime", "2030-01-05T10:00:00"),
    ("dateTime", "2030-01-05T23:00:00-05:00"),
    ("gYear", "2030"),
    ("gYearMonth", "2030-05"),
    ("time", "10:00:00"),
    ("duration", "P1Y"),
    ("boolean", "true"),
    *(("integer", each) for each in ("-7", "007", "abc", "", "9" * 23)),
    *((each, "7") for each in ("long", "int", "nonNegativeInteger", "positiveInteger")),
    *(("decimal", each) for each in ("1.5", "1.50", "123456789.123456")),
    ("double", "1e3"),
    ("anyURI", "http://example.org/é"),
    ("string", 'Núñez \U0001f600 "a" \\ \\u0041 \n\r\t\x85 b'),
    ("string", "A long line, é\n" * 20_000),
]


def attempt(settings):
    """Under the lease, since that gives every update another form."""
    with Sync(settings).leased() as writer:
        return writer.everything()


def sync(settings):
    summary = attempt(settings)
    assert not summary.failed, summary.failed
    return summary


@pytest.fixture
def repo(stand_in):
    container = Container(f"{stand_in.url}/test")
    container.put("")
    return container


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    return Release(tmp_path_factory.mktemp("release"))


class Place:
    """A graph that holds only a stranger's triples."""

    def __init__(self, store, graph, repo):
        self.store, self.graph = store, graph
        self.settings = repo.settings | store.settings(graph)
        if graph is None:
            store.update("DROP ALL")
        store.add(THEIRS, graph)
        self.theirs = self.dump()

    def dump(self):
        return self.store.dump(self.graph)

    def values(self, subject, predicate):
        triples = ox.parse("".join(f"{t} .\n" for t in self.dump()), ox.RdfFormat.TURTLE)
        pair = (ox.NamedNode(subject), ox.NamedNode(predicate))
        return sorted(t.object.value for t in triples if (t.subject, t.predicate) == pair)


@pytest.fixture(params=STORES)
def new_place(request, repo, new_graph):
    store = request.getfixturevalue(request.param)
    return lambda: Place(store, None if "triples" in request.param else new_graph(), repo)


def test_every_value_keeps_its_text_and_can_be_deleted(repo, new_place):
    place = new_place()
    said = " ; ".join(
        f"<urn:p{n}> {ox.Literal(text)}^^xsd:{kind}" for n, (kind, text) in enumerate(VALUES)
    )
    said += ' ; <urn:x> "<b>é"^^rdf:XMLLiteral ; <urn:y> "Colour"@en-GB, "é"^^<urn:type>'
    said += ' ; <urn:t> "2030-01-05T10:00:00.005678Z"^^xsd:dateTime'
    repo.work("w", f"{said} . <urn:term> {said}")
    for edit in ("first", "second"):
        assert sync(place.settings).unchanged == (edit == "second")
        triples = list(ox.parse("".join(f"{t} .\n" for t in place.dump()), ox.RdfFormat.TURTLE))
        for subject in (repo.at("w"), "urn:term"):
            about = [
                (t.predicate.value, t.object.value) for t in triples if t.subject.value == subject
            ]
            numbered = {pair for pair in about if pair[0].startswith("urn:p")}
            assert numbered == {(f"urn:p{n}", text) for n, (_, text) in enumerate(VALUES)}
            assert {("urn:x", "<b>é"), ("urn:y", "Colour"), ("urn:y", "é")} <= set(about)
            assert dict(about)["urn:t"].startswith("2030-01-05T10:00:00.005")
        repo.work("w", f"{said} . <urn:term> {said}", title=edit)
    repo.delete("w")
    sync(place.settings)
    assert {each for each in place.dump() if not each.startswith(f"<{repo.url}>")} == place.theirs


def test_the_store_ignores_a_sync_that_has_lost_its_lease(repo, new_place, monkeypatch):
    def hold_up(update):
        """The first sync has read the edit. Before its write arrives, a second closes the work."""
        if "Edited" in update and not left:
            repo.acl("w", STAFF)
            repo.work("w", title="Closed")
            sync(place.settings)
            left.extend(place.dump())
        return update

    place, left = new_place(), []
    repo.work("w")
    sync(place.settings)
    repo.work("w", title="Edited")
    monkeypatch.setattr(lease, "ANSWER_SECONDS", 0)
    monkeypatch.setattr(lease.Lease, "_answer", lambda _: None)
    with UpdateProxy(place.store, hold_up) as proxy, pytest.raises(Unavailable, match="journal"):
        sync(place.settings | {"SPARQL_UPDATE_URL": proxy.url})
    assert place.dump() == set(left)
    assert place.values(repo.at("w"), "urn:readingroom:derived#access") == ["closed"]


def test_a_mass_deletion_is_held_and_undone(stand_in, repo, new_place, monkeypatch):
    monkeypatch.setattr("readingroom.common.mass_deletion.MOST_WORKS", 0)
    place = new_place()
    repo.work("w")
    sync(place.settings)
    journal = Journal(Endpoint(load_settings(place.settings)))
    before = place.dump(), sorted(journal.mentions([repo.at("w")]))
    with stand_in.failing("/w", 404):
        sync(place.settings)
    assert list(journal.held()) == ["w"]
    sync(place.settings)
    assert (journal.held(), journal.listings()) == ({}, [])
    assert (place.dump(), sorted(journal.mentions([repo.at("w")]))) == before


def test_it_replaces_what_another_writer_left_of_a_resource(repo, new_place):
    repo.work("w", '<urn:list> "Ours"')
    place, xsd = new_place(), "http://www.w3.org/2001/XMLSchema#"
    left = f'[], "Old"^^<{xsd}string>, "Old"@en-GB, true , 1.50 , "2001"^^<{xsd}date>'
    place.store.add(f"<{repo.at('w')}> <urn:list> {left} .", place.graph)
    sync(place.settings)
    assert place.values(repo.at("w"), "urn:list") == ["Ours"]


def test_odd_iris_are_kept_or_cost_only_their_own_resource(repo, new_place):
    place, long = new_place(), "x" * 5000
    repo.work("term", f'. <urn:{long}> rdfs:label "Long"')
    repo.work(long, title="Long")
    # Some stores resolve the dots, and so give back another IRI than they were given.
    dots = "<urn:p> <http://a.example/x/../y> ."
    for edition in range(3):
        repo.work("w", title=f"Edition {edition}")
        repo.send(
            "PUT", "dots", f'<> {dots} <> <urn:n> "{edition}" .', {"Content-Type": "text/turtle"}
        )
        assert set(attempt(place.settings).failed) <= {repo.at("term"), repo.at(long)}
        assert place.values(repo.at("w"), "urn:readingroom:derived#access") == ["public"]
        assert len(place.values(repo.at("dots"), "urn:p")) == 1


def test_a_collection_too_large_for_one_reply_or_one_request(repo, new_place, full_size):
    """Virtuoso sends 10,000 rows at most, and Blazegraph takes a form of 2 MB at most."""

    def members(numbers):
        listed = ", ".join(f"<member-{n}>" for n in numbers)
        repo.put("all", f"<all> a pcdm:Collection ; pcdm:hasMember {listed} .")
        sync(place.settings)
        found = place.values(repo.at("all"), PCDM.hasMember)
        assert found == sorted(repo.at(f"member-{n}") for n in numbers)

    place, size = new_place(), 50_000 if full_size else 13_000
    shortest = f"<{repo.at('all')}> <{PCDM.hasMember}> <{repo.at('member-0')}> ."
    assert size * len(quote_plus(shortest)) > FORM_BYTES
    members(range(size))
    members(range(300, size + 1))


@pytest.mark.parametrize("base", ["https://id.example.edu/", "https://id.example.edu/dépôt-É/"])
@pytest.mark.parametrize("new_place", STORES[:-1], indirect=True)  # It never ran on Virtuoso.
def test_a_store_that_the_release_filled_ends_like_a_fresh_one(repo, new_place, release, base):
    shared = 'dcterms:subject <http://id.example.org/Émile> . <http://id.example.org/Émile> rdfs:label "Émile"'
    dates = '"2030"^^xsd:date, "2031-01-05+10:00"^^xsd:date, "2032-01-05T10:00:00"^^xsd:dateTime'
    dates += ', "2033-01-05-03:30"^^xsd:date'
    repo.work(
        "a",
        f"""bibo:authorList ("Núñez, Inés" <a#Éva>) ; <urn:é> "à" ; fabio:hasEmbargoDate {dates} ;
        {shared} . <a#Éva> foaf:name "Éva" . <b> skos:note "Dit à côté" """,
    )
    repo.work("b", shared)
    repo.work("gone", '<urn:é> <gone#É> . <gone#É> rdfs:label "É" . <urn:É> rdfs:label "Ö"')
    repo.work("closed", '<urn:é> "é" . <b> dcterms:abstract "Secret" ; dcterms:accessRights "x"')
    repo.acl("closed", STAFF)
    place = new_place()
    release.sync(**place.settings, BASE_IRI=base)
    assert "Secret" in str(place.dump())
    assert ("NÃºÃ±ez" in str(place.dump())) == ("blazegraph" in place.store.query_url)
    repo.delete("gone")
    sync(place.settings | {"BASE_IRI": base})
    repaired = place.dump()
    fresh = new_place()
    sync(fresh.settings | {"BASE_IRI": base})
    assert repaired == fresh.dump()
    assert ("Núñez, Inés" in str(repaired), "Secret" in str(repaired)) == (True, False)


@pytest.mark.parametrize(("name", "graph"), [("virtuoso", ""), ("blazegraph_triples", "urn:g")])
def test_the_wrong_kind_of_graph_is_named(request, repo, command, name, graph):
    store = request.getfixturevalue(name)
    said = command("sync", status=1, **repo.settings, **store.settings(graph)).stderr
    assert ("SPARQL_GRAPH is set" if graph else "SPARQL_GRAPH is not set") in said
    assert "Traceback" not in said
