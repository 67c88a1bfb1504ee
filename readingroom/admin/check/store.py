"""The triplestore or folder: whether it answers, and which works the settings find in it."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import suppress

from readingroom.access.reasons import Standing
from readingroom.admin.check.results import FAULT, OK, WARNING, Result
from readingroom.admin.sync.stored_graph import StoredGraph, UpdateStep
from readingroom.admin.sync.triples import RawLiteral
from readingroom.census import empty_site
from readingroom.census.counts import Census, counts_in_words
from readingroom.changes.journal import Journal
from readingroom.errors import InputError, Unavailable
from readingroom.index.history import read_history
from readingroom.index.holds import HoldSummary
from readingroom.index.vanished import count_vanished
from readingroom.model.namespaces import DERIVED
from readingroom.services import Services
from readingroom.settings import Settings
from readingroom.stores.endpoint import Endpoint
from readingroom.stores.transport import StatusError

_EXAMPLES = 5
_NEVER_WRITTEN = ("urn:readingroom:scratch:check", DERIVED.trial, RawLiteral("never written"))


def check_source(services: Services) -> Iterator[Result]:
    if folder := services.folder:
        try:
            folder.refresh()
        except (InputError, OSError) as error:
            text = f"{str(error).rstrip('.')}. Nothing is served until this is mended."
            yield Result(FAULT, "Folder", text)
            return
        yield Result(OK, "Folder", f"{folder.folder} can be read.")
        yield from (Result(WARNING, "Folder", each) for each in folder.warnings)
        return
    try:
        Endpoint(services.settings).select("ping")
    except Unavailable as error:
        yield Result(FAULT, "Triplestore", _why_no_answer(error))
        return
    yield Result(OK, "Triplestore", f"{services.settings.sparql_url} answers queries.")


def _why_no_answer(error: Unavailable) -> str:
    cause = error.__cause__
    if isinstance(cause, StatusError) and cause.status in (401, 403):
        return f"It refuses us ({cause.status}). Correct SPARQL_USER and SPARQL_PASSWORD."
    if isinstance(cause, StatusError):
        return (
            f"It answers a query with {cause.status}. SPARQL_URL must be its address for queries, "
            "and SPARQL_UPDATE_URL that for updates. See docs/triplestores.md."
        )
    return f"{error}. Check that it is running, and that SPARQL_URL is its address for queries."


def check_updates(services: Services) -> Result:
    """Whether the store accepts updates, tried by deleting a triple that is not there."""
    settings = services.settings
    try:
        graph = StoredGraph(Endpoint(settings), settings.sparql_graph)
        graph.apply([UpdateStep("DELETE", [_NEVER_WRITTEN])])
    except (InputError, Unavailable) as error:
        cure = "Sync needs SPARQL_UPDATE_URL and SPARQL_GRAPH as docs/triplestores.md gives them."
        return Result(FAULT, "Updates", f"{str(error).rstrip('.')}. {cure}")
    return Result(OK, "Updates", f"{settings.sparql_update_url} accepts updates.")


def check_deletions(services: Services, site: Settings) -> Iterator[Result]:
    """A fault if sync or the site holds a mass deletion, or a stopped site would hold one."""
    noted = {} if services.folder else Journal(services.store).held()
    since = {id: milliseconds / 1000 for id, milliseconds in noted.items()}
    # A site that has never run has no history, and one that is damaged mends itself.
    with suppress(sqlite3.DatabaseError), read_history(site) as history:
        since = {each.id: each.held_since for each in history.held()} | since
        count = count_vanished(services.catalog, history)
        if count.is_mass_deletion and site.deletion_hold_hours:
            since = dict.fromkeys(count.vanished, time.time()) | since
    if since:
        summary = HoldSummary(len(since), min(since.values()) + site.deletion_hold_hours * 3600)
        examples = f"Such as {', '.join(sorted(since)[:_EXAMPLES])}"
        yield Result(FAULT, "Mass deletion", str(summary), (examples,))


def check_graph_and_base(services: Services) -> Iterator[Result]:
    ids, works = services.store.ids, services.catalog.work_iris()
    if not works:
        part = "Works" if services.folder else "Graph"
        yield Result(
            FAULT, part, empty_site.wrong_graph(services) or empty_site.lack_of_works(services)
        )
        return
    if not services.folder:
        graph = services.settings.sparql_graph or "The default graph"
        yield Result(OK, "Graph", f"{graph} has works.")
    if fault := empty_site.wrong_base(services, works) or _base_too_short(services, works):
        yield Result(FAULT, "BASE_IRI", fault)
    elif strays := sorted(each for each in works if not ids.to_id(each)):
        text = (
            f"{len(strays):,} works are not under {ids.base} and have no page, such as {strays[0]}"
        )
        cure = "If they are yours, correct it or their IRIs."
        if not services.folder:
            cure += " If sync copied them under another FEDORA_URL, empty the graph and sync again."
        yield Result(WARNING, "BASE_IRI", f"{text}. {cure}")
    else:
        yield Result(OK, "BASE_IRI", f"Every work is under {ids.base}")


def _base_too_short(services: Services, works: set[str]) -> str | None:
    """The cure, if BASE_IRI is so short that files would be sought at the wrong URLs."""
    base, fedora_url = services.store.ids.base, services.fedora and services.fedora.url
    if not fedora_url:
        return None
    likely = empty_site.likely_base(set(filter(services.store.ids.to_id, works)), fedora_url)
    ending = f"/{fedora_url.rpartition('/')[2]}/"
    if likely.startswith(base) and likely.endswith(ending) and not base.endswith(ending):
        return f"It must be all that the store has in place of FEDORA_URL. Set BASE_IRI to {likely}"
    return None


def check_works(services: Services, census: Census) -> Result:
    counts = counts_in_words(census.standings)
    if not census.standings[Standing.PUBLIC]:
        text = f"{counts}. Nothing is public. {empty_site.why_nothing_is_public(services, census)}"
        return Result(WARNING if census.with_pages else FAULT, "Works", text)
    ids = services.store.ids
    rules = tuple(
        f"{count:,} by the rule {rule}, such as {ids.to_id(census.examples[rule])}"
        for rule, count in census.rules.most_common()
    )
    return Result(OK, "Works", f"{counts}.", rules)
