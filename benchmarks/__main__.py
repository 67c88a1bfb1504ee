"""`make bench`, or `make bench MEASURES="pages sync"`.

Each group is given the options, with `home` set to an empty directory of its own.
"""

import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path

from benchmarks import options
from benchmarks.changes import changes, idle
from benchmarks.costs import costs
from benchmarks.first_byte import first_byte
from benchmarks.indexing import growth, index, restart
from benchmarks.kept import STORES
from benchmarks.lists import lists, whole_store
from benchmarks.million import million
from benchmarks.ocr import ocr
from benchmarks.pages import folder, no_journal, pages
from benchmarks.pdfs import pdfs
from benchmarks.release import COMMIT, TIE
from benchmarks.searches import searches
from benchmarks.stores import stores
from benchmarks.strain import flood, memory
from benchmarks.syncing import sync
from benchmarks.transfers import download, migration
from benchmarks.usage import usage
from benchmarks.without_store import cached, outage

USUAL = index, pages, no_journal, folder, first_byte, lists, searches, flood
OTHERS = {
    cached: "cached pages",
    outage: "pages while the store hangs",
    whole_store: "a whole harvest, and search against SPARQL",
    changes: "how soon a change shows",
    idle: "queries to an idle store",
    memory: "memory",
    pdfs: "text and thumbnails from PDFs",
    ocr: "OCR, and work pages meanwhile",
    sync: "sync from a real Fedora",
    download: "the speed of a large download from a real Fedora",
    migration: "migration",
    growth: "how indexing time grows, and a restart",
    restart: "a restart on a folder, and its memory",
    stores: "large works and collections on each store",
    costs: "unusual records",
    usage: "counting usage, and its pages and reports",
    million: "a million works",
}
GROUPS = {group.__name__: group for group in (*USUAL, *OTHERS)}


def heading(run):
    return (
        f"{run.works:,} works. The release is {COMMIT}. The time beside a rate is the processor time"
        f" of a page, in site and store together. A tie is a miss of under {TIE:.0%}.\n\n"
        "| Measure | Figures | Result | Target | |\n|---|---|---|---|---|"
    )


def left_out(run):
    """Lines that say what the run did not measure."""
    yield "\nThis run leaves out:"
    if usual := [group.__name__ for group in USUAL if group.__name__ not in run.groups]:
        yield f"- these of the usual groups: {', '.join(usual)}"
    for group, subject in OTHERS.items():
        if group.__name__ not in run.groups:
            yield f"- {subject} (MEASURES={group.__name__})"
    if "no_journal" in run.groups and not run.anthology:
        yield "- the store with no journal, since READINGROOM_TEST_DATA is not set"
    if skipped := [name for name in STORES if name not in run.stores]:
        yield f"- these stores: {', '.join(skipped)}"
    yield "- the network, and Fedora's own time in every group but sync and download"


def main():
    # The servers have sessions of their own, so they must be stopped on the way out.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    run, failed = options.parse(GROUPS, [group.__name__ for group in USUAL]), []
    print(heading(run), flush=True)
    with tempfile.TemporaryDirectory(prefix="readingroom-bench-") as scratch:
        run.keep = (run.keep or Path(scratch, "kept")).resolve()
        for name in run.groups:
            started = time.monotonic()
            with tempfile.TemporaryDirectory(dir=scratch) as home:
                run.home = Path(home)
                try:
                    for result in GROUPS[name](run):
                        print(result.row(), flush=True)
                except Exception:
                    traceback.print_exc()
                    failed.append(name)
            print(f"The group {name} took {time.monotonic() - started:.0f} s.", file=sys.stderr)
    print(*left_out(run), sep="\n", flush=True)
    if failed:
        sys.exit(f"These groups did not finish: {', '.join(failed)}.")


main()
