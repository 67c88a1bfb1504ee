"""A short, fixed run of the machine that `make soak` runs with new seeds."""

import pytest

from tests.failures import machine


@pytest.mark.parametrize(("kind", "examples"), [("sync", 3), ("folder", 2), ("store", 2)])
def test_edits_and_failures_in_any_order(oxigraph, kind, examples):
    machine.run(kind, oxigraph, seed=1, examples=examples, steps=20)
