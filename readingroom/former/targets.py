"""The public records that former addresses lead to. A hidden one is passed over as if missing."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.catalog import Catalog
from readingroom.errors import NotFound
from readingroom.former.digital_commons import FileAddress, file_address
from readingroom.model.namespaces import USE
from readingroom.model.public import PublicCollection, PublicFile, PublicWork
from readingroom.values.addresses import address_spellings


class OpenFile(NamedTuple):
    work: PublicWork
    file: PublicFile


class ClosedFile(NamedTuple):
    """A file of a work whose page says that its files are closed."""

    work: PublicWork


FileTarget = OpenFile | ClosedFile
RedirectTarget = PublicWork | PublicCollection | FileTarget


def claimants(catalog: Catalog, keys: Iterable[str]) -> list[str]:
    """The sorted ids of all that states one of these keys as a former address, hidden or not."""
    store = catalog.store
    found = store.select("former_address", address=list(map(ox.Literal, dict.fromkeys(keys))))
    return sorted({id for (iri,) in found if (id := store.ids.to_id(iri))})


def recorded_target(
    catalog: Catalog, path: str, arguments: Sequence[tuple[str, str]] = ()
) -> RedirectTarget | None:
    """What has this address as a former one, in any of its forms and spellings."""
    keys, file = address_spellings(path, arguments), file_address(path, arguments)
    if file:
        # Without `article`, the script's key is the same for every file.
        keys = [key for key in keys if "article" in key] + file.keys()
    target = best_target(catalog, claimants(catalog, keys))
    if not target and file and file.type == "native":
        return _upload(catalog, file)
    return target


def heir_of(catalog: Catalog, work_id: str) -> PublicWork | None:
    """The public work that has this work's page as a former address."""
    target = recorded_target(catalog, f"/works/{work_id}")
    return target if isinstance(target, PublicWork) else None


def _upload(catalog: Catalog, file: FileAddress) -> RedirectTarget | None:
    """The upload if it is public, or else the primary file. Few archives give its own address."""
    target = best_target(catalog, claimants(catalog, file.primary.keys()))
    if isinstance(target, OpenFile):
        uploads = (f for f in target.work.files if USE.OriginalFile in f.uses and not f.supplement)
        return OpenFile(target.work, next(uploads, target.file))
    return target


def best_target(catalog: Catalog, ids: Iterable[str]) -> RedirectTarget | None:
    """The first of these that is public, or else the first whose page says why it is not."""
    return min(filter(None, (_target(catalog, id) for id in ids)), key=_is_notice, default=None)


def _is_notice(target: RedirectTarget) -> bool:
    is_tombstone = isinstance(target, PublicWork) and bool(target.withdrawal)
    return is_tombstone or isinstance(target, ClosedFile)


def _target(catalog: Catalog, id: str) -> RedirectTarget | None:
    with suppress(NotFound):
        return catalog.work(id)
    with suppress(NotFound):
        return OpenFile(*catalog.download_by_id(id))
    with suppress(NotFound):
        return catalog.collection(id)
    return next(_closed(catalog, id), None)


def _closed(catalog: Catalog, file_id: str) -> Iterator[ClosedFile]:
    for work_id in catalog.ids_of_works_with(file_id):
        with suppress(NotFound):
            if says_files_are_closed(work := catalog.work(work_id)):
                yield ClosedFile(work)


def says_files_are_closed(work: PublicWork) -> bool:
    return work.restricted or work.embargoed or bool(work.withdrawal)


def page_target(catalog: Catalog, ids: Iterable[str]) -> PublicWork | PublicCollection | None:
    """The first of these that is a public work or collection."""
    for id in ids:
        for look_up in (catalog.work, catalog.collection):
            with suppress(NotFound):
                return look_up(id)
    return None


def file_set_target(catalog: Catalog, ids: Iterable[str]) -> FileTarget | None:
    """The file that readers are given for the first of these FileSets that has one."""
    for id in ids:
        if file_ids := catalog.ids_of_files_in(id):
            for work_id in catalog.ids_of_works_with(file_ids[0]):
                with suppress(NotFound):
                    work = catalog.work(work_id)
                    if says_files_are_closed(work):
                        return ClosedFile(work)
                    if file := next((each for each in work.files if each.id in file_ids), None):
                        return OpenFile(*catalog.download(work.id, file.name))
    return None


def collection_at(catalog: Catalog, path: str) -> PublicCollection | None:
    """The public collection that has this path as a former address."""
    ids = claimants(catalog, address_spellings(path, ()))
    return min(catalog.collections(ids), key=lambda each: each.id, default=None)
