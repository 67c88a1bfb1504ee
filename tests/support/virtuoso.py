"""Debian's Virtuoso, with the limits of its stock virtuoso.ini."""

import itertools
import subprocess
import uuid

from tests.support.oxigraph import SparqlServer
from tests.support.process import answers, free_port

_INI = """\
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
CaseMode = 2
DirsAllowed = .
MaxClientConnections = 10
MaxMemPoolSize = 200000000
MaxQueryMem = 2G
VectorSize = 1000
ThreadsPerQuery = 4
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty_buffers}
[HTTPServer]
ServerPort = 127.0.0.1:{port}
MaxClientConnections = 10
ServerThreads = 10
MaxKeepAlives = 10
KeepAliveTimeout = 10
HTTPThreadSize = 280000
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = {max_rows}
MaxQueryCostEstimationTime = 400
MaxQueryExecutionTime = 60
"""


class Virtuoso(SparqlServer):
    """It has no default graph to write to. A buffer is 8 kB."""

    bulk_graph = "urn:test:bulk"

    def __init__(self, home, max_rows=10_000, buffers=10_000):
        port, self._sql_port = free_port(), free_port()
        self._page_rows = max_rows // 2
        self.query_url = self.update_url = f"http://127.0.0.1:{port}/sparql"
        home.mkdir(parents=True, exist_ok=True)
        sizes = {"max_rows": max_rows, "buffers": buffers, "dirty_buffers": buffers * 3 // 5}
        (home / "virtuoso.ini").write_text(_INI.format(port=port, sql_port=self._sql_port, **sizes))
        super().__init__(
            ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"],
            home / "server.log",
            answers(self.query_url, params={"query": "ASK {}"}),
            cwd=home,
        )

    def start(self):
        is_new = not (self.cwd / "virtuoso.db").exists()
        super().start()
        if is_new:
            self.sql('GRANT SPARQL_UPDATE TO "SPARQL";')
        return self

    def sql(self, statement):
        command = ["isql-vt", f"127.0.0.1:{self._sql_port}", "dba", "dba", "VERBOSE=OFF"]
        result = subprocess.run(command, input=statement, capture_output=True, text=True)
        said = result.stdout + result.stderr
        assert result.returncode == 0 and "*** Error" not in said, said

    def load(self, path):
        with self:
            self.add(path.read_bytes(), self.bulk_graph)
            self.sql("checkpoint;")

    def add(self, n_triples, graph):
        path = self.cwd / f"{uuid.uuid4()}.nt"
        path.write_bytes(n_triples.encode() if isinstance(n_triples, str) else n_triples)
        self.sql(f"DB.DBA.TTLP_MT(file_open('./{path.name}'), '', '{graph}', 255);")
        path.unlink()

    def _everything(self, graph):
        """In pages that are under the cap. A sorted one may not end past row 10,000."""
        found = set()
        for offset in itertools.count(0, self._page_rows):
            rows = f"SELECT * {{ ?s ?p ?o }} LIMIT {self._page_rows} OFFSET {offset}"
            page = self._construct(f"CONSTRUCT {{ ?s ?p ?o }} WHERE {{ {{ {rows} }} }}", graph)
            found |= page
            if len(page) < self._page_rows:
                break
        return found
