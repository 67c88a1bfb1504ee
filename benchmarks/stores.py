"""What a page costs on each triplestore, as the repository, the work and its collection grow."""

import itertools
import random
import shutil
from contextlib import ExitStack, contextmanager
from functools import partial

from benchmarks import generate, synced
from benchmarks.installation import WORKERS
from benchmarks.measuring import Result, alternating, median_seconds, milliseconds
from benchmarks.stand_in import StandIn
from benchmarks.wrk import PAGE
from readingroom.common.disk import locked
from readingroom.settings import load_settings
from tests.support.blazegraph import Blazegraph
from tests.support.java_servers import Fuseki
from tests.support.oxigraph import Oxigraph
from tests.support.process import free_port
from tests.support.sites import Server
from tests.support.virtuoso import Virtuoso

STORES = {
    "Oxigraph": Oxigraph,
    "Fuseki": partial(Fuseki, on_disk=True),
    "Blazegraph": partial(Blazegraph, quads=False),
    # Its manual's setting for 2 GB of memory. The cap on rows is the stock one.
    "Virtuoso": partial(Virtuoso, buffers=170_000),
}
SCANS = 40, 400
WARM_UP, PAGES = 150, 30


def _members(run):
    return run.works // 20, run.works // 2


def loaded(run, name, works):
    """The store, not yet started."""
    home = run.keep / f"{name}-{works}-of-{run.works}"
    if (home / "loaded").exists():
        return STORES[name](home)
    shutil.rmtree(home, ignore_errors=True)
    turtle = run.home / f"works-{works}.ttl"
    if not turtle.exists():
        large = synced.large_records(SCANS, _members(run)) if works == run.works else ()
        with turtle.open("w") as out:
            out.writelines(synced.stored(itertools.chain(synced.resources(works), large)))
    store = STORES[name](home)
    store.load(turtle)
    (home / "loaded").touch()
    return store


@contextmanager
def pages_only(run, store, fedora):
    """We hold the background process's lock, to spare each store a first index."""
    settings = store.settings(store.bulk_graph) | fedora.settings | {"BASE_IRI": generate.BASE}
    state = load_settings(settings | {"STATE_DIR": run.home / "state"}).source_state
    site = Server(run.home, "--workers", WORKERS, ready="/robots.txt", CACHE_SECONDS=0, **settings)
    with locked(state / "background.lock"), site:
        yield site


def stores(run):
    with StandIn(run.home, free_port(), run.works) as fedora:
        for name in STORES:
            yield from compare(run, name, fedora)


def compare(run, name, fedora):
    sizes, pick = (run.works, run.works // 10), random.Random(1)
    stores = [loaded(run, name, works) for works in sizes]

    def random_works(site, works, count=PAGES):
        public = [number for number in range(works) if not synced.is_closed(number)]
        return median_seconds(site, [PAGE % number for number in pick.choices(public, k=count)])

    def compared(measure, runs, target):
        large, small = alternating(*runs, rounds=run.rounds)
        return Result(f"{name}: {measure}", milliseconds(large, small), large / small, target, True)

    with ExitStack() as running:
        enter = running.enter_context
        sites = [enter(pages_only(run, enter(store), fedora)) for store in stores]
        runs = [partial(random_works, *each) for each in zip(sites, sizes, strict=True)]
        for each in runs:
            each(WARM_UP)
        yield compared("a page at {:,} works, against {:,}".format(*sizes), runs, 1.5)
        few, many = _members(run)
        for ids, measure, count, target in (
            ([f"book-{n}" for n in reversed(SCANS)], "800 files, against 80", 3, 12),
            (
                [f"linked-{many}", f"linked-{few}"],
                f"a collection of {many:,}, against {few:,}",
                15,
                1.1,
            ),
        ):
            runs = [partial(median_seconds, sites[0], [f"/works/{id}/"] * count) for id in ids]
            yield compared(measure, runs, target)
