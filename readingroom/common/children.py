"""Child processes that take one line of JSON and never outlive their parent."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any


def spawn(module: str, job: object) -> "subprocess.Popen[bytes]":
    """The job goes through the pipe, since it may hold passwords. Keep the pipe open."""
    child = subprocess.Popen([sys.executable, "-P", "-m", module], stdin=subprocess.PIPE)
    assert child.stdin
    with suppress(BrokenPipeError):
        child.stdin.write(json.dumps(job).encode() + b"\n")
        child.stdin.flush()
    return child


def read_job_from_parent() -> Any:
    """In the child. The pipe closes however the parent ends, and the child then ends too."""
    job = json.loads(sys.stdin.buffer.readline())

    def follow_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    return job
