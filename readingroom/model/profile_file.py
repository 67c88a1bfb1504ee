"""Reading a profile's YAML, with special care that no access rule is lost on the way."""

import logging
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from readingroom.common.invisible_characters import invisibles_in
from readingroom.common.textfiles import read_text
from readingroom.errors import InputError

log = logging.getLogger(__name__)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_BASE_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_ACCESS_KEYS = ("access", "campus_access_rights")


def read_profile_file(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        entries = yaml.load(text, _LOADER) or {}
    except yaml.YAMLError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(entries, dict):
        raise InputError(f"{path}: a profile is a mapping, with keys such as `fields` and `types`")
    fields = entries.get("fields")
    for entry in fields.values() if isinstance(fields, dict) else ():
        if isinstance(entry, dict) and isinstance(entry.get("vocabulary"), str):
            entry["vocabulary"] = path.parent / Path(entry["vocabulary"]).expanduser()
    return entries


def read_site_profile(path: Path) -> dict[str, Any]:
    """A site's profile. Its rules' values are as typed, where YAML would make `no` a boolean."""
    entries, text = read_profile_file(path), read_text(path)
    for keys in _repeated_keys(yaml.compose(text, _LOADER), (), set()):
        fault = f"{path}: `{'.'.join(keys)}` is given twice, and YAML keeps only the last"
        if keys[0] in _ACCESS_KEYS:
            raise InputError(f"{fault}. Join the two.")
        log.warning("%s.", fault)
    if isinstance(rules := entries.get("access"), dict):
        typed = yaml.load(text, _BASE_LOADER).get("access", {})
        entries["access"] = {k: typed.get(k, v) for k, v in rules.items() if v is not None}
    # One that is written as an escape, such as \u00A0, is meant.
    pasted = ("".join(c for c in each if c in text) for each in _texts_in(rules))
    if any(each.is_stray for each in invisibles_in(pasted)):
        raise InputError(f"{path}: an access rule has a character that may keep it from matching.")
    return entries


def _texts_in(value: Any, depth: int = 5) -> Iterator[str]:
    """The texts among the values. `depth` is enough for a rule, and ends an alias to itself."""
    if isinstance(value, str):
        yield value
    elif depth and isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(each, depth - 1)


def _repeated_keys(node: Any, keys: tuple[str, ...], seen: set[int]) -> Iterator[tuple[str, ...]]:
    if id(node) in seen:
        return  # An alias may lead back to its own anchor.
    seen.add(id(node))
    if isinstance(node, yaml.MappingNode):
        counts = Counter(str(key.value) for key, _ in node.value)
        yield from ((*keys, key) for key, count in counts.items() if count > 1)
        for key, value in node.value:
            yield from _repeated_keys(value, (*keys, str(key.value)), seen)
    elif isinstance(node, yaml.SequenceNode):
        for each in node.value:
            yield from _repeated_keys(each, keys, seen)
