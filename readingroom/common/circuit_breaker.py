"""Keeps a hung upstream from holding every thread."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from readingroom.errors import Unavailable

FAILURES_TO_OPEN = 3


class CircuitBreaker:
    """After failures in a row, one call at a time tries the upstream and the rest fail at once.

    There is no cooling-off period: the first call that works ends the outage.
    """

    def __init__(self, part: str, *faults: type[Exception], wait_seconds: float = 0.25) -> None:
        self._part, self._faults, self._wait_seconds = part, faults, wait_seconds
        self._failures = 0
        self._trial = threading.Lock()

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turns the upstream's faults into Unavailable."""
        on_trial = self._failures >= FAILURES_TO_OPEN
        if on_trial and not self._trial.acquire(timeout=self._wait_seconds):
            raise Unavailable(self._part, "still not answering")
        try:
            yield
            self._failures = 0
        except self._faults as error:
            self._failures += 1
            raise Unavailable(self._part, f"{type(error).__name__}: {error}") from error
        finally:
            if on_trial:
                self._trial.release()
