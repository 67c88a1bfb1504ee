"""Running one PDF job in a child process, under limits of time and memory."""

import signal
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any

from readingroom.common.children import spawn

if TYPE_CHECKING:  # The worker imports this module, and must start quickly.
    from readingroom.settings import Settings

LOCKED = "it needs a password"
NO_MEMORY = "it needs too much memory"
_TOO_SLOW, _CRASHED = "it took more than", "it crashed the PDF reader, or needs too much memory"
BAD_PDF_STATUS, DISK_STATUS = 3, 4
# Not SIGKILL, which is how the system ends a process that takes too much memory.
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)


class BadPdf(Exception):
    """The job cannot be done on this PDF. The message says why, in a clause."""


def describe_job(
    task: str, source: Path, target: Path, settings: "Settings", arguments: dict[str, Any]
) -> dict[str, Any]:
    paths = {"source": str(source), "target": str(target)}
    return {"task": task, **paths, "arguments": arguments, "memory_mb": settings.pdf_memory_mb}


def run_job(task: str, source: Path, target: Path, settings: "Settings", **arguments: Any) -> None:
    """Raises BadPdf for the file's faults, and OSError for the machine's."""
    job = describe_job(task, source, target, settings, arguments)
    with spawn("readingroom.pdf.worker", job, quiet=True) as child:
        try:
            status = child.wait(settings.pdf_seconds)
        except subprocess.TimeoutExpired:
            child.kill()
            raise timed_out(settings) from None
        assert child.stdout
        check_status(status, child.stdout.read().decode(errors="replace").strip())


def timed_out(settings: "Settings") -> BadPdf:
    return BadPdf(f"{_TOO_SLOW} {settings.pdf_seconds} seconds")


def tells_of_a_limit(message: str) -> bool:
    """Whether it gives a reason that more time or memory might remove."""
    return any(reason in message for reason in (_TOO_SLOW, _CRASHED, NO_MEMORY))


def check_status(status: int, reason: str) -> None:
    if status == BAD_PDF_STATUS:
        raise BadPdf(reason)
    if status == DISK_STATUS or -status in _STOP_SIGNALS:
        raise OSError(reason or "the PDF worker was stopped")
    if status:
        raise BadPdf(_CRASHED)
