import time

import pytest


@pytest.fixture
def clock(monkeypatch):
    """Steps the clock by so many seconds, forward or back."""
    real, ahead = time.time, [0]
    monkeypatch.setattr(time, "time", lambda: real() + ahead[0])

    def step(seconds=10):
        ahead[0] += seconds

    return step
