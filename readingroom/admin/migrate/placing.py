"""Moving a staged work into the output, without losing what was edited there by hand."""

import filecmp
import shutil
from dataclasses import replace
from pathlib import Path

from readingroom.admin.migrate.convert import (
    CLOSED,
    FAILED,
    RECEIPT,
    Outcome,
    checksum,
    receipt_in,
    staging_folder,
)
from readingroom.admin.migrate.deposits import WORK_FILE
from readingroom.admin.migrate.restrictions import ACCESS_FILE, check_applies, lacking, set_access
from readingroom.common.disk import digest
from readingroom.errors import InputError


def put_in_place(out: Path, outcome: Outcome) -> Outcome:
    """By renaming, so that a kill leaves each work whole or absent."""
    stage, target = staging_folder(out, outcome.record), out / outcome.id
    if target.exists():
        try:
            _update_access(target, outcome)
        except (InputError, OSError) as error:
            aim = "closed" if outcome.has(CLOSED) else "opened"
            reasons = "".join(
                f" {reason}" for _, action, reason in outcome.rows if action == CLOSED
            )
            problem = f"It could NOT be {aim}: {error}.{reasons}"
            return replace(outcome, type="", why="", rows=[("", FAILED, problem)])
    if not stage.exists():
        return outcome
    set_access(stage, outcome.id, outcome.has(CLOSED))
    if target.exists():
        if _was_edited(target, stage):
            problem = (
                f"{target.name} was changed by hand, and is kept. Remove it to migrate it again"
            )
            if dates := lacking(target, stage):
                problem += f". It may be open when it should not be: add {' and '.join(dates)}"
            closed = [row for row in outcome.rows if row[1] == CLOSED]
            return replace(outcome, type="", why="", rows=[("", FAILED, problem), *closed])
        target.rename(stage.with_suffix(".old"))
    stage.rename(target)
    shutil.rmtree(stage.with_suffix(".old"), ignore_errors=True)
    return outcome


def _update_access(target: Path, outcome: Outcome) -> None:
    set_access(target, outcome.id, outcome.has(CLOSED))
    if outcome.has(CLOSED) and (target / WORK_FILE).exists():
        check_applies(target, outcome.id)


def _was_edited(target: Path, stage: Path) -> bool:
    earlier, rdf = receipt_in(target), target / WORK_FILE
    if earlier is None or (rdf.exists() and digest(rdf.read_bytes()) != earlier.turtle_digest):
        return True
    files = (each for each in target.glob("[!.]*") if each.name not in (WORK_FILE, ACCESS_FILE))
    return any(
        each.name not in earlier.outputs or _was_replaced(each, earlier, stage / each.name)
        for each in files
    )


def _was_replaced(file: Path, earlier: Outcome, successor: Path) -> bool:
    if successor.is_file() and filecmp.cmp(file, successor, shallow=False):
        return False
    if file.name in earlier.checksums:
        return checksum(file) != earlier.checksums[file.name]
    # A receipt without checksums has only its time to go by. It was written last.
    return file.stat().st_mtime_ns > file.with_name(RECEIPT).stat().st_mtime_ns
