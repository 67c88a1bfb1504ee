"""Running one PDF job in a child process, under limits of time and memory."""

import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from readingroom.pdf.forking import Child, spawn

if TYPE_CHECKING:  # The worker imports this module, and must start quickly.
    from readingroom.settings import Settings

MAX_TEXT, PAGE_BREAK, SOFT_HYPHEN = 1_000_000, "\f", "\xad"
LOCKED = "it needs a password"
NO_MEMORY = "it needs too much memory, so raise PDF_MEMORY_MB"
_TOO_SLOW, _CRASHED = "it took more than", "it crashed the PDF reader, or needs too much memory"
BAD_PDF_STATUS, DISK_STATUS = 3, 4
# Not SIGKILL, which is how the system ends a process that takes too much memory.
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)
_CHECK_SECONDS = 0.5
# Each module has a fork server of its own, so a site loads only the libraries that it uses.
_MODULES = {"cover": "cover", "inspect": "inspection"}


class BadPdf(Exception):
    """The job cannot be done on this PDF. The message says why, in a clause."""


def run_job(
    task: str,
    source: Path,
    target: Path,
    settings: "Settings",
    check: Callable[[], None] | None = None,
    **arguments: Any,
) -> None:
    """Raises BadPdf for the file's faults, and OSError for the machine's.

    `check` is called now and then while the job runs, and can stop it by raising.
    """
    job = {
        "task": task,
        "source": str(source.absolute()),
        "target": str(target.absolute()),
        "arguments": arguments,
        "seconds": settings.pdf_seconds,
        "memory_mb": settings.pdf_memory_mb,
    }
    preloaded = (_MODULES.get(task, "reading"), *arguments.get("fonts", ()))
    with spawn("readingroom.pdf.worker", preloaded, job) as child:
        status = _wait(child, settings, check)
        if status == -signal.SIGALRM:
            raise timed_out(settings)
        has_reason = status in (BAD_PDF_STATUS, DISK_STATUS)
        reason = child.stdout.read().decode(errors="replace").strip() if has_reason else ""
    _check_status(status, reason)


def _wait(child: Child, settings: "Settings", check: Callable[[], None] | None) -> int:
    deadline = time.monotonic() + settings.pdf_seconds
    while (left := deadline - time.monotonic()) > 0:
        with suppress(subprocess.TimeoutExpired):
            return child.wait(min(left, _CHECK_SECONDS) if check else left)
        try:
            if check and time.monotonic() < deadline:
                check()
        except Exception:
            child.kill()
            raise
    child.kill()
    raise timed_out(settings)


def timed_out(settings: "Settings") -> BadPdf:
    return BadPdf(f"{_TOO_SLOW} {settings.pdf_seconds} seconds, so raise PDF_SECONDS")


def tells_of_a_limit(message: str) -> bool:
    """Whether it gives a reason that more time or memory might remove."""
    return _TOO_SLOW in message or "needs too much memory" in message


def _check_status(status: int, reason: str) -> None:
    if status == BAD_PDF_STATUS:
        raise BadPdf(reason)
    if status == DISK_STATUS or -status in _STOP_SIGNALS:
        raise OSError(reason or "the PDF worker was stopped")
    if status:
        raise BadPdf(_CRASHED)
