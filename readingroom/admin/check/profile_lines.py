"""The lines of a profile that would read unread terms, or close what seems to be restricted."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import yaml

from readingroom.admin.check.term_survey import MOST_VALUES, Mark, UnreadTerm
from readingroom.admin.check.word_guesses import local_name, words_of
from readingroom.model.ids import is_writable
from readingroom.model.namespaces import RELATORS, comparison_key
from readingroom.model.profile import Field, Profile
from readingroom.values.folding import unmarked

_SCHEMES = ("http://", "https://", "urn:", "info:")
# The type from which every bundled one inherits its fields.
_EVERY_TYPE = "Other"
_IN_MANY_NAMESPACES = {"com", "edu", "net", "org", "ontology", "rdf", "terms", "vocab"}
_Entry = dict[str, Any]


def flow_yaml(value: object) -> str:
    """A list or a mapping as one line of YAML, with an escape for whatever cannot be printed."""
    dump = partial(yaml.safe_dump, value, default_flow_style=True, sort_keys=False, width=math.inf)
    plain = str(dump(allow_unicode=True)).strip()
    return plain if plain.isprintable() else str(dump(default_style='"')).strip()


class ProfileLines:
    """Gathers additions to a profile. Each `add_…` method says whether it found one."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._known = {iri: prefix for prefix, iri in profile.prefixes.items()}
        self._prefixes: dict[str, str] = {}
        self._fields: dict[str, _Entry] = {}
        self._types: dict[str, _Entry] = defaultdict(dict)
        self._access: dict[str, list[_Entry]] = defaultdict(list)

    def __iter__(self) -> Iterator[str]:
        used = flow_yaml([self._fields, dict(self._types), dict(self._access)])
        prefixes = {name: iri for name, iri in self._prefixes.items() if f"{name}:" in used}
        sections: dict[str, _Entry] = {
            "prefixes": prefixes,
            "fields": self._fields,
            "types": self._types,
        }
        for key, entries in sections.items():
            if entries:
                yield f"{key}:"
                yield from (f"  {flow_yaml({name: each})[1:-1]}" for name, each in entries.items())
        if self._access:
            yield "access:"
        for key, rules in self._access.items():
            yield f"  {key}:"
            yield from (f"    - {flow_yaml(rule)}" for rule in rules)

    def name_of(self, iri: str) -> str:
        """The IRI with a prefix, which is made up if the profile has none for it."""
        term = local_name(iri)
        if not (_can_name(iri) and term and iri.endswith(term)):
            return iri
        namespace = iri.removesuffix(term)
        if namespace not in self._known:
            segments = re.findall(r"[a-z]{3,}", namespace.lower())
            segments = [each for each in segments if each not in _IN_MANY_NAMESPACES]
            taken = {*self._known.values(), "http", "https", "urn", "info"}
            self._known[namespace] = prefix = _unused(segments[-1], taken)
            self._prefixes[prefix] = namespace
        return f"{self._known[namespace]}:{term}"

    def add_property(self, iri: str, term: UnreadTerm) -> bool:
        if not _can_name(iri):
            return False
        profile = self._profile
        readers = [each for each in profile.fields.values() if iri in each.sources]
        # A site's own notes are often for staff.
        if not readers and words_of(iri)[-1:] in (("note",), ("notes",)):
            term = replace(term, is_personal=True)
        if field := self._existing_field(iri, term, readers):
            if iri not in field.sources:
                self._alternatives(field).append(self.name_of(iri))
            for name in term.types:
                if field.name not in profile.types[name].fields:
                    self._place_existing(field, name)
            return True
        words = re.findall(r"[a-z0-9]+", unmarked(" ".join(words_of(iri))))
        name = "_".join(words if words and words[0][0].isalpha() else ["field", *words])
        name = _unused(name, {*profile.fields, *self._fields})
        self._fields[name] = {"property": self.name_of(iri), "label": _label(iri)}
        if term.is_personal:
            self._fields[name]["admin_only"] = True
        elif iri.startswith(RELATORS.iri):
            self._fields[name]["syntax"] = "name"
        for each in term.types:
            *_, root = each, *profile.ancestors_of(profile.types[each])
            self._set(root, "fields", name, "0-n")
        self._keep_readers(iri, readers)
        return True

    def _existing_field(self, iri: str, term: UnreadTerm, readers: list[Field]) -> Field | None:
        """A field that these works' types lack, or else an empty one with the property's name."""
        profile, key = self._profile, comparison_key(local_name(iri))
        present = {field for name in term.types for field in profile.types[name].fields}
        fitting = [each for each in readers if each.name not in present]
        if not readers:
            fitting = [
                each
                for each in profile.fields.values()
                if key in map(comparison_key, (each.name, each.label))
                and each.name not in term.filled
            ]
        return next((each for each in fitting if each.admin_only == term.is_personal), None)

    def _alternatives(self, field: Field) -> list[str]:
        """The field's list, written out in full, since a site's list replaces the bundled one."""
        entry = {"alternatives": list(map(self._restated, field.sources[1:]))}
        names: list[str] = self._fields.setdefault(field.name, entry)["alternatives"]
        return names

    def _restated(self, iri: str) -> str:
        """A bundled source, for which no prefix is made up."""
        return self.name_of(iri) if iri.removesuffix(local_name(iri)) in self._known else iri

    def _place_existing(self, field: Field, work_type: str) -> None:
        """Gives a type a field that only other types have, without changing what Scholar is told."""
        self._set(work_type, "fields", field.name, "0-n")
        if field.tags:
            self._set(work_type, "tags", field.name, [])
        for heir in self._profile.types.values():
            if work_type not in self._profile.ancestors_of(heir):
                continue
            if own := heir.fields.get(field.name):
                if own.tags:
                    self._set(heir.name, "tags", field.name, list(own.tags))
            elif any(field.sources[0] in each.sources for each in heir.fields.values()):
                # It would show the value twice.
                self._set(heir.name, "fields", field.name, None)

    def _keep_readers(self, iri: str, readers: list[Field]) -> None:
        """Restates the alternatives that a site's new field would take away from bundled ones."""
        for field in readers:
            self._alternatives(field)
        for work_type in self._profile.types.values():
            for name, field in work_type.fields.items():
                further = field.sources[len(self._profile.fields[name].sources) :]
                if iri in further:
                    self._set(
                        work_type.name, "alternatives", name, list(map(self.name_of, further))
                    )

    def _set(self, work_type: str, key: str, field: str, value: object) -> None:
        self._types[work_type].setdefault(key, {})[field] = value

    def add_class(self, iri: str, term: UnreadTerm) -> bool:
        """Makes a class the name of a type, unless that would take works from a type of their own."""
        if not _can_name(iri):
            return False
        profile, label = self._profile, _label(iri).title()
        named = profile.type_named([label])
        if named and named.name != _EVERY_TYPE:
            if term.stated_types - {named.name}:
                return False
            names = self._types[named.name].setdefault("names", list(profile.names_of(named)))
            names.append(self.name_of(iri))
            return True
        if term.stated_types and len(term.types) > 1:
            return False
        # It starts from the type that its works have now, so that they lose no field and no tag.
        parent = profile.types[
            max(term.types, key=lambda each: (each != _EVERY_TYPE, term.types[each]))
        ]
        entry: _Entry = {"extends": parent.name, "names": [self.name_of(iri)]}
        if not parent.scholar:
            entry["scholar"] = False
        self._types[_unused(label, {*profile.types, *self._types})] = entry
        return True

    def add_rule(self, key: str, mark: Mark, values: set[str]) -> bool:
        if not _can_name(mark.term):
            return False
        rule: _Entry = {"class" if mark.is_class else "property": self.name_of(mark.term)}
        if values and not mark.is_class:
            # A profile takes `a:b` for a prefixed name, and a rule without its values would close more.
            if len(values) > MOST_VALUES or any(map(_looks_prefixed, values)):
                return False
            rule["value"] = [self.name_of(each) for each in sorted(values)]
        self._access[key].append(rule)
        return True


def _can_name(iri: str) -> bool:
    return iri.startswith(_SCHEMES) and is_writable(iri)


def _looks_prefixed(value: str) -> bool:
    return ":" in value and " " not in value and not value.startswith(_SCHEMES)


def _label(iri: str) -> str:
    return " ".join(words_of(iri)).capitalize() or "Unnamed"


def _unused(name: str, taken: set[str]) -> str:
    numbered = (f"{name}{number}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)
