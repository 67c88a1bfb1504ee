"""`make bench`, or `make bench MEASURES="pages sync"`. A whole run redraws the docs' chart.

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
from benchmarks.chart import chart
from benchmarks.costs import costs
from benchmarks.indexing import index, restart
from benchmarks.lists import lists
from benchmarks.million import million
from benchmarks.pages import pages
from benchmarks.pdfs import pdfs
from benchmarks.stores import stores
from benchmarks.strain import flood, memory
from benchmarks.syncing import sync
from benchmarks.transfers import download, migration
from readingroom import DATA_ROOT

USUAL = index, pages, lists, changes, idle, flood, memory, pdfs, sync
USUAL += download, migration, restart, stores, costs
GROUPS = {group.__name__: group for group in (*USUAL, million)}


def main():
    # The servers have sessions of their own, so they must be stopped on the way out.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    run, results, failed = options.parse(GROUPS), [], []
    print("| Measure | Figures | Result | Target | |\n|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory(prefix="readingroom-bench-") as scratch:
        run.keep = (run.keep or Path(scratch, "kept")).resolve()
        for name in run.groups or [group.__name__ for group in USUAL]:
            started = time.monotonic()
            with tempfile.TemporaryDirectory(dir=scratch) as home:
                run.home = Path(home)
                try:
                    for result in GROUPS[name](run):
                        results.append(result)
                        print(result.row(), flush=True)
                except Exception:
                    traceback.print_exc()
                    failed.append(name)
            print(f"The group {name} took {time.monotonic() - started:.0f} s.", file=sys.stderr)
    if failed:
        sys.exit(f"These groups did not finish: {', '.join(failed)}.")
    if not run.groups:
        (DATA_ROOT / "docs" / "performance.svg").write_text(chart(results), encoding="utf-8")


main()
