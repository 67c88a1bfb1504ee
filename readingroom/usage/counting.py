"""Writing a batch of requests to the database.

Each visitor's clicks are kept for the day, under a salted hash. A batch adds to them, and the counts
change by the difference that this makes. So the counts are whole after every batch, and are the same
in whatever order the workers and nodes write.
"""

import hashlib
import json
import secrets
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from readingroom.common.batches import batches
from readingroom.settings import Settings
from readingroom.usage import schema
from readingroom.usage.count_table import IDS_IN_A_QUERY, add_counts
from readingroom.usage.counts import NO_COUNTS, UNKNOWN_COUNTRY, CountKey, Counts
from readingroom.usage.database import UsageConnection, UsageDatabase, placeholders
from readingroom.usage.hits import DAY_SECONDS, CrawlError, UsageHit, day_of
from readingroom.usage.robots import RobotList, crawler_named
from readingroom.usage.visitor_day import (
    DOUBLE_CLICK_SECONDS,
    Click,
    behaves_as_robot,
    reader_counts,
    robot_counts,
)

_Visitor = tuple[str, str]  # an address and a user agent
_Clicks = dict[_Visitor, list[Click]]


def country_finder() -> Callable[[str], str | None] | None:
    """The function that gives an address's country, if the optional package is installed."""
    try:
        from iptocc import country_code
    except ImportError:
        return None
    return country_code


class HitCounter:
    def __init__(self, database: UsageDatabase, settings: Settings) -> None:
        self._database, self._most_works = database, settings.usage_daily_works
        self._robots, self._country_code = RobotList(settings.usage_robots), country_finder()

    def write(self, noted: Sequence[UsageHit | CrawlError]) -> None:
        """Counts these requests in one transaction, so that after a failure none is counted."""
        hits = [each for each in noted if isinstance(each, UsageHit)]
        changes: dict[CountKey, Counts] = {}
        unlisted = defaultdict[str, _Clicks](dict)
        for (day, visitor), clicks in _clicks_by_day(hits).items():
            if self._robots.has(visitor[1]):
                self._change(changes, day, visitor, robot_counts(clicks))
            else:
                unlisted[day][visitor] = clicks
        with self._database.writing() as connection:
            for day, visitors in unlisted.items():
                for visitor, change in self._add_clicks(connection, day, visitors):
                    self._change(changes, day, visitor, change)
            add_counts(connection, changes)
            _note_crawls(connection, (hit for hit in hits if self._robots.has(hit.agent)))
            _note_errors(connection, [each for each in noted if isinstance(each, CrawlError)])

    def _change(
        self,
        changes: dict[CountKey, Counts],
        day: str,
        visitor: _Visitor,
        by_work: Mapping[str, Counts],
    ) -> None:
        country = (self._country_code and self._country_code(visitor[0])) or UNKNOWN_COUNTRY
        for work, counts in by_work.items():
            key = CountKey(work, day[:7], country)
            changes[key] = changes[key].plus(counts) if key in changes else counts

    def _add_clicks(
        self, connection: UsageConnection, day: str, visitors: _Clicks
    ) -> list[tuple[_Visitor, dict[str, Counts]]]:
        """Adds to each visitor's stored clicks, and returns the change to each work's counts."""
        salt = _salt(connection, day)
        hashes = {visitor: _hashed(visitor, salt) for visitor in visitors}
        stored = _stored_clicks(connection, day, hashes.values())
        changes, rows = [], []
        for visitor, new in visitors.items():
            if (old := stored.get(hashes[visitor], [])) is None:
                changes.append((visitor, robot_counts(new)))
                continue
            clicks = old + new
            is_robot = behaves_as_robot(clicks, self._most_works)
            change = robot_counts(clicks) if is_robot else reader_counts(clicks)
            for work, counts in reader_counts(old).items() if old else ():
                change[work] = change.get(work, NO_COUNTS).minus(counts)
            changes.append((visitor, change))
            rows.append((day, hashes[visitor], None if is_robot else json.dumps(clicks)))
        connection.run_for_each(
            "INSERT INTO usage_visitors VALUES (?, ?, ?) "
            "ON CONFLICT (day, visitor) DO UPDATE SET clicks = excluded.clicks",
            rows,
        )
        return changes

    def forget_visitors_before(self, day: str) -> None:
        """Deletes the hashes and salts of earlier days, whose counts are complete."""
        with self._database.writing() as connection:
            any_old = list(connection.run("SELECT day FROM usage_salts WHERE day < ?", [day]))
            for table in schema.VISITOR_TABLES:
                connection.run(f"DELETE FROM {table} WHERE day < ?", [day])
        if any_old:
            self._database.erase_deleted()

    def note_loss(self, day: str, requests: int) -> None:
        """Records that so many requests went uncounted, for `readingroom check`."""
        with self._database.writing() as connection:
            connection.run(
                "INSERT INTO usage_losses VALUES (?, ?) ON CONFLICT (day) "
                "DO UPDATE SET requests = usage_losses.requests + excluded.requests",
                [day, requests],
            )


def _clicks_by_day(hits: Iterable[UsageHit]) -> dict[tuple[str, _Visitor], list[Click]]:
    clicks = defaultdict[tuple[str, _Visitor], list[Click]](list)
    for time, address, agent, work, file, _ in hits:
        milliseconds = int(time % DAY_SECONDS * 1000)
        clicks[day_of(time), (address, agent)].append((work, file, milliseconds))
        # Yesterday's clicks are under another salt, and this one may repeat the last of them.
        if milliseconds < DOUBLE_CLICK_SECONDS * 1000:
            late = work, file, milliseconds + DAY_SECONDS * 1000
            clicks[day_of(time - DAY_SECONDS), (address, agent)].append(late)
    return clicks


def _salt(connection: UsageConnection, day: str) -> bytes:
    insert = "INSERT INTO usage_salts VALUES (?, ?) ON CONFLICT (day) DO NOTHING"
    connection.run(insert, [day, secrets.token_hex(32)])
    [(salt,)] = connection.run("SELECT salt FROM usage_salts WHERE day = ?", [day])
    return bytes.fromhex(salt)


def _hashed(visitor: _Visitor, salt: bytes) -> str:
    text = " ".join(visitor).encode(errors="replace")
    return hashlib.blake2b(text, digest_size=16, key=salt).hexdigest()


def _stored_clicks(
    connection: UsageConnection, day: str, hashes: Iterable[str]
) -> dict[str, list[Click] | None]:
    """The clicks of those of these visitors that were here earlier in the day. None for a robot."""
    select = "SELECT visitor, clicks FROM usage_visitors WHERE day = ? AND visitor IN ({})"
    return {
        visitor: clicks and list(map(tuple, json.loads(clicks)))
        for some in batches(hashes, IDS_IN_A_QUERY)
        for visitor, clicks in connection.run(select.format(placeholders(some)), [day, *some])
    }


def _note_crawls(connection: UsageConnection, hits: Iterable[UsageHit]) -> None:
    fetched = {(hit.agent, hit.work, hit.kind, day_of(hit.time)) for hit in hits}
    crawlers = {agent: crawler_named(agent) for agent in {each[0] for each in fetched}}
    connection.run_for_each(
        "INSERT INTO usage_crawls VALUES (?, ?, ?, ?) ON CONFLICT (crawler, work, kind) "
        "DO UPDATE SET last_day = excluded.last_day WHERE usage_crawls.last_day < excluded.last_day",
        [(crawlers[agent], *rest) for agent, *rest in fetched if crawlers[agent]],
    )


def _note_errors(connection: UsageConnection, errors: Sequence[CrawlError]) -> None:
    """Keeps one path for each day and status, since anyone can claim to be a crawler."""
    keys = [(each.crawler, day_of(each.time), each.status) for each in errors]
    paths = {key: each.path for key, each in zip(keys, errors, strict=True)}
    connection.run_for_each(
        "INSERT INTO usage_crawl_errors VALUES (?, ?, ?, ?, ?) ON CONFLICT (crawler, day, status) "
        "DO UPDATE SET requests = usage_crawl_errors.requests + excluded.requests, "
        "last_path = excluded.last_path",
        [(*key, requests, paths[key]) for key, requests in Counter(keys).items()],
    )
