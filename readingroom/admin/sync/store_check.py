"""A trial write of scratch resources, which sync makes before its first real write."""

from collections.abc import Collection
from contextlib import suppress

from readingroom.access.evidence import CLOSED
from readingroom.admin.sync.plan import Change, LedgerEntry, UpdatePlan, removal
from readingroom.admin.sync.stored_graph import StoredGraph, UpdateStep
from readingroom.admin.sync.triples import RawLiteral, Triple, differences
from readingroom.common.disk import digest
from readingroom.errors import InputError, Unavailable
from readingroom.model.namespaces import DERIVED
from readingroom.stores.store import Refused

_TEXT = "Núñez 漢字 \U0001d11e \"double\" 'single' back\\slash \\u0041 100% a+b&c\nline\r\n\ttab"


def check_store(graph: StoredGraph, base: str) -> None:
    """Raises InputError if the store fails the trial. Fixed IRIs let it clear up a killed trial."""
    trial = _Trial(graph, f"urn:readingroom:scratch:{digest(base)}:")
    try:
        trial.run()
    except Refused as error:
        cure = (
            "SPARQL_GRAPH is set. Leave it empty if the store has no named graphs, "
            "as Blazegraph in triples mode has none"
            if graph.name
            else "SPARQL_GRAPH is not set. Name a graph there if the store has no default one, "
            "as Virtuoso has none"
        )
        raise _failure(
            f"it refuses the update. Check that SPARQL_UPDATE_URL is its address for updates. "
            f"{cure}. {error.detail}"
        ) from error
    finally:
        with suppress(Unavailable):
            trial.clear_up()


def _failure(reason: str) -> InputError:
    return InputError(f"Sync has stopped, because the store failed a trial write: {reason}")


class _Trial:
    def __init__(self, graph: StoredGraph, prefix: str) -> None:
        self._graph = graph
        self._resource, self._neighbour, self._term = (prefix + end for end in ("a", "ab", "é"))
        self._inserted: set[Triple] = set()

    def run(self) -> None:
        resource, neighbour, says = self._resource, self._neighbour, DERIVED.trial
        part = resource + "#É"
        staying: set[Triple] = {(resource, says, RawLiteral(_TEXT)), (resource, says, neighbour)}
        going: set[Triple] = {
            (resource, says, RawLiteral(_TEXT + " too", language="es")),
            (resource, says, part),
            (part, says, RawLiteral(_TEXT)),
        }
        claim = (self._term, says, RawLiteral(_TEXT))
        others: set[Triple] = {(neighbour, says, RawLiteral(_TEXT)), (neighbour, says, resource)}
        by_text = (resource, says, RawLiteral("found by its text"))

        self._write(
            _change(resource, {*staying, *going, by_text}, claim), _change(neighbour, others)
        )
        if not self._found():
            raise _failure(
                "SPARQL_URL does not show what was written to SPARQL_UPDATE_URL. "
                "Both must name the same dataset, with no cache or replica between them"
            )
        missing, strange = differences({*staying, *going, *others, claim, by_text}, self._found())
        if missing or strange:
            raise _failure(
                "it does not keep text intact. Check that it, and any proxy, reads forms as UTF-8"
            )
        self._graph.apply([UpdateStep("DELETE_BY_TEXT", [by_text])])
        self._expect({*staying, *going, *others, claim})
        self._write(_change(resource, staying))
        self._expect(staying | others)
        self._write(removal(resource))
        self._expect(others)
        self._write(removal(neighbour))
        self._expect(set())
        self._inserted.clear()

    def _write(self, *changes: Change) -> None:
        steps = UpdatePlan(
            self._graph, changes, lambda _: None, lambda _: True, lambda _: False
        ).steps()
        self._inserted |= {t for step in steps if step.action == "INSERT" for t in step.triples}
        self._graph.apply(steps)

    def _found(self) -> set[Triple]:
        subjects = (self._resource, self._resource + "#É", self._neighbour, self._term)
        return {each for each in self._graph.about(subjects) if each[1] == DERIVED.trial}

    def _expect(self, wanted: set[Triple]) -> None:
        missing, left = differences(wanted, self._found())
        if missing:
            raise _failure("it deletes more than it is told to")
        if left:
            raise _failure("it does not delete what it is told to")

    def clear_up(self) -> None:
        """Deletes the triples as sent and as read back, since a faulty store may match only one."""
        if self._inserted:
            self._graph.apply([UpdateStep("DELETE", list(self._inserted))])
            self._write(removal(self._resource), removal(self._neighbour))


def _change(iri: str, own: Collection[Triple], *claims: Triple) -> Change:
    return Change(LedgerEntry(iri, "trial", CLOSED), own, claims)
