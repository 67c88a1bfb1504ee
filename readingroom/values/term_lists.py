"""A field's local list of terms: labels for IRIs, and preferred spellings for variants."""

import unicodedata
from pathlib import Path
from typing import Any

import yaml
from pydantic import AliasChoices, BaseModel, ConfigDict, Field, ValidationError, field_validator

from readingroom.common.disk import digest
from readingroom.common.textfiles import describe_faults, naming_invisibles, read_text
from readingroom.errors import InputError
from readingroom.translation.codes import LabelsByLanguage


class ListedTerm(BaseModel):
    """One term of a list. It also takes `id`, `term` and `active`, the keys of Hyrax's lists."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    label: str = Field(min_length=1, validation_alias=AliasChoices("label", "term"))
    iri: str = Field("", validation_alias=AliasChoices("iri", "id"))
    labels: LabelsByLanguage = {}
    variants: list[str] = []
    active: bool = True

    @field_validator("variants", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value


class Vocabulary:
    def __init__(self, path: Path) -> None:
        self.name, text = path.name, read_text(path)
        self.version = digest(text)
        self._entries: dict[str, ListedTerm] = {}
        with naming_invisibles(path):
            self.terms = _entries(path, text)
        for entry in self.terms:
            for spelling in filter(None, (entry.label, entry.iri, *entry.variants)):
                former = self._entries.setdefault(_key(spelling), entry)
                if former.label != entry.label:
                    raise InputError(
                        f"{path}: “{spelling}” stands for both “{former.label}” and “{entry.label}”"
                    )
        # Two terms may share a label in another language. A record's value is then the first.
        for entry in self.terms:
            for label in entry.labels.values():
                self._entries.setdefault(_key(label), entry)

    def find(self, text: str) -> ListedTerm | None:
        return self._entries.get(_key(text))


def _key(text: str) -> str:
    """The spelling by which a term is found. Most punctuation is kept, so that C++ is not C."""
    text = " ".join(unicodedata.normalize("NFC", text).casefold().split())
    return text.replace("https://", "http://").replace("’", "'").rstrip("./")


def _entries(path: Path, text: str) -> list[ListedTerm]:
    try:
        # The base loader keeps `No` and `1984` as text.
        listed = yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except yaml.YAMLError as error:
        raise InputError(f"{path}: {error}") from None
    if isinstance(listed, dict) and len(listed) == 1:
        listed = listed.get("terms") or listed.get(":terms")
    if not isinstance(listed, list) or not listed:
        raise InputError(f"{path}: a vocabulary is a list, with a line such as `- Biology` a term")
    entries = []
    for number, item in enumerate(listed, 1):
        keyed = {k.lstrip(":"): v for k, v in item.items()} if isinstance(item, dict) else None
        try:
            entries.append(ListedTerm.model_validate(keyed or {"label": item}))
        except ValidationError as error:
            raise InputError(f"{path}, term {number}: {describe_faults(error)}") from None
    return entries
