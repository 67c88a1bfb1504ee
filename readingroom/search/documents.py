"""The index's schema, and the document for each public record."""

import hashlib
from importlib.metadata import version
from typing import Any

import tantivy

from readingroom import __version__
from readingroom.common.disk import digest
from readingroom.model.profile import Field, Profile
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.model.work import Value
from readingroom.search.text import fold, terms
from readingroom.urls import segment

FORMAT = 2
_TANTIVY = version("tantivy")
ANALYZER = "words"
WORK, WITHDRAWN, COLLECTION = "work", "withdrawn", "collection"
UNDATED, TOP = "undated", "/"
_NUMBERS = ("key", "fingerprint", "text_key", "datestamp", "added", "date", "url_length")
_MAX_FACET_LENGTH = 300
Document = dict[str, Any]


def layout(profile: Profile) -> str:
    """An index with any other layout is rebuilt."""
    return digest(FORMAT, __version__, _TANTIVY, profile.version)


def schema(profile: Profile) -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("id", stored=True, tokenizer_name="raw", index_option="basic")
    for name in _NUMBERS:
        builder.add_unsigned_field(name, indexed=name == "key", fast=True)
    for name in ("title", "people", "abstract", "other", "text"):
        builder.add_text_field(name, tokenizer_name=ANALYZER)
    for name in ("kind", "whole_title", "doi", "parent", "within"):
        builder.add_text_field(name, tokenizer_name="raw", index_option="basic")
    for name in ("year", "title_order", *map(facet_column, profile.facets)):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    return builder.build()


def stable_hash(*parts: object) -> int:
    """A hash that fits a column. As a key it orders records alike on every node and rebuild."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest()) >> 1


def work_key(id: str) -> int:
    return stable_hash(WORK, id)


def text_key(work: PublicWork) -> int:
    return stable_hash(work.primary_pdf.version) if work.primary_pdf else 0


def facet_column(field: Field) -> str:
    return f"facet_{field.name}"


def facet_value(field: Field, value: Value) -> str | None:
    if field.syntax == "date":
        return value.normal and value.normal[:4]
    text = value.normal or value.text
    return text if len(text) <= _MAX_FACET_LENGTH else None


def whole_title(title: str) -> int:
    return stable_hash(terms(title))


def _title_order(title: str) -> str:
    return fold(title).casefold().lstrip("\"'“‘«¿¡([$\\ ")[:80]


def work_document(work: PublicWork, full_text: str | None) -> Document:
    document: Document = {
        "key": work_key(work.id),
        "id": work.id,
        "kind": WITHDRAWN if work.withdrawal else WORK,
        "within": list(work.within),
        "fingerprint": stable_hash(work),
        "text_key": 0 if full_text is None else text_key(work),
    }
    if work.withdrawal:
        return document
    date, searched = work.date, {"title": "title", "author": "people", "abstract": "abstract"}
    for name, values in work.fields.items():
        field = work.type.fields[name]
        document.setdefault(searched.get(name, "other"), []).extend(fold(v.text) for v in values)
        if field.facet:
            facets = (facet_value(field, value) for value in values)
            document[facet_column(field)] = list(dict.fromkeys(filter(None, facets)))
    return document | {
        "text": fold(full_text or ""),
        "whole_title": str(whole_title(work.title)),
        "title_order": _title_order(work.title),
        "doi": [doi.lower() for doi in work.cited("doi")],
        "parent": [link.id for link in work.collections],
        "year": str(date.year) if date else UNDATED,
        "date": date.year * 10_000 + date.month * 100 + date.day if date else 0,
        "url_length": len(segment(work.id)),
    }


def collection_document(collection: PublicCollection) -> Document:
    return {
        "key": stable_hash(COLLECTION, collection.id),
        "id": collection.id,
        "kind": COLLECTION,
        "parent": [link.id for link in collection.parents] or TOP,
        "title_order": _title_order(collection.title),
        "fingerprint": stable_hash(collection),
        "text_key": 0,
    }
