"""Comparing a work's RDF with what the site would state of the work that `migrate` plans."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from readingroom.admin.migrate.collection_files import collection_id
from readingroom.admin.verify.client import SiteClient, place_of
from readingroom.admin.verify.expectations import ExpectedWork
from readingroom.admin.verify.pages import ADDRESSES, FoundWork, prefix_in
from readingroom.admin.verify.rows import LOSS, NOTE, CheckRow, Verdict
from readingroom.formats.linked_data.rdf import work_graph
from readingroom.model.namespaces import DCTERMS, FABIO, PCDM
from readingroom.urls import Urls
from readingroom.values.dates import end_in_words, end_of

# These change with time and with the work's files, and have checks of their own.
_OF_ACCESS = (FABIO.hasEmbargoDate, DCTERMS.accessRights)


def metadata_rows(
    client: SiteClient, expected: ExpectedWork, found: FoundWork
) -> Iterator[CheckRow]:
    """A row for each kind of difference. A tombstone or a merged work is not compared."""
    if not found.stated or found.is_merged or expected.public.withdrawal:
        return
    urls, planned = Urls(client.public_root), defaultdict[str, list[str]](list)
    for subject, predicate, value in work_graph(expected.public, urls):
        if subject.value == urls.work(expected.id):
            planned[predicate].append(value.value)
    verdicts = {
        "embargo": _embargo(planned[FABIO.hasEmbargoDate], found),
        "link": _link(expected, found),
        "metadata": _fields(client, expected, planned, found),
    }
    for check, verdict in verdicts.items():
        if verdict:
            yield CheckRow(
                expected.name, found.id, check, ADDRESSES.work(found.id, ".nt"), *verdict
            )


def _embargo(planned: list[str], found: FoundWork) -> Verdict | None:
    if not planned:
        return None
    ours = max(planned, key=_end)
    theirs = max(found.stated.get(FABIO.hasEmbargoDate, ()), key=_end, default=None)
    ends = end_in_words(ours) or ours
    if theirs is None:
        return Verdict(LOSS, f"The archive's embargo lasts until {ends}, but the work has none.")
    if _end(theirs) == _end(ours):
        return None
    # A date that cannot be read is there to be corrected.
    result = LOSS if _end(theirs) < _end(ours) < math.inf else NOTE
    lasts = end_in_words(theirs) or theirs
    return Verdict(result, f"The embargo lasts until {lasts}, but the archive's until {ends}.")


def _end(date: str) -> float:
    return end_of(date) or math.inf


def _link(expected: ExpectedWork, found: FoundWork) -> Verdict | None:
    links = expected.public.values("link")
    has_text = any(FABIO.SupplementaryInformation not in each.classes for each in found.files)
    if not links or expected.main or has_text:
        return None
    if found.stated.get(expected.public.type.fields["link"].predicate):
        return None
    return Verdict(LOSS, f"The work has no file, and has lost its link to {links[0].text}.")


def _fields(
    client: SiteClient, expected: ExpectedWork, planned: dict[str, list[str]], found: FoundWork
) -> Verdict | None:
    def own(values: Iterable[str]) -> set[str]:
        """Without links within the site, which only repeat the names of authors."""
        return {each for each in values if not each.startswith(f"{client.public_root}/")}

    fields = (expected.public.type.fields[name] for name in expected.public.fields)
    differing = [
        field.label
        for field in fields
        if field.predicate not in _OF_ACCESS
        and own(planned[field.predicate]) != own(found.stated.get(field.predicate, ()))
    ]
    homes = (expected.path.partition("/")[0], expected.path.rpartition("/")[0])
    ids = list(map(collection_id, homes))
    places = [place_of(client.address_of(e) or "") for e in found.stated.get(PCDM.memberOf, ())]
    if all(prefix_in(place, id) is None for place in places for id in ids):
        differing.append("Collection")
    reason = f"These differ from the archive, and may be corrections: {', '.join(differing)}."
    return Verdict(NOTE, reason) if differing else None
