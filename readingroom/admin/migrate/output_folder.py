"""Moving a staged work into the output, without losing what was edited there by hand."""

import filecmp
import shutil
from dataclasses import replace
from pathlib import Path

from readingroom.admin.migrate import convert
from readingroom.admin.migrate.collection_files import MEMBERSHIP_FILE
from readingroom.admin.migrate.convert import (
    CLOSED,
    Outcome,
    UnsavedFacts,
    failure,
    receipt_in,
    staging_folder,
)
from readingroom.admin.migrate.deposits import WORK_FILE
from readingroom.admin.migrate.restrictions import (
    ACCESS_FILE,
    check_work_iri,
    missing_dates,
    set_access,
)
from readingroom.admin.migrate.rules import CAMPUS, RESTRICTED
from readingroom.common.disk import digest, file_checksum
from readingroom.errors import InputError

SET_ASIDE = ".replaced"
# A work's files were all written this shortly before its receipt.
_WRITING_SECONDS, _SLOWEST_BYTES_A_SECOND = 60, 1_000_000


def put_in_place(out: Path, outcome: Outcome) -> Outcome:
    """Moves the staged work into the output by renaming, so a kill leaves it whole or absent."""
    stage, target = staging_folder(out, outcome.record), out / outcome.id
    closed = outcome.rows_with(CLOSED)
    if target.exists():
        try:
            set_access(target, outcome.id, _rights_meanwhile(target, stage, outcome))
            if closed and (target / WORK_FILE).exists():
                check_work_iri(target, outcome.id, outcome.rights)
        except (InputError, OSError) as error:
            aim, reasons = "closed" if closed else "opened", "".join(f" {r.reason}" for r in closed)
            failed = failure(
                outcome.record, f"It could NOT be {aim}: {error}.{reasons}", outcome.id
            )
            return replace(failed, facts=UnsavedFacts(may_be_open=bool(closed)))
    if not stage.exists():
        return outcome
    set_access(stage, outcome.id, outcome.rights)
    if target.exists():
        earlier = _receipt_if_same(target, outcome)
        if earlier:
            set_access(target, outcome.id, outcome.rights)
        if earlier and earlier.checksums == outcome.checksums:
            (stage / convert.RECEIPT).replace(target / convert.RECEIPT)
            shutil.rmtree(stage)
            return outcome
        if _was_edited(target, stage):
            if earlier:
                return _with_its_old_cover(outcome)
            return _left_alone(outcome, target)
        if (target / MEMBERSHIP_FILE).exists():
            shutil.copy2(target / MEMBERSHIP_FILE, stage)
        outcome = _set_aside(out, target, stage, outcome)
        target.rename(stage.with_suffix(".old"))
    stage.rename(target)
    shutil.rmtree(stage.with_suffix(".old"), ignore_errors=True)
    return outcome


def _rights_meanwhile(target: Path, stage: Path, outcome: Outcome) -> str:
    """The rights for a work as it stands. It is not for campus while it lacks a new closing date."""
    is_outdated = outcome.rights == CAMPUS and stage.exists()
    lacks_dates = is_outdated and missing_dates(target, outcome.facts.closing_dates)
    return RESTRICTED if lacks_dates else outcome.rights


def as_it_would_be(out: Path, outcome: Outcome) -> Outcome:
    """The outcome that `put_in_place` would give, as far as a dry run can tell."""
    target = out / outcome.id
    if not outcome.type or not target.exists():
        return outcome
    earlier = receipt_in(target)
    is_same = earlier and earlier.made_from == outcome.made_from
    if is_same or not _was_edited(target, staging_folder(out, outcome.record)):
        return outcome
    return outcome if _receipt_if_same(target, outcome) else _left_alone(outcome, target)


def _receipt_if_same(target: Path, outcome: Outcome) -> Outcome | None:
    """The work's receipt, if it was made with the same work.ttl and files as it would be now.

    A new release or profile makes every work again, and most come out as they did before.
    """
    earlier = receipt_in(target)
    if not earlier or earlier.turtle_digest != outcome.turtle_digest:
        return None
    is_same = all((target / name).is_file() for name in earlier.outputs) and all(
        file_checksum(source, "sha256") == earlier.checksums[name]
        if name in earlier.checksums
        else _is_same(source, target / name)
        for name, source in outcome.facts.sources
    )
    return earlier if is_same else None


def _with_its_old_cover(outcome: Outcome) -> Outcome:
    """The outcome for an edited work that would differ in its cover copy at most."""
    why = "The work was changed by hand, so it keeps the cover copy that it has."
    rows = [
        row._replace(action=convert.LEFT, reason=why) if row.action == convert.MADE else row
        for row in outcome.rows
    ]
    return replace(outcome, rows=rows)


def _left_alone(outcome: Outcome, target: Path) -> Outcome:
    lacking_dates = missing_dates(target, outcome.facts.closing_dates)
    problem = f"{outcome.id} was changed by hand, and is kept. Remove it to migrate it again"
    if lacking_dates:
        problem += f". It may be open when it should not be: add {' and '.join(lacking_dates)}"
        outcome = outcome.without_campus()
    failed = failure(outcome.record, problem, outcome.id)
    facts = UnsavedFacts(may_be_open=bool(lacking_dates))
    return replace(failed, rows=failed.rows + outcome.rows_with(CLOSED), facts=facts)


def has_edited_turtle(target: Path) -> bool:
    earlier, rdf = receipt_in(target), target / WORK_FILE
    return bool(earlier and rdf.exists() and digest(rdf.read_bytes()) != earlier.turtle_digest)


def _was_edited(target: Path, stage: Path) -> bool:
    earlier = receipt_in(target)
    if earlier is None or has_edited_turtle(target):
        return True
    if not all((target / name).exists() for name in earlier.outputs[1:]):
        return True  # It may have been taken down on purpose.
    descriptions = (WORK_FILE, ACCESS_FILE, MEMBERSHIP_FILE)
    files = (each for each in target.glob("[!.]*") if each.name not in descriptions)
    return any(
        each.name not in earlier.outputs or _was_replaced(each, earlier, stage / each.name)
        for each in files
    )


def _is_same(file: Path, successor: Path) -> bool:
    return successor.is_file() and filecmp.cmp(file, successor, shallow=False)


def _was_replaced(file: Path, earlier: Outcome, successor: Path) -> bool:
    if _is_same(file, successor):
        return False
    if file.name in earlier.checksums:
        return file_checksum(file, "sha256") != earlier.checksums[file.name]
    # A receipt of version 1.0.0 has no checksums. Its rows begin with one for each output.
    actions = dict(zip(earlier.outputs[1:], (row.action for row in earlier.rows), strict=False))
    if actions.get(file.name) == convert.KEPT and successor.is_file():
        return True
    size = sum(each.stat().st_size for each in file.parent.iterdir())
    age = file.with_name(convert.RECEIPT).stat().st_mtime - file.stat().st_mtime
    return not 0 <= age <= _WRITING_SECONDS + size / _SLOWEST_BYTES_A_SECOND


def _set_aside(out: Path, target: Path, stage: Path, outcome: Outcome) -> Outcome:
    """Copies aside each file that is about to go, unless a checksum shows it to be unedited."""
    earlier, home = receipt_in(target), out / SET_ASIDE / target.name
    assert earlier
    files = (target / name for name in earlier.outputs[1:] if name not in earlier.checksums)
    for file in files:
        if not file.is_file() or _is_same(file, stage / file.name):
            continue
        home.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, home / file.name)
        why = f"replaced; it has no checksum to show it unedited, so a copy is in {SET_ASIDE}"
        row = convert.ReportRow(file.name, convert.LEFT, why)
        outcome = replace(outcome, rows=[*outcome.rows, row])
    return outcome
