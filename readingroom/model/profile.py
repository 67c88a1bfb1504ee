"""The validated profile: work types, their fields, and each field's tags."""

import dataclasses
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, StringConstraints, ValidationError
from pydantic import Field as Setting

from readingroom import DATA_ROOT
from readingroom.common.disk import digest
from readingroom.common.textfiles import describe_faults, merged, naming_invisibles
from readingroom.errors import InputError
from readingroom.model.access_rules import AccessEntry, AccessRules
from readingroom.model.ids import is_writable
from readingroom.model.namespaces import PREFIXES, comparison_key, official
from readingroom.model.profile_file import read_profile_file, read_site_profile
from readingroom.model.site_profile import merge_site_profile
from readingroom.translation.codes import LabelsByLanguage
from readingroom.values.term_lists import Vocabulary

Syntax = Literal[
    "text", "stripped", "line", "paragraphs", "name", "rights", "date", "language",
    "doi", "handle", "isbn", "issn", "orcid", "url", "work",
]  # fmt: skip
WorkKind = Literal[
    "article", "book", "chapter", "conference", "report", "thesis",
    "dataset", "video", "audio", "image", "poster", "presentation", "software", "other",
]  # fmt: skip
_Obligation = Annotated[Literal["1", "1-n", "0-1", "0-n"], BeforeValidator(str)]
_FieldName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
# The code relies on these types and fields, so a site's profile cannot remove them.
_NEEDED_TYPES = ("Article", "Citation", "Other")
_NEEDED_FIELDS = ("title", "author")


def _one_label(label: Any) -> Any:
    if isinstance(label, dict):
        raise ValueError("must be one text. Give other languages' under `labels`, as {fr: Titre}")
    return label


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)


class _FieldEntry(_Strict):
    property: str
    label: Annotated[str, BeforeValidator(_one_label)]
    labels: LabelsByLanguage = {}
    alternatives: list[str] = []
    combine: bool = False
    syntax: Syntax = "text"
    vocabulary: Path | None = Setting(None, exclude=True)
    facet: bool = False
    brief: bool = False
    admin_only: bool = False
    hide_accounts: bool = False
    tags: list[str] = []


class _TypeEntry(_Strict):
    labels: LabelsByLanguage = {}
    extends: str | None = None
    kind: WorkKind | None = None
    names: list[str] = []
    implied_by: list[str] = []
    scholar: bool = True
    cover: bool | None = None
    hide_original: bool | None = None
    institution_field: str | None = None
    fields: dict[str, _Obligation | None] = {}
    alternatives: dict[str, list[str]] = {}
    tags: dict[str, list[str]] = {}


class _Replaceable(_Strict):
    fields: list[str]
    types: list[str]
    general: list[str]
    claimed_names: list[str] = []  # those that a site's profile gives to its types
    namesakes: list[str] = []


class _ProfileFile(_Strict):
    prefixes: dict[str, str] = {}
    tag_citations: bool = False
    open_access_rights: list[str] = []
    campus_access_rights: list[str] = []
    access: AccessEntry = AccessEntry()
    fields: dict[_FieldName, _FieldEntry]
    types: dict[str, _TypeEntry]
    replaceable: _Replaceable


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    predicate: str  # as it is written in the RDF that we publish
    sources: tuple[str, ...]  # where it is read from, best first
    syntax: Syntax
    facet: bool
    brief: bool
    admin_only: bool
    tags: tuple[str, ...]
    combine: bool  # all its sources are read, not only the first that has a value
    vocabulary: Vocabulary | None
    hide_accounts: bool  # values with an e-mail address, and names that may be logins, are left out
    labels: Mapping[str, str] = dataclasses.field(compare=False)  # by language
    required: bool = False
    repeatable: bool = True


@dataclass(frozen=True, eq=False, repr=False)
class WorkType:
    name: str
    labels: Mapping[str, str]  # by language
    kind: WorkKind
    fields: dict[str, Field]
    names: frozenset[str]
    implied_by: tuple[Field, ...]
    scholar: bool
    cover: bool
    hide_original: bool
    institution_field: str | None
    is_replaceable: bool
    # The site's own fields that have a bundled field's name, but another property and meaning.
    namesakes: frozenset[str]

    def __repr__(self) -> str:
        return f"WorkType({self.name!r})"


class Profile:
    def __init__(self, entries: _ProfileFile) -> None:
        self._entries = entries
        self.prefixes = PREFIXES | entries.prefixes
        rights = entries.open_access_rights, entries.campus_access_rights
        self.access = AccessRules(entries.access, *rights, self.expand, self._predicate)
        self.fields = {name: self._field(name, entry) for name, entry in entries.fields.items()}
        lists = [each.vocabulary and each.vocabulary.version for each in self.fields.values()]
        self.version = digest(entries.model_dump_json(), lists)
        self.types = {name: self._type(name) for name in entries.types}
        used = [field for each in self.types.values() for field in each.fields.values()]
        self.predicates = {each for field in used for each in field.sources}
        self.name_predicates = {each for f in used if f.syntax == "name" for each in f.sources}
        private = [each for each in (*used, *self.fields.values()) if each.admin_only]
        self.admin_predicates = {each for field in private for each in field.sources}
        self.facets = [each for each in self.fields.values() if each.facet and not each.admin_only]
        for name in _NEEDED_TYPES:
            if name not in self.types:
                raise ValueError(f"types.{name}: cannot be removed")

    def as_json(self) -> str:
        """The merged entries, from which `from_json` makes the same profile."""
        entries = self._entries.model_dump(by_alias=True, exclude_unset=True)
        for name, field in self._entries.fields.items():
            if field.vocabulary:  # A dump leaves paths out, so that they do not count in `version`.
                entries["fields"][name]["vocabulary"] = str(field.vocabulary.absolute())
        return json.dumps(entries)

    @staticmethod
    def from_json(text: bytes) -> "Profile":
        """The profile that `as_json` wrote. Any other text raises ValueError."""
        return Profile(_ProfileFile.model_validate_json(text))

    def expand(self, name: str) -> str:
        prefix, _, term = name.partition(":")
        return self.prefixes[prefix] + term if prefix in self.prefixes else name

    @property
    def open_access_rights(self) -> list[str]:
        """The values as the profile spells them."""
        return self._entries.open_access_rights

    def names_of(self, work_type: WorkType) -> list[str]:
        """A type's further names, as the profile spells them."""
        return self._entries.types[work_type.name].names

    def ancestors_of(self, work_type: WorkType) -> list[str]:
        """The names of the types that this one extends, the nearest first."""
        parent = self._entries.types[work_type.name].extends
        return [parent, *self.ancestors_of(self.types[parent])] if parent else []

    def _predicate(self, name: str, key: str) -> str:
        iri = self.expand(name)
        if not re.match(r"https?://|urn:|info:", iri) or not is_writable(iri):
            raise ValueError(f"{key}: {name} is no IRI, or its prefix is not under `prefixes`")
        return iri

    def _field(self, name: str, entry: _FieldEntry) -> Field:
        written = (entry.property, *entry.alternatives)
        predicates = [self._predicate(each, f"fields.{name}") for each in written]
        return Field(
            name,
            predicate=predicates[0],
            sources=tuple(map(official, predicates)),
            tags=tuple(entry.tags),
            labels=entry.labels,
            syntax="name" if name == "author" else entry.syntax,
            vocabulary=Vocabulary(entry.vocabulary) if entry.vocabulary else None,
            **entry.model_dump(
                include={"label", "combine", "facet", "brief", "admin_only", "hide_accounts"}
            ),
        )

    def _inherited(self, name: str, below: tuple[str, ...] = ()) -> dict[str, Any]:
        if name in below or name not in self._entries.types:
            raise ValueError(f"types.{below[-1]}.extends: {name} is unknown, or makes a loop")
        entry = self._entries.types[name]
        parent = self._inherited(entry.extends, (*below, name)) if entry.extends else {}
        for field in (each for each, how in entry.fields.items() if how is None):
            parent.get("tags", {}).pop(field, None)
        return merged(parent, entry.model_dump(exclude_none=True))

    def _type(self, name: str) -> WorkType:
        entry = _TypeEntry(**self._inherited(name))
        institution = [entry.institution_field] if entry.institution_field else []
        for field in entry.fields:
            if field not in self.fields:
                raise ValueError(f"types.{name}: there is no field {field}")
        obligations = {field: how for field, how in entry.fields.items() if how}
        for field in (*_NEEDED_FIELDS, *entry.implied_by, *institution):
            if field not in obligations:
                raise ValueError(f"types.{name}: {field} must be among its fields")
        for field in (*entry.tags, *entry.alternatives):
            if field not in entry.fields:
                raise ValueError(f"types.{name}: {field} must be among its fields")
        fields = {
            key: replace(
                field,
                sources=field.sources + self._sources(entry.alternatives.get(key, []), name),
                tags=tuple(entry.tags.get(key, field.tags)),
                required=obligations[key].startswith("1"),
                repeatable=obligations[key].endswith("n"),
            )
            for key, field in self.fields.items()
            if key in obligations
        }
        replaceable = self._entries.replaceable
        names = self._keys([name, *entry.names])
        if name in replaceable.types:
            names -= self._keys(replaceable.claimed_names)
        return WorkType(
            name,
            self._entries.types[name].labels,  # They are not inherited.
            entry.kind or "other",
            fields,
            names=names,
            implied_by=tuple(fields[each] for each in entry.implied_by),
            scholar=self._entries.tag_citations if name == "Citation" else entry.scholar,
            cover=bool(entry.cover),
            hide_original=bool(entry.hide_original),
            institution_field=entry.institution_field,
            is_replaceable=name in replaceable.types,
            namesakes=frozenset(replaceable.namesakes),
        )

    def _sources(self, written: list[str], work_type: str) -> tuple[str, ...]:
        return tuple(official(self._predicate(each, f"types.{work_type}")) for each in written)

    def _keys(self, names: list[str]) -> frozenset[str]:
        return frozenset(comparison_key(self.expand(each)) for each in names)

    def type_named(self, names: list[str], replaceable: bool = True) -> WorkType | None:
        """The best type for these names. A type's own name outranks an alias, unless it is replaceable."""
        wanted = set(map(comparison_key, names))
        matches = [
            each
            for each in self.types.values()
            if not each.names.isdisjoint(wanted) and (replaceable or not each.is_replaceable)
        ]

        def rank(each: WorkType) -> tuple[bool, bool]:
            is_own_name = comparison_key(each.name) in wanted and not each.is_replaceable
            return not is_own_name, each.name == "Other"

        return min(matches, key=rank, default=None)


def load_profile(site_profile: Path | None = None) -> Profile:
    with naming_invisibles(site_profile):
        return _read_profile(site_profile)


def _read_profile(site_profile: Path | None) -> Profile:
    entries = read_profile_file(DATA_ROOT / "config" / "profile.yaml")
    if site_profile:
        entries = merge_site_profile(entries, read_site_profile(site_profile))
    try:
        return Profile(_ProfileFile.model_validate(entries))
    except ValidationError as error:
        raise InputError(f"{site_profile}: {describe_faults(error)}") from None
    except ValueError as error:
        raise InputError(f"{site_profile}: {error}") from None
