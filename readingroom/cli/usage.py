"""The `usage` commands. Each imports its own code when it runs."""

import re
import sys
from pathlib import Path

import click

from readingroom.cli import usage_upkeep
from readingroom.cli.progress import progress, tracked
from readingroom.cli.shared import FOLDER, Commands, source_settings
from readingroom.errors import InputError


def _month(context: click.Context, parameter: click.Parameter, text: str | None) -> str | None:
    if text is not None and not re.fullmatch("[0-9]{4}-(0[1-9]|1[0-2])", text):
        raise click.BadParameter(f"{text!r} is not a month in the form YYYY-MM, such as 2025-03.")
    return text


@click.group(cls=Commands)
def usage() -> None:
    """Work with the counts of views and downloads. USAGE_DB must be set."""


for _command in usage_upkeep.COMMANDS:
    usage.add_command(_command)


@usage.command()
@click.argument("folder", type=FOLDER, required=False)
@click.option(
    "--by",
    default="work",
    show_default=True,
    metavar="NAME",
    help="work, author, collection, month, country, or a field of the profile, such as college.",
)
@click.option("--from", "first", callback=_month, metavar="YYYY-MM", help="The first month.")
@click.option("--to", "last", callback=_month, metavar="YYYY-MM", help="The last month.")
def report(folder: Path | None, by: str, first: str | None, last: str | None) -> None:
    """Write the views and downloads of public works as CSV."""
    from readingroom.admin.usage.existing_database import existing_database
    from readingroom.admin.usage.report import UsageReport
    from readingroom.admin.usage.report_rows import report_rows
    from readingroom.services import Services
    from readingroom.usage.counts import ALL_TIME, Period

    if first and last and first > last:
        raise InputError(f"--from {first} is after --to {last}.")
    services = Services(source_settings(folder), long_timeouts=True)
    wanted = UsageReport(services, by, Period(first or ALL_TIME.first, last or ALL_TIME.last))
    database = existing_database(services.settings)
    services.prepare()
    with report_rows() as rows:
        with progress("Works read") as advance:
            left_out = wanted.read(database, rows, advance)
        wanted.write(rows, sys.stdout)
    if left_out.works:
        click.echo(left_out, err=True)


@usage.command()
@click.argument("folder", type=FOLDER, required=False)
@click.option(
    "--never",
    metavar="CRAWLER",
    help="Write as CSV all the works whose page or PDF this one has never fetched.",
)
def crawlers(folder: Path | None, never: str | None) -> None:
    """Say how much of the site Googlebot and the other main crawlers have fetched."""
    from readingroom.admin.usage import crawler_report
    from readingroom.admin.usage.crawls import work_crawls
    from readingroom.admin.usage.existing_database import existing_database
    from readingroom.services import Services
    from readingroom.urls import Urls

    crawler = None if never is None else crawler_report.crawler_chosen(never)
    settings = source_settings(folder)
    database, urls = existing_database(settings), Urls(settings.public_url or "")
    services = Services(settings, long_timeouts=True).prepare()
    ids = services.catalog.work_ids()
    # The CSV is written as the works are read, and a progress bar would break into it.
    works = work_crawls(services, database, ids if crawler else tracked(ids, "Works read"))
    if crawler:
        crawler_report.write_never_fetched(works, crawler, urls, sys.stdout)
    else:
        click.echo(crawler_report.CrawlerSummary(works, database, urls))
