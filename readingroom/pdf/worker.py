"""The child process that opens PDFs. Nothing else does: they can hang or crash their reader."""

import errno
import os
import resource
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from readingroom.common.children import read_job_from_parent
from readingroom.pdf.jobs import BAD_PDF_STATUS, DISK_STATUS, NO_MEMORY, BadPdf

_MODULES = {"sizes": "reading", "image": "reading", "text": "reading", "cover": "cover"}
_MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.ENOENT, errno.EROFS, errno.EIO, errno.EACCES)


def perform(task: Callable[..., bytes], job: dict[str, Any]) -> tuple[int, str]:
    """Gives the exit status, and the reason for a failure."""
    os.nice(5)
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
            return DISK_STATUS, str(error)
        return BAD_PDF_STATUS, "it is damaged, or no PDF"
    return 0, ""


def main() -> int:
    job = read_job_from_parent()
    module = import_module(f"readingroom.pdf.{_MODULES[job['task']]}")
    status, reason = perform(getattr(module, job["task"]), job)
    sys.stdout.buffer.write(reason.encode())
    return status


if __name__ == "__main__":
    sys.exit(main())
