"""What we are measured against."""

import socket
import sys

import requests
from flask import Flask

from benchmarks.generate import BASE, PREFIXES
from readingroom.web.server import run_gunicorn
from tests.support.java_servers import DOWNLOADS
from tests.support.process import Process, answers, free_port


class Trifid(Process):
    """Its stock SPARQL instance, on loopback and with its debug log off."""

    def __init__(self, home, query_url):
        port, package = free_port(), DOWNLOADS / "trifid" / "node_modules" / "trifid"
        self.url = f"http://127.0.0.1:{port}"
        config = home / "trifid.yaml"
        config.write_text(
            f"extends: [{package}/instances/docker-sparql/config.yaml]\n"
            f"server: {{logLevel: error, listener: {{host: 127.0.0.1, port: {port}}}}}\n"
        )
        super().__init__(
            ["node", package / "server.js", "--config", config],
            home / "trifid.log",
            answers(self.url),
            env={
                "SPARQL_ENDPOINT_URL": query_url,
                "DATASET_BASE_URL": BASE,
                "NODE_ENV": "production",
            },
            cwd=package,
        )


class Constant(Process):
    """A Flask route that returns a constant, on gunicorn as `readingroom serve` sets it up."""

    def __init__(self, home, workers):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        command = [sys.executable, "-m", __name__, port, workers]
        super().__init__(command, home / "constant.log", answers(self.url + "/works/0/"))


def search_in_sparql(query_url, word, facets):
    """The count, the first page and each facet, for a word in the title or abstract."""
    prefixes = PREFIXES.replace("@prefix", "PREFIX").replace(" .\n", "\n")
    matching = f"""?work dcterms:title ?title ; dcterms:abstract ?abstract
        FILTER (CONTAINS(LCASE(?title), "{word}") || CONTAINS(LCASE(?abstract), "{word}"))"""
    queries = [
        f"SELECT (COUNT(*) AS ?n) {{ {matching} }}",
        f"SELECT ?work ?title ?abstract {{ {matching} }} ORDER BY ?title LIMIT 20",
        *(
            f"""SELECT ?value (COUNT(*) AS ?n) {{ {{ {matching} }} ?work <{field.predicate}> ?value }}
            GROUP BY ?value ORDER BY DESC(?n) LIMIT 25"""
            for field in facets
        ),
    ]
    for query in queries:
        requests.post(query_url, {"query": prefixes + query}, timeout=600).raise_for_status()


def sync_one_at_a_time(repo, store, graph):
    """Walks the containers, with a fetch and an update for each resource. It reads no ACLs."""
    waiting, updates = [repo.url], requests.Session()
    updates.trust_env = False
    while waiting:
        url = waiting.pop()
        described = repo.http.head(url, timeout=60).links.get("describedby", {"url": url})["url"]
        triples = repo.http.get(
            described, headers={"Accept": "application/n-triples"}, timeout=60
        ).text
        waiting += [
            line.split()[2][1:-1] for line in triples.splitlines() if "ldp#contains>" in line
        ]
        update = f"DELETE WHERE {{ GRAPH <{graph}> {{ <{url}> ?p ?o }} }} ;"
        update += f"INSERT DATA {{ GRAPH <{graph}> {{ {triples} }} }}"
        headers = {"Content-Type": "application/sparql-update"}
        updates.post(
            store.update_url, update.encode(), headers=headers, timeout=60
        ).raise_for_status()


if __name__ == "__main__":
    app = Flask(__name__)
    app.get("/works/<id>/")(lambda id: "constant")
    run_gunicorn(app, socket.create_server(("127.0.0.1", int(sys.argv[1]))), int(sys.argv[2]))
