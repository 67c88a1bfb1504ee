"""Opening the usage database for a command that only reads it."""

from readingroom.errors import InputError, Unavailable
from readingroom.services import LONG_TIMEOUT_SECONDS
from readingroom.settings import Settings
from readingroom.usage.database import UsageDatabase

_CURE = "Check USAGE_DB. The site makes the database when it first runs with that setting"


def existing_database(settings: Settings) -> UsageDatabase:
    """The database, once it has been found readable. It is never made or migrated here."""
    database = UsageDatabase(settings.require("USAGE_DB", "to report usage"), LONG_TIMEOUT_SECONDS)
    if database.path and not database.path.exists():
        raise InputError(f"There is no usage database at {database.path}. {_CURE}.")
    try:
        with database.reading():
            return database
    except Unavailable as error:
        if "usage_state" in error.detail and "permission" not in error.detail:
            raise InputError(f"The database has no tables of usage. {_CURE}.") from error
        raise
