"""Noticing an RDF file that has lost its triples without being deleted on purpose.

A file is empty for a moment while it is rewritten, and for good if that fails. It is gone while its
share is not mounted. It may have held a restriction. So the files that had triples at the last good
reading are listed in STATE_DIR.
"""

import json
import logging
import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from readingroom.common.disk import digest, write_whole
from readingroom.common.mass_deletion import is_mass_deletion
from readingroom.common.seals import Damaged, sealed, unsealed
from readingroom.errors import InputError
from readingroom.settings import Settings
from readingroom.stores.folder import scan
from readingroom.stores.folder.sources import Source

log = logging.getLogger(__name__)
FORMAT = 1


class _Filled(NamedTuple):
    path: str
    records: int = 0
    restricts: Sequence[str] = ()  # what it closes or gives an ACL, and does not describe itself
    is_mounted: bool = False  # whether it is on another file system than the folder


class FilledFiles:
    def __init__(self, settings: Settings) -> None:
        # By the folder alone, so that the list outlives a change of settings.
        name = f"filled-{FORMAT}-{digest(str(settings.served_folder))}"
        self._path = settings.state_dir.resolve() / "folders" / name
        self._doubts_deletions = settings.deletion_hold_hours > 0

    def copy_to(self, settings: Settings) -> None:
        """Gives the list to a command that works in a STATE_DIR of its own."""
        target = FilledFiles(settings)._path
        target.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            shutil.copyfile(self._path, target)

    def require(self, folder: Path, sources: list[Source]) -> None:
        """Raises InputError if a listed file is now blank, or is there but was passed over."""
        by_path = {str(source.path): source for source in sources}
        listed = self._listed(by_path)
        for path, *_ in listed:
            if path not in by_path:
                _require_deleted(Path(path), folder)
            elif _is_blank(by_path[path]):
                raise InputError(
                    f"{path} is empty, and may have held a restriction when it was last read. "
                    "Put its content back, or delete the file if it is to say nothing."
                )
        if self._doubts_deletions:
            _require_restrictions(folder, listed, by_path)

    def note(self, folder: Path, sources: list[Source]) -> None:
        filled, device = [], folder.stat().st_dev
        for source in (each for each in sources if each.start != each.end):
            restricts = sorted({*source.restricted, *source.acl_targets} - source.described)
            is_mounted = bool(restricts) and source.path.parent.stat().st_dev != device
            filled.append(_Filled(str(source.path), len(source.records), restricts, is_mounted))
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(self._path, sealed(json.dumps(filled).encode(), self._path.name))

    def _listed(self, if_damaged: Iterable[str]) -> list[_Filled]:
        try:
            rows = json.loads(unsealed(self._path.read_bytes(), self._path.name))
        except FileNotFoundError:
            return []
        except Damaged:
            log.warning("%s is damaged, so no empty RDF file is taken to be meant", self._path)
            return list(map(_Filled, if_damaged))
        return [_Filled(*row) for row in rows]


def _require_restrictions(folder: Path, listed: list[_Filled], present: dict[str, Source]) -> None:
    """Raises InputError if a file that restricted something still here seems lost, not deleted."""
    gone = [each for each in listed if each.path not in present]
    before, now = sum(e.records for e in listed), sum(len(s.records) for s in present.values())
    is_mass = is_mass_deletion(before - now, before)
    if not (lost := [e for e in gone if e.restricts and (is_mass or _is_unmounted(e, folder))]):
        return
    # An ACL also counts for all that lies below its owner.
    steps = (iri.split("/") for source in present.values() for iri in source.described)
    here = {"/".join(each[:length]) for each in steps for length in range(1, len(each) + 1)}
    for each in lost:
        if iri := next((iri for iri in each.restricts if iri.rstrip("/") in here), None):
            cause = "together with many works" if is_mass else "with the file system that it was on"
            raise InputError(
                f"{each.path} has vanished {cause}, and it restricted {iri}, which is still here. "
                "Bring it back. If you meant to delete it, start once with DELETION_HOLD_HOURS=0."
            )


def _is_unmounted(file: _Filled, folder: Path) -> bool:
    if not file.is_mounted:
        return False
    nearest = next(parent for parent in Path(file.path).parents if parent.exists())
    return nearest.stat().st_dev == folder.stat().st_dev


def _is_blank(source: Source) -> bool:
    """As it was when it was parsed, since it may have been filled again by now."""
    return source.is_blank if source.is_read else scan.is_blank(source.path)


def _require_deleted(path: Path, folder: Path) -> None:
    cure = "Put back what was there, or delete it."
    for parent in path.parents[: len(path.parts) - len(folder.parts) - 1]:
        if parent.is_symlink():
            raise InputError(
                f"{parent} is now a link, which is not followed, and it held {path.name}. {cure}"
            )
    if os.path.lexists(path):
        raise InputError(f"{path} had triples when it was last read, and is no file now. {cure}")
