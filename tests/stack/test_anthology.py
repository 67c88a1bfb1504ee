"""All 8,010 records of the ACL Anthology, from one site that indexes them once."""

import gzip
import random
import re
from collections import defaultdict, deque
from html import unescape
from itertools import pairwise
from urllib.parse import urldefrag, urljoin
from urllib.robotparser import RobotFileParser

import feedparser
import pyoxigraph as ox
import pytest
import requests
import rispy
from lxml import etree
from oaipmh_scythe import Scythe
from usp.tree import sitemap_tree_for_homepage

from readingroom.model.namespaces import DCTERMS, RDF
from readingroom.model.people import name_id
from readingroom.values.names import read_name
from tests.formats.test_aggregators import check_every_record
from tests.search.test_oai import LIST
from tests.support.anthology import authors_and_works, varied_part, with_a_slip
from tests.support.reading import closest, from_latex, hits, html, read_bibtex, suggestion
from tests.support.schemas import Schemas
from tests.support.sites import Server, client_for

AUTHOR_LIST = "http://purl.org/ontology/bibo/authorList"
PLAIN_NAME = re.compile(r"[A-Z][a-z]+, [A-Z][a-z]+([ -][A-Za-z][a-z]*\.?)*")
PLAIN_TITLE = re.compile(r"[A-Za-z0-9 :,?-]+")


@pytest.fixture(scope="module")
def anthology(data, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("anthology"), data / "acl") as server:
        yield server


@pytest.fixture(scope="module")
def client(data, anthology):
    """The same site in this process, where a request for each record takes half the time."""
    return client_for(anthology.cwd / "state", FOLDER=data / "acl", PUBLIC_URL=anthology.url)


def _work_ids(turtle):
    return re.findall(r"(?m)^<http://localhost/(\S+)> a pcdmworks:Work", turtle)


@pytest.fixture(scope="module")
def anthology_ids(data):
    ids = _work_ids(gzip.decompress((data / "acl" / "works.ttl.gz").read_bytes()).decode())
    assert len(ids) == 8010
    return ids


def test_a_sitemap_parser_and_a_crawler_find_the_whole_anthology(anthology, anthology_ids):
    expected = {f"{anthology.url}/works/{id}/" for id in anthology_ids}
    listed = [
        page.url
        for page in sitemap_tree_for_homepage(anthology.url, use_known_paths=False).all_pages()
    ]
    assert sorted(url for url in listed if "/authors/" not in url) == sorted(expected)
    assert len(set(listed)) == len(listed) > 2 * len(expected)

    robots, session = RobotFileParser(anthology.url + "/robots.txt"), requests.Session()
    robots.read()
    depths, waiting = {anthology.url + "/": 0}, deque([anthology.url + "/"])
    while waiting:
        url = waiting.popleft()
        reply = session.get(url, timeout=60)
        assert reply.status_code == 200, url
        for link in (
            html(reply).xpath("//a/@href") if "text/html" in reply.headers["Content-Type"] else ()
        ):
            target = urldefrag(urljoin(url, link)).url
            if (
                target.startswith(anthology.url)
                and target not in depths
                and robots.can_fetch("*", target)
            ):
                depths[target] = depths[url] + 1
                waiting += [target] if not re.search("/works/|/authors/.+/", target) else []
    assert {url for url in depths if "/works/" in url} == expected
    assert max(depths[url] for url in expected) <= 4
    assert not feedparser.parse(anthology.url + "/feed.atom").bozo


def test_a_harvester_gets_the_whole_anthology(anthology, anthology_ids, data):
    with Scythe(f"{anthology.url}/oai") as harvester:
        found = [record.header.identifier.rpartition(":")[2] for record in harvester.list_records()]
        sets = list(harvester.list_sets())
        assert sum(1 for _ in harvester.list_identifiers(set_="2020.acl-main")) == sum(
            id.startswith("2020.acl-main.") for id in anthology_ids
        )
    assert sorted(found) == sorted(anthology_ids)
    assert len({each.setSpec for each in sets}) == len(sets) > 100
    Schemas(data).validate(etree.fromstring(anthology.get(f"/oai?{LIST}").content))


def test_real_authors_are_found_in_each_form(data, anthology):
    authors, found = authors_and_works(data), defaultdict(int)
    for name in random.Random(15).sample(sorted(authors), 200):
        family, _, given = name.partition(", ")
        forms = {"quoted": f'"{given} {family}"', "initial": f"{given[:1]}. {family}"}
        for form, words in (forms | {"author": f'author:"{given} {family}"'}).items():
            # With the facet, the search can only lose those of the author's works that it misses.
            asked = [
                {"q": words, "f.author": name, "page": n}
                for n in range(1, len(authors[name]) // 20 + 2)
            ]
            ids = {id for each in asked for id in hits(anthology.get("/search", params=each))}
            found[form] += ids >= authors[name]
    print(dict(found))
    assert min(found.values()) >= 196


def test_a_real_surname_with_two_letters_swapped_is_corrected(data, anthology):
    pick, corrected = random.Random(15), 0
    for name in pick.sample(sorted(authors_and_works(data)), 200):
        family = name.partition(", ")[0]
        pairs = [
            n for n, (a, b) in enumerate(pairwise(family.lower())) if (a + b).isalpha() and a != b
        ]
        n = pick.choice(pairs or [0])
        slip = family[:n] + family[n : n + 2][::-1] + family[n + 2 :]
        offered = suggestion(anthology.get("/search", params={"q": slip}))
        corrected += offered.casefold() == family.casefold()
    print(f"{corrected} of 200 were corrected")
    assert corrected >= 180


def test_a_real_papers_title_finds_it_first(data, anthology):
    session = requests.Session()
    urls = etree.fromstring(anthology.get("/sitemap-1.xml").content).xpath(
        "//*[local-name()='loc']/text()"
    )
    first = 0
    for url in random.Random(7).sample(sorted(urls), 500):
        [item] = session.get(url[:-1] + ".csl.json", timeout=60).json()
        found = session.get(f"{anthology.url}/search", params={"q": item["title"]}, timeout=60)
        first += hits(found)[:1] == [item["id"]]
    print(f"{first} of 500 came first")
    assert first >= 490


def _with_a_word_replaced(title, others, pick):
    words = title.split()
    words[pick.randrange(len(words))] = pick.choice(pick.choice(others).split())
    return " ".join(words)


def test_a_half_remembered_paper_is_among_the_first_five(client, anthology_ids):
    def is_reached(id, words, may_follow=True):
        reply = client.get("/search", query_string={"q": words})
        offered = may_follow and suggestion(reply)
        listed = [*hits(reply), *closest(reply)][:5]
        return id in listed or bool(offered and is_reached(id, offered, may_follow=False))

    pick, reached = random.Random(26), defaultdict(int)
    ids = pick.sample(anthology_ids, 200)
    titles = [html(client.get(f"/works/{id}/")).xpath("string(//h1)") for id in ids]
    for id, title in zip(ids, titles, strict=True):
        reached["replaced"] += is_reached(id, _with_a_word_replaced(title, titles, pick))
        reached["typo"] += is_reached(id, with_a_slip(title, pick))
        reached["citation"] += is_reached(id, client.get(f"/works/{id}.apa.txt").text)
    print(dict(reached))
    assert min(reached.values()) >= 180


def test_a_real_name_with_one_letter_changed_is_offered(data, client):
    pick, offered = random.Random(2), 0
    for name in pick.sample(sorted(authors_and_works(data)), 200):
        family, _, given = name.partition(", ")
        typed = with_a_slip(f"{given} {family}".strip(), pick)
        page = html(client.get("/search", query_string={"q": typed}))
        links = page.xpath("//*[@id='named-authors' or @id='near-authors']//@href")
        offered += f"/authors/{name_id(read_name(name))}/" in links
    print(f"{offered} of 200 were offered")
    assert offered >= 180


def test_every_record_of_the_anthology_too(data, anthology, client):
    assert check_every_record(anthology, Schemas(data), lambda url: client.get(url).data) == [
        8010,
        8010,
        0,
    ]


def _in_citation_order(name):
    """The few names in the anthology that are not already `Family, Given, Suffix`."""
    name = re.sub(r"^(\w+) (Jr|II|III|IV), (.*)", r"\1, \3, \2", name)
    name = re.sub(r"^(\w+) (\w+)$", r"\2, \1", name)
    return {
        "Costa, Alexandre Diniz da": "da Costa, Alexandre Diniz",
        "Lancien, Jeanyves.": "Lancien, Jeanyves",
    }.get(name, name)


def _titles_and_authors(data, ids):
    with gzip.open(data / "acl/works.ttl.gz") as file:
        triples = ox.parse(file, ox.RdfFormat.TURTLE)
        value = {(t.subject.value, t.predicate.value): t.object.value for t in triples}
    for id in ids:
        work, names = f"http://localhost/{id}", []
        cell = value.get((work, AUTHOR_LIST), RDF.nil)
        while cell != RDF.nil:
            names.append(value[cell, RDF.first])
            cell = value[cell, RDF.rest]
        yield id, value[work, DCTERMS.title], names


def test_the_anthology_reads_back(data, client, anthology_ids, full_size):
    """Every work with an unusual title or name, and a varied part of the rest."""
    varied = set(_work_ids(varied_part(data)))
    works = [
        (id, title, names)
        for id, title, names in _titles_and_authors(data, anthology_ids)
        if full_size
        or id in varied
        or not (PLAIN_TITLE.fullmatch(title) and all(map(PLAIN_NAME.fullmatch, names)))
    ]
    print(f"{len(works)} works are read back")
    assert len(works) > len(varied) > 500
    for id, stated, names in works:
        url = f"/works/{id}"
        title = " ".join(unescape(re.sub("</?[ib]>", "", stated)).split())
        authors = [_in_citation_order(" ".join(each.split())) for each in names]
        [entry] = read_bibtex(client.get(url + ".bib").text)
        [record] = rispy.loads(client.get(url + ".ris").text)
        assert from_latex(entry["title"], math_mode="verbatim") == record["title"] == title
        assert record.get("authors", []) == authors
        in_bibtex = map(from_latex, entry["author"] if authors else [])
        assert [sorted(each.split(", ")) for each in in_bibtex] == [
            sorted(each.split(", ")) for each in authors
        ]
