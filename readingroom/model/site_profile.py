"""Laying a site's profile over the bundled one.

A site may have defined a field or type before one of that name was bundled. Those that the bundled
profile lists as `replaceable` give way to the site's own, rather than merge with them.
"""

from collections.abc import Collection
from functools import partial
from itertools import product
from typing import Any

from readingroom.common.textfiles import merged
from readingroom.model.namespaces import PREFIXES, official

YamlMapping = dict[str, Any]


def merge_site_profile(bundled: YamlMapping, site: YamlMapping) -> YamlMapping:
    replaceable = bundled["replaceable"]
    own_fields, own_types = _mapping(site, "fields"), _mapping(site, "types")
    placed = {field for name in own_types for field in _mapping(own_types, name, "fields")}
    replaceable["namesakes"] = []
    for name in replaceable["fields"]:
        if {"property", "label"} <= _mapping(own_fields, name).keys():
            replaced = bundled["fields"].pop(name)
            if _properties(replaced, site).isdisjoint(_properties(own_fields[name], site)):
                replaceable["namesakes"].append(name)
            _remove_fields(bundled["types"], {name} & placed)
    for name in list(replaceable["types"]):
        own = _mapping(own_types, name)
        if "extends" in own or "title" in _mapping(own, "fields"):
            del bundled["types"][name]
            replaceable["types"].remove(name)
    _drop_claimed_properties(bundled, site)
    entries = merged(bundled, site)
    types = _mapping(entries, "types")
    for name in types.keys() & own_types.keys():
        # A null must also remove a field that the type would inherit.
        removed = _mapping(own_types, name, "fields").items()
        _mapping(types, name, "fields").update(e for e in removed if e[1] is None)
    _remove_fields(types, {name for name, entry in own_fields.items() if entry is None})
    others = own_types.keys() - set(replaceable["types"])
    claimed = sorted(each for name in others for each in _texts(_mapping(own_types, name), "names"))
    claimed += sorted(others - bundled["types"].keys())
    return entries | {"replaceable": replaceable | {"claimed_names": claimed}}


def _drop_claimed_properties(bundled: YamlMapping, site: YamlMapping) -> None:
    """Stops bundled fields from reading a property that the site's own fields show or keep private."""
    expanded, replaceable = partial(_expanded, site=site), bundled["replaceable"]
    own = _mapping(site, "fields")
    written = {name: _written_properties(name, site) for name in _named_fields(site)}
    private = {name: _private_properties(name, bundled, site) for name in written}
    shown = set[str]().union(*(written[name] for name in own if name not in bundled["fields"]))
    for name, entry in bundled["fields"].items():
        taken = _of_others(private, name)
        if name in replaceable["general"]:
            taken |= _of_others(written, name)
            if _has_other_meaning(entry, _mapping(own, name), site):
                entry["alternatives"] = []
        if name in replaceable["fields"] and name not in own:
            taken |= shown
            if expanded(entry["property"]) in taken:
                _remove_fields(bundled["types"], {name})
        others = entry.get("alternatives", [])
        entry["alternatives"] = [each for each in others if expanded(each) not in taken]
    taken = shown.union(*private.values())
    for entry in bundled["types"].values():
        for others in entry.get("alternatives", {}).values():
            others[:] = [each for each in others if expanded(each) not in taken]


def _named_fields(site: YamlMapping) -> set[str]:
    """The fields that the site defines, changes, or gives further properties in some type."""
    types = _mapping(site, "types")
    in_types = (field for name in types for field in _mapping(types, name, "alternatives"))
    return {*_mapping(site, "fields"), *in_types}


def _written_properties(name: str, site: YamlMapping) -> set[str]:
    """The properties that the site itself gives a field, in any type."""
    types = _mapping(site, "types")
    in_types = (p for each in types for p in _texts(_mapping(types, each, "alternatives"), name))
    return _properties(_mapping(site, "fields", name), site) | {
        _expanded(p, site) for p in in_types
    }


def _private_properties(name: str, bundled: YamlMapping, site: YamlMapping) -> set[str]:
    """The properties of a field, if it is admin_only."""
    ours = _mapping(bundled["fields"], name)
    if ours.get("syntax") == "doi":
        # It picks only the DOIs among a work's identifiers, so the handles there are not private.
        ours = ours | {"alternatives": []}
    entry = ours | _mapping(site, "fields", name)
    is_private = entry.get("admin_only")
    return _properties(entry, site) | _written_properties(name, site) if is_private else set()


def _of_others(properties: dict[str, set[str]], name: str) -> set[str]:
    return set[str]().union(*(each for field, each in properties.items() if field != name))


def _has_other_meaning(ours: YamlMapping, own: YamlMapping, site: YamlMapping) -> bool:
    """Whether the site has given a bundled field another property or syntax."""
    properties = {_expanded(each, site) for each in (ours["property"], *_texts(own, "property"))}
    syntax = ours.get("syntax", "text")
    return len(properties) > 1 or own.get("syntax", syntax) != syntax


def _properties(field: YamlMapping, site: YamlMapping) -> set[str]:
    return {_expanded(p, site) for p in _texts(field, "property") + _texts(field, "alternatives")}


def _expanded(name: str, site: YamlMapping) -> str:
    prefixes = PREFIXES | _mapping(site, "prefixes")
    prefix, _, term = name.partition(":")
    return official(f"{prefixes[prefix]}{term}" if prefix in prefixes else name)


def _remove_fields(types: YamlMapping, fields: Collection[str]) -> None:
    for name, key, field in product(types, ("fields", "tags", "alternatives"), fields):
        _mapping(types, name, key).pop(field, None)


def _mapping(entries: YamlMapping, *keys: str) -> YamlMapping:
    """The mapping under these keys. A malformed one counts as empty, and validation reports it."""
    for key in keys:
        entries = value if isinstance(value := entries.get(key), dict) else {}
    return entries


def _texts(entries: YamlMapping, key: str) -> list[str]:
    value = entries.get(key)
    values = value if isinstance(value, list) else [value]
    return [each for each in values if isinstance(each, str)]
