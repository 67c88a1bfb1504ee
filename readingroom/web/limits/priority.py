"""Work pages and downloads come first. Each costly kind of request has a bounded queue."""

import logging
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from readingroom.pdf.service import MAX_WAITING
from readingroom.web.limits.queues import RequestKind, SlotQueue

log = logging.getLogger(__name__)

SEARCHES = RequestKind("searches", "Search", at_once=2, waiting=32)
LISTS = RequestKind("lists", "This list", at_once=4, waiting=32)
HARVESTS = RequestKind("harvests", "Harvesting", at_once=2, waiting=32)
EXPORTS = RequestKind("exports", "This format", at_once=8, waiting=32)
# Images wait here rather than overflow the queue for PDF work, and leave room in it for covers.
IMAGES = RequestKind(
    "images", "This view of the file", at_once=4, waiting=96, max_running=MAX_WAITING - 4
)
DOWNLOADS = RequestKind("downloads", "Downloading", at_once=150, waiting=0)
# Each batch of a dump also waits its turn among the harvests.
DUMPS = RequestKind("dumps", "The dump", at_once=4, waiting=0)
# These wait apart from the lists, so that a stalled usage database holds up nothing else.
USAGE = RequestKind("usage", "This page of figures", at_once=2, waiting=16)
QUEUED = SEARCHES, LISTS, HARVESTS, EXPORTS, IMAGES, USAGE
STREAMED = DOWNLOADS, DUMPS

# While work pages or downloads are being asked for, the queues together get this much of the time.
COSTLY_SHARE = 1 / 6
# The seconds between two searches, lists or exports while work pages or downloads are asked for.
PACE_SECONDS = 0.005
REFUSAL_SECONDS = 1.0
# How many threads may wait for another's rendering, to be paced, and to send a refusal.
MAX_JOINED, MAX_PACED, MAX_REFUSING = 64, 100, 100
_MAX_IN_KINDS = sum(kind.capacity for kind in (*QUEUED, *STREAMED))
# With every limit reached, the last 64 are still free for work pages and /healthz.
THREADS = _MAX_IN_KINDS + MAX_JOINED + MAX_PACED + MAX_REFUSING + MAX_WAITING + 64
LOG_SECONDS = 10
_RECENT_SECONDS = 0.1
_LONGEST_REST_SECONDS = 2.0


class Priority:
    def __init__(self, count_refusal: Callable[[str], None] | None = None) -> None:
        self.queues = {kind: SlotQueue(kind) for kind in QUEUED}
        self.streams = {kind: threading.BoundedSemaphore(kind.capacity) for kind in STREAMED}
        self._paced, self._pace_lock = threading.BoundedSemaphore(MAX_PACED), threading.Lock()
        self._refusing = threading.BoundedSemaphore(MAX_REFUSING)
        self._count_refusal = count_refusal
        self._refused: Counter[str] = Counter()
        self._lock = threading.Lock()
        self._urgent_at = self._logged_at = -math.inf

    def note_urgent(self) -> None:
        """Records that a work page or a download has just been asked for."""
        self._urgent_at = time.monotonic()

    @contextmanager
    def slot(self, kind: RequestKind) -> Iterator[None]:
        """Holds a slot. If work pages or downloads were asked for, the queue then rests."""
        queue = self.queues[kind]
        with queue.slot() as started:
            before = time.thread_time()
            try:
                yield
            finally:
                # Limiting the slots is not enough: one thread that computes holds the
                # interpreter's lock far longer than those that read and write sockets.
                if self._urgent_at > started - _RECENT_SECONDS:
                    in_use = sum(1 for each in self.queues.values() if each.requests)
                    seconds = (time.thread_time() - before) * in_use / COSTLY_SHARE
                    queue.rest(started, min(seconds, _LONGEST_REST_SECONDS))

    def pace_answer(self) -> None:
        """Waits for a turn to answer, if work pages or downloads are being asked for.

        Cached searches and lists take no slot, so without this a flood of one fills the worker.
        """
        is_contended = self._urgent_at > time.monotonic() - _RECENT_SECONDS
        if is_contended and self._paced.acquire(blocking=False):
            with self._pace_lock:
                time.sleep(PACE_SECONDS)
            self._paced.release()

    def refuse(self, kind: RequestKind) -> None:
        """Counts a refusal and delays it, which slows a client that asks again at once."""
        if self._count_refusal:
            self._count_refusal(kind.name)
        with self._lock:
            self._refused[kind.name] += 1
            if time.monotonic() - self._logged_at >= LOG_SECONDS:
                self._logged_at = time.monotonic()
                counts = ", ".join(f"{name} {count}" for name, count in self._refused.items())
                log.warning("Too busy. Refused since this worker started: %s", counts)
        if self._refusing.acquire(blocking=False):
            time.sleep(REFUSAL_SECONDS)
            self._refusing.release()
