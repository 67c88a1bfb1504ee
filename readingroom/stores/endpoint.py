"""Any SPARQL 1.1 service."""

from http.client import HTTPException

import pyoxigraph as ox
import urllib3
from SPARQLWrapper import POST, POSTDIRECTLY, SPARQLWrapper

from readingroom.common.circuit_breaker import CircuitBreaker
from readingroom.errors import InputError
from readingroom.model.ids import Ids
from readingroom.settings import Settings
from readingroom.stores.queries import Bindings, query
from readingroom.stores.store import STORE, rows

_GRAPHS = "application/n-triples, text/turtle;q=0.9"
_TABLES = "application/sparql-results+json"
_FAULTS = (urllib3.exceptions.HTTPError, HTTPException, OSError, SyntaxError)


class Endpoint:
    version = None

    def __init__(self, settings: Settings, timeout: float | None = None) -> None:
        self._url = settings.require("SPARQL_URL", "to name the triplestore")
        base = settings.base_iri or settings.fedora_url
        if not base:
            raise InputError("BASE_IRI or FEDORA_URL must be set, to say which IRIs are works")
        self.ids = Ids.under(base)
        self._settings = settings
        self._breaker = CircuitBreaker(STORE, *_FAULTS)
        wait = timeout or settings.timeout_seconds
        self._timeout = urllib3.Timeout(connect=min(wait, 3), read=wait)
        self._pool = urllib3.PoolManager(maxsize=32, retries=False)

    def construct(self, name: str, **bindings: Bindings) -> list[ox.Quad]:
        with self._breaker.guard():
            body, media_type = self._send(query(name, **bindings), _GRAPHS)
            syntax = ox.RdfFormat.from_media_type(media_type)
            if syntax is None:
                raise SyntaxError(f"the reply is {media_type}, not RDF")
            # Lenient, so that one malformed IRI does not cost a whole batch.
            return list(ox.parse(body, syntax, lenient=True))

    def select(self, name: str, **bindings: Bindings) -> list[tuple[str, ...]]:
        with self._breaker.guard():
            body, _ = self._send(query(name, **bindings), _TABLES)
            return rows(ox.parse_query_results(body, ox.QueryResultsFormat.JSON))

    def _send(self, text: str, accept: str) -> tuple[bytes, str]:
        """SPARQLWrapper writes the request. Its own transport reconnects each time; ours pools."""
        settings = self._settings
        sparql = SPARQLWrapper(self._url, defaultGraph=settings.sparql_graph, agent="ReadingRoom")
        sparql.setMethod(POST)
        sparql.setRequestMethod(POSTDIRECTLY)
        sparql.setOnlyConneg(True)
        sparql.addCustomHttpHeader("Accept", accept)
        if settings.sparql_user:
            sparql.setCredentials(settings.sparql_user, settings.sparql_password)
        sparql.queryString = text
        request = sparql._createRequest()
        # It appends "?" and its parameters even to a URL that has a query already.
        parameters = request.full_url[len(self._url) + 1 :]
        url = (
            self._url + ("&" if "?" in self._url else "?") + parameters if parameters else self._url
        )
        for last_try in (False, True):
            try:
                reply = self._pool.urlopen(
                    "POST", url, body=text.encode(), headers=request.headers, timeout=self._timeout
                )
                break
            except urllib3.exceptions.ProtocolError:
                # The server may have closed an idle connection just as we used it.
                if last_try:
                    raise
        if reply.status != 200:
            raise HTTPException(f"{self._url} answered {reply.status}")
        return reply.data, reply.headers.get("Content-Type", "").partition(";")[0].strip()
