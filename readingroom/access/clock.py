"""The time at which access is decided."""

import math
import time


class Clock:
    """Stands still, and notes when a decision made by it would first come out differently."""

    def __init__(self, now: float | None = None) -> None:
        self.now = time.time() if now is None else now
        self.next_change = math.inf

    def has_passed(self, moment: float) -> bool:
        if moment > self.now:
            self.next_change = min(self.next_change, moment)
        return moment <= self.now
