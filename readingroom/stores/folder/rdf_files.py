"""What the folder reader notes about each RDF file while its triples go by."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.errors import InputError
from readingroom.model.access_rules import AccessRules
from readingroom.model.namespaces import (
    ACL,
    ACL_SUFFIX,
    DERIVED,
    FEDORA,
    LDP,
    PCDM,
    RDF,
    USE,
    official,
    spellings,
)
from readingroom.reading import dialects
from readingroom.reading.dialects.base import Kind
from readingroom.reading.file_reader import NAMES
from readingroom.stores.folder.typed_order import Ordered, TypedOrder

_RECORDS = set(dialects.classes_of(Kind.WORK, Kind.OBJECT, Kind.COLLECTION))


class DescribedFile(NamedTuple):
    iri: str
    holder: str | None = None  # the resource that has the file, if the same triple says so


class StatedName(NamedTuple):
    iri: str
    precedence: int  # the lowest wins
    name: str


@dataclass(slots=True)
class RdfFile:
    """One RDF file, and where its triples lie in the spool, the N-Triples file that collects them all."""

    path: Path
    start: int = 0
    end: int = 0
    error: InputError | None = None
    is_read: bool = False
    is_blank: bool = False
    records: list[str] = field(default_factory=list)
    files: list[DescribedFile] = field(default_factory=list)
    names: list[StatedName] = field(default_factory=list)
    restricted: list[str] = field(default_factory=list)
    acl_targets: list[str] = field(default_factory=list)
    root: str | None = None
    from_fedora: bool = False

    @property
    def described(self) -> set[str]:
        return {*self.records, *(iri for iri, _ in self.files)}

    def note_blank(self) -> None:
        self.is_blank = True

    def noting(
        self, triples: Iterable[ox.Triple], ordered: Ordered, rules: AccessRules
    ) -> Iterator[ox.Triple]:
        """Yields the triples while noting them, and then lists that keep the order of typed values."""
        order = TypedOrder(ordered)
        watched = {RDF.type, PCDM.hasFile, PCDM.fileOf, ACL.accessTo, ACL.mode}
        watched |= {*NAMES, *dialects.RESTRICTIONS, *dialects.KIND_PREDICATES}
        ruled = set(spellings(rule.predicate for _, rule in rules.closing))
        for triple in triples:
            predicate = triple.predicate.value
            if predicate in watched and isinstance(subject := triple.subject, ox.NamedNode):
                self._note(subject.value, predicate, getattr(triple.object, "value", ""))
            if predicate in ruled and rules.effect_of(
                predicate, getattr(triple.object, "value", "")
            ):
                self.restricted.append(getattr(triple.subject, "value", ""))
            if predicate in order.predicates:
                order.note(predicate, triple)
            if not predicate.startswith(DERIVED.iri):
                yield triple
        # Fedora writes values in no particular order.
        yield from () if self.from_fedora else order.lists(set(self.records))

    def _note(self, subject: str, predicate: str, value: str) -> None:
        if predicate == RDF.type:
            kind = official(value)
            if kind in _RECORDS:
                self.records.append(subject)
            elif kind in (PCDM.File, LDP.NonRDFSource) or kind.startswith(USE.iri):
                self.files.append(DescribedFile(subject))
            elif kind.startswith(FEDORA.iri):
                self.from_fedora = True
                self.root = subject if kind == FEDORA.RepositoryRoot else self.root
        elif predicate == PCDM.hasFile:
            self.files.append(DescribedFile(value, subject))
        elif predicate == PCDM.fileOf:
            self.files.append(DescribedFile(subject, value))
        elif predicate in dialects.KIND_PREDICATES:
            if dialects.kind_named(predicate, value) in (Kind.WORK, Kind.COLLECTION):
                self.records.append(subject)
        elif predicate in NAMES:
            self.names.append(StatedName(subject, NAMES.index(predicate), value))
        elif predicate in dialects.RESTRICTIONS:
            self.restricted.append(subject)
        elif predicate == ACL.accessTo:
            self.acl_targets.append(value)
        else:
            self.acl_targets.append(subject.partition(ACL_SUFFIX)[0])
