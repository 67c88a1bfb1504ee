"""Migrating a whole archive on all cores, in a fixed order and in bounded memory."""

import multiprocessing
import os
import shutil
import signal
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from readingroom.access.policy import PolicySettings
from readingroom.admin.migrate.collection_files import (
    CollectionFiles,
    write_collections,
    write_membership,
)
from readingroom.admin.migrate.collection_tree import CollectionTree
from readingroom.admin.migrate.convert import (
    ATTENTION,
    STAGING,
    Converter,
    Notice,
    Outcome,
    ReportRow,
    failure,
)
from readingroom.admin.migrate.departures import Departures
from readingroom.admin.migrate.deposits import readable
from readingroom.admin.migrate.headings import place_under_headings
from readingroom.admin.migrate.output_folder import as_it_would_be, has_edited_turtle, put_in_place
from readingroom.admin.migrate.restrictions import closing_patterns
from readingroom.admin.migrate.rules import Rules
from readingroom.admin.migrate.scholar_gaps import scholar_gap_in
from readingroom.common.cores import usable_cores
from readingroom.common.disk import locked
from readingroom.errors import InputError
from readingroom.model.profile import load_profile
from readingroom.model.work import METADATA_FILE
from readingroom.settings import Settings

_converter: Converter


def records_in(archive: Path) -> Iterator[Path | Outcome]:
    """Each metadata.xml, and a failure for each folder that should have had one."""
    faults: list[OSError] = []
    for folder, below, files in os.walk(archive, onerror=faults.append):
        name = readable(Path(folder).relative_to(archive).as_posix())
        below[:] = sorted(each for each in below if not each.startswith((".", "__MACOSX")))
        if found := sorted(each for each in files if each.casefold() == METADATA_FILE):
            yield Path(folder, found[0])
            continue
        if not below and any(not each.startswith(".") for each in files) and name != ".":
            yield failure(name, f"the folder has files, but no {METADATA_FILE}")
        for link in (each for each in below if Path(folder, each).is_symlink()):
            yield failure(readable(f"{name}/{link}"), "it is a link, which is not followed")
    yield from (failure(readable(fault.filename), fault.strerror or "") for fault in faults)


def migrate(
    archive: Path, out: Path, rules: Rules, settings: Settings, dry_run: bool
) -> Iterator[Outcome | Notice]:
    """The outcome of each record, and then what there is to say of rules, collections and lost records."""
    archive, out = archive.resolve(), out.resolve()
    if out.is_relative_to(archive) or archive.is_relative_to(out):
        raise InputError("ARCHIVE and OUT must not be inside one another")
    with ExitStack() as stack:
        if not dry_run:
            try:
                stack.enter_context(locked(out / ".lock", wait_seconds=5))
            except TimeoutError:
                raise InputError(f"Another migration is writing to {out}") from None
            shutil.rmtree(out / STAGING, ignore_errors=True)
            stack.callback(shutil.rmtree, out / STAGING, ignore_errors=True)
        tree, departures = CollectionTree(), Departures(archive, out)
        site = PolicySettings(load_profile(settings.profile), settings.institution)
        unmet = set(closing_patterns(rules))
        for outcome in _converted(archive, None if dry_run else out, rules, settings):
            if outcome.id and departures.has_met(outcome.id):
                yield failure(outcome.record, "an earlier record has the same submission path")
                continue
            departures.note(outcome)
            unmet -= outcome.facts.patterns_met
            yield _placed(out, outcome, tree, site, dry_run) if outcome.id else outcome
        yield from (Notice("", "", "", ATTENTION, each.matches_nothing) for each in sorted(unmet))

        def is_work(id: str) -> bool:
            return departures.has_met(id) or (out / id).is_dir()

        files = CollectionFiles(out, dry_run)
        yield from write_collections(files, tree, is_work)
        yield from place_under_headings(files, rules.collections, tree.series)
        yield from departures.notices()
        if not dry_run:
            departures.save_sources()


def _placed(
    out: Path, made: Outcome, tree: CollectionTree, site: PolicySettings, dry_run: bool
) -> Outcome:
    """Puts a work into the output and into its collections, which one that was edited joins too."""
    outcome = (as_it_would_be if dry_run else put_in_place)(out, made)
    folder, placement, gap = out / made.id, made.facts.placement, made.facts.scholar_gap
    if placement and (made.type or folder.is_dir()):
        tree.add(placement, made.type)
        if not dry_run:
            write_membership(folder, placement.path)
    if gap and has_edited_turtle(folder):
        gap = scholar_gap_in(folder, site)
    if gap:
        outcome.rows.append(ReportRow("", ATTENTION, gap))
    return outcome


def _converted(
    archive: Path, out: Path | None, rules: Rules, settings: Settings
) -> Iterator[Outcome]:
    cores, context = usable_cores(), multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(cores, context, _start, (archive, out, rules, settings)) as pool:
        under_way: deque[Future[Outcome]] = deque()
        for record in records_in(archive):
            under_way.append(pool.submit(_convert, record))
            if len(under_way) > 8 * cores:
                yield under_way.popleft().result()
        yield from (each.result() for each in under_way)


def _start(archive: Path, out: Path | None, rules: Rules, settings: Settings) -> None:
    global _converter
    _converter = Converter(archive, out, rules, settings)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _convert(record: Path | Outcome) -> Outcome:
    return record if isinstance(record, Outcome) else _converter.convert(record)
