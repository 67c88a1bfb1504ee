"""The one background process: it follows the folder or the journal, and extracts text."""

import atexit
import logging
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from readingroom.census.empty_site import log_counts
from readingroom.common.children import read_job_from_parent, spawn
from readingroom.common.disk import locked
from readingroom.common.garbage import collect_seldom
from readingroom.common.logs import log_to_stderr
from readingroom.errors import InputError, Unavailable
from readingroom.index.indexer import Indexer
from readingroom.index.location import Manifest
from readingroom.model.profile_changes import FollowedProfile
from readingroom.services import Services
from readingroom.settings import Settings
from readingroom.stores.folder.heartbeat import MAX_REST_SECONDS

log = logging.getLogger("readingroom.background")
# A task waits this many times as long as it ran, so that a large store is not read nonstop.
REST_FACTOR = 5
_FOLDER_SECONDS, _FOLDER_REST = 0.5, 20
_RETRY_SECONDS = 2
_TEXT_SLICE_SECONDS = 10
_TICK_SECONDS = 0.2
_JOURNAL_SECONDS = 1
_CHECK_SECONDS = 86_400
_PROGRESS_SECONDS = 30


def start_background_jobs(settings: Settings) -> None:
    """Each web process tries for a lock, and the one that gets it runs the background process."""
    ending = threading.Event()

    def supervise() -> None:
        while not ending.is_set():
            with suppress(OSError), locked(settings.source_state / "background.lock"):
                job = settings.model_dump(mode="json", by_alias=True)
                with spawn("readingroom.background", job) as child:

                    def stop() -> None:
                        ending.set()
                        child.kill()
                        child.wait()

                    atexit.register(stop)
                    child.wait()
                    atexit.unregister(stop)
            time.sleep(_RETRY_SECONDS)

    threading.Thread(target=supervise, name="background", daemon=True).start()


class _Task:
    """A job that is run repeatedly. It logs each fault once, not on every retry."""

    def __init__(self, name: str, run: Callable[[], object]) -> None:
        self._name, self._run, self._fault = name, run, ""
        self.ended, self.took = -float("inf"), 0.0

    def attempt(self) -> bool:
        started, fault = time.monotonic(), ""
        try:
            self._run()
        except Exception as error:
            fault = str(error) or repr(error)
            if fault != self._fault:
                expected = isinstance(error, (Unavailable, InputError, OSError))
                log.error("%s failed: %s", self._name, fault, exc_info=not expected)
        self._fault, self.ended = fault, time.monotonic()
        self.took = self.ended - started
        return not fault

    @property
    def rested(self) -> float:
        return time.monotonic() - self.ended


def _follow_folder(refresh: Callable[[], None]) -> None:
    task, quickest = _Task("Reading the folder", refresh), float("inf")
    while True:
        worked = task.attempt()
        # The quickest run is one that only looked; a rebuild must not delay the next look.
        quickest = min(quickest, task.took)
        rest = min(max(_FOLDER_SECONDS, _FOLDER_REST * quickest), MAX_REST_SECONDS)
        time.sleep(rest if worked else _RETRY_SECONDS)


def _extract_text(indexer: Indexer, seconds: float) -> None:
    look = _Task("Looking for PDFs", indexer.look_for_text)
    extract = _Task("Extracting text", lambda: indexer.extract_text(_TEXT_SLICE_SECONDS))
    while True:
        if not indexer.awaiting_text and look.rested >= max(seconds, REST_FACTOR * look.took):
            look.attempt()
        if not indexer.awaiting_text:
            time.sleep(_TICK_SECONDS)
        elif not extract.attempt():
            time.sleep(_RETRY_SECONDS)


def _read_scans(indexer: Indexer, seconds: float) -> None:
    look = _Task("Looking for scans", indexer.look_for_scans)
    read = _Task("OCR", lambda: indexer.read_scans(_PROGRESS_SECONDS, log.info))
    while True:
        time.sleep(_TICK_SECONDS)
        if indexer.awaiting_text:
            continue
        if indexer.awaiting_ocr:
            read.attempt()
        elif look.rested >= max(0 if indexer.has_new_text else seconds, REST_FACTOR * look.took):
            look.attempt()


def _check_everything(
    services: Services, indexer: Indexer, last_took: float, at_start: Manifest | None
) -> None:
    """Rereads all works now and then, since a store may be written to without sync."""
    check = _Task("Checking the index", indexer.check)
    check.ended, check.took, worked = time.monotonic(), last_took, True
    while True:
        time.sleep(_TICK_SECONDS if worked else _RETRY_SECONDS)
        if not (manifest := indexer.location.manifest()):
            continue
        if manifest.is_followed:
            # Either way, since the clock may have been put back.
            is_old = abs(time.time() - manifest.checked) >= _CHECK_SECONDS
            due = is_old and services.feed_at(manifest.bookmark).is_journal
        else:
            # At once after a restart, since nothing says what changed while we were stopped.
            is_old = at_start is not None and manifest.checked == at_start.checked
            rest = max(services.settings.index_seconds, REST_FACTOR * check.took)
            due = is_old or check.rested >= rest
        if due or not worked:
            worked = check.attempt()


def _with_progress(ids: list[str]) -> Iterator[str]:
    """Yields the ids and logs the progress, since a first index can take an hour."""
    due = time.monotonic() + _PROGRESS_SECONDS
    for done, id in enumerate(ids):
        if time.monotonic() > due:
            due = time.monotonic() + _PROGRESS_SECONDS
            log.info("Indexing: %s of %s works", f"{done:,}", f"{len(ids):,}")
        yield id


def _end_with_profile(services: Services) -> None:
    """Ends this process when the profile changes. The web process then starts another."""
    while not services.with_newer_profile():
        time.sleep(_TICK_SECONDS)
    os._exit(0)


def run_jobs(services: Services) -> None:
    seconds, indexer = services.settings.index_seconds, Indexer(services)
    if services.folder:
        _start(_follow_folder, services.folder.refresh)
    at_start = indexer.location.manifest()
    follow = _Task("Indexing", lambda: indexer.follow(_with_progress))
    while not follow.attempt():
        time.sleep(_RETRY_SECONDS)
    # To say why nothing is public, it reads every work. Changes must not wait for that.
    _start(_Task("Counting works", lambda: log_counts(services, indexer.standings())).attempt)
    _start(_extract_text, indexer, seconds)
    if services.settings.ocr:
        _start(_read_scans, indexer, seconds)
    _start(_check_everything, services, indexer, follow.took, at_start)
    while True:
        time.sleep(_TICK_SECONDS if services.folder else _JOURNAL_SECONDS)
        follow.attempt()


def _start(job: Callable[..., object], *arguments: object) -> None:
    threading.Thread(target=job, args=arguments, daemon=True).start()


def main() -> None:
    # Ctrl-C reaches the whole process group, and it is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    settings = Settings.model_validate(read_job_from_parent())
    log_to_stderr()
    os.nice(5)
    collect_seldom()
    followed = FollowedProfile(settings.profile, settings.last_good_profile, is_restart=True)
    services = Services(settings, long_timeouts=True, followed=followed)
    if settings.profile:
        _start(_end_with_profile, services)
    run_jobs(services)


if __name__ == "__main__":
    main()
