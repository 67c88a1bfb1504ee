"""A triplestore over HTTP."""

import json
from http.client import HTTPException
from typing import Any

import pyoxigraph as ox
import urllib3
from SPARQLWrapper import CONSTRUCT, INSERT, JSON, POST, SELECT, QueryResult, SPARQLWrapper

from readingroom.common.circuit_breaker import CircuitBreaker
from readingroom.errors import InputError, Unavailable
from readingroom.model.ids import Ids
from readingroom.settings import Settings
from readingroom.stores import row_caps
from readingroom.stores.queries import Bindings, query
from readingroom.stores.store import STORE
from readingroom.stores.transport import AGENT, StatusError, keep_connections_alive

_FAULTS = (urllib3.exceptions.HTTPError, HTTPException, OSError, SyntaxError)
# Virtuoso answers only forms, and Blazegraph reads a body with no charset as Latin-1.
_FORM = "application/x-www-form-urlencoded; charset=UTF-8"


class Refused(Unavailable):
    """The store is up, but will not take this update."""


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
        self._timeout = timeout or settings.timeout_seconds
        keep_connections_alive()

    def construct(self, name: str, **bindings: Bindings) -> list[ox.Quad]:
        with self._breaker.guard():
            reply = self._send(query(name, **bindings), CONSTRUCT, "application/n-triples")
            media_type = reply.response.headers.get("Content-Type", "").partition(";")[0]
            syntax = ox.RdfFormat.from_media_type(media_type)
            if syntax is None:
                raise SyntaxError(f"the reply is {media_type}, not RDF")
            # Lenient, so that one malformed IRI does not cost a whole batch.
            return list(ox.parse(reply.response.read(), syntax, lenient=True))

    def select(self, name: str, **bindings: Bindings) -> list[tuple[str, ...]]:
        select = row_caps.Select.parse(query(name, **bindings))
        return [
            tuple(row[each]["value"] if each in row else "" for each in select.variables)
            for row in row_caps.all_rows(select, self._solutions)
        ]

    def _solutions(self, text: str) -> list[row_caps.Solution]:
        with self._breaker.guard():
            reply = self._send(text, SELECT, "application/sparql-results+json")
            if state := reply.response.headers.get("X-SQL-State"):
                # A store that runs out of time may send what it has so far, and say so only here.
                raise HTTPException(f"{self._url} did not finish the query ({state})")
            try:
                document: Any = json.loads(reply.response.read(), strict=False)
                return list(document["results"]["bindings"])
            except (ValueError, LookupError, TypeError) as error:
                raise SyntaxError(f"the reply is not SPARQL results in JSON: {error}") from error

    def update(self, text: str) -> None:
        """One request, never repeated: after a broken connection it may have been applied."""
        self._settings.require("SPARQL_UPDATE_URL", "to name where sync writes")
        try:
            self._request(text, INSERT).query()
        except StatusError as error:
            if error.status in (400, 413):
                raise Refused(STORE, str(error)) from error
            if error.status in (401, 403, 404, 405):
                settings = "SPARQL_UPDATE_URL, SPARQL_USER and SPARQL_PASSWORD"
                raise InputError(f"{error}. Check {settings}.") from error
            raise Unavailable(STORE, str(error)) from error
        except _FAULTS as error:
            raise Unavailable(STORE, f"{type(error).__name__}: {error}") from error

    def _send(self, text: str, kind: str, accept: str) -> QueryResult:
        request = self._request(text, kind)
        request.addCustomHttpHeader("Accept", accept)
        if graph := self._settings.sparql_graph:
            request.addParameter("default-graph-uri", graph)
        try:
            return request.query()
        except urllib3.exceptions.ProtocolError:
            # The server may have closed an idle connection just as we used it.
            return request.query()

    def _request(self, text: str, kind: str) -> SPARQLWrapper:
        settings = self._settings
        request = SPARQLWrapper(self._url, settings.sparql_update_url, JSON, agent=AGENT)
        request.setMethod(POST)
        request.setOnlyConneg(True)
        request.addCustomHttpHeader("Content-Type", _FORM)
        request.setCredentials(settings.sparql_user, settings.sparql_password)
        # Not setQuery, which guesses the kind from words that an IRI may hold too. Nor setTimeout,
        # which would round half a second down to no limit.
        request.queryString, request.queryType = text, kind
        request.timeout = self._timeout  # type: ignore[assignment]
        return request
