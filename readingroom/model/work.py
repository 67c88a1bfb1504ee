"""A work as the store describes it, hidden parts included. Nothing is rendered from these."""

from dataclasses import dataclass
from typing import NamedTuple

from readingroom.model.namespaces import USE
from readingroom.model.profile import WorkType
from readingroom.values.media_types import PDF
from readingroom.values.names import Agent

METADATA_FILE = "metadata.xml"
COPIES = {USE.PreservationFile, USE.PreservationMasterFile, USE.ServiceFile}


class Value(NamedTuple):
    text: str  # plain, on one line, as typed
    normal: str | None  # for tags and citations; None if the value makes no sense
    html: str | None = None
    iri: str | None = None  # an address outside the repository
    language: str | None = None
    agent: Agent | None = None  # in a field of names
    is_translation: bool = False  # of a value in the work's own language
    page: str | None = None  # the path on this site of the public work or collection that it names


Fields = dict[str, tuple[Value, ...]]  # a work's values, by the name of their field


@dataclass(frozen=True, slots=True)
class File:
    iri: str
    id: str
    name: str
    is_source_metadata: bool
    media_type: str
    charset: str | None
    size: int | None
    uses: frozenset[str]
    supplement: bool
    description: str | None
    file_set: str | None
    position: int
    stated_place: int  # the same for files of which the data gives no order
    bytes_iri: str  # the same as `iri`, unless the binary is a separate resource
    location: str | None  # where its source finds the bytes
    version: str
    modified: float | None

    @property
    def is_derivative(self) -> bool:
        return USE.ThumbnailImage in self.uses or USE.ExtractedText in self.uses

    @property
    def is_content(self) -> bool:
        return not self.is_derivative and not self.is_source_metadata

    @property
    def can_be_superseded(self) -> bool:
        original = USE.OriginalFile in self.uses and USE.IntermediateFile not in self.uses
        return original and self.is_content and not self.supplement

    @property
    def stated_rank(self) -> tuple[bool, bool, int, int]:
        """A sort key that puts first the best candidate for the primary PDF, as far as is stated."""
        return *self._rank_of_kind, self.stated_place

    @property
    def rank(self) -> tuple[bool, bool, int, int, str, str]:
        """A sort key with no ties. Namesakes are numbered by it, so changing it moves addresses."""
        return *self._rank_of_kind, self.position, self.name, self.id

    @property
    def _rank_of_kind(self) -> tuple[bool, bool, int]:
        if USE.IntermediateFile in self.uses:
            use = 0
        elif self.uses & COPIES:
            use = 1
        else:
            use = 2 if USE.OriginalFile in self.uses else 3
        return self.supplement, self.media_type != PDF, use


@dataclass(frozen=True, slots=True)
class Work:
    iri: str
    id: str
    type: WorkType
    why_type: str
    fields: Fields
    authors: tuple[Agent, ...]
    authors_are_ordered: bool
    unnamed_authors: tuple[str, ...]  # their IRIs
    files: tuple[File, ...]  # by rank
    hides_original: bool  # if there is an IntermediateFile
    modified: float | None
    added: float | None
    cut_fields: tuple[str, ...] = ()  # the fields that had more values than are read
