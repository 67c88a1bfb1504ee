"""The time at which access is decided."""

import time


class Clock:
    """Stands still, so that all parts of one decision agree."""

    def __init__(self, now: float | None = None) -> None:
        self.now = time.time() if now is None else now

    def has_passed(self, moment: float) -> bool:
        return moment <= self.now
