"""The manual's recipe for a public SPARQL endpoint, run as it is written."""

import re

import pytest
import requests

from readingroom import DATA_ROOT
from tests.support.folders import PUBLIC_URL
from tests.support.java_servers import fuseki_jar
from tests.support.process import Process, answers, free_port
from tests.support.sites import Server

MANUAL = (DATA_ROOT / "docs" / "aggregators.md").read_text()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("site"), PUBLIC_URL=PUBLIC_URL) as server:
        yield server


@pytest.fixture(scope="module")
def endpoint(site, tmp_path_factory):
    home, port = tmp_path_factory.mktemp("public"), free_port()
    (home / "fuseki-server.jar").symlink_to(fuseki_jar())
    [recipe] = re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL)
    script = (
        recipe.replace(PUBLIC_URL, site.url)
        .replace("3031", str(port))
        .replace("java ", "exec java ")
    )
    url = f"http://127.0.0.1:{port}/public/query"
    with Process(
        ["bash", "-ec", script], home / "log", answers(url, params={"query": "ASK {}"}), cwd=home
    ):
        yield url


def ask(endpoint, query):
    return requests.get(
        endpoint, params={"query": query}, headers={"Accept": "text/csv"}, timeout=60
    )


def test_it_answers_the_examples(endpoint):
    busiest, by_orcid = re.findall(r"```sparql\n(.*?)```", MANUAL, re.DOTALL)
    assert ask(endpoint, busiest).content.decode().split("\r\n")[1:3] == [
        f"{PUBLIC_URL}/authors/zielinska-marta/,Marta Zielińska,2",
        f"{PUBLIC_URL}/authors/okafor-ngozi/,Ngozi Okafor,2",
    ]
    assert ask(endpoint, by_orcid).text.split()[1:] == [
        f"{PUBLIC_URL}/works/urban-bees/,https://creativecommons.org/licenses/by/4.0/"
    ]


def test_it_takes_no_writes_and_asks_no_other_server(endpoint, site):
    dataset, added = endpoint.removesuffix("/query"), "<urn:a> <urn:b> <urn:c>"
    for url in (dataset, f"{dataset}/update"):
        assert not requests.post(url, data={"update": f"INSERT DATA {{ {added} }}"}, timeout=60).ok
    assert ask(endpoint, f"ASK {{ {added} }}").text.split()[-1] == "false"
    assert not ask(endpoint, f"SELECT * {{ SERVICE <{site.url}/inner> {{ ?s ?p ?o }} }}").ok
    ask(endpoint, f"SELECT * FROM <{site.url}/inner> {{ ?s ?p ?o }}")
    assert "/dump.nt.gz" in site.output() and "/inner" not in site.output()
