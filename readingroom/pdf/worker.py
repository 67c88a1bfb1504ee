"""The child process that opens PDFs. Nothing else does: they can hang or crash their reader.

Run as a program, this is the fork server that those children come from.
"""

import errno
import os
import resource
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from readingroom.common.children import read_job_from_parent
from readingroom.pdf.fork_server import serve
from readingroom.pdf.jobs import BAD_PDF_STATUS, MACHINE_FAULT_STATUS, NO_MEMORY, BadPdf
from readingroom.translation.language import N_

_MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.ENOENT, errno.EROFS, errno.EIO, errno.EACCES)


def _perform(task: Callable[..., bytes], job: dict[str, Any]) -> tuple[int, str]:
    """Do the job under its limits, and return the exit status and the reason for a failure."""
    os.nice(5)
    # The owner enforces the time limit. The alarm does so if it and the server have been killed.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(job["seconds"] + 1)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (job["memory_mb"] << 20,) * 2)
    try:
        source = Path(job["source"])
        source.open("rb").close()
        Path(job["target"]).write_bytes(task(source, **job["arguments"]))
    except BadPdf as error:
        return BAD_PDF_STATUS, str(error)[:500]
    except MemoryError:
        return BAD_PDF_STATUS, NO_MEMORY
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _MACHINE_FAULTS:
            return MACHINE_FAULT_STATUS, str(error)
        return BAD_PDF_STATUS, N_("it is damaged, or no PDF")
    return 0, ""


def _do_one_job(tasks: ModuleType) -> int:
    """Read a job, do it, write the reason for any failure, and return the exit status."""
    try:
        job = read_job_from_parent()
        status, reason = _perform(getattr(tasks, job["task"]), job)
    except Exception as error:  # Before the PDF was opened, as when no thread can be started.
        status, reason = MACHINE_FAULT_STATUS, repr(error)
    sys.stdout.buffer.write(reason.encode(errors="replace"))
    return status


def main(idle_seconds: str, module: str, *fonts: str) -> None:
    """Load a module of tasks, and then act as the fork server for them."""
    tasks = import_module(f"readingroom.pdf.{module}")
    if hasattr(tasks, "preload"):
        tasks.preload(*fonts)
    serve(lambda: _do_one_job(tasks), float(idle_seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
