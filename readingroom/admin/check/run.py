"""Running each check in turn. A check is skipped if one that it needs has failed."""

import os
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path
from urllib.parse import urlsplit

from readingroom.admin.check import broker, campus, files, store
from readingroom.admin.check.addresses import check_addresses
from readingroom.admin.check.data_model import check_data_model
from readingroom.admin.check.fedora import check_fedora
from readingroom.admin.check.ocr import check_ocr
from readingroom.admin.check.platforms import check_platform
from readingroom.admin.check.results import FAULT, OK, SKIPPED, WARNING, Result
from readingroom.admin.check.term_survey import TermSurvey
from readingroom.census.counts import take_census
from readingroom.changes.sync_status import read_status
from readingroom.common.disk import nearest_existing
from readingroom.errors import InputError, Unavailable
from readingroom.pdf.service import PdfService
from readingroom.services import Services
from readingroom.settings import Settings
from readingroom.stores.folder.lost_files import with_scratch_state

_ShowProgress = Callable[[list[str], str], Iterable[str]]


def check(settings: Settings, track: _ShowProgress) -> Iterator[Result]:
    yield from _settings(settings)
    yield from campus.check_networks(settings)
    if settings.usage_db:
        from readingroom.admin.check.usage import check_usage

        yield from check_usage(settings)
    if settings.theme_dir or settings.languages != ("en",):
        from readingroom.admin.check.theme import check_languages, check_theme

        has_languages = yield from _passing(check_languages(settings))
        yield from check_theme(settings, has_languages)
    has_fedora = True
    if settings.fedora_url:
        has_fedora = yield from _passing(check_fedora(settings))
    # What is derived on the way must not land in the site's own STATE_DIR.
    with tempfile.TemporaryDirectory(prefix="readingroom-check-") as scratch:
        try:
            apart = with_scratch_state(settings, Path(scratch))
            yield from _source(Services(apart, long_timeouts=True), settings, has_fedora, track)
        except (InputError, Unavailable) as error:
            yield Result(FAULT, getattr(error, "part", "Settings"), str(error))


def _passing(results: Iterable[Result]) -> Generator[Result, None, bool]:
    """Yields the results, and then returns whether none of them was a fault."""
    outcomes = set()
    for result in results:
        outcomes.add(result.outcome)
        yield result
    return FAULT not in outcomes


def _settings(settings: Settings) -> Iterator[Result]:
    state = settings.state_dir.absolute()
    existing = nearest_existing(state)
    if existing.is_dir() and os.access(existing, os.W_OK | os.X_OK):
        yield Result(OK, "STATE_DIR", f"{state} can be written by this user.")
    else:
        cure = "Name another, or run this as the site's user."
        yield Result(FAULT, "STATE_DIR", f"{state} cannot be written. {cure}")
    if not settings.public_url:
        cure = "Set it before you publish, or Scholar is given the listening address."
        yield Result(WARNING, "PUBLIC_URL", f"It is not set. {cure}")
    elif urlsplit(settings.public_url).path:
        from readingroom.admin.check.public_path import check_public_path

        yield from check_public_path(settings)
    if not settings.folder and not settings.sparql_url:
        cure = "Name a folder, or set SPARQL_URL."
        outcome = FAULT if settings.fedora_url else WARNING
        yield Result(outcome, "Source", f"The site would serve the bundled sample. {cure}")


def _source(
    services: Services, site: Settings, has_fedora: bool, track: _ShowProgress
) -> Iterator[Result]:
    has_source = yield from _passing(store.check_source(services))
    is_endpoint = has_source and not services.folder
    if is_endpoint and site.sparql_update_url:
        yield store.check_updates(services)
    # What is wrong with FEDORA_URL would be blamed on BASE_IRI too.
    can_go_on = has_source and (has_fedora or not services.fedora)
    # A source that has lost its works would be blamed on SPARQL_GRAPH.
    can_go_on = can_go_on and (yield from _passing(store.check_deletions(services, site)))
    can_go_on = can_go_on and (yield from _passing(store.check_graph_and_base(services)))
    sync = read_status(services.store) if is_endpoint else None
    if is_endpoint and can_go_on:
        yield broker.check_sync(site, sync)
    if not services.folder and site.fedora_url and (site.sparql_update_url or site.stomp_url):
        yield from broker.check_broker(site, sync)
    if not can_go_on:
        yield Result(SKIPPED, "Works and files", "Mend the faults above, and check again.")
        return
    work_ids = services.catalog.work_ids()
    census = take_census(services.catalog, track(work_ids, "Counting works"))
    yield check_platform(services.settings, census)
    yield store.check_works(services, census)
    yield check_addresses(services.catalog)
    if site.theme_dir:
        from readingroom.admin.check.theme import check_collections_of_pages

        yield from check_collections_of_pages(site, services.catalog)
    site_pdfs = PdfService(site, services.files)
    terms = TermSurvey(services.profile, services.catalog.platform())
    decisions = services.catalog.decisions(track(work_ids, "Reading works"))
    found = files.survey(site_pdfs, terms.noting(decisions))
    yield from check_data_model(services, terms)
    if (yield from _passing(files.check_download(services, found))):
        yield files.check_pdfs(services, found)
    if site.ocr:
        decisions = services.catalog.decisions(track(work_ids, "Looking for scans"))
        yield from check_ocr(site, site_pdfs, decisions)
    yield from campus.check_campus_files(services, track(work_ids, "Looking for campus files"))
    if services.fedora:
        yield files.check_hidden_files(services.fedora, found, site.sync_workers)
