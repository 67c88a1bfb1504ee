"""The rules file."""

import re
import unicodedata
from fnmatch import fnmatchcase
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from readingroom import DATA_ROOT
from readingroom.admin.migrate.record import ArchiveRecord
from readingroom.common.textfiles import describe_faults, merged, naming_invisibles, read_toml
from readingroom.errors import InputError
from readingroom.model.access_rules import Effect
from readingroom.model.namespaces import DCTERMS
from readingroom.model.profile import Profile
from readingroom.values.folding import unmarked

# The values of dcterms:accessRights by which `migrate` closes a work or a file.
RESTRICTED, CAMPUS = "restricted", "campus"
_BY_TYPE = ("series", "document_types")
_HEADING_FORMS = '"A heading" = ["a_series", "more_*"], or a_series = "A heading"'


class _RulesTable(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class Selector(_RulesTable):
    """Patterns that pick out records."""

    records: list[str]
    series: list[str]
    document_types: list[str]
    fields: dict[str, list[str]]

    @property
    def is_empty(self) -> bool:
        return not any((self.records, self.series, self.document_types, *self.fields.values()))


class ClassificationRule(_RulesTable):
    """Patterns, any of which gives a record one classification."""

    records: list[str] = []
    series: list[str] = []
    document_types: list[str] = []
    types: list[str] = []
    fields: dict[str, list[str]] = {}


class Rules(_RulesTable):
    own_hosts: list[str]
    cover_pages: bool
    keep_stamped_theses: bool
    thesis_document_types: list[str]
    series: dict[str, list[str]]
    document_types: dict[str, list[str]]
    fields: dict[str, str]
    classification: dict[str, ClassificationRule]
    primary_files: dict[str, str]
    restricted: Selector
    campus: Selector
    open: Selector
    collections: dict[str, list[str]]  # for each heading, the series and headings under it

    @field_validator("collections", mode="before")
    @classmethod
    def _by_heading(cls, table: object) -> dict[str, list[str]]:
        if not isinstance(table, dict):
            raise ValueError(f"it must be a table, with lines such as {_HEADING_FORMS}")
        headings: dict[str, list[str]] = {}
        for key, value in table.items():
            heading, members = (value, [key]) if isinstance(value, str) else (key, value)
            if isinstance(value, dict) and value.keys() <= {"title", "series"}:
                heading, members = value.get("title", key), value.get("series")
            texts = [heading, *members] if isinstance(members, list) else [None]
            if not all(isinstance(each, str) and each.strip() for each in texts):
                raise ValueError(f"“{key}” must have the form {_HEADING_FORMS}")
            headings.setdefault(heading.strip(), []).extend(each.strip() for each in members)
        _check_headings(headings)
        return headings

    def classification_of(self, record: ArchiveRecord, path: str, work_type: str) -> str:
        """The first classification whose patterns fit the record, or an empty string."""
        for name, rule in self.classification.items():
            stated = (
                (field, " ".join(value.split()))
                for field, values in record.fields.items()
                for value in values
            )
            if (
                matches(path, rule.records)
                or matches(path.partition("/")[0], rule.series)
                or matches(record.text("document-type"), rule.document_types)
                or matches(work_type, rule.types)
                or any(matches(value, patterns_for(rule.fields, field)) for field, value in stated)
            ):
                return name
        return ""


def heading_slug(heading: str) -> str:
    """The heading as words for an address.

    >>> [heading_slug(each) for each in ("École de Danse", "Women’s Studies", "Музей 2")]
    ['ecole-de-danse', 'womens-studies', 'музей-2']
    """
    text = re.sub("['’]", "", unicodedata.normalize("NFKC", heading).casefold())
    plain = "".join(unmarked(each) if unmarked(each).isascii() else each for each in text)
    words = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in plain)
    return "-".join(words.split()).encode()[:200].decode(errors="ignore") or "heading"


def _check_headings(headings: dict[str, list[str]]) -> None:
    by_slug: dict[str, str] = {}
    by_member: dict[str, str] = {}
    for heading, members in headings.items():
        if (other := by_slug.setdefault(heading_slug(heading), heading)) != heading:
            raise ValueError(f"“{other}” and “{heading}” are too alike. Spell them the same")
        for member in members:
            if (other := by_member.setdefault(member, heading)) != heading:
                raise ValueError(f"“{member}” is under both “{other}” and “{heading}”")
    try:
        TopologicalSorter(headings).prepare()
    except CycleError as error:
        raise ValueError(f"“{error.args[1][0]}” would be inside itself") from None


def patterns_for(fields: dict[str, list[str]], name: str) -> list[str]:
    """The patterns for the values of the field with this name."""
    return [
        each for pattern, values in fields.items() if matches(name, [pattern]) for each in values
    ]


def matches(name: str, patterns: list[str]) -> bool:
    """Whether any pattern fits. One also fits itself, so a value with brackets needs no escapes."""
    name = name.casefold()
    return any(name == each or fnmatchcase(name, each) for each in map(str.casefold, patterns))


def load_rules(path: Path | None, profile: Profile) -> Rules:
    with naming_invisibles(path):
        return _read_rules(path, profile)


def _read_rules(path: Path | None, profile: Profile) -> Rules:
    entries = read_toml(DATA_ROOT / "config" / "migration-rules.toml")
    # A site's profile need not have every type and field that the defaults name.
    entries["fields"] = {k: v for k, v in entries["fields"].items() if v in profile.fields}
    for table in _BY_TYPE:
        entries[table] = {k: v for k, v in entries[table].items() if k in profile.types}
    own = read_toml(path) if path else {}
    try:
        rules = Rules.model_validate(merged(entries, own))
    except ValidationError as error:
        raise InputError(f"{path}: {describe_faults(error)}") from None
    for table in _BY_TYPE:
        lists: dict[str, list[str]] = getattr(rules, table)
        for name, patterns in lists.items():
            if patterns and name not in profile.types:
                raise InputError(f"{path}: {table}.{name}: the profile has no such work type")
        # Where two lists fit, the site's own comes before a default.
        ordered = sorted(lists.items(), key=lambda each: each[0] not in own.get(table, ()))
        rules = rules.model_copy(update={table: dict(ordered)})
    for name, field in rules.fields.items():
        if field and field not in profile.fields:
            raise InputError(f"{path}: fields.{name}: the profile has no field {field}")
    if rules.classification and "classification" not in profile.fields:
        raise InputError(f"{path}: classification: the profile has no such field")
    if not rules.campus.is_empty:
        _check_campus_rights(path, profile)
    return rules


def _check_campus_rights(path: Path | None, profile: Profile) -> None:
    """Raises InputError if the profile would give a campus-only work's files to too many readers."""
    if profile.access.effect_of(DCTERMS.accessRights, CAMPUS) is Effect.NONE:
        raise InputError(
            f"{path}: campus: the profile lists “{CAMPUS}” under open_access_rights, so these "
            "works would be open to everyone. Move it to campus_access_rights"
        )
    if profile.access.effect_of(DCTERMS.accessRights, RESTRICTED) < Effect.CLOSED:
        raise InputError(
            f"{path}: campus: the profile does not keep “{RESTRICTED}” closed, so readers on campus "
            "would get restricted works and hidden files too. Take it out of "
            "campus_access_rights, access.campus and open_access_rights"
        )
