"""Which work an id or an address names. Hidden works count too, since they may open."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from readingroom.catalog import Catalog
from readingroom.former.digital_commons import file_address, usual_key
from readingroom.model.file_names import COVER_SUFFIX
from readingroom.reading import structure
from readingroom.reading.roles import Role
from readingroom.values.addresses import address_key

_BARE_HOST = re.compile(r"[\w-]+(\.[\w-]+)+(:\d+)?/")
_OUR_PATH = re.compile(r"/(?:works|downloads)/([^/]+)")
_WORKS_PAGE = re.compile(r"/works/([^/]+)")


class NamedWork(NamedTuple):
    id: str | None
    host: str = ""  # if only the path of a URL matched, and the host is still to be judged


class _Candidates(NamedTuple):
    ids: list[str]  # of works or files
    host: str = ""


def host_of(url: str) -> str:
    """The host of a URL, or a host itself, in lower case and without `www.` or a port."""
    return (urlsplit(url if "//" in url else f"//{url}").hostname or "").removeprefix("www.")


class WorkNames:
    def __init__(self, catalog: Catalog, site_url: str) -> None:
        self._catalog, self._ids = catalog, catalog.store.ids
        self.own_host, self._own_path = host_of(site_url), urlsplit(site_url).path
        self._works = set(catalog.work_ids())
        self._claims = defaultdict[str, list[str]](list)
        for iri, address in catalog.store.select("all_former_addresses"):
            if id := self._ids.to_id(iri):
                self._claims[usual_key(_composed(address))].append(id)
        self._heirs = self._find_heirs()
        self._former_ids = defaultdict[str, list[str]](list)
        for id in sorted(self._heirs):
            if (heir := self._last_heir(id)) != id:
                self._former_ids[heir].append(id)

    def with_former_ids(self, id: str) -> list[str]:
        """The work's id, and those of the works that were merged into it."""
        return [id, *self._former_ids.get(id, ())]

    def works_named(self, names: Sequence[str]) -> list[NamedWork]:
        """The work for each of a batch of names. A file stands for its work, a merged work for its heir."""
        found = list(map(self._candidates, names))
        holders = self._works_with({id for e in found for id in e.ids if not self._is_work(id)})
        works = [{work for id in each.ids for work in holders.get(id, [id])} for each in found]
        public = self._public(id for rivals in works if len(rivals) > 1 for id in rivals)
        return [
            NamedWork(self._last_heir(_first(ids, public)), each.host) if ids else NamedWork(None)
            for ids, each in zip(works, found, strict=True)
        ]

    def _is_work(self, id: str) -> bool:
        return id in self._works or id in self._heirs

    def _candidates(self, written: str) -> _Candidates:
        name = _composed(written)
        for id in (written, name, self._ids.to_id(name.removesuffix("/"))):
            if id and self._is_work(id):
                return _Candidates([id])
        try:
            url = urlsplit(f"//{name}" if _BARE_HOST.match(name) else name)
        except ValueError:
            return _Candidates([])
        host, path = host_of(url.geturl()) if url.netloc else "", _composed(unquote(url.path))
        ours = _OUR_PATH.match(path.removeprefix(self._own_path)) or _OUR_PATH.match(path)
        if ours and self._is_work(ours[1]):
            return _Candidates([ours[1]], "" if host == self.own_host else host)
        if claimants := self._claimants(path, parse_qsl(url.query)):
            return _Candidates(claimants, host)
        if ours:
            return _Candidates([ours[1]], "" if host == self.own_host else host)
        return _Candidates([id] if (id := self._ids.to_id(name) or name) else [])

    def _claimants(self, path: str, arguments: list[tuple[str, str]]) -> list[str]:
        keys = [usual_key(address_key(path, arguments))] if path.strip("/") else []
        if file := file_address(path, arguments):
            # Few archives give an upload's address, and all files of a record are one work's.
            keys = [file.keys()[0], file.primary.keys()[0]]
        return next(filter(None, map(self._claims.get, keys)), [])

    def _works_with(self, file_ids: Iterable[str]) -> dict[str, list[str]]:
        to_iris, to_id = self._ids.to_iris, self._ids.to_id
        iris = {id: to_iris(id) or to_iris(id.removesuffix(COVER_SUFFIX)) for id in file_ids}
        if not (asked := [iri for each in iris.values() for iri in each]):
            return {id: [] for id in iris}
        graph = self._catalog.policy(asked, Role.DOWNLOAD).graph
        return {
            id: [
                work for i in each for w in structure.works_listing(graph, i) if (work := to_id(w))
            ]
            for id, each in iris.items()
        }

    def _find_heirs(self) -> dict[str, str]:
        """By the id of each work that is gone or hidden, the work that has its page's address."""
        claimed = {
            page[1]: works
            for address, ids in self._claims.items()
            if (page := _WORKS_PAGE.fullmatch(address))
            and (works := [id for id in ids if id in self._works and id != page[1]])
        }
        rivals = {id for works in claimed.values() if len(works) > 1 for id in works}
        public = self._public(rivals | (claimed.keys() & self._works))
        return {id: _first(works, public) for id, works in claimed.items() if id not in public}

    def _last_heir(self, id: str) -> str:
        passed = []
        while id in self._heirs and id not in passed:
            passed.append(id)
            id = self._heirs[id]
        # Hidden works may claim each other's addresses in a ring.
        return min(passed[passed.index(id) :]) if id in passed else id

    def _public(self, ids: Iterable[str]) -> set[str]:
        published = (each.public for each in self._catalog.decisions(sorted(set(ids))))
        return {work.id for work in published if work and not work.withdrawal}


def _first(claimants: Iterable[str], public: set[str]) -> str:
    """The one that a redirect leads to, or would if all were public."""
    return min(claimants, key=lambda id: (id not in public, id))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
