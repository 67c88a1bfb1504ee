"""What a site's profile says about access: its own rules, and the access rights that it knows."""

import re
from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from readingroom.model.namespaces import DCTERMS, RDF, comparison_key, official

# Drupal and Virtuoso write booleans as digits.
_BOOLEANS = {"1": "true", "0": "false"}
_PREFIXED = re.compile(r"(?!(?:https?|urn|info):)[A-Za-z][\w-]*:[^\s/]\S*")


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


_Text = Annotated[str, Field(min_length=1)]


class _RuleEntry(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    class_: Annotated[
        list[_Text], BeforeValidator(_as_list), Field(min_length=1, alias="class")
    ] = []
    property: _Text | None = None
    value: Annotated[list[_Text], BeforeValidator(_as_list), Field(min_length=1)] = []

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if bool(self.class_) == bool(self.property) or (self.class_ and self.value):
            raise ValueError("a rule has either a `class`, or a `property` and perhaps a `value`")
        return self


class AccessEntry(BaseModel):
    """The profile's `access` key."""

    model_config = ConfigDict(extra="forbid")

    required: list[_RuleEntry] = []
    hidden: list[_RuleEntry] = []
    closed: list[_RuleEntry] = []
    campus: list[_RuleEntry] = []


class Effect(IntEnum):
    """How much a statement closes, from the least to the most."""

    NONE = 0
    CAMPUS = 1
    CLOSED = 2
    HIDDEN = 3


@lru_cache(maxsize=4096)
def _value_key(text: str) -> str:
    """A value in the form in which rules compare it. A number keeps its sign and its point."""
    if not any(map(str.isalpha, text)):
        return _BOOLEANS.get(text, text)
    return comparison_key(text)


class SiteRule(NamedTuple):
    """A class that a resource may have, or a property with one of some values."""

    predicate: str
    keys: frozenset[str]  # of its values. If there is none, any value will do
    wording: str  # such as "the class ex:Hidden"

    def accepts(self, value: str) -> bool:
        return not self.keys or _value_key(value) in self.keys


class AccessRules:
    """The one account of a site's rules, for the policy, the queries, sync, `load` and `check`."""

    def __init__(
        self,
        entry: AccessEntry,
        open_rights: Iterable[str],
        campus_rights: list[str],
        expand: Callable[[str], str],
        iri_of: Callable[[str, str], str],
    ) -> None:
        """`iri_of` takes a name and its place in the profile, and refuses one that is no IRI."""

        def rules(name: str) -> list[SiteRule]:
            return [_rule(each, f"access.{name}", expand, iri_of) for each in getattr(entry, name)]

        self.required = rules("required")
        # The strongest effect comes first.
        self.closing = [
            (effect, rule)
            for effect in (Effect.HIDDEN, Effect.CLOSED, Effect.CAMPUS)
            for rule in rules(effect.name.lower())
        ]
        if campus_rights:
            wording = f"the dcterms:accessRights {_either(campus_rights)}"
            rule = SiteRule(DCTERMS.accessRights, _keys(campus_rights, expand), wording)
            self.closing.append((Effect.CAMPUS, rule))
        self._open_rights = frozenset(map(comparison_key, open_rights))
        campus = [rule for effect, rule in self.closing if effect is Effect.CAMPUS]
        self.has_campus = bool(campus)
        self._campus_rights = [r for r in campus if r.predicate == DCTERMS.accessRights and r.keys]
        every = [*self.required, *(rule for _, rule in self.closing)]
        self.predicates = tuple(sorted({rule.predicate for rule in every}))

    def __repr__(self) -> str:
        """Text that depends on the rules alone, so that it can go into a digest."""
        rules = [*((Effect.NONE, rule) for rule in self.required), *self.closing]
        stated = sorted((each.name, rule.predicate, sorted(rule.keys)) for each, rule in rules)
        return repr((stated, sorted(self._open_rights)))

    def is_closing_right(self, value: str) -> bool:
        """Whether this value of dcterms:accessRights closes files on campus too."""
        is_open = comparison_key(value) in self._open_rights
        return not is_open and not any(rule.accepts(value) for rule in self._campus_rights)

    def effect_of(self, predicate: str, value: str) -> Effect:
        """How much one statement closes, by the site's rules and access rights."""
        predicate = official(predicate)
        matching = (e for e, r in self.closing if r.predicate == predicate and r.accepts(value))
        closes = predicate == DCTERMS.accessRights and self.is_closing_right(value)
        return max(next(matching, Effect.NONE), Effect.CLOSED if closes else Effect.NONE)

    def names_value(self, predicate: str, value: str) -> bool:
        """Whether a rule that closes spells this value out, so that it is no free text."""
        rules = (rule for _, rule in self.closing if rule.predicate == official(predicate))
        return any(rule.keys and rule.accepts(value) for rule in rules)

    def is_required(self, predicate: str, value: str) -> bool:
        """Whether this statement is one that a work needs in order to show."""
        return any(r.predicate == official(predicate) and r.accepts(value) for r in self.required)


def _rule(
    entry: _RuleEntry, key: str, expand: Callable[[str], str], iri_of: Callable[[str, str], str]
) -> SiteRule:
    if not entry.property:
        classes = [iri_of(each, key) for each in entry.class_]
        return SiteRule(RDF.type, _keys(classes, expand), f"the class {' or '.join(entry.class_)}")
    for value in entry.value:
        # The rule would match nothing, and so close nothing.
        if _PREFIXED.fullmatch(value) and expand(value) == value:
            raise ValueError(f"{key}: the prefix of {value} is not under `prefixes`")
    wording = f"the {entry.property} {_either(entry.value)}" if entry.value else entry.property
    return SiteRule(official(iri_of(entry.property, key)), _keys(entry.value, expand), wording)


def _keys(values: list[str], expand: Callable[[str], str]) -> frozenset[str]:
    return frozenset(_value_key(form) for each in values for form in (each, expand(each)))


def _either(values: list[str]) -> str:
    return " or ".join(f"“{each}”" for each in values)
