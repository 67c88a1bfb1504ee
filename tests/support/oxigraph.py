"""The `oxigraph` server from PyPI, and what tests do with any SPARQL server."""

import subprocess
import sys
from pathlib import Path

import pyoxigraph as ox
import requests

from readingroom.stores.folder.scan import is_rdf, triples_in
from tests.support.folders import BASE
from tests.support.process import Process, answers, free_port

_JOURNAL = "<urn:readingroom:journal:"


class SparqlServer(Process):
    auth = None
    bulk_graph = None  # where `load` puts a file, before the store is started

    def settings(self, graph=None):
        user, password = self.auth or ("", "")
        urls = {"SPARQL_URL": self.query_url, "SPARQL_UPDATE_URL": self.update_url}
        return urls | {
            "SPARQL_USER": user,
            "SPARQL_PASSWORD": password,
            "SPARQL_GRAPH": graph or "",
        }

    def update(self, text):
        # Blazegraph reads a form with no charset as Latin-1.
        headers = {"Content-Type": "application/x-www-form-urlencoded; charset=UTF-8"}
        reply = requests.post(
            self.update_url, {"update": text}, headers=headers, auth=self.auth, timeout=600
        )
        assert reply.ok, reply.text

    def _graph_url(self, graph):
        return self.store_url + (f"?graph={graph}" if graph else "?default")

    def add(self, n_triples, graph=None):
        url, headers = self._graph_url(graph), {"Content-Type": "text/turtle; charset=utf-8"}
        body = n_triples.encode() if isinstance(n_triples, str) else n_triples
        reply = requests.post(url, body, headers=headers, auth=self.auth, timeout=600)
        assert reply.ok, reply.text

    def add_folder(self, folder, graph=None):
        paths = [path for path in sorted(folder.rglob("*")) if is_rdf(path.name)]
        triples = [each for path in paths for each in triples_in(path, folder, BASE)]
        self.add(ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), graph)

    def dump(self, graph=None):
        """Less the journal, which tells how the store came to be as it is."""
        return {each for each in self._everything(graph) if not each.startswith(_JOURNAL)}

    def journal(self, graph=None):
        return {each for each in self._everything(graph) if each.startswith(_JOURNAL)}

    def _everything(self, graph):
        return self._construct("CONSTRUCT WHERE { ?s ?p ?o }", graph)

    def _construct(self, text, graph):
        query = {"query": text, "default-graph-uri": graph}
        # Blazegraph does not know N-Triples by that name.
        headers = {"Accept": "application/n-triples, text/turtle;q=0.5"}
        reply = requests.get(self.query_url, query, headers=headers, auth=self.auth, timeout=600)
        assert reply.ok, reply.text
        quads = ox.parse(reply.content, ox.RdfFormat.TURTLE, lenient=True)
        return {str(quad.triple) for quad in quads}


class Oxigraph(SparqlServer):
    program = Path(sys.executable).with_name("oxigraph")

    def __init__(self, home, port=None):
        self._data = home / "data"
        address = f"127.0.0.1:{port or free_port()}"
        self.query_url, self.update_url, self.store_url = (
            f"http://{address}/{path}" for path in ("query", "update", "store")
        )
        super().__init__(
            [self.program, "serve", "--location", self._data, "--bind", address],
            home / "oxigraph.log",
            answers(self.query_url, params={"query": "ASK {}"}),
        )

    def load(self, path):
        self._data.mkdir(parents=True)
        for command in (["load", "--file", path], ["optimize"]):
            arguments = [self.program, *command, "--location", self._data]
            subprocess.run(arguments, check=True, capture_output=True)
