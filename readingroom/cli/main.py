"""The commands. Each imports its own code when it runs, so `serve` never loads sync."""

import io
import sys
from pathlib import Path
from typing import Any

import click

from readingroom import __version__
from readingroom.cli.progress import tracked
from readingroom.cli.shared import (
    FILE,
    FOLDER,
    Commands,
    command_settings,
    config_option,
    source_settings,
)
from readingroom.cli.usage import usage
from readingroom.common.cores import usable_cores
from readingroom.common.logs import log_to_stderr
from readingroom.errors import InputError


@click.group(cls=Commands)
@click.version_option(__version__)
@config_option
def main() -> None:
    """A read-only front end for a repository kept in Fedora."""
    log_to_stderr()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # for reports, whatever the locale


@main.command()
@click.argument("folder", type=FOLDER, required=False)
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, type=click.IntRange(1, 65535), show_default=True)
@click.option("--workers", type=click.IntRange(1), help="Default: one per core, up to 4.")
def serve(folder: Path | None, host: str, port: int, workers: int | None) -> None:
    """Serve FOLDER, else the configured endpoint, else the bundled sample."""
    from readingroom.services import Services
    from readingroom.web import server
    from readingroom.web.middleware import address_url

    settings = command_settings(folder)
    public_url = settings.public_url or address_url(host, port)
    services = Services(settings.model_copy(update={"public_url": public_url}))
    server.serve(services, host, port, workers or min(usable_cores(), 4))


@main.command()
@click.argument("folder", type=FOLDER, required=False)
def index(folder: Path | None) -> None:
    """Build or refresh the search index, with the PDFs' text. `serve` does this unasked."""
    from readingroom.index.indexer import Indexer
    from readingroom.services import Services

    services = Services(source_settings(folder), long_timeouts=True).prepare()
    indexer = Indexer(services)
    # A store may have been written to by other means than sync.
    records = indexer.refresh(lambda ids: tracked(ids, "Indexing"), everything=not services.folder)
    indexer.extract_all(lambda progress: click.echo(progress, err=True))
    click.echo(f"The index holds {records:,} works and collections.")


@main.command()
@click.option("--watch", is_flag=True, help="Keep running, and follow Fedora's events.")
def sync(watch: bool) -> None:
    """Copy Fedora's RDF, with each resource's public access, to the triplestore."""
    from readingroom.cli.sync import run_sync

    sys.exit(run_sync(command_settings(), watch))


@main.command()
@click.argument("folder", type=FOLDER)
@click.option("--overwrite", is_flag=True, help="Replace what differs, unless edited in Fedora.")
@click.option("--discard-edits", is_flag=True, help="Replace what was edited or deleted there too.")
@click.option("--dry-run", is_flag=True, help="Write nothing, and say what would change or open.")
@click.option("--only", multiple=True, metavar="ID", help="Only this work. May be repeated.")
def load(folder: Path, **options: Any) -> None:
    """Put a folder's works and files into Fedora. Exits with 1 if one was not loaded."""
    from readingroom.cli.load import run_load

    sys.exit(run_load(command_settings(folder), **options))


@main.command()
@click.argument("folder", type=FOLDER, required=False)
@click.option(
    "--format", "style", type=click.Choice(["text", "json", "csv", "html"]), default="text"
)
@click.option("--check", "checks", multiple=True, help="Only this check. May be repeated.")
@click.option("--severity", "severities", multiple=True, type=click.Choice(["error", "warning"]))
@click.option(
    "--collection", "collections", multiple=True, help="Only works in this one, by id or title."
)
def audit(folder: Path | None, style: str, **filters: tuple[str, ...]) -> None:
    """Will Google Scholar index each work? Exits with 1 if it reports an error."""
    from readingroom.admin.audit import run
    from readingroom.admin.audit.findings import CHECKS
    from readingroom.admin.audit.formats import FORMATS
    from readingroom.admin.audit.report import Filters
    from readingroom.services import Services

    if unknown := set(filters["checks"]) - CHECKS.keys():
        raise InputError(f"There is no check {min(unknown)}. The checks are {', '.join(CHECKS)}.")
    services = Services(source_settings(folder), long_timeouts=True).prepare()
    work_ids = tracked(services.catalog.work_ids(), "Auditing")
    report = run.audit(services, work_ids, Filters(**filters))
    FORMATS[style](report, sys.stdout)
    sys.exit(int(report.has_errors))


@main.command()
@click.argument("folder", type=FOLDER, required=False)
@click.option(
    "--address",
    "addresses",
    multiple=True,
    metavar="ADDR",
    help="Only say whether a reader with this IP address is on campus. May be repeated.",
)
def check(folder: Path | None, addresses: tuple[str, ...]) -> None:
    """Try the whole set-up without changing it. Exits with 1 on a fault."""
    from readingroom.admin.check import campus, run
    from readingroom.admin.check.results import FAULT, WARNING

    settings, outcomes = command_settings(folder), []
    verdicts = [campus.check_address(settings, each) for each in addresses]
    about_addresses = [*verdicts, *campus.check_networks(settings)]
    for result in about_addresses if addresses else run.check(settings, tracked):
        click.echo(result)
        outcomes.append(result.outcome)
    click.echo(f"Faults: {outcomes.count(FAULT)}. Warnings: {outcomes.count(WARNING)}.")
    sys.exit(int(FAULT in outcomes))


@main.command()
@click.argument("work")
@click.argument("folder", type=FOLDER, required=False)
def explain(work: str, folder: Path | None) -> None:
    """Say whether WORK and each of its files show, and why. WORK is an id, an IRI or a URL."""
    from readingroom.admin.explain import explain
    from readingroom.services import Services

    services = Services(source_settings(folder), long_timeouts=True).prepare()
    click.echo("\n".join(explain(services, work)))


@main.command()
@click.argument("archive", type=FOLDER)
@click.argument("out", type=click.Path(file_okay=False, path_type=Path))
@click.option("--rules", type=FILE, help="A TOML file to lay over the default rules.")
@click.option("--dry-run", is_flag=True, help="Write nothing, and print the report.")
def migrate(archive: Path, out: Path, rules: Path | None, dry_run: bool) -> None:
    """Turn a Digital Commons archive into a folder. Exits with 1 if a record failed."""
    from readingroom.cli.migration import run_migration

    sys.exit(run_migration(command_settings(), archive, out, rules, dry_run))


@main.command()
@click.argument("archive", type=FOLDER)
@click.option("--site", required=True, metavar="URL", help="The running site's address.")
@click.option("--urls", type=FILE, help="Old addresses too: a list, a sitemap or an access log.")
@click.option("--rules", type=FILE, help="The rules that migrate was given.")
@click.option(
    "--rate",
    type=click.FloatRange(0),
    default=20,
    show_default=True,
    metavar="N",
    help="The most requests a second. 0 means no limit.",
)
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Where to write the CSV. Default: standard output.",
)
def verify(archive: Path, **options: Any) -> None:
    """Ask a site for all that an archive holds. Exits with 1 if anything is lost or unchecked."""
    from readingroom.cli.verify import run_verify

    sys.exit(run_verify(command_settings, archive, **options))


main.add_command(usage)
