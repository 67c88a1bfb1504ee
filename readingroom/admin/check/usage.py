"""Whether usage can be counted, and whether any has been lost. Nothing is changed or created."""

import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

from readingroom.admin.check.results import FAULT, OK, WARNING, Result
from readingroom.common.disk import nearest_existing
from readingroom.errors import InputError, Unavailable
from readingroom.settings import Settings
from readingroom.usage import schema
from readingroom.usage.counting import country_finder
from readingroom.usage.database import UsageDatabase
from readingroom.usage.hits import DAY_SECONDS, day_of

_FULL_BYTES, _NEARLY_FULL_BYTES = 1 << 20, 200 << 20
_DAYS_OF_WARNING = 30


def check_usage(settings: Settings) -> Iterator[Result]:
    try:
        yield from _database(UsageDatabase(settings.require("USAGE_DB", "to count usage")))
    except InputError as error:
        yield Result(FAULT, "Usage", str(error))
    except Unavailable as error:
        cure = "Nothing is counted until the database or USAGE_DB is mended."
        yield Result(FAULT, "Usage", f"{str(error).rstrip('.')}. {cure}")
    if country_finder():
        yield Result(OK, "Usage countries", "Readers' countries are looked up on this machine.")
    else:
        cure = "To count by country: pip install 'readingroom[countries]'"
        yield Result(OK, "Usage countries", f"They are not looked up. {cure}")
    if not settings.trusted_proxies and _suggests_proxy(settings.public_url):
        text = (
            "PUBLIC_URL suggests that a proxy is in front, but TRUSTED_PROXIES is empty. All "
            "readers then have the proxy's address, so they are counted as a few, or as robots. "
            "Set it to the proxy's address."
        )
        yield Result(WARNING, "Usage addresses", text)


def _suggests_proxy(public_url: str | None) -> bool:
    """The site itself speaks no TLS, and seldom listens on port 80."""
    url = urlsplit(public_url or "")
    return url.scheme == "https" or (url.hostname not in (None, "localhost") and not url.port)


def _database(database: UsageDatabase) -> Iterator[Result]:
    path, name = database.path, str(database.path or "The PostgreSQL database")
    if path and not _can_be_written(path):
        cure = "Name another file, or run this as the site's user."
        yield Result(FAULT, "Usage", f"{path}, or its folder, cannot be written. {cure}")
        return
    if path:
        yield from _disk(path)
    found, ours = database.stored_format(), len(schema.MIGRATIONS)
    if found > ours:
        text = f"{name} has format {found}, and this version uses format {ours}."
        yield Result(FAULT, "Usage", f"{text} Upgrade Reading Room.")
        return
    if not path or path.exists():
        database.try_writing()
    if not found:
        text = (
            f"{name} has no counts yet, and is set up when the site starts. If the site has "
            "counted before, its counts are lost: stop it, and run `readingroom usage restore`."
        )
        yield Result(WARNING, "Usage", text)
    elif found < ours:
        text = f"{name} has format {found}. Restart the site to bring it to format {ours}."
        yield Result(WARNING, "Usage", text)
    else:
        yield Result(OK, "Usage", f"{name} can be written, and has format {found}.")
        yield from _losses(database)


def _can_be_written(path: Path) -> bool:
    """SQLite also makes files beside the database."""
    folder = nearest_existing(path.parent)
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        return False
    return not path.exists() or (path.is_file() and os.access(path, os.R_OK | os.W_OK))


def _disk(path: Path) -> Iterator[Result]:
    free = shutil.disk_usage(nearest_existing(path)).free
    if free < _NEARLY_FULL_BYTES:
        outcome, state = (FAULT, "full") if free < _FULL_BYTES else (WARNING, "nearly full")
        text = f"The disk of {path} is {state}, with {free >> 20} MB free."
        yield Result(outcome, "Usage disk", f"{text} Make room, or requests will go uncounted.")


def _losses(database: UsageDatabase) -> Iterator[Result]:
    with database.reading() as connection:
        [(requests, last)] = connection.run("SELECT SUM(requests), MAX(day) FROM usage_losses")
    if requests:
        text = f"Requests that could not be counted: {requests:,}, most lately on {last}."
        if last < day_of(time.time() - _DAYS_OF_WARNING * DAY_SECONDS):
            yield Result(OK, "Usage losses", text)
        else:
            yield Result(WARNING, "Usage losses", f"{text} The site's log of that day says why.")
