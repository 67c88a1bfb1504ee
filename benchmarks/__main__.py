"""`make bench`, or `make bench MEASURES="serving sync"`. A whole run redraws the docs' chart."""

import sys
import tempfile
from pathlib import Path

from benchmarks.chart import chart
from benchmarks.serving import restart, serving
from benchmarks.stores import stores
from benchmarks.transfers import download, migration, sync
from readingroom import DATA_ROOT

GROUPS = {group.__name__: group for group in (serving, stores, restart, download, sync, migration)}


def main(names):
    if unknown := set(names) - GROUPS.keys():
        sys.exit(f"No such measure: {', '.join(unknown)}. There are: {', '.join(GROUPS)}.")
    print("| Measure | Figures | Result | Target | |\n|---|---|---|---|---|")
    results = []
    for name in names or GROUPS:
        with tempfile.TemporaryDirectory(prefix="readingroom-bench-") as home:
            for result in GROUPS[name](Path(home)):
                results.append(result)
                print(result.row(), flush=True)
    if not names:
        (DATA_ROOT / "docs" / "performance.svg").write_text(chart(results), encoding="utf-8")


main(sys.argv[1:])
