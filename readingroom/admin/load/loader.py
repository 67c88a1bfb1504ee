"""Loading each planned resource into Fedora, or reporting why it is left as it is."""

import time
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from readingroom.admin.load import order
from readingroom.admin.load.base_check import check_base
from readingroom.admin.load.comparison import ACCESS, BYTES, TRIPLES, check_bytes, files_in, find
from readingroom.admin.load.judging import Judge, LoadVerdict, Mode
from readingroom.admin.load.owners import Owners
from readingroom.admin.load.plan import LoadPlan, PlannedResource
from readingroom.admin.load.records import ADOPTED, FILES, LoadRecord, LoadRecords, with_offer
from readingroom.admin.load.restrictions import Restrictions
from readingroom.admin.load.triples import values_of
from readingroom.admin.load.withheld_bytes import WithheldBytes
from readingroom.admin.load.writing import Conflict, FedoraWriter
from readingroom.common.batches import batches
from readingroom.errors import InputError
from readingroom.fedora.client import LOAD_NEEDS_5, Fedora
from readingroom.model.namespaces import PCDM

CREATED, UNCHANGED, OVERWRITTEN, FAILED = "created", "unchanged", "overwritten", "not loaded"
_OUTCOMES = (CREATED, UNCHANGED, OVERWRITTEN, FAILED)
_ATTEMPTS = 4
_WITHHELD = "the bytes of {}, which was restricted, detached, replaced or deleted in Fedora"
_HELD_BACK = f"it has {_WITHHELD}. --discard-edits loads it"
_REPUBLISHES = f"publishes {_WITHHELD}"


@dataclass
class LoadReport:
    """What a load did, or would do. Each dict is keyed by a resource's IRI in the folder."""

    outcomes: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_OUTCOMES, 0))
    problems: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)  # what was left, which is no failure
    changes: dict[str, str] = field(default_factory=dict)  # only in a dry run
    created: list[str] = field(default_factory=list)  # kept only if some resource had no record
    openings: dict[str, str] = field(default_factory=dict)  # what becomes more open


class Loader:
    def __init__(
        self, fedora: Fedora, plan: LoadPlan, mode: Mode, dry_run: bool, only: Collection[str]
    ) -> None:
        """`only` has the ids of the resources to load. If it is empty, the whole folder is loaded."""
        self._fedora, self._plan, self._mode = fedora, plan, mode
        self._records = LoadRecords(fedora)
        self._restrictions, self._owners = Restrictions(plan.access_rules), Owners(fedora)
        self._withheld = WithheldBytes(fedora, self._records, self._restrictions, plan)
        self._writer = None if dry_run else FedoraWriter(fedora, self._records)
        self._report = LoadReport()
        resources = plan.prerequisites()
        named = set(map(plan.iri_of, only))
        self._chosen = order.within(resources, named) if named else set(resources)
        needed = order.with_prerequisites(resources, self._chosen)
        self._levels = order.levels({iri: resources[iri] for iri in needed})
        self.total = len(needed)
        self._present: set[str] = set()  # the URLs that Fedora has, or in a dry run would have
        self._adopted: set[str] = set()  # those that it had before `load` kept a record of them
        self._newly_deleted: set[str] = set()  # those found deleted that had no record

    def run(self, workers: int, advance: Callable[[int], None]) -> LoadReport:
        self._fedora.check_address()
        if self._fedora.lacks_acl_endpoint():
            raise InputError(f"{self._fedora.url} is Fedora 4. {LOAD_NEEDS_5}")
        bases = self._records.bases()
        check_base(self._fedora, self._records, self._plan, bases)
        self._withheld.note_left_over()
        if self._writer:
            self._writer.prepare()
            if self._plan.base not in bases:
                self._writer.write_bases(bases | {self._plan.base})
            if self._mode is not Mode.NOTHING:
                # A load that was killed may have replaced an ACL, and not got as far as this.
                self._writer.drop_cached_access(self._records.container)
        with ThreadPoolExecutor(workers) as pool:
            for batch in (each for level in self._levels for each in batches(level, 200)):
                for outcome in pool.map(self._load, batch):
                    if outcome:
                        self._report.outcomes[outcome] += 1
                    advance(1)
        if not self._adopted:
            self._report.created.clear()  # The records show that none of them had been purged.
        return self._report

    def _load(self, iri: str) -> str | None:
        """Loads one resource and gives the outcome, or None if `--only` leaves it out."""
        planned = self._plan.planned(iri)
        outcome = self._put_with_retries(planned)
        if planned.url not in self._present:
            self._owners.absent.add(planned.url)
        return outcome

    def _put_with_retries(self, planned: PlannedResource) -> str | None:
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                return self._put(planned)
            except Conflict as error:
                problem = str(error)
                time.sleep(0.1 * attempt)
            except (InputError, OSError) as error:
                problem = str(error)
                break
        if planned.iri not in self._chosen:
            return None
        self._report.problems[planned.iri] = problem
        return FAILED

    def _put(self, planned: PlannedResource) -> str | None:
        url, is_chosen, owners = planned.url, planned.iri in self._chosen, self._owners
        if not owners.absent.isdisjoint(above := self._fedora.ancestors(url)):
            if not self._newly_deleted.isdisjoint(above) and self._records.read(url) is None:
                self._note_deleted(planned)
            # It would miss its container's ACL, and block that container's path for good.
            raise InputError("its container was not loaded")
        found, record = find(self._fedora, url, planned.is_file), self._records.read(url)
        if not found:
            return self._create(planned, record) if is_chosen else None
        self._present.add(url)
        mode = self._mode if is_chosen else Mode.NOTHING
        files = files_in(self._fedora, found.stated - planned.stated, url)
        files += values_of(found.stated & planned.stated, url, PCDM.hasFile)
        known = self._records.with_relations(record or {ADOPTED: "true"}, planned, files)
        self._withheld.note_owner(url, known)
        if ADOPTED in known:
            self._adopted.add(url)
        judge = Judge(self._fedora, self._records, self._restrictions, planned, found, mode)
        verdict = judge.verdict(known)
        if verdict.acl.closes:
            owners.closed_by_others.add(url)
        if TRIPLES in verdict.content.differing and verdict.content.is_restricted:
            waits = is_chosen and mode is Mode.NOTHING and not verdict.content.kept_because
            (owners.awaiting_overwrite if waits else owners.kept).add(url)
        if not is_chosen:
            return None
        verdict = verdict._replace(record=with_offer(verdict.record, planned))
        if self._writer and verdict.record != record:
            self._writer.write_record(url, verdict.record)
        return self._replace(planned, verdict)

    def _create(self, planned: PlannedResource, record: LoadRecord | None) -> str:
        iri, url = planned.iri, planned.url
        has_tombstone = self._fedora.status(url) == 410
        was_deleted = has_tombstone or record is not None
        if was_deleted and self._mode is not Mode.EVERYTHING:
            if record is None:
                self._note_deleted(planned)
            cure = self._how_to_restore(url, has_tombstone)
            raise InputError(f"it was deleted in Fedora. {cure}")
        check_bytes(planned)
        if obstacle := self._owners.obstacle(planned, is_new=True):
            raise InputError(obstacle)
        if has_tombstone and not self._writer and not self._is_in_archival_group(url):
            # Fedora does not tell its version, so a dry run gives both outcomes.
            self._report.openings[iri] = "undoes its deletion, if Fedora is 6.5 or later"
            cure = f"Before Fedora 6.5, delete {url}/fcr:tombstone first"
            raise InputError(f"it was deleted in Fedora. {cure}")
        opening = "undoes its deletion" if was_deleted else self._new_file_opening(planned)
        if self._writer:
            parts = [BYTES] * bool(planned.path) + [TRIPLES] + [ACCESS] * bool(planned.acl)
            files = self._records.urls_in(record or {}, FILES)
            new_record = self._records.with_relations({}, planned, files)
            self._writer.write(planned, parts, None, new_record)
            self._report.created.append(iri)
        else:
            access = "public" if self._owners.would_be_public(planned) else "restricted"
            access = "for readers on campus" if planned.is_for_campus else access
            self._report.changes[iri] = f"would be created, {access}"
        if opening:
            self._report.openings[iri] = opening
        self._present.add(url)
        return CREATED

    def _note_deleted(self, planned: PlannedResource) -> None:
        """Writes a record for a deleted resource, so that no purge or move makes it look new."""
        self._newly_deleted.add(planned.url)
        if self._writer:
            self._writer.write_record(planned.url, with_offer({ADOPTED: "true"}, planned))

    def _new_file_opening(self, planned: PlannedResource) -> str:
        """What creating the file may make public again. InputError if the mode does not allow it."""
        if other := self._withheld.same_as_withheld(planned):
            if self._mode is not Mode.EVERYTHING:
                raise InputError(_HELD_BACK.format(other))
            return _REPUBLISHES.format(other)
        if not planned.is_file or self._adopted.isdisjoint(planned.owners):
            return ""
        doubt = "may have been purged or hidden in Fedora before there were records"
        if self._mode is Mode.NOTHING:
            raise InputError(f"it is new, or {doubt}. --overwrite creates it")
        return f"creates a file that {doubt}" * planned.reaches_readers

    def _is_in_archival_group(self, url: str) -> bool:
        return any(map(self._fedora.is_archival_group, self._fedora.ancestors(url)))

    def _how_to_restore(self, url: str, has_tombstone: bool) -> str:
        if not has_tombstone:
            return "--discard-edits loads it again"
        if self._is_in_archival_group(url):
            return (
                "It is in an archival group, where Fedora 6.5 and later keep every tombstone. "
                "There, --discard-edits loads it again"
            )
        return "Delete its fcr:tombstone, and then --discard-edits loads it again"

    def _replace(self, planned: PlannedResource, verdict: LoadVerdict) -> str:
        found, content, acl, _ = verdict
        check_bytes(planned)
        parts = content.differing + [ACCESS] * acl.write
        notes = [acl.note * (not acl.exposes), _left_behind(self._fedora, planned, verdict)]
        if note := "; ".join(filter(None, notes)):
            self._report.notes[planned.iri] = note

        problems = [acl.note] * acl.exposes
        refusal = content.kept_because and f"{content.kept_because} --discard-edits replaces it"
        if parts and not refusal:
            kept_acl = None if acl.write else found.acl
            refusal = self._owners.obstacle(planned, is_new=False, kept_acl=kept_acl)
        if BYTES in parts and not refusal and (other := self._withheld.same_as_withheld(planned)):
            content.openings[BYTES].append(_REPUBLISHES.format(other))
            refusal = "" if self._mode is Mode.EVERYTHING else _HELD_BACK.format(other)
        if refusal:
            missed = content.adds and f". NOT APPLIED: {content.adds}"
            problems.append(refusal + missed)
            parts = [ACCESS] * (acl.write and not acl.opens)
        if acl.exposes:
            # The triples may hide it on the site, but new bytes would be public in Fedora.
            parts = [part for part in parts if part != BYTES]
        if parts and self._mode is Mode.NOTHING:
            problems.append(_what_overwrite_does(planned, parts, verdict))
        elif parts:
            self._overwrite(planned, parts, verdict)
            if refusal and self._writer:
                access = "replaced" if planned.is_open else "closed"
                problems.append(f"its ACL was {access} all the same")
        if problems:
            raise InputError("; ".join(problems))
        return OVERWRITTEN if parts else UNCHANGED

    def _overwrite(self, planned: PlannedResource, parts: list[str], verdict: LoadVerdict) -> None:
        if self._writer:
            found, record = verdict.found, verdict.record
            if TRIPLES in parts:
                record = self._records.with_detached(record, found.stated, planned.stated)
            self._writer.write(planned, parts, found, record)
        else:
            self._report.changes[planned.iri] = f"its {' and '.join(parts)} would be replaced"
        openings = verdict.content.opened_by(parts)
        if TRIPLES in parts:
            self._owners.kept.discard(planned.url)
        if ACCESS in parts and verdict.acl.opens:
            whom = "readers on campus" if planned.is_for_campus else "the public"
            openings.append(f"opens its ACL to {whom}")
        if openings:
            self._report.openings[planned.iri] = ", and ".join(openings)


def _what_overwrite_does(planned: PlannedResource, parts: list[str], verdict: LoadVerdict) -> str:
    said = f"Fedora has other {' and '.join(parts)}. --overwrite replaces them"
    if ACCESS in parts and planned.is_for_campus:
        said += ", and keeps it for readers on campus"
    elif ACCESS in parts:
        said += ", and opens it" if planned.is_open else ", and closes it"
    if openings := verdict.content.opened_by(parts):
        said += f". That {', and '.join(openings)}"
    return said


def _left_behind(fedora: Fedora, planned: PlannedResource, verdict: LoadVerdict) -> str:
    files = files_in(fedora, verdict.found.stated - planned.stated, planned.url)
    dropped = ", ".join(f for f in files if fedora.root().owns(f) and fedora.status(f) == 200)
    return dropped and f"the folder does not have {dropped}, which Fedora keeps until you delete it"
