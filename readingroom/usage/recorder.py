"""One process's requests, held in memory until a thread of its own writes them."""

import atexit
import logging
import threading
import time
from collections import deque
from collections.abc import Callable

from readingroom.errors import Unavailable
from readingroom.settings import Settings
from readingroom.usage.counting import HitCounter
from readingroom.usage.database import UsageDatabase
from readingroom.usage.hits import CrawlError, UsageHit, day_of

log = logging.getLogger(__name__)
WRITE_SECONDS = 3
MOST_WAITING = 50_000
_BATCH = 5_000
# After midnight, the other nodes have this long to write the day's last requests.
_DAY_ENDS_AFTER_SECONDS = 600
_STALLED_SECONDS = 30
_FIRST_READ_SECONDS, _STOP_SECONDS = 0.5, 8


class Recorder:
    """Making it opens nothing and starts nothing, so it is safe to fork."""

    def __init__(self, settings: Settings, in_background: bool = True) -> None:
        """With `in_background` false there is no thread, and each request is written at once."""
        self.database = UsageDatabase(settings.require("USAGE_DB", "to count usage"))
        self._counter, self._in_background = HitCounter(self.database, settings), in_background
        self._started = threading.Lock()  # taken once, and never released
        self._waiting: deque[UsageHit | CrawlError] = deque()
        self._batch: list[UsageHit | CrawlError] = []  # taken, and not yet written
        self._writing, self._losing = threading.Lock(), threading.Lock()
        self._is_prepared, self._forgotten_before = False, ""
        self.lost = self._lost_and_noted = 0
        self._fault, self._began = "", float("inf")
        # Run after each write. A site sets it, to bring its figures up to date.
        self.afterwards: Callable[[], None] = lambda: None

    def note(self, request: UsageHit | CrawlError) -> None:
        """Keeps a request for the next write. It never fails."""
        if len(self._waiting) < MOST_WAITING:
            self._waiting.append(request)
        else:
            self._lose(1)
        if not self._in_background:
            self.write()

    def _lose(self, requests: int) -> None:
        with self._losing:
            self.lost += requests

    @property
    def is_failing(self) -> bool:
        """Whether the last attempt to use the database failed, or this one is taking too long."""
        return bool(self._fault) or time.monotonic() - self._began > _STALLED_SECONDS

    def start(self) -> None:
        """Writes every few seconds from now on, and once more when the process ends."""
        if not self._in_background:
            self.write()
        elif self._started.acquire(blocking=False):
            has_tried = threading.Event()
            threading.Thread(target=self._repeat, args=[has_tried], daemon=True).start()
            atexit.register(self._stop)
            # Otherwise the first pages would be cached without their totals.
            has_tried.wait(_FIRST_READ_SECONDS)

    def _repeat(self, has_tried: threading.Event) -> None:
        while True:
            self.write()
            has_tried.set()
            time.sleep(WRITE_SECONDS)

    def _stop(self) -> None:
        # Python may refuse to start a thread at exit, so a write that hangs has only its timeouts.
        if self._writing.acquire(timeout=_STOP_SECONDS):
            self._attempt(self._write_waiting)
        if left := len(self._batch) + len(self._waiting):
            log.error("%s requests were not counted, since they could not be written", f"{left:,}")

    def write(self) -> None:
        """Writes all that is waiting. After a failure it is kept for the next time."""
        with self._writing:
            self._attempt(self._write_waiting, self._forget_old_days, self.afterwards)

    def _attempt(self, *steps: Callable[[], None]) -> None:
        fault, self._began = "", time.monotonic()
        try:
            for step in steps:
                step()
        except Exception as error:
            fault = str(error) or repr(error)
            if fault != self._fault:
                is_bug = not isinstance(error, Unavailable)
                log.error("Usage is not being written. %s", fault, exc_info=is_bug)
        if self._fault and not fault:
            log.warning("Usage is being written again")
        self._fault, self._began = fault, float("inf")

    def _write_waiting(self) -> None:
        if not self._is_prepared:
            self.database.prepare()
            self._is_prepared = True
        # Only those that are waiting now, or a flood would keep the other steps from running.
        left = len(self._waiting)
        while self._batch or left:
            if not self._batch:
                self._batch = [self._waiting.popleft() for _ in range(min(left, _BATCH))]
                left -= len(self._batch)
            self._write_batch()
        if lost := self.lost - self._lost_and_noted:
            self._counter.note_loss(day_of(time.time()), lost)
            self._lost_and_noted += lost
            log.error("%s requests were not counted", f"{lost:,}")

    def _write_batch(self) -> None:
        try:
            self._counter.write(self._batch)
        except Unavailable:
            raise
        except Exception:
            # To try it again would stop all counting.
            log.exception("A batch of requests could not be counted")
            self._lose(len(self._batch))
        # A batch that was held up may have made a salt for a day that is over.
        self._forgotten_before = min(self._forgotten_before, day_of(self._batch[0].time - 60))
        self._batch = []

    def _forget_old_days(self) -> None:
        if (day := day_of(time.time() - _DAY_ENDS_AFTER_SECONDS)) != self._forgotten_before:
            self._counter.forget_visitors_before(day)
            self._forgotten_before = day
