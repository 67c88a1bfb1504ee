"""Whether each part of a resource in Fedora may be replaced by the folder's. It writes nothing."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from readingroom.access.live_acls import LiveAcls
from readingroom.access.webac import same_resource
from readingroom.admin.load import acls
from readingroom.admin.load.comparison import (
    ACCESS,
    BYTES,
    LABELS,
    TRIPLES,
    FedoraResource,
    files_in,
)
from readingroom.admin.load.messages import difference, loosening, publications, restrictions_named
from readingroom.admin.load.plan import PlannedResource
from readingroom.admin.load.records import LoadRecord, LoadRecords
from readingroom.admin.load.restrictions import Restrictions
from readingroom.admin.load.triples import text_of, values_of
from readingroom.admin.sync.stable_triples import StableTriple, stable_triples
from readingroom.fedora.client import Fedora
from readingroom.model.namespaces import FEDORA, PCDM, RDF, USE
from readingroom.reading.dialects.pcdm import RIGHTS
from readingroom.reading.graph import Graph

_KEPT = "its ACL was written or changed by someone else, so it is kept"


class Mode(Enum):
    """What may be replaced: by plain `load`, with `--overwrite`, and with `--discard-edits`."""

    NOTHING = auto()
    UNEDITED = auto()
    EVERYTHING = auto()


class ContentVerdict(NamedTuple):
    """The verdict on a resource's bytes and triples, which are replaced or kept together."""

    differing: list[str]
    kept_because: str  # empty if they may be replaced
    openings: dict[str, list[str]]  # by part, what replacing it would open
    adds: str  # the restrictions that only the folder has
    is_restricted: bool  # in Fedora or in the folder

    def opened_by(self, parts: list[str]) -> list[str]:
        return [each for part in parts for each in self.openings.get(part, ())]


class AclVerdict(NamedTuple):
    write: bool = False
    opens: bool = False  # writing it admits the public, or readers on campus
    note: str = ""  # why Fedora's ACL is kept, though it is not the folder's
    exposes: bool = False  # the one that is kept admits the public to what must be closed
    closes: bool = False  # the one that is kept may shut the public out of what the folder has open


class LoadVerdict(NamedTuple):
    found: FedoraResource  # what was judged
    content: ContentVerdict
    acl: AclVerdict
    record: LoadRecord  # the old one, with each part that Fedora now has as the folder has it


@dataclass
class Judge:
    """Compares one resource that Fedora already has with the folder's version of it."""

    fedora: Fedora
    records: LoadRecords
    restrictions: Restrictions
    planned: PlannedResource
    found: FedoraResource
    mode: Mode

    def verdict(self, record: LoadRecord) -> LoadVerdict:
        planned, found, url = self.planned, self.found, self.planned.url
        differing, now = found.differing_parts(planned), self.records.fingerprints(url, found)
        equal = [part for part in (BYTES, TRIPLES) if part not in differing]
        if acls.rules_in(found.acl, url) == acls.rules_in(planned.acl, url):
            equal.append(ACCESS)
        record = {LABELS: now[LABELS]} | record | {part: now[part] for part in equal}
        content = self._content(record, now, differing)
        acl = AclVerdict() if ACCESS in equal else self._acl(record)
        return LoadVerdict(found, content, acl, record)

    def _content(self, record: LoadRecord, now: LoadRecord, differing: list[str]) -> ContentVerdict:
        """The verdict on bytes and triples. `now` has the fingerprints of what Fedora holds."""
        planned, restrictions, url = self.planned, self.restrictions, self.planned.url
        theirs, wanted = self.found.stated, planned.stated
        edited = [p for p in (BYTES, TRIPLES, LABELS) if record.get(p, now[p]) != now[p]]
        lost = restrictions.lost(theirs, wanted)
        loosened = loosening(lost, restrictions.in_force(wanted), url)
        published = publications(restrictions.publishing(theirs, wanted))
        loosened += published
        undone = self._undone(record, [part for part in differing if record.get(part) != now[part]])

        kept_because, no_record = "", "there is no record of what was loaded, and"
        if differing and self.mode is not Mode.EVERYTHING:
            if edited:
                kept_because = f"someone has edited its {' and '.join(edited)} in Fedora"
            elif TRIPLES not in record and (
                published or (lost and not self._came_from_migration(lost))
            ):
                kept_because = f"{no_record} the folder {', and '.join(loosened)}"
            elif effects := undone[BYTES] + undone[TRIPLES]:
                kept_because = f"{no_record} replacing it {', and '.join(effects)}"
        if kept_because:
            details = ["The bytes differ." * (BYTES in differing), difference(theirs, wanted, url)]
            kept_because = " ".join(filter(None, [f"{kept_because}, so it is kept.", *details]))
        openings = {
            BYTES: undone[BYTES] if planned.reaches_readers else [],
            TRIPLES: loosened + undone[TRIPLES],
        }
        adds = restrictions_named(restrictions.gained(theirs, wanted), url)
        is_restricted = planned.is_restricted or bool(restrictions.in_force(theirs))
        return ContentVerdict(differing, kept_because, openings, adds, is_restricted)

    def _undone(self, record: LoadRecord, doubtful: list[str]) -> dict[str, list[str]]:
        """For each part, how replacing it may show a file that someone hid in Fedora.

        `doubtful` has the parts that differ from the folder, and may have been edited in Fedora.
        """
        undone: dict[str, list[str]] = {BYTES: [], TRIPLES: []}
        if TRIPLES in doubtful:
            undone[TRIPLES] = self._undone_by_triples()
        if BYTES in doubtful and BYTES in record:
            undone[BYTES] = ["puts back bytes that were replaced in Fedora"]
        elif BYTES in doubtful and not self._has_first_bytes():
            undone[BYTES] = ["puts back bytes that may have been replaced in Fedora"]
        return undone

    def _undone_by_triples(self) -> list[str]:
        """What the folder's triples may bring into view, each in words that follow "this load"."""
        planned, found = self.planned, self.found
        url, wanted = planned.url, planned.stated
        added, dropped = wanted - found.stated, found.stated - wanted
        owners, files = (
            set(map(same_resource, each)) for each in (planned.owners, planned.open_files)
        )
        undone = [
            f"attaches {file} again"
            for file in values_of(added, url, PCDM.hasFile, PCDM.hasMember)
            if same_resource(file) in files and self.fedora.status(file) == 200
        ]
        undone += [
            f"detaches {file}, which may stand in for another file"
            for file in files_in(self.fedora, dropped, url)
            if files and self._is_not_closed_by_load(file)
        ]
        if planned.reaches_readers:
            above = values_of(added, url, PCDM.fileOf, PCDM.memberOf)
            undone += [
                f"attaches it to {each} again" for each in above if same_resource(each) in owners
            ]
        if planned.is_open and planned.is_file and not acls.is_closed_by_load(found.acl, url):
            uses = (each for each in values_of(dropped, url, RDF.type) if each.startswith(USE.iri))
            undone += [f"takes away its use {each.removeprefix(USE.iri)}" for each in uses]
        return undone

    def _is_not_closed_by_load(self, file: str) -> bool:
        """Whether Fedora has the file without the ACL by which `load` closes an unused upload."""
        if not self.fedora.root().owns(file) or self.fedora.status(file) != 200:
            return False
        return not acls.is_closed_by_load(self.fedora.acl_of(file), file)

    def _has_first_bytes(self) -> bool:
        """Whether a file that has no record surely has the bytes that were loaded.

        One that was purged and put again looks new too, but has lost the ACL that `load` wrote.
        """
        return acls.is_closed_by_load(self.found.acl, self.planned.url) and self._is_as_created()

    def _is_as_created(self) -> bool:
        """Whether a container's triples, or a file's bytes, have never been replaced."""
        url = self.planned.url
        described = self.fedora.describe(url, children=False, likely_binary=self.planned.is_file)
        graph = Graph(described.triples if described else ())
        created = graph.text(url, FEDORA.created)
        return created is not None and created == graph.text(url, FEDORA.lastModified)

    def _came_from_migration(self, lost: set[StableTriple]) -> bool:
        """Whether an earlier release loaded this restriction from a migrated folder.

        A person may have typed the same words. But only `load` also closed the files, by its ACL.
        """
        planned, found = self.planned, self.found
        if {(*each[:2], text_of(each)) for each in lost} != {(planned.url, RIGHTS, "restricted")}:
            return False
        if planned.is_file:
            # An undecided upload has no pcdmuse class until the migration rules name it.
            gains_a_use = _has_use(planned.stated) > _has_use(found.stated)
            return gains_a_use and acls.is_closed_by_load(found.acl, planned.url)
        files = list(filter(self._has_no_restriction, planned.open_files))
        if not files:
            return self._is_as_created()
        return all(acls.is_closed_by_load(self.fedora.acl_of(url), url) for url in files)

    def _has_no_restriction(self, file: str) -> bool:
        found = self.fedora.stated(file, likely_binary=True)
        return bool(found and not self.restrictions.in_force(stable_triples(found.triples, file)))

    def _acl(self, record: LoadRecord) -> AclVerdict:
        """The verdict on an ACL that differs from the folder's."""
        planned, found = self.planned, self.found
        url, has_rules = planned.url, acls.has_rules(found.acl)
        if not has_rules and not planned.acl:
            return AclVerdict()
        theirs, wanted = acls.rules_in(found.acl, url), acls.rules_in(planned.acl, url)
        if has_rules:
            may_be_public = acls.names_the_public(found.acl)
            is_public = acls.surely_admits_the_public(found.acl, url)
        else:
            iri = self.fedora.ids.base + url.removeprefix(self.fedora.url + "/")
            may_be_public = is_public = LiveAcls(self.fedora).allows(iri)
        opens, recorded = planned.is_open and not is_public, record.get(ACCESS)
        opens |= planned.is_for_campus and not is_public and not acls.admits_campus(found.acl)

        if self.mode is Mode.EVERYTHING or recorded == self.records.fingerprint(theirs):
            is_ours = True
        elif has_rules:
            is_ours = acls.is_signed(found.acl, url)
            is_ours |= recorded is None and acls.is_usual(found.acl, url, planned.opposite_acl)
        else:
            # An emptied ACL may get changed rules from the folder, but not those that were removed.
            is_ours = recorded != self.records.fingerprint(wanted) and not opens
        if is_ours:
            return AclVerdict(write=True, opens=opens)

        differs = difference(theirs, wanted, url)
        if may_be_public and not planned.is_open:
            cure = "Remove the grant to foaf:Agent there, and load again"
            cure = cure if has_rules else "--discard-edits closes it"
            return AclVerdict(note=f"it is STILL OPEN: {_KEPT}. {differs} {cure}", exposes=True)
        if planned.is_open and not may_be_public:
            cure = "Empty that ACL to open it" if has_rules else "--discard-edits opens it"
            return AclVerdict(note=f"it stays closed: {_KEPT}. {differs} {cure}", closes=True)
        return AclVerdict(note=f"{_KEPT}. {differs} --discard-edits replaces it", closes=opens)


def _has_use(stated: set[StableTriple]) -> bool:
    return any(each[1] == RDF.type and text_of(each).startswith(USE.iri) for each in stated)
