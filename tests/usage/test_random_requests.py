"""Random requests, written in random batches and out of order, against a count of all at once."""

import random
from collections import Counter, defaultdict
from datetime import UTC, datetime

import pytest

from readingroom.settings import load_settings
from readingroom.usage.count_table import summed, totals_since
from readingroom.usage.counting import HitCounter
from readingroom.usage.counts import ALL_WORKS, Counts
from readingroom.usage.database import UsageDatabase
from readingroom.usage.hits import UsageHit
from tests.support.usage import BROWSER, GOOGLEBOT, moment, stored

MOST_WORKS = 10
STARTS = ["2025-01-31 22:59:00", "2025-01-31 23:59:00", "2025-02-01 23:59:00"]


def random_hits(pick):
    for n in range(14):
        agent = pick.choice([BROWSER, BROWSER, BROWSER + " Other", GOOGLEBOT])
        works = pick.choice([1, 2, 4, 14])
        for _ in range(pick.choice([3, 20, 60, 200])):
            time = moment(pick.choice(STARTS)) + pick.randrange(130)
            work, file = f"w{pick.randrange(works)}", pick.choice(["", "f", "g"])
            yield UsageHit(time, f"10.0.0.{n // 2}", agent, work, file, "")


def naive_count(hits):
    def when(hit, form):
        return datetime.fromtimestamp(hit.time, UTC).strftime(form)

    figures, sessions = defaultdict(Counter), set()
    for place, hit in enumerate(hits):
        own = [(n, each) for n, each in enumerate(hits) if each[1:3] == hit[1:3]]
        that_day = [each for _, each in own if each.time // 86400 == hit.time // 86400]
        row, kind = figures[hit.work, when(hit, "%Y-%m")], "downloads" if hit.file else "views"
        is_greedy = len({each.work for each in that_day}) > MOST_WORKS
        if hit.agent == GOOGLEBOT or is_greedy or len(that_day) > 10 * MOST_WORKS:
            row[f"robot_{kind}"] += 1
        elif not any(
            each[3:5] == hit[3:5]
            and (each.time, n) > (hit.time, place)
            and each.time <= hit.time + 30
            for n, each in own
        ):
            row[kind] += 1
            for name in ["unique_visits", *(["unique_downloads"] if hit.file else [])]:
                session = name, hit.address, hit.agent, hit.work, when(hit, "%F %H")
                row[name] += session not in sessions
                sessions.add(session)
    return {key: Counts(**row) for key, row in figures.items() if row}


@pytest.mark.parametrize("seed", range(4))
def test_any_batches_give_the_count_of_all_at_once(seed, usage_db):
    pick = random.Random(seed)
    hits = list(random_hits(pick))
    expected = naive_count(hits)
    assert all(map(any, list(zip(*expected.values(), strict=True))[:6]))
    database = UsageDatabase(usage_db).prepare()
    settings = load_settings({"USAGE_DAILY_WORKS": MOST_WORKS})
    nodes = [HitCounter(database, settings) for _ in range(2)]
    pick.shuffle(hits)
    while hits:
        size = pick.choice([1, 5, 40, 150])
        pick.choice(nodes).write(hits[:size])
        del hits[:size]
    assert stored(usage_db, "work", "month") == expected
    with database.reading() as connection:
        of_all = summed(connection, [ALL_WORKS], ["month"])
        totals = totals_since(connection, 0)
    assert {month: counts for (month,), counts in of_all.items()} == stored(usage_db, "month")
    for work, counts in stored(usage_db).items():
        assert totals[work] == (counts.views, counts.downloads, 0)
