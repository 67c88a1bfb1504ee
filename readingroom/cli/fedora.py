"""`sync` and `load`. Each gives the command's exit status."""

import signal
import sys
from contextlib import ExitStack

import click

from readingroom.admin.load.loader import CREATED, FAILED, OVERWRITTEN, UNCHANGED, Loader
from readingroom.admin.load.plan import Plan
from readingroom.admin.sync.crawl import Crawl
from readingroom.admin.sync.mirror import Mirror
from readingroom.admin.sync.watch import Watcher
from readingroom.cli.progress import progress
from readingroom.common.disk import digest, locked
from readingroom.errors import InputError
from readingroom.fedora.client import Fedora
from readingroom.services import LONG_TIMEOUT_SECONDS, Services
from readingroom.settings import Settings


def run_sync(settings: Settings, watch: bool) -> int:
    fedora, mirror = Fedora(settings, LONG_TIMEOUT_SECONDS), Mirror(settings)
    target = digest(settings.sparql_update_url, settings.sparql_graph, fedora.ids)
    with ExitStack() as stack:
        try:
            stack.enter_context(locked(settings.state_dir / f"sync-{target}.lock", wait_seconds=2))
        except TimeoutError:
            raise InputError("Another sync is already writing to this store and graph") from None
        if watch:
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
            Watcher(settings, fedora, mirror).run()
        with progress("Resources read") as advance:
            summary = Crawl(fedora, mirror, settings.sync_workers, advance).everything()
    _list_problems(summary.failed)
    click.echo(f"Synced: {summary}." + (" Nothing was deleted." if summary.failed else ""))
    return int(bool(summary.failed))


def run_load(settings: Settings, overwrite: bool) -> int:
    fedora = Fedora(settings, LONG_TIMEOUT_SECONDS)
    plan = Plan(Services(settings).prepare(), fedora)
    loader = Loader(fedora, plan, overwrite)
    with progress("Loading", sum(map(len, plan.levels()))) as advance:
        outcomes = loader.run(settings.sync_workers, advance)
    _list_problems(loader.problems)
    counts = (f"{outcomes[each]:,} {each}" for each in (CREATED, UNCHANGED, OVERWRITTEN, FAILED))
    click.echo(f"Loaded: {', '.join(counts)}.")
    if plan.embargoed:
        click.echo(
            f"Files under embargo: {len(plan.embargoed):,}. The site hides them, but an ACL cannot "
            "expire, so Fedora does not. Keep the public from reaching Fedora itself."
        )
    return int(bool(loader.problems))


def _list_problems(problems: dict[str, str]) -> None:
    for iri, problem in sorted(problems.items()):
        click.echo(f"{iri}: {problem}", err=True)
