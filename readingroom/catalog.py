"""Looks records up in the store, and lets out only what the access policy publishes."""

import copy
import logging
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from readingroom.access.evidence import StoredAclCache, WebAcEvidence
from readingroom.access.policy import Policy, PolicySettings
from readingroom.access.publishing import Publisher
from readingroom.common.batches import batches
from readingroom.errors import NotFound, Unavailable
from readingroom.fedora.client import Fedora
from readingroom.model.file_names import COVER_SUFFIX, searchable_copy_named
from readingroom.model.namespaces import spellings
from readingroom.model.public import CampusWork, PublicCollection, PublicFile, PublicWork
from readingroom.model.work import Work
from readingroom.reading import dialects, structure
from readingroom.reading.dialects.base import Kind, Platform
from readingroom.reading.lookups import Lookups
from readingroom.reading.roles import Role
from readingroom.stores.graph_reader import GraphReader, GraphReading
from readingroom.stores.store import Store

log = logging.getLogger(__name__)
BATCH = 100
_LEFT_OUT = "Left out %s, which could not be read"


class Decision(NamedTuple):
    """A work as it was read and as it is published, with the policy that can say why."""

    policy: Policy
    work: Work
    public: PublicWork | None


class Catalog:
    """Reads works, files and collections afresh. What is hidden raises NotFound, or is left out."""

    def __init__(
        self, store: Store, fedora: Fedora | None, settings: PolicySettings, acl_seconds: float
    ):
        self.store, self._fedora, self._settings = store, fedora, settings
        self._stored_acls = StoredAclCache(store, acl_seconds)
        self._reader = GraphReader(store, settings.profile, find_acls=fedora is None)
        self._lookups_of: Callable[[str], Lookups | None] = lambda id: None

    def platform(self) -> Platform:
        fedora_url = self._fedora.url if self._fedora else None
        settings = self._settings
        return Platform(self.store.ids, fedora_url, settings.islandora_published, settings.platform)

    def guided_by(self, lookups_of: Callable[[str], Lookups | None]) -> "Catalog":
        """A catalog whose first query for a work repeats its last look-ups, to save queries."""
        guided = copy.copy(self)
        guided._lookups_of = lookups_of
        return guided

    def policy(
        self, iris: list[str], role: Role, now: float | None = None, afresh: bool = False
    ) -> Policy:
        """A policy that has read all it needs to decide on these resources."""
        return self.read(iris, role, now, afresh)[0]

    def read(
        self,
        iris: list[str],
        role: Role,
        now: float | None = None,
        afresh: bool = False,
        lookups: Lookups | None = None,
    ) -> tuple[Policy, GraphReading]:
        """A policy for these resources, and what was read for it."""
        asked_at, platform = time.monotonic(), self.platform()
        reading = self._reader.read(iris, role, platform, lookups)
        webac = WebAcEvidence(
            reading.graph, self._fedora, lambda: self._stored_acls.since(asked_at, afresh)
        )
        return Policy(reading.graph, platform, self._settings, webac, now), reading

    def _read_work(self, id: str, afresh: bool) -> tuple[Policy, Work]:
        if iris := self.store.ids.to_iris(id):
            policy, _ = self.read(iris, Role.CANDIDATE, None, afresh, self._lookups_of(id))
            if work := next(filter(None, map(policy.read, iris)), None):
                return policy, work
        raise NotFound

    def _decide(self, id: str, afresh: bool = False) -> tuple[Policy, Work, PublicWork]:
        policy, work = self._read_work(id, afresh)
        if public := Publisher(policy).work(work):
            return policy, work, public
        raise NotFound

    def work(self, id: str) -> PublicWork:
        return self._decide(id)[2]

    def works(self, ids: Iterable[str]) -> Iterator[PublicWork]:
        """The works with these ids that may be in a list now, in the order of the ids."""
        published = (each.public for each in self.decisions(ids))
        return (work for work in published if work and not work.is_part)

    def decisions(
        self, ids: Iterable[str], now: float | None = None, afresh: bool = False
    ) -> Iterator[Decision]:
        for batch in batches(ids, BATCH):
            spellings = list(map(self.store.ids.to_iris, batch))
            iris = [iri for each in spellings for iri in each]
            policy = self.policy(iris, Role.CANDIDATE, now, afresh)
            publisher = Publisher(policy)
            for candidates in filter(None, spellings):
                with unless_unreadable(candidates[0]):
                    if work := next(filter(None, map(policy.read, candidates)), None):
                        yield Decision(policy, work, publisher.work(work))

    def summaries(self, ids: Iterable[str]) -> Iterator[tuple[str, str | None, Policy]]:
        """Each id, its work's IRI or None, and a policy that has read what could restrict that."""
        for batch in batches(ids, 2 * BATCH):
            spellings = {id: self.store.ids.to_iris(id) for id in batch}
            policy = self.policy([iri for each in spellings.values() for iri in each], Role.NAMED)
            for id, iris in spellings.items():
                yield (
                    id,
                    next((i for i in iris if structure.is_work(policy.graph, i)), None),
                    policy,
                )

    def collection(self, id: str) -> PublicCollection:
        for collection in self.collections([id]):
            return collection
        raise NotFound

    def collections(self, ids: Iterable[str]) -> Iterator[PublicCollection]:
        for batch in batches(ids, BATCH):
            iris = [iri for id in batch for iri in self.store.ids.to_iris(id)]
            publisher = Publisher(self.policy(iris, Role.COLLECTION))
            yield from {each.id: each for each in map(publisher.collection, iris) if each}.values()

    def work_ids(self) -> list[str]:
        """The ids of all possible works, including hidden ones."""
        return self._ids_in(self.work_iris())

    def work_iris(self) -> set[str]:
        """IRIs of all possible works, including hidden ones and those outside BASE_IRI."""
        return self._candidates(Kind.WORK, Kind.OBJECT) - self._of_class(Kind.FILE_SET)

    def collection_ids(self) -> list[str]:
        return self._ids_in(self._candidates(Kind.COLLECTION))

    def _candidates(self, *kinds: Kind) -> set[str]:
        return self._of_class(*kinds) | {
            iri
            for predicate in dialects.KIND_PREDICATES
            for iri, value in self.store.select("titled_with", predicate=[predicate])
            if dialects.kind_named(predicate, value) in kinds
        }

    def _of_class(self, *kinds: Kind) -> set[str]:
        classes = spellings(dialects.classes_of(*kinds))
        return {iri for (iri,) in self.store.select("of_class", **{"class": classes})}

    def _ids_in(self, iris: Iterable[str]) -> list[str]:
        return sorted(set(filter(None, map(self.store.ids.to_id, iris))))

    def ids_of_works_with(self, file_id: str) -> list[str]:
        """The ids of the works that have this file, including hidden ones."""
        to_iris = self.store.ids.to_iris
        iris = to_iris(file_id) or to_iris(file_id.removesuffix(COVER_SUFFIX))
        graph = self._reader.read(iris, Role.DOWNLOAD, self.platform()).graph
        return self._ids_in(each for iri in iris for each in structure.works_listing(graph, iri))

    def ids_of_files_in(self, file_set_id: str) -> list[str]:
        """The ids of a FileSet's files, including hidden ones. Empty for anything but a FileSet."""
        iris = self.store.ids.to_iris(file_set_id)
        graph = self._reader.read(iris, Role.NAMED, self.platform()).graph
        if not any(dialects.kind_of(graph, iri) is Kind.FILE_SET for iri in iris):
            return []
        graph = self._reader.read(iris, Role.PART, self.platform()).graph
        return self._ids_in(each for iri in iris for each in structure.files_of(graph, iri))

    # Bytes are decided afresh each time, and confirmed with Fedora.

    def download(self, work_id: str, name: str) -> tuple[PublicWork, PublicFile]:
        policy, work, public = self._decide(work_id, afresh=True)
        name = unicodedata.normalize("NFC", name)
        file = public.file_named(name) or searchable_copy_named(public, name)
        return public, _confirmed(policy, work, file)

    def download_by_id(self, file_id: str) -> tuple[PublicWork, PublicFile]:
        for work_id in self.ids_of_works_with(file_id):
            with suppress(NotFound):
                policy, work, public = self._decide(work_id, afresh=True)
                return public, _confirmed(policy, work, public.file_with_id(file_id))
        raise NotFound

    def primary_pdf(self, work_id: str) -> tuple[PublicWork, PublicFile]:
        policy, work, public = self._decide(work_id, afresh=True)
        return public, _confirmed(policy, work, public.primary_pdf).stored

    def stored_text(self, work_id: str) -> PublicFile | None:
        """The stored text of the work's main PDF, if it has one that is public now."""
        with suppress(NotFound):
            policy, work, public = self._decide(work_id, afresh=True)
            return _confirmed(policy, work, public.stored_text)
        return None

    def searched_files(
        self, ids: Iterable[str], is_by_stored_text: Callable[[PublicWork], bool]
    ) -> dict[str, tuple[PublicWork, PublicFile]]:
        """By id, each of these works with its main PDF or its stored text, if that is public now."""
        found = {}
        for policy, work, public in self.decisions(ids, afresh=True):
            with suppress(NotFound):
                if public:
                    file = public.stored_text if is_by_stored_text(public) else public.primary_pdf
                    found[work.id] = public, _confirmed(policy, work, file).stored
        return found

    def thumbnail(self, work_id: str) -> tuple[PublicWork, PublicFile]:
        """The work, with its stored thumbnail or else the PDF to make one from."""
        policy, work, public = self._decide(work_id, afresh=True)
        return public, _confirmed(policy, work, public.thumbnail or public.primary_pdf).stored

    # These are for readers who are known to be on campus. Nothing from them may be cached.

    def _decide_for_campus(self, id: str) -> tuple[Policy, Work, CampusWork]:
        policy, work = self._read_work(id, afresh=True)
        if found := Publisher(policy).on_campus(work):
            return policy.on_campus, work, found
        raise NotFound

    def campus_work(self, id: str) -> CampusWork:
        return self._decide_for_campus(id)[2]

    def campus_download(self, work_id: str, name: str) -> tuple[PublicWork, PublicFile]:
        policy, work, found = self._decide_for_campus(work_id)
        file = found.file_named(unicodedata.normalize("NFC", name))
        return found.work, _confirmed(policy, work, file)


@contextmanager
def unless_unreadable(iri: str, message: str = _LEFT_OUT) -> Iterator[None]:
    """Logs and swallows a fault in one record, so that it stops no other. An outage is raised."""
    try:
        yield
    except Unavailable:
        raise
    except Exception:
        log.exception(message, iri)


def _confirmed(policy: Policy, work: Work, file: PublicFile | None) -> PublicFile:
    if file is None or not policy.confirms(work, file.stored.id):
        raise NotFound
    return policy.with_confirmed_source(work, file)
