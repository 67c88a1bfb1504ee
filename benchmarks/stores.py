"""What a page costs on each triplestore, as the repository, the work and its collection grow."""

import random
import statistics
from contextlib import ExitStack, contextmanager
from functools import partial

from benchmarks import generate
from benchmarks.measuring import Result, alternating, seconds
from benchmarks.serving import LARGE, SMALL, site
from readingroom.common.disk import locked
from readingroom.settings import load_settings
from tests.support.blazegraph import Blazegraph
from tests.support.java_servers import Fuseki
from tests.support.oxigraph import Oxigraph
from tests.support.virtuoso import Virtuoso

STORES = {
    "Oxigraph": Oxigraph,
    "Fuseki": partial(Fuseki, on_disk=True),
    "Blazegraph": partial(Blazegraph, quads=False),
    # Its manual's setting for 2 GB of memory. The cap on rows is the stock one.
    "Virtuoso": partial(Virtuoso, buffers=170_000),
}
SCANS, MEMBERS = (40, 400), (5000, 50_000)
WARM_UP, PAGES = 150, 30


def loaded(name, home, works):
    """The store, not yet started."""
    turtle = home / f"works-{works}.ttl"
    if not turtle.exists():
        generate.add_large_records(generate.repository(turtle, works), SCANS, MEMBERS)
    store = STORES[name](home / f"{name}-{works}")
    store.load(turtle)
    return store


@contextmanager
def pages_only(home, store):
    """We hold the background process's lock, so that no indexing falls within a measurement."""
    settings = store.settings(store.bulk_graph) | {"BASE_IRI": generate.BASE}
    state = load_settings(settings | {"STATE_DIR": home / "state"}).source_state
    with locked(state / "background.lock"), site(home, ready="/robots.txt", **settings) as server:
        yield server


def stores(home):
    for name in STORES:
        yield from compare(name, home, *(loaded(name, home, works) for works in (SMALL, LARGE)))


def compare(name, home, small_store, large_store):
    with ExitStack() as running:
        small, large = (
            running.enter_context(pages_only(home, running.enter_context(store)))
            for store in (small_store, large_store)
        )
        pick = random.Random(1)

        def random_works(server, works, count=PAGES):
            return _page_seconds(server, [f"work-{pick.randrange(works)}" for _ in range(count)])

        random_works(small, SMALL, WARM_UP), random_works(large, LARGE, WARM_UP)
        times = alternating(
            *(partial(random_works, *each) for each in ((small, SMALL), (large, LARGE)))
        )
        yield _result(f"{name}: a page at 100,000 works, against 10,000", times, 1.5)
        for ids, measure, count, target in (
            ([f"book-{n}" for n in SCANS], "800 files, against 80", 3, 12),
            ([f"linked-{n}" for n in MEMBERS], "a collection of 50,000, against 5,000", 15, 1.1),
        ):
            times = alternating(*(partial(_page_seconds, large, [id] * count) for id in ids))
            yield _result(f"{name}: {measure}", times, target)


def _page_seconds(server, ids):
    def get(id):
        server.get(f"/works/{id}/").raise_for_status()

    return statistics.median(seconds(partial(get, id)) for id in ids)


def _result(measure, times, target):
    small, large = times
    figures = f"{large * 1000:.0f} ms, against {small * 1000:.0f} ms"
    return Result(measure, figures, large / small, target, at_most=True)
