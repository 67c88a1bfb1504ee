"""Writing the journal: a numbered record of what each change touched, and a head that moves last."""

import json
import time
from collections.abc import Iterable, Mapping, Sequence

from readingroom.admin.sync.stored_graph import Step, StoredGraph
from readingroom.admin.sync.triples import Text, Triple
from readingroom.model.vocab import DERIVED
from readingroom.stores.journal import Journal, Listing, Reach, journal_name, read_head
from readingroom.stores.store import Store

# A work's id, to the collections that it is in and the end of the lease that has hidden it, or 0.
Listed = Mapping[str, tuple[tuple[str, ...], int]]


class JournalWriter:
    def __init__(self, store: Store, graph: StoredGraph) -> None:
        self._journal, self._graph = Journal(store), graph
        self._thinned: set[int] = set()  # records that have lost a line, and may have none left

    def write(self, steps: Sequence[Step], touched: Mapping[str, Reach], listed: Listed) -> None:
        """Applies the steps inside one record. One that was left open is taken up again."""
        journal = self._journal
        stored = journal.head_triples()
        head = read_head(stored)
        number = head.position.number + 1 if head else 1
        opening = {(DERIVED.begun, str(number))}
        if not head:
            started = _now()
            opening |= {(DERIVED.started, str(started)), (DERIVED.head, f"0 {started}")}
        reaches = {journal_name(resource): reach for resource, reach in touched.items()}
        record = journal.record_iri(number)
        lines: list[Triple] = [(record, reach.predicate, name) for name, reach in reaches.items()]
        former = journal.listings(listed)
        # A collection often lets go of a work a moment before that is deleted.
        sets = {id: set(within) for id, (within, _) in listed.items()}
        for note in former:
            sets[note.id].update(note.within)
        notes = [
            Listing(id, number, tuple(sorted(sets[id])), end) for id, (_, end) in listed.items()
        ]
        lines += [each for note in notes for each in self._note(note)]
        outdated = self._outdated(number, reaches, former, notes)
        self._graph.apply(
            [Step("INSERT", self._about_head(opening)), Step("INSERT", lines), *steps]
        )
        self._finish([*stored, *opening], outdated)
        self._thinned |= set() if lines else {number}

    def settle(self) -> None:
        """Finishes a record that a killed sync left open, and removes those that say nothing."""
        stored = self._journal.head_triples()
        if (head := read_head(stored)) and head.is_open:
            self._finish(stored, [])
        records = map(self._journal.record_iri, self._thinned)
        empty = self._graph.select("journal_empty_records", "record", records)
        self._graph.apply([Step("DELETE", [(each, DERIVED.at, Text(at)) for each, at in empty])])
        self._thinned.clear()

    def _finish(self, stored: list[tuple[str, ...]], outdated: list[Triple]) -> None:
        """Dated only now. A site that found no open record can be sure that none is dated earlier."""
        head = read_head(stored)
        assert head
        started, number, last = head.position
        at, record = max(_now(), last + 1), self._journal.record_iri(number + 1)
        kept = {(DERIVED.started, str(started)), (DERIVED.head, f"{number + 1} {at}")}
        self._graph.apply(
            [
                Step("INSERT", [(record, DERIVED.at, Text(str(at)))]),
                Step("INSERT", self._about_head(kept)),
                Step("DELETE", [*self._about_head(set(stored) - kept), *outdated]),
            ]
        )

    def _outdated(
        self, number: int, reaches: Mapping[str, Reach], former: list[Listing], notes: list[Listing]
    ) -> list[Triple]:
        """Earlier lines that the new ones make needless. So the journal grows only with the store."""
        journal = self._journal
        mentions = [
            each
            for each in journal.mentions(reaches)
            if each.number < number and each.reach <= reaches.get(each.resource, -1)
        ]
        self._thinned |= {each.number for each in mentions} | {each.number for each in former}
        return [
            *((journal.record_iri(n), reach.predicate, name) for name, reach, n in mentions),
            *(
                {t for n in former for t in self._note(n)}
                - {t for n in notes for t in self._note(n)}
            ),
        ]

    def _note(self, listing: Listing) -> list[Triple]:
        note = self._journal.listing_iri(listing.id)
        return [
            (note, DERIVED.wasListed, Text(json.dumps(listing))),
            (self._journal.record_iri(listing.number), DERIVED.noted, note),
        ]

    def _about_head(self, pairs: Iterable[tuple[str, ...]]) -> list[Triple]:
        return [(self._journal.iri, predicate, Text(text)) for predicate, text in sorted(pairs)]


def _now() -> int:
    return int(time.time() * 1000)
