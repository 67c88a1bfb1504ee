"""Progress on standard error: a bar on a terminal, and an occasional line in a log."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

T = TypeVar("T")
_SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress(what: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each number of items done."""
    console = Console(stderr=True)
    if console.is_terminal:
        columns = (what, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(what, total=total)
            yield lambda count: bar.advance(task, count)
        return
    done, last_line = 0, -float("inf")

    def advance(count: int) -> None:
        nonlocal done, last_line
        done += count
        if done == total or time.monotonic() > last_line + _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            console.print(f"{what}: {done:,}" + (f" of {total:,}" if total else ""))

    yield advance


def tracked(items: Collection[T], what: str) -> Iterator[T]:
    with progress(what, len(items)) as advance:
        for item in items:
            yield item
            advance(1)


def list_problems(problems: dict[str, str]) -> None:
    for iri, problem in sorted(problems.items()):
        click.echo(f"{iri}: {problem}", err=True)
