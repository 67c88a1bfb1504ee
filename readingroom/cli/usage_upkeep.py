"""The commands `usage import`, `usage backup` and `usage restore`."""

from pathlib import Path
from typing import Any

import click

from readingroom.cli.progress import progress
from readingroom.cli.shared import FILE, FOLDER, command_settings, source_settings

# A copy is one transaction, in which each database waits for the other.
_COPY_SECONDS = 600


@click.command("import")
@click.argument("file", type=FILE)
@click.argument("folder", type=FOLDER, required=False)
@click.option("--dry-run", is_flag=True, help="Write nothing, and print the report.")
@click.option(
    "--date-order",
    type=click.Choice(["mdy", "dmy", "ymd"]),
    help="Whether 2/1/2023 has the month, the day or the year first.",
)
@click.option(
    "--host",
    "hosts",
    multiple=True,
    metavar="NAME",
    help="Another host that the earlier site had. May be repeated.",
)
def import_(file: Path, folder: Path | None, **options: Any) -> None:
    """Bring in old downloads, from Digital Commons' export or a table of work, month and count."""
    from readingroom.admin.usage.importing import ImportOptions, import_downloads
    from readingroom.services import Services
    from readingroom.usage.database import UsageDatabase

    settings = source_settings(folder)
    database = UsageDatabase(settings.require("USAGE_DB", "to import downloads"))
    services = Services(settings, long_timeouts=True)
    for line in import_downloads(file, services, database, ImportOptions(**options), progress):
        click.echo(line)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Copy the counts to a SQLite file, with nothing about visitors. The site may be running."""
    from readingroom.admin.usage.backup import back_up
    from readingroom.usage.database import UsageDatabase

    live = UsageDatabase(command_settings().require("USAGE_DB", "for a backup"), _COPY_SECONDS)
    click.echo(f"Copied {back_up(live, file):,} rows to {file}.")


@click.command()
@click.argument("file", type=FILE)
def restore(file: Path) -> None:
    """Fill an empty USAGE_DB, of either kind, from a backup. Stop the site first."""
    from readingroom.admin.usage.backup import restore
    from readingroom.usage.database import UsageDatabase

    live = UsageDatabase(command_settings().require("USAGE_DB", "to restore it"), _COPY_SECONDS)
    click.echo(f"Restored {restore(file, live):,} rows from {file}.")


COMMANDS = [import_, backup, restore]
