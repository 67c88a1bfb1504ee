"""The `load` command."""

import click

from readingroom.admin.load.loader import CREATED, FAILED, OVERWRITTEN, UNCHANGED, Loader
from readingroom.admin.load.plan import Plan
from readingroom.cli.progress import list_problems, progress
from readingroom.fedora.client import Fedora
from readingroom.services import LONG_TIMEOUT_SECONDS, Services
from readingroom.settings import Settings


def run_load(settings: Settings, overwrite: bool) -> int:
    fedora = Fedora(settings, LONG_TIMEOUT_SECONDS)
    plan = Plan(Services(settings).prepare(), fedora)
    loader = Loader(fedora, plan, overwrite)
    with progress("Loading", sum(map(len, plan.levels()))) as advance:
        outcomes = loader.run(settings.sync_workers, advance)
    list_problems(loader.notes | loader.problems)
    counts = (f"{outcomes[each]:,} {each}" for each in (CREATED, UNCHANGED, OVERWRITTEN, FAILED))
    click.echo(f"Loaded: {', '.join(counts)}.")
    if plan.embargoed:
        click.echo(
            f"Files under embargo: {len(plan.embargoed):,}. The site hides them, but an ACL cannot "
            "expire, so Fedora does not. Keep the public from reaching Fedora itself."
        )
    return int(bool(loader.problems))
