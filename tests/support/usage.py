"""Readers' requests at chosen moments, and what the usage database makes of them."""

from datetime import UTC, datetime

from readingroom.usage.count_table import add_counts, counted_works, summed
from readingroom.usage.counts import CountKey, Counts
from readingroom.usage.database import UsageDatabase

BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
GOOGLEBOT = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)"
READER = "198.51.100.7"


def moment(text):
    """The seconds since 1970 of a time in UTC, such as "2025-03-01 12:00:30"."""
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


def visit(client, path, address=READER, agent=BROWSER, method="GET", **headers):
    headers = {"User-Agent": agent} | {k.replace("_", "-"): v for k, v in headers.items()}
    peer = {"REMOTE_ADDR": address}
    return client.open(path, method=method, headers=headers, environ_overrides=peer)


def recorder_of(client):
    return client.application.extensions["readingroom.recorder"]


def stored(location, *by):
    """What the database holds for each work, or for each value of these columns."""
    with UsageDatabase(str(location)).reading() as connection:
        sums = summed(connection, list(counted_works(connection)), by or ["work"])
    return {key if len(key) > 1 else key[0]: counts for key, counts in sums.items()}


def plant(location, rows):
    """Adds counts, from a dictionary of (work, month, country) to the fields of Counts."""
    with UsageDatabase(str(location)).prepare().writing() as connection:
        add_counts(connection, {CountKey(*key): Counts(**each) for key, each in rows.items()})
