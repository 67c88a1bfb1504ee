"""Worked cases for each rule of counting. Two nodes take the requests in turn."""

from itertools import cycle
from pathlib import Path

import pytest

from readingroom.usage.counts import Counts
from readingroom.usage.database import UsageDatabase
from tests.support import campus
from tests.support.usage import BROWSER, GOOGLEBOT, READER, moment, recorder_of, stored, visit

PAGE, PAPER, DATA = "/works/a/", "/works/a/paper.pdf", "/works/a/data.csv"


@pytest.fixture
def nodes(serve, folder, usage_db, at):
    """Starts two nodes, and gives a function that sends each request to the next of them."""
    folder.work("a").file("a", "p", "paper.pdf").file("a", "d", "data.csv", b"x,y\n1,2\n")

    def start(**settings):
        turns = cycle([serve(USAGE_DB=usage_db, **settings) for _ in range(2)])

        def send(when, path, status=200, **options):
            at(f"2025-03-10 {when}" if isinstance(when, str) and "-" not in when else when)
            reply = visit(next(turns), path, **options)
            assert reply.status_code == status
            return reply

        return send

    return start


def test_a_repeat_within_thirty_seconds_counts_once_and_the_window_slides(nodes, usage_db):
    send = nodes()
    for when in ("10:00:00", "10:00:30", "10:00:55", "10:01:20"):
        send(when, PAPER)
    assert stored(usage_db)["a"] == Counts(0, 1, 1, 1)
    send("10:01:50.002", PAPER)
    assert stored(usage_db)["a"] == Counts(0, 2, 1, 1)


def test_only_the_same_reader_and_the_same_file_make_a_repeat(nodes, usage_db):
    send = nodes()
    for path in (PAGE, PAPER, DATA, "/downloads/a~p"):
        send("10:00:00", path)
    assert stored(usage_db)["a"] == Counts(1, 2, 1, 1)
    send("10:00:01", PAPER, address="198.51.100.8")
    send("10:00:02", PAPER, agent=BROWSER.replace("128", "129"))
    assert stored(usage_db)["a"] == Counts(1, 4, 3, 3)


def test_a_session_is_an_hour_of_the_clock(nodes, usage_db):
    send = nodes()
    for when, path in [("10:01", PAGE), ("10:02", PAPER), ("10:58", PAPER), ("11:01", PAGE)]:
        send(when, path)
    assert stored(usage_db)["a"] == Counts(2, 2, 2, 1)
    # Only the later of a double click is left, so the hour before it is no session.
    send("13:59:50", PAPER)
    send("14:00:10", PAPER)
    assert stored(usage_db)["a"] == Counts(2, 3, 3, 2)


def test_a_double_click_across_midnight_counts_in_the_later_month(nodes, usage_db):
    send = nodes()
    send("2025-03-31 23:59:45", PAPER)
    send("2025-03-31 23:59:20", DATA)
    send("2025-04-01 00:00:10", PAPER)
    send("2025-04-01 00:00:11", DATA)
    expected = {"2025-03": Counts(0, 1, 1, 1), "2025-04": Counts(0, 2, 1, 1)}
    assert stored(usage_db, "month") == expected


def test_only_what_was_delivered_counts(nodes, usage_db):
    send = nodes()
    send("10:00", PAPER, method="HEAD")
    send("10:01", PAGE, method="HEAD")
    send("10:02", PAPER, 206, Range="bytes=3-8")
    send("10:03", PAPER, 206, Range="bytes=-4")
    send("10:04", PAPER, 416, Range="bytes=900-")
    send("10:05", PAPER, Sec_Fetch_Dest="image")
    send("10:05", DATA, Accept="image/avif,image/webp,*/*")
    send("10:06", PAGE, Sec_Purpose="prefetch;prerender")
    send("10:06", PAGE, Accept="text/turtle")
    for path, status in [("/works/a.ris", 200), ("/works/a", 301), ("/works/b/", 404)]:
        send("10:07", path, status)
    assert stored(usage_db) == {}
    etag = send("10:10", PAPER, 206, Range="bytes=0-3").headers["ETag"]
    send("10:11", PAPER, 304, If_None_Match=etag)
    send("10:12", PAPER, 304, If_None_Match=etag, Range="bytes=3-")
    send("10:13", PAGE, 304, If_None_Match="*")
    assert stored(usage_db) == {"a": Counts(1, 2, 1, 1)}


def test_cached_pages_and_files_that_nginx_sends_count(nodes, usage_db):
    send = nodes(CACHE_SECONDS=600, ACCEL_REDIRECT="/_folder/")
    pages = [send(f"10:0{minute}", PAGE).text for minute in range(4)]
    assert pages[2:] == pages[:2]
    assert send("10:05", PAPER).headers["X-Accel-Redirect"]
    assert stored(usage_db)["a"] == Counts(4, 1, 1, 1)


def test_a_campus_file_counts_when_it_is_given(nodes, usage_db, folder, site_profile):
    folder.work("t", campus.CAMPUS).file("t", "p", "thesis.pdf")
    send = nodes(PROFILE=site_profile(campus.RULE), **campus.NETWORKS)
    send("10:00", "/campus/t/thesis.pdf", 403, address=campus.OFF)
    send("10:01", "/campus/t/thesis.pdf", address=campus.ON)
    assert stored(usage_db) == {"t": Counts(0, 1, 1, 1)}


def test_the_address_comes_through_trusted_proxies_alone(nodes, usage_db):
    send = nodes(TRUSTED_PROXIES="127.0.0.1")
    for client in ("8.8.8.8", "130.237.28.40", "10.9.9.9, 130.237.28.40"):
        send("10:00", PAGE, address="127.0.0.1", X_Forwarded_For=client)
    for claimed in ("8.8.4.4", "130.237.28.41"):
        send("10:00", PAGE, address="10.1.1.1", X_Forwarded_For=claimed)
    views = {country: each.views for country, each in stored(usage_db, "country").items()}
    assert views == {"US": 1, "SE": 1, "": 1}


def test_listed_robots_are_counted_apart(nodes, usage_db):
    robots = [GOOGLEBOT, "", "curl/8.5.0", "python-requests/2.32", "NEWBOT/1.0", "ShelfCheck 2"]
    robots += ["Mozilla/5.0 (compatible; Claude-User/1.0)", "meta-externalagent/1.1", "node"]
    phone = "Mozilla/5.0 (Linux; Android 9; CUBOT X19) AppleWebKit/537.36 Chrome/90.0 Safari/537.36"
    send = nodes(USAGE_ROBOTS="shelfcheck other")
    for agent in [*robots, GOOGLEBOT, phone]:
        send("10:00", PAPER, agent=agent)
    send("10:00", PAGE, agent=GOOGLEBOT)
    assert stored(usage_db)["a"] == Counts(0, 1, 1, 1, robot_views=1, robot_downloads=10)


def test_a_visitor_that_takes_too_many_works_is_a_robot_for_that_whole_day(nodes, usage_db, folder):
    for n in range(10):
        folder.work(f"w{n}")
    send = nodes(USAGE_DAILY_WORKS=10)
    send("09:00", PAPER)
    send("09:00", PAPER, address="198.51.100.8")
    for n in range(9):
        send("10:00", f"/works/w{n}/")
    assert stored(usage_db, "month") == {"2025-03": Counts(9, 2, 11, 2)}
    send("11:00", "/works/w9/")
    send("23:00", PAPER)
    assert stored(usage_db, "month") == {"2025-03": Counts(0, 1, 1, 1, 10, 2)}
    send("2025-03-11 09:00", PAPER)
    assert stored(usage_db)["a"] == Counts(0, 2, 2, 2, 0, 2)


def test_a_visitor_that_fetches_one_file_all_day_is_a_robot(nodes, usage_db):
    send, start = nodes(), moment("2025-03-10 10:00")
    for minute in range(60):
        send(start + 60 * minute, PAPER)
    assert stored(usage_db)["a"] == Counts(0, 60, 1, 1)
    send("12:00", PAPER)
    assert stored(usage_db)["a"] == Counts(robot_downloads=61)


def test_nothing_of_a_visitor_is_on_disk_but_a_hash_which_goes_with_its_day(
    nodes, usage_db, serve, at, request
):
    def on_disk():
        homes = [Path(usage_db).parent]
        if "://" in usage_db:
            server = request.getfixturevalue("postgresql")
            with database.reading() as connection:
                sql = "SELECT oid FROM pg_database WHERE datname = current_database()"
                [(number,)] = connection.run(sql)
            server.stop()  # so that it writes all that it holds
            server.start()
            homes = [server.data / f"base/{number}", server.data / "pg_wal"]
        return b"".join(f.read_bytes() for home in homes for f in home.iterdir() if f.is_file())

    def secrets():
        with database.reading() as connection:
            sql = "SELECT salt FROM usage_salts UNION SELECT visitor FROM usage_visitors"
            return {each.encode() for (each,) in connection.run(sql)}

    send, database = nodes(), UsageDatabase(usage_db)
    send("10:00", PAPER)
    first, written = secrets(), on_disk()
    assert len(first) == 2 and all(each in written for each in first)
    assert READER.encode() not in written and b"Firefox" not in written
    send("2025-03-11 00:05", PAPER)
    assert len(secrets()) == 4
    at("2025-03-11 00:11")
    recorder_of(serve(USAGE_DB=usage_db)).write()
    assert len(secrets() - first) == 2
    written = on_disk()
    assert not any(each in written for each in first)
    assert stored(usage_db)["a"] == Counts(0, 2, 2, 2)
