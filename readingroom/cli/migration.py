"""The `migrate` command, and its report."""

import sys
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import TextIO

import click

from readingroom.admin.migrate.convert import FAILED, Notice
from readingroom.admin.migrate.rules import load_rules
from readingroom.admin.migrate.run import migrate, records_in
from readingroom.cli.migration_summary import MigrationSummary
from readingroom.cli.progress import print_problems, progress
from readingroom.common.spreadsheet import row_writer
from readingroom.errors import InputError
from readingroom.model.profile import load_profile
from readingroom.settings import Settings

REPORT = "migration-report.csv"


def run_migration(
    settings: Settings, archive: Path, out: Path, rules_file: Path | None, dry_run: bool
) -> int:
    """Convert the archive, write the report, and return the exit status."""
    profile = load_profile(settings.profile)
    rules = load_rules(rules_file, profile)
    total = sum(1 for _ in records_in(archive))
    if not total:
        raise InputError(f"{archive} holds no metadata.xml")
    if rules.cover_pages and not settings.public_url:
        click.echo("PUBLIC_URL is not set, so cover pages will have no permanent link.", err=True)
    outcomes = migrate(archive, out, rules, settings, dry_run)
    first = next(outcomes)  # It checks and locks OUT, before the report is written there.
    summary = MigrationSummary(rules, profile)
    with ExitStack() as stack:
        report: TextIO = sys.stdout
        if not dry_run:
            report = stack.enter_context((out / REPORT).open("w", encoding="utf-8", newline=""))
        write, advance = row_writer(report), stack.enter_context(progress("Migrating", total))
        write(["record", "work", "type", "why", "file", "action", "reason"])
        for outcome in chain([first], outcomes):
            if isinstance(outcome, Notice):
                write(
                    [
                        outcome.record,
                        outcome.work,
                        "",
                        "",
                        outcome.file,
                        outcome.action,
                        outcome.reason,
                    ]
                )
                summary.add_notice(outcome)
                continue
            for row in outcome.rows:
                write([outcome.record, outcome.id, outcome.type, outcome.why, *row])
                if row.action == FAILED:
                    print_problems({outcome.record: row.reason})
            summary.add(outcome)
            advance(1)
    first_line, *others = summary.lines()
    for line in (first_line + ("" if dry_run else f" See {out / REPORT}"), *others):
        click.echo(line, err=dry_run)
    return int(bool(summary.flagged[FAILED]))
