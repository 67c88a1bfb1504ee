"""Running one PDF job in a child process, under limits of time and memory."""

import signal
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from readingroom.pdf.fork_client import STOPPED, Child, start_child
from readingroom.translation.language import N_

if TYPE_CHECKING:  # The worker imports this module, and must start quickly.
    from readingroom.settings import Settings

MAX_TEXT, PAGE_BREAK, SOFT_HYPHEN = 1_000_000, "\f", "\xad"
RETRY_FAILURE_SECONDS = 86_400
LOST_LAYER = "a page of its OCR is lost"
LOCKED, TOO_LARGE = N_("it needs a password"), N_("it is larger than 1 GiB")
STATIC_ID = "31415926535897932384626433832795"  # of a cover copy of an encrypted PDF
NO_MEMORY = N_("it needs too much memory, so raise PDF_MEMORY_MB")
CRASHED = N_("it crashed the PDF reader, or needs too much memory")
BAD_PDF_STATUS, MACHINE_FAULT_STATUS = 3, 4
# Not SIGKILL, which is how the system ends a process that takes too much memory.
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)
_CHECK_SECONDS = 0.5
# Each module has a fork server of its own, so a site loads only the libraries that it uses.
_MODULES = {"cover": "cover_joining", "inspect": "inspection", "structure": "structure.tasks"}
_MODULES |= dict.fromkeys(("read_cover", "fingerprint", "uncover"), "cover_reading")
_MODULES |= dict.fromkeys(("drawing", "recognise", "with_layers"), "ocr.tasks")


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
    """Do `task` on the PDF at `source` in a new child process, which writes to `target`.

    Raises BadPdf for the file's faults, and OSError for the machine's. `check` is called now and
    then while the job runs, and can stop it by raising.
    """
    job = {
        "task": task,
        "source": str(source.absolute()),
        "target": str(target.absolute()),
        "arguments": arguments,
        "seconds": settings.pdf_seconds,
        "memory_mb": settings.pdf_memory_mb,
    }
    preload = (_MODULES.get(task, "images_and_text"), *arguments.get("fonts", ()))
    with closing(start_child(preload, job)) as child:
        status = _wait(child, settings.pdf_seconds, check)
        if status is None or status == -signal.SIGALRM:
            raise timed_out(settings)
        if status == BAD_PDF_STATUS:
            raise BadPdf(child.output())
        if status == MACHINE_FAULT_STATUS:
            raise OSError(child.output() or STOPPED)
    if -status in _STOP_SIGNALS:
        raise OSError(STOPPED)
    if status:
        raise BadPdf(CRASHED)


def _wait(child: Child, seconds: float, check: Callable[[], None] | None) -> int | None:
    """The child's exit status, or None if it ran out of time and was killed."""
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        if (status := child.wait(min(left, _CHECK_SECONDS))) is not None:
            return status
        try:
            if check and time.monotonic() < deadline:
                check()
        except Exception:
            child.kill()
            raise
    child.kill()
    return None


def timed_out(settings: "Settings") -> BadPdf:
    """The error for a job that took longer than PDF_SECONDS."""
    return BadPdf(N_("it took more than %s seconds, so raise PDF_SECONDS") % settings.pdf_seconds)


def is_due_to_a_limit(message: str) -> bool:
    """Whether a failure's message gives a reason that more time or memory might remove."""
    return "it took more than" in message or "needs too much memory" in message
