"""The child process that opens PDFs. Nothing else does: they can hang or crash their reader."""

import errno
import os
import resource
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from readingroom.common.children import take_order
from readingroom.pdf.jobs import BAD_PDF_STATUS, DISK_STATUS, BadPdf

_MODULES = {"sizes": "reading", "image": "reading", "text": "reading", "cover": "cover"}
_MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.ENOENT, errno.EROFS, errno.EIO, errno.EACCES)


def main() -> int:
    order = take_order()
    task = getattr(import_module(f"readingroom.pdf.{_MODULES[order['task']]}"), order["task"])
    os.nice(5)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (order["memory_mb"] << 20,) * 2)
    try:
        source = Path(order["source"])
        source.open("rb").close()
        Path(order["target"]).write_bytes(task(source, **order["arguments"]))
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _MACHINE_FAULTS:
            print(error)
            return DISK_STATUS
        if isinstance(error, MemoryError):
            print("it needs too much memory")
        else:
            print(str(error)[:500] if isinstance(error, BadPdf) else "it is damaged, or no PDF")
        return BAD_PDF_STATUS
    return 0


if __name__ == "__main__":
    sys.exit(main())
