"""Two nodes behind nginx, with one store and one Redis."""

import itertools
import re
from contextlib import ExitStack

import requests

from tests.support.container import STAFF, Container
from tests.support.folders import PUBLIC_URL
from tests.support.harvesting import Harvester, public, records
from tests.support.process import eventually
from tests.support.services import Nginx, Redis
from tests.support.sites import Server
from tests.support.syncing import Sync

WORKS = 450


def test_one_harvester_gets_a_whole_list_while_a_node_is_killed(
    stand_in, oxigraph, new_graph, serve, tmp_path
):
    repo = Container(f"{stand_in.url}/test")
    repo.put("")
    for number in range(WORKS):
        repo.work(f"w{number}")
    settings = repo.settings | oxigraph.settings(new_graph())
    (sync := Sync(settings)).everything()
    with ExitStack() as running:
        redis = running.enter_context(Redis(tmp_path))
        shared = settings | {"PUBLIC_URL": PUBLIC_URL, "CACHE_URL": redis.url}
        one, two = (
            running.enter_context(
                Server(tmp_path, "--workers", 1, **shared, STATE_DIR=tmp_path / n)
            )
            for n in ("one", "two")
        )
        second = {"# server node2.example.edu:8000": f"server 127.0.0.1:{two.port}"}
        nginx = running.enter_context(Nginx(tmp_path, one.port, more=second))

        def get(path):
            """A harvester comes back after a 503, as the protocol asks."""

            def ask():
                reply = requests.get(nginx.url + path, timeout=60)
                assert reply.ok or (reply.status_code, "Retry-After" in reply.headers) == (
                    503,
                    True,
                )
                return reply

            return eventually(ask)

        numbers = itertools.count()

        def change():
            number = next(numbers)
            edited, closed, deleted, new = (f"w{n + number}" for n in (0, 100, 200, WORKS))
            repo.work(edited, title="Edited")
            repo.acl(closed, STAFF)
            repo.delete(deleted)
            repo.work(new)
            for path in (edited, closed, deleted, new):
                sync.event(path)
            return number

        assert records(one.get) == records(two.get) == records(get)
        harvester = Harvester(get)
        got = harvester.harvest(lambda: change() == 2 and two.kill())
        untouched = {f"w{number}" for number in range(WORKS) if number % 100 > 5}
        assert untouched <= set(got)
        assert all(len(re.findall("GET /oai 200", each.output())) > 6 for each in (one, two))

        two.start()
        harvester.harvest(change)
        rebuilt = records(serve(**settings).index().get)
        assert len(rebuilt) - len(public(rebuilt)) == 2 * next(numbers)
        eventually(lambda: records(one.get) == records(two.get) == rebuilt)
        harvester.harvest()
        assert harvester.held == public(rebuilt)
