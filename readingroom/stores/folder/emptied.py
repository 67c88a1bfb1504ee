"""Noticing an RDF file that has lost its triples without being deleted.

A file is empty for a moment while it is rewritten, and for good if that fails. It may have held a
restriction. So the files that had triples at the last good reading are listed in STATE_DIR.
"""

import json
import logging
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from readingroom.common.disk import digest, write_whole
from readingroom.common.seals import Damaged, sealed, unsealed
from readingroom.errors import InputError
from readingroom.settings import Settings
from readingroom.stores.folder import scan
from readingroom.stores.folder.sources import Source

log = logging.getLogger(__name__)
FORMAT = 1


class FilledFiles:
    def __init__(self, settings: Settings) -> None:
        # By the folder alone, so that the list outlives a change of settings.
        name = f"filled-{FORMAT}-{digest(str(settings.served_folder))}"
        self._path = settings.state_dir.resolve() / "folders" / name

    def copy_to(self, settings: Settings) -> None:
        """Gives the list to a command that works in a STATE_DIR of its own."""
        target = FilledFiles(settings)._path
        target.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            shutil.copyfile(self._path, target)

    def require(self, folder: Path, sources: list[Source]) -> None:
        """Raises InputError if a listed file is now blank, or is there but was passed over."""
        by_path = {str(source.path): source for source in sources}
        for path in self._listed(by_path):
            if path not in by_path:
                _require_deleted(Path(path), folder)
            elif _is_blank(by_path[path]):
                raise InputError(
                    f"{path} is empty, and may have held a restriction when it was last read. "
                    "Put its content back, or delete the file if it is to say nothing."
                )

    def note(self, sources: list[Source]) -> None:
        filled = [str(source.path) for source in sources if source.start != source.end]
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(self._path, sealed(json.dumps(filled).encode(), self._path.name))

    def _listed(self, if_damaged: Iterable[str]) -> Iterator[str]:
        try:
            yield from json.loads(unsealed(self._path.read_bytes(), self._path.name))
        except FileNotFoundError:
            return
        except Damaged:
            log.warning("%s is damaged, so no empty RDF file is taken to be meant", self._path)
            yield from if_damaged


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
