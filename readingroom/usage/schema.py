"""The tables of the usage database. It cannot be rebuilt, so a released migration never changes."""

# Each migration leads from one format to the next. SQLite and PostgreSQL differ in three words:
# {id} is text in byte order, {clustered} keeps a table in the order of its key, and {unlogged}
# keeps one out of PostgreSQL's write-ahead log, and so out of its replicas and archives.
MIGRATIONS: list[tuple[str, ...]] = [
    (
        """CREATE TABLE usage_counts (
            work {id} NOT NULL, month {id} NOT NULL, country {id} NOT NULL,
            views BIGINT NOT NULL, downloads BIGINT NOT NULL,
            unique_visits BIGINT NOT NULL, unique_downloads BIGINT NOT NULL,
            robot_views BIGINT NOT NULL, robot_downloads BIGINT NOT NULL,
            imported_downloads BIGINT NOT NULL,
            PRIMARY KEY (work, month, country)) {clustered}""",
        # `batch` is the number of the write that last changed the row, so that a process
        # can keep a copy of this table by asking only for what is new.
        """CREATE TABLE usage_totals (
            work {id} PRIMARY KEY, views BIGINT NOT NULL, downloads BIGINT NOT NULL,
            imported_downloads BIGINT NOT NULL, batch BIGINT NOT NULL) {clustered}""",
        "CREATE INDEX usage_totals_by_batch ON usage_totals (batch)",
        "CREATE INDEX usage_totals_by_downloads ON usage_totals (downloads, views, work)",
        """CREATE TABLE usage_crawls (
            crawler {id} NOT NULL, work {id} NOT NULL, kind {id} NOT NULL, last_day {id} NOT NULL,
            PRIMARY KEY (crawler, work, kind)) {clustered}""",
        """CREATE TABLE usage_crawl_errors (
            crawler {id} NOT NULL, day {id} NOT NULL, status INTEGER NOT NULL,
            requests BIGINT NOT NULL, last_path TEXT NOT NULL,
            PRIMARY KEY (crawler, day, status)) {clustered}""",
        """CREATE TABLE usage_losses (
            day {id} PRIMARY KEY, requests BIGINT NOT NULL) {clustered}""",
        "CREATE {unlogged} TABLE usage_salts (day {id} PRIMARY KEY, salt TEXT NOT NULL)",
        # `clicks` is JSON, or NULL for a visitor that has behaved as a robot.
        """CREATE {unlogged} TABLE usage_visitors (
            day {id} NOT NULL, visitor {id} NOT NULL, clicks TEXT, PRIMARY KEY (day, visitor))""",
    ),
]
# It holds `format` and `batch`, and is the same in every format.
STATE_TABLE = (
    "CREATE TABLE IF NOT EXISTS usage_state (name TEXT PRIMARY KEY, value BIGINT NOT NULL)"
)
# These are emptied of each day when it is over, and are in no backup.
VISITOR_TABLES = ("usage_salts", "usage_visitors")
