"""One run at a million works, with nothing beside it."""

import random

from benchmarks import synced
from benchmarks.changes import changes_showing
from benchmarks.installation import Installation
from benchmarks.measuring import Result, median_seconds
from benchmarks.strain import memory_in_use, search_words
from benchmarks.wrk import PAGE, random_works, rate


def million(run):
    works, pick, size = run.million, random.Random(1), f"at {run.million:,} works"
    with Installation(run, works) as installed:
        first = installed.first_index()
        figures = f"at {first['commit']}. The text of {installed.pdfs:,} PDFs took"
        figures += f" {first['text_seconds']:.0f} s more"
        yield Result(f"First index {size}", figures, first["seconds"], unit=" s")
        with installed.site(CACHE_SECONDS=0) as site:
            rate(run, site.url, random_works(works))
            figures = f"{rate(run, site.url, random_works(works)):.0f} a second under load"
            numbers = [n for n in pick.sample(range(works), 100) if not synced.is_closed(n)]
            took = median_seconds(site, [PAGE % number for number in numbers])
            yield Result(f"An uncached page {size}", figures, took * 1000, unit=" ms")
            words = pick.sample(search_words(), 40)
            took = median_seconds(site, [f"/search?q={word}" for word in words])
            widest = median_seconds(site, ["/search"] * 3)
            figures = f"one word, with all facets. One for everything takes {widest * 1000:.0f} ms"
            yield Result(f"An uncached search {size}", figures, took * 1000, unit=" ms")
        yield from changes_showing(installed)
        yield from memory_in_use(installed)
