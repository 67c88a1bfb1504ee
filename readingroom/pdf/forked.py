"""The same jobs under the same limits, by fork: quicker, but only for a process with no threads
at work. A migration makes tens of thousands of covers, and cannot start Python for each."""

import multiprocessing
import signal
import sys
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from readingroom.pdf import cover, title_page, worker
from readingroom.pdf.jobs import check_status, describe_job, timed_out
from readingroom.settings import Settings


def run_forked(task: str, source: Path, target: Path, settings: Settings, **arguments: Any) -> None:
    title_page.load_fonts(tuple(arguments.get("fonts", ())))  # once, for all children
    context = multiprocessing.get_context("fork")
    reasons, to_parent = context.Pipe(duplex=False)
    job = describe_job(task, source, target, settings, arguments)
    child = context.Process(target=_work, args=(job, settings.pdf_seconds, to_parent))
    with reasons, to_parent:
        child.start()
        child.join()
        if child.exitcode == -signal.SIGALRM:
            raise timed_out(settings)
        check_status(child.exitcode or 0, reasons.recv() if reasons.poll() else "")


def _work(job: dict[str, Any], seconds: int, to_parent: "Connection[str, Any]") -> None:
    signal.alarm(seconds)
    status, reason = worker.perform(getattr(cover, job["task"]), job)
    to_parent.send(reason)
    sys.exit(status)
