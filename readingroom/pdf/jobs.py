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
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGKILL)


class BadPdf(Exception):
    """The job cannot be done on this PDF. The message says why, in a clause."""


def run_job(task: str, source: Path, target: Path, settings: "Settings", **arguments: Any) -> None:
    """Raises BadPdf for the file's faults, and OSError for the machine's."""
    order = {
        "task": task,
        "source": str(source),
        "target": str(target),
        "arguments": arguments,
        "memory_mb": settings.pdf_memory_mb,
    }
    with spawn("readingroom.pdf.worker", order, quiet=True) as child:
        try:
            status = child.wait(settings.pdf_seconds)
        except subprocess.TimeoutExpired:
            child.kill()
            raise BadPdf(f"it took more than {settings.pdf_seconds} seconds") from None
        assert child.stdout
        reason = child.stdout.read().decode(errors="replace").strip()
    if status == BAD_PDF_STATUS:
        raise BadPdf(reason)
    if status == DISK_STATUS or -status in _STOP_SIGNALS:
        raise OSError(reason or "the PDF worker was stopped")
    if status:
        raise BadPdf("it crashed the PDF reader, or needs too much memory")
