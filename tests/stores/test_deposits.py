"""Deposited RDF costs nothing to start with, and real data is read whatever claims it."""

import gzip
import random
import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest
import rdflib

from readingroom.errors import InputError
from readingroom.model.ids import Ids
from readingroom.model.profile import load_profile
from readingroom.stores.folder import reader, scan
from readingroom.stores.folder.deposits import read_descriptions
from readingroom.stores.folder.locations import Locator, description_rank
from readingroom.stores.folder.rdf_files import RdfFile
from readingroom.stores.folder.typed_order import Ordered
from tests.support.folders import BASE
from tests.support.reading import tags

WORK = f'<{BASE}w> a pcdmworks:Work ; dcterms:title "T" .\n'
RULES = load_profile().access
READING = b'<urn:reading> <urn:value> "1" .\n'


def claim(*paths):
    return "".join(f"<{BASE}w> pcdm:hasFile <{BASE}{path}> .\n" for path in paths)


@pytest.fixture
def opened(monkeypatch):
    """The names of the files that get opened."""
    names, real = set(), Path.open

    def spy(path, mode="r", *more, **options):
        names.update([path.name] if mode.startswith("r") else [])
        return real(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", spy)
    return names


@pytest.mark.parametrize(
    ("description", "place"), [("all.ttl", "w/"), ("w/work.ttl", "w/"), ("rdf/w.ttl", "files/w/")]
)
def test_a_deposit_below_its_description_is_never_opened(folder, serve, opened, description, place):
    endings = ("ttl", "n3", "nt", "nq", "jsonld", "rdf")
    names = [f"g.{end}{gz}" for end in endings for gz in ("", ".gz")]
    for name in names:
        text = claim(description).encode()
        folder.write(place + name, gzip.compress(text) if name.endswith(".gz") else text)
    folder.write(description, WORK + claim(*(place + name for name in names)))
    site = serve()
    assert Path(description).name in opened
    assert opened.isdisjoint(names)
    assert site.get("/works/w/g.nt").text == claim(description)


@pytest.mark.parametrize("description", ["all.ttl", "deeper/all.ttl"])
def test_a_deposit_elsewhere_is_searched_but_not_parsed(folder, serve, monkeypatch, description):
    parsed, real = [], scan.triples_in
    monkeypatch.setattr(scan, "triples_in", lambda *a: parsed.append(a[0].name) or real(*a))
    folder.write(description, WORK + claim("g.nt.gz", "cut.nt.gz"))
    folder.write("g.nt.gz", gzip.compress(READING * 50_000))
    folder.write("cut.nt.gz", gzip.compress(READING)[:-9])
    assert serve().get("/works/w/").status_code == 200
    assert parsed == ["all.ttl"]


def test_n3_is_read_as_turtle(serve):
    site = serve(FOLDER=Path(__file__).parent / "cases" / "n3-suffix")
    assert "Prairie soils" in site.get("/works/1/").text


def test_deposited_n3_is_a_file_and_never_metadata(folder, serve):
    deposits = {
        "rules.n3": "{ ?x a pcdm:Object } => { ?x a pcdm:File } .",
        "hostile.N3": f'<{BASE}planted> a pcdmworks:Work . <{BASE}w> dcterms:title "Planted" .',
    }
    for name, text in deposits.items():
        folder.write(name, text)
    folder.write("all.n3", WORK + claim(*deposits))
    site = serve()
    assert "Planted" not in site.get("/works/w/").text
    assert site.get("/works/planted/").status_code == 404
    assert {name: site.get(f"/works/w/{name}").text for name in deposits} == deposits


def test_a_restriction_is_read_though_a_deposit_claims_its_file(folder, serve):
    folder.write("a/all.ttl", WORK + claim("a/hostile.ttl", "a/paper.pdf"))
    folder.write("a/paper.pdf", "closed")
    folder.write("a/hostile.ttl", claim("a/b/closed.ttl", "closed.ttl"))
    for name in ("a/b/closed.ttl", "closed.ttl"):
        assert serve().get("/works/w/paper.pdf").status_code == 200
        restriction = folder.write(name, f'<{BASE}a/paper.pdf> dcterms:accessRights "staff" .')
        assert serve().get("/works/w/paper.pdf").status_code == 404
        restriction.unlink()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_a_claim_is_found_wherever_it_lies_in_the_file(folder, serve, monkeypatch, encoding):
    monkeypatch.setattr(scan, "_CHUNK", 4)
    folder.write("hostile.ttl", WORK + claim("real.ttl"))
    folder.write("real.ttl", (" " * 1000 + claim("hostile.ttl")).encode(encoding))
    with pytest.raises(InputError, match="describe one another"):
        serve()


def test_deposits_that_claim_files_at_random_gain_nothing_by_being_spared(tmp_path):
    names = ["work.ttl", "a.ttl", "b.ttl", "d/work.ttl", "d/a.ttl", "d/b.ttl", "d/e/a.ttl"]
    (tmp_path / "d/e").mkdir(parents=True)
    locator, was_read, outcomes = Locator(tmp_path, names, Ids(BASE)), [], set()

    def read(source):
        was_read.append(locator.relative(source))
        list(
            source.noting(scan.triples_in(source.path, tmp_path, BASE), Ordered((), (), ()), RULES)
        )

    def described_by(eagerly):
        sources = [RdfFile(tmp_path / name) for name in names]
        was_read.clear()
        with suppress(InputError):
            if not eagerly:
                return set(map(locator.relative, read_descriptions(sources, read, lambda: locator)))
            for source in sources:
                read(source)
            return set(map(locator.relative, locator.without_deposits(sources)))
        return "refused"

    for seed in range(120):
        chance, claims, tied = random.Random(seed), {name: [] for name in names}, False
        real = {"work.ttl", *chance.sample(names, 2)}
        for name in (name for name in names if name not in real):
            rank = description_rank(name)
            holder = chance.choice(sorted(each for each in real if description_rank(each) <= rank))
            claims[holder].append(name)
            claims[name] = [each for each in names if chance.random() < 0.25]
            tied |= description_rank(holder) == rank
        for name in names:
            (tmp_path / name).write_text(claim(*claims[name]))
        found = described_by(eagerly=False)
        if tied:
            assert found in (real, "refused", described_by(eagerly=True)), seed
        else:
            assert found == set(was_read) == real, seed
        outcomes.add((tied, found == "refused"))
    assert outcomes == {(False, False), (True, False), (True, True)}


@pytest.mark.parametrize("name", ["big.nt.gz", "big.ttl", "big.rdf"])
def test_data_is_read_a_piece_at_a_time(folder, name):
    graph = rdflib.Graph().parse(data=READING, format="nt")
    text = graph.serialize(format="xml" if name.endswith("rdf") else "nt", encoding="utf-8")
    text += (b" " * 999 + b"\n") * 12_000
    path = folder.write(name, gzip.compress(text) if name.endswith("gz") else text)
    tracemalloc.start()
    try:
        assert len(list(scan.triples_in(path, folder.path, BASE))) == 1
        assert tracemalloc.get_traced_memory()[1] < len(text) / 4
    finally:
        tracemalloc.stop()


def test_blank_nodes_stay_joined_across_batches(folder, serve, monkeypatch):
    monkeypatch.setattr(reader, "LOAD_BATCH", 2)
    folder.work("w", 'bibo:authorList ("Zed" [ foaf:name "Abe" ] "Moe")')
    assert tags(serve().get("/works/w/"))["citation_author"] == ["Zed", "Abe", "Moe"]


def test_characters_and_line_ends_survive_the_joins(folder, monkeypatch):
    monkeypatch.setattr(scan, "_CHUNK", 5)
    text = '<a> <b> """' + "é“𝄞\r\n" * 9 + '""" .\r\n'
    for encoding in ("utf-8-sig", "utf-16"):
        path = folder.write("a.ttl", text.encode(encoding))
        [triple] = scan.triples_in(path, folder.path, BASE)
        assert triple.object.value == "é“𝄞\n" * 9
    with pytest.raises(InputError, match=r"a\.ttl, line 11: not valid utf-8"):
        list(scan.triples_in(folder.write("a.ttl", text.encode() + b"# \xe9 "), folder.path, BASE))


def test_a_value_past_the_limit_is_named(folder, serve):
    folder.work("w").write("long.nt.gz", gzip.compress(b'<a:a> <a:b> "%s" .' % (b"x" * (17 << 20))))
    with pytest.raises(InputError, match=r"long\.nt\.gz.*16 MB"):
        serve()
