"""Running one PDF job in a child process, under limits of time and memory."""

import signal
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any

from readingroom.common.children import spawn

if TYPE_CHECKING:  # The worker imports this module, and must start quickly.
    from readingroom.settings import Settings

LOCKED = "it needs a password"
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
    return BadPdf(f"it took more than {settings.pdf_seconds} seconds")


def check_status(status: int, reason: str) -> None:
    if status == BAD_PDF_STATUS:
        raise BadPdf(reason)
    if status == DISK_STATUS or -status in _STOP_SIGNALS:
        raise OSError(reason or "the PDF worker was stopped")
    if status:
        raise BadPdf("it crashed the PDF reader, or needs too much memory")
