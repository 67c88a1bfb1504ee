"""Names for the files that a work shows: each one path segment, and unique in the work."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from readingroom.model.namespaces import USE
from readingroom.model.public import PublicFile, PublicWork
from readingroom.model.work import File
from readingroom.values.media_types import PDF

# No stored file's id can end like this, since `!c` is not one of the escapes in `ids.py`.
COVER_SUFFIX = "!cover"
COVER_PREFIX = "cover_page_"  # of a cover copy's name
_SEARCHABLE_PREFIX = "searchable_"  # of the name of a scan's copy with OCR
MAX_NAME_LENGTH = 240


def as_public(file: File, name: str, is_folder: bool = False) -> PublicFile:
    return PublicFile(
        id=file.id,
        name=name,
        media_type=file.media_type,
        size=file.size,
        uses=tuple(sorted(file.uses)),
        supplement=file.supplement,
        description=file.description,
        bytes_iri=file.bytes_iri,
        location=file.location,
        version=file.version,
        charset=file.charset,
        is_missing=is_folder and file.location is None,
    )


def with_unique_names(files: list[File], is_folder: bool) -> tuple[PublicFile, ...]:
    taken: set[str] = set()
    # Each name has its own counter, so that a thousand files of one name do not each start from 2.
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(2))
    names = (unique(name, taken, numbers[name]) for name in map(_path_segment, files))
    return tuple(as_public(file, name, is_folder) for file, name in zip(files, names, strict=True))


def with_cover(primary: PublicFile, files: tuple[PublicFile, ...]) -> tuple[PublicFile, ...]:
    cover = replace(
        primary,
        id=primary.id + COVER_SUFFIX,
        name=unique(COVER_PREFIX + primary.name, {file.name for file in files}),
        size=None,
        uses=(USE.IntermediateFile,),
        description=None,
        cover_of=primary,
    )
    return cover, *files


def searchable_copy(scan: PublicFile) -> PublicFile:
    name = _SEARCHABLE_PREFIX + scan.name
    return replace(scan, name=name, size=None, description=None, is_searchable_copy=True)


def searchable_copy_named(work: PublicWork, name: str) -> PublicFile | None:
    """The copy with this name. Any PDF has one, so that an address that Scholar knows lasts."""
    is_a_copy = name.startswith(_SEARCHABLE_PREFIX)
    scan = work.file_named(name.removeprefix(_SEARCHABLE_PREFIX)) if is_a_copy else None
    return searchable_copy(scan) if scan and scan.media_type == PDF and not scan.cover_of else None


def _path_segment(file: File) -> str:
    name = re.sub(r"[/\\]", "_", file.name)[-MAX_NAME_LENGTH:].strip()
    if not name.strip("."):
        name = "file"
    return with_pdf_ending(name) if file.media_type == PDF else name


def with_pdf_ending(name: str) -> str:
    """The name with `.pdf` at its end, in lower case."""
    return re.sub(r"(?i)\.pdf$", "", name) + ".pdf"


def unique(name: str, taken: set[str], numbers: Iterator[int] | None = None) -> str:
    """`name`, numbered as `name-2.pdf` and so on if it is in `taken`. The result is added to `taken`."""
    stem, dot, ending = name.rpartition(".") if "." in name[1:] else (name, "", "")
    numbers = numbers or count(2)
    while name in taken:
        name = f"{stem}-{next(numbers)}{dot}{ending}"
    taken.add(name)
    return name
