"""The validated profile: work types, their fields, and each field's tags."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, StringConstraints, ValidationError

from readingroom import DATA_ROOT
from readingroom.common.disk import digest
from readingroom.common.textfiles import explain, merged, read_text
from readingroom.errors import InputError
from readingroom.model.ids import is_writable
from readingroom.model.vocab import PREFIXES, official

Syntax = Literal["text", "line", "paragraphs", "date", "doi", "isbn", "language", "orcid", "url"]
Kind = Literal["article", "book", "conference", "report", "thesis", "other"]
_Obligation = Annotated[Literal["1", "1-n", "0-1", "0-n"], BeforeValidator(str)]
_FieldName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
# The code falls back on these types and lays pages out around these fields.
_NEEDED_TYPES = ("Article", "Citation", "Other")
_NEEDED_FIELDS = ("title", "author")


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)


class _FieldEntry(_Strict):
    property: str
    label: str
    alternatives: list[str] = []
    syntax: Syntax = "text"
    facet: bool = False
    brief: bool = False
    admin_only: bool = False
    tags: list[str] = []


class _TypeEntry(_Strict):
    extends: str | None = None
    kind: Kind | None = None
    names: list[str] = []
    implied_by: list[str] = []
    scholar: bool = True
    cover: bool | None = None
    hide_original: bool | None = None
    institution_field: str | None = None
    fields: dict[str, _Obligation] = {}
    tags: dict[str, list[str]] = {}


class _ProfileFile(_Strict):
    prefixes: dict[str, str] = {}
    tag_citations: bool = False
    open_access_rights: list[str] = []
    fields: dict[_FieldName, _FieldEntry]
    types: dict[str, _TypeEntry]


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
    required: bool = False
    repeatable: bool = True


@dataclass(frozen=True, eq=False, repr=False)
class WorkType:
    name: str
    kind: Kind
    fields: dict[str, Field]
    names: frozenset[str]
    implied_by: tuple[Field, ...]
    scholar: bool
    cover: bool
    hide_original: bool
    institution_field: str | None

    def __repr__(self) -> str:
        return f"WorkType({self.name!r})"


def comparison_key(text: str) -> str:
    """A name or IRI, less the differences that carry no meaning."""
    if ":" in text:
        return official(text).casefold().replace("https://", "http://").rstrip("/")
    return re.sub(r"[\W_]+", "", text.casefold())


class Profile:
    def __init__(self, entries: _ProfileFile) -> None:
        self._entries = entries
        self.version = digest(entries.model_dump_json())
        self.prefixes = PREFIXES | entries.prefixes
        self.open_access_rights = frozenset(map(comparison_key, entries.open_access_rights))
        self.fields = {name: self._field(name, entry) for name, entry in entries.fields.items()}
        self.predicates = {each for field in self.fields.values() for each in field.sources}
        self.types = {name: self._type(name) for name in entries.types}
        self.facets = [each for each in self.fields.values() if each.facet and not each.admin_only]
        for name in _NEEDED_TYPES:
            if name not in self.types:
                raise ValueError(f"types.{name}: cannot be removed")

    def expand(self, name: str) -> str:
        prefix, _, term = name.partition(":")
        return self.prefixes[prefix] + term if prefix in self.prefixes else name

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
            **entry.model_dump(include={"label", "syntax", "facet", "brief", "admin_only"}),
        )

    def _inherited(self, name: str, below: tuple[str, ...] = ()) -> dict[str, Any]:
        if name in below or name not in self._entries.types:
            raise ValueError(f"types.{below[-1]}.extends: {name} is unknown, or makes a loop")
        entry = self._entries.types[name]
        parent = self._inherited(entry.extends, (*below, name)) if entry.extends else {}
        return merged(parent, entry.model_dump(exclude_none=True))

    def _type(self, name: str) -> WorkType:
        entry = _TypeEntry(**self._inherited(name))
        institution = [entry.institution_field] if entry.institution_field else []
        for field in entry.fields:
            if field not in self.fields:
                raise ValueError(f"types.{name}: there is no field {field}")
        for field in (*_NEEDED_FIELDS, *entry.tags, *entry.implied_by, *institution):
            if field not in entry.fields:
                raise ValueError(f"types.{name}: {field} must be among its fields")
        fields = {
            key: replace(
                field,
                tags=tuple(entry.tags.get(key, field.tags)),
                required=entry.fields[key].startswith("1"),
                repeatable=entry.fields[key].endswith("n"),
            )
            for key, field in self.fields.items()
            if key in entry.fields
        }
        return WorkType(
            name,
            entry.kind or "other",
            fields,
            names=frozenset(comparison_key(self.expand(each)) for each in (name, *entry.names)),
            implied_by=tuple(fields[each] for each in entry.implied_by),
            scholar=self._entries.tag_citations if name == "Citation" else entry.scholar,
            cover=bool(entry.cover),
            hide_original=bool(entry.hide_original),
            institution_field=entry.institution_field,
        )

    def type_named(self, names: list[str]) -> WorkType | None:
        """A type's own name outranks another type's alias for it."""
        wanted = set(map(comparison_key, names))
        matches = [each for each in self.types.values() if not each.names.isdisjoint(wanted)]
        return min(matches, key=lambda each: comparison_key(each.name) not in wanted, default=None)


def load_profile(site_profile: Path | None = None) -> Profile:
    entries = _read(DATA_ROOT / "config" / "profile.yaml")
    if site_profile:
        entries = merged(entries, _read(site_profile))
    try:
        return Profile(_ProfileFile.model_validate(entries))
    except ValidationError as error:
        raise InputError(f"{site_profile}: {explain(error)}") from None
    except ValueError as error:
        raise InputError(f"{site_profile}: {error}") from None


def _read(path: Path) -> dict[str, Any]:
    try:
        entries = yaml.load(read_text(path), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}
    except yaml.YAMLError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(entries, dict):
        raise InputError(f"{path}: a profile is a mapping, with keys such as `fields` and `types`")
    return entries
