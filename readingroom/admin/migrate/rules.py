"""The rules file."""

from fnmatch import fnmatchcase
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from readingroom import DATA_ROOT
from readingroom.common.textfiles import explain, merged, read_toml
from readingroom.errors import InputError
from readingroom.model.profile import Profile


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class Selector(_Table):
    """Patterns that pick out records."""

    records: list[str]
    series: list[str]
    document_types: list[str]
    fields: dict[str, list[str]]


class Rules(_Table):
    own_hosts: list[str]
    cover_pages: bool
    keep_stamped_theses: bool
    thesis_document_types: list[str]
    series: dict[str, list[str]]
    fields: dict[str, str]
    primary_files: dict[str, str]
    restricted: Selector
    open: Selector


def matches(name: str, patterns: list[str]) -> bool:
    """A pattern also matches itself, so that a value with brackets can be copied as it is."""
    name = name.casefold()
    return any(name == each or fnmatchcase(name, each) for each in map(str.casefold, patterns))


def load_rules(path: Path | None, profile: Profile) -> Rules:
    entries = read_toml(DATA_ROOT / "config" / "migration-rules.toml")
    try:
        rules = Rules.model_validate(merged(entries, read_toml(path) if path else {}))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None
    source = path or "The default rules"
    for name, patterns in rules.series.items():
        if patterns and name not in profile.types:
            raise InputError(f"{source}: series.{name}: the profile has no such work type")
    for name, field in rules.fields.items():
        if field and field not in profile.fields:
            raise InputError(f"{source}: fields.{name}: the profile has no field {field}")
    return rules
