"""The order of a work's listed files: by what the data states, and among equals by their names."""

import re
from collections.abc import Iterable
from dataclasses import replace

from readingroom.model.namespaces import USE
from readingroom.model.public import PublicFile, PublicWork
from readingroom.model.work import File
from readingroom.values.file_hints import Hint, hint_of
from readingroom.values.media_types import PDF

_NUMBER = re.compile("[0-9]+")


def hint_in(work: PublicWork, file: File) -> Hint:
    """What the file's name suggests, given what the public knows of its work."""
    types = [work.type.kind, *(v.text for name in ("type", "genre") for v in work.values(name))]
    return hint_of(file.name, work.title, (each.name for each in work.authors), types)


def in_order(work: PublicWork, listed: Iterable[tuple[File, PublicFile]]) -> tuple[PublicFile, ...]:
    """The files, best first. Extras become supplements where one would else be taken for the work.

    Only listed files are looked at, so a hidden one makes no difference.
    """
    files = dict(listed)
    hints = {file: hint_in(work, file) for file in files}
    main = {f: hints[f] for f, shown in files.items() if not (f.supplement or shown.is_missing)}
    files |= {each: replace(files[each], supplement=True) for each in _not_the_work(work, main)}
    names = _sortable(file.name for file in files)

    def key(file: File) -> tuple[object, ...]:
        guessed = files[file].size == 0, hints[file], file.position > 0, names[file.name]
        return files[file].supplement, file.stated_rank, guessed, file.rank

    return tuple(files[each] for each in sorted(files, key=key))


def _not_the_work(work: PublicWork, hints: dict[File, Hint]) -> list[File]:
    """The files, or else the PDFs, if the name of every one says that it is not the work."""
    pdfs = [file for file in hints if file.media_type == PDF]
    if work.type.scholar:
        least, groups = Hint.EXTRA, [list(hints), pdfs]
    else:
        # A dataset's read-me is worth showing, and an archive's item may well be an old form.
        least, groups = Hint.PAPERWORK, [] if work.type.kind in ("image", "other") else [pdfs]
    for group in groups:
        if all(hints[each] >= least and USE.IntermediateFile not in each.uses for each in group):
            return group
    return []


def _sortable(names: Iterable[str]) -> dict[str, str]:
    """A key for each name, by which 2 comes before 10, even in `chapter2` and `Chapter10`."""
    keys, spellings = {}, dict[str, str]()
    for name in sorted(names):
        start = _NUMBER.split(name, maxsplit=1)[0]
        rest = _NUMBER.sub(lambda number: number[0].zfill(20), name[len(start) :])
        keys[name] = spellings.setdefault(start.casefold(), start) + rest
    return keys
