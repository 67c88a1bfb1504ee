"""What counting costs a page, and the usage pages and reports on five years of counts."""

import random
import subprocess
import sys
import time
from functools import partial

from benchmarks import generate
from benchmarks.installation import Installation
from benchmarks.measuring import (
    Result,
    alternating,
    cpu_seconds,
    median_seconds,
    megabytes,
    milliseconds,
    sampling,
    settle,
)
from benchmarks.visitors import Visitors, random_pages
from readingroom.common.batches import batches
from readingroom.usage.recorder import WRITE_SECONDS
from tests.support.commands import environment
from tests.support.usage import BROWSER, plant, stored

MONTHS = [f"{year}-{month:02}" for year in range(2020, 2025) for month in range(1, 13)]
_COUNTRIES = [a + b for a in "ABCDEFGHIJ" for b in "ABCDEFGHIJKL"]
_POPULAR_WORKS, _AGENTS = 200, 300


def usage(run):
    with Installation(run, needs_text=False) as installed:
        installed.first_index()
        counts = _five_years(installed.kept / "usage.sqlite", installed.works)
        yield from _cost_of_counting(installed, run.home / "fresh.sqlite")
        yield from _usage_pages(installed, counts)
        yield from _reports(installed, counts)


def _five_years(path, works):
    """A database in which every work has a row for every month. It is kept with the store."""
    if not path.exists():
        pick, unfinished = random.Random(1), path.with_suffix(".part")
        unfinished.unlink(missing_ok=True)
        for ids in batches(sorted(f"work-{n}" for n in range(works)), 2000):
            keys = ((id, month, pick.choice(_COUNTRIES)) for id in ids for month in MONTHS)
            plant(unfinished, {key: _some_counts(pick) for key in keys})
        unfinished.rename(path)
    return path


def _some_counts(pick):
    views, downloads = pick.randint(1, 30), pick.randint(0, 20)
    unique = {"unique_visits": views, "unique_downloads": downloads}
    return {"views": views, "downloads": downloads, "robot_downloads": 5, **unique}


def _new_reader():
    """The headers of a browser behind nginx, at an address that has not been seen before."""
    address = ".".join(str(random.randint(11, 99)) for _ in range(4))
    agent = BROWSER.replace("128", str(random.randrange(_AGENTS)))
    return f"User-Agent: {agent}\r\nX-Forwarded-For: {address}\r\n"


def _cost_of_counting(installed, database):
    run, store = installed.run, installed.store
    for name, seconds, works, target in (
        ("a cached", 3600, _POPULAR_WORKS, 15),
        ("an uncached", 0, installed.works, 5),
    ):
        settings = {"CACHE_SECONDS": seconds, "TRUSTED_PROXIES": "127.0.0.1"}
        with (
            installed.site(**settings, USAGE_DB=database) as counting,
            installed.server(**settings) as plain,
        ):

            def cost(site, paths=random_pages(works)):  # noqa: B008
                """A page's processor time, with the writing that comes after it."""
                random.shuffle(paths)
                before = cpu_seconds(site) + cpu_seconds(store)
                pace = Visitors(site.url, paths, [], reader=_new_reader).visit(run.seconds)
                time.sleep(WRITE_SECONDS + 1)
                assert not pace.failures
                return (cpu_seconds(site) + cpu_seconds(store) - before) / pace.pages

            costs = (partial(cost, site) for site in (counting, plain))
            we, without = alternating(*costs, rounds=run.rounds, warm_up=2)
        assert sum(each.views for each in stored(database).values())
        figures = f"{we * 1000:.3f} ms, against {without * 1000:.3f} ms"
        share = 100 * (we / without - 1)
        yield Result(f"What counting adds to {name} page", figures, share, target, True, "%")


def _usage_pages(installed, database):
    works = random_pages(installed.works)[:41]
    with installed.site(CACHE_SECONDS=0, USAGE_DB=database) as site:
        pages = {
            "The site's usage": ["/usage/"] * 21,
            "Its CSV": ["/usage/months.csv"] * 21,
            "A work's usage": ["/usage" + each for each in works],
        }
        for name, paths in pages.items():
            timings = (partial(median_seconds, site, each) for each in (paths, works))
            took, page = alternating(*timings, rounds=installed.run.rounds)
            figures = milliseconds(took, page)
            yield Result(f"{name}, against a work's page", figures, took / page, 10, True)
        with installed.server(CACHE_SECONDS=0) as plain:
            settle(site, plain)
            paths = [f"/collections/{generate.LARGE_COLLECTION}/"] * 11
            timings = (partial(median_seconds, each, paths) for each in (site, plain))
            took, without = alternating(*timings, rounds=installed.run.rounds)
        measure = "A collection of half the works, against its page with no totals"
        yield Result(measure, milliseconds(took, without), took / without)


def _reports(installed, database):
    settings = installed.settings | {"USAGE_DB": database, "STATE_DIR": installed.state()}
    for by in ("work", "author", "college", "month"):
        command = [sys.executable, "-m", "readingroom", "usage", "report", "--by", by]
        started, out = time.monotonic(), installed.run.home / "report.csv"
        with (
            out.open("w") as rows,
            subprocess.Popen(command, stdout=rows, env=environment(settings)) as report,
            # The index is mapped, and so is no part of this.
            sampling(partial(megabytes, report.pid, "RssAnon")) as readings,
        ):
            assert report.wait() == 0
        lines = len(out.read_text().splitlines()) - 1
        figures = f"{lines:,} rows in {time.monotonic() - started:.0f} s"
        yield Result(f"The memory of a report by {by}", figures, max(readings), unit=" MB")
