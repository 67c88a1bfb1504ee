"""The index's schema, and the document for each record."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from importlib.metadata import version
from itertools import chain
from typing import Any

import tantivy

from readingroom import __version__
from readingroom.changes.dependencies import Dependency
from readingroom.common.disk import digest
from readingroom.formats.aggregators.terms import is_for_openaire
from readingroom.index.identifiers import identifier_key as identifier_key
from readingroom.index.name_keys import NameWords, keys_of, name_words
from readingroom.index.ordering import collection_order, number_order, page_order, title_order
from readingroom.index.words import STEMMED, UNSTEMMED, fold, searchable, terms
from readingroom.model.people import listed_name, name_id, people_of
from readingroom.model.profile import Field, Profile
from readingroom.model.public import PublicCollection, PublicFile, PublicWork
from readingroom.model.work import Value
from readingroom.urls import segment
from readingroom.values.names import Agent, read_name

FORMAT = 14
_TANTIVY = version("tantivy")
WORK, WITHDRAWN, COLLECTION = PUBLIC_KINDS = "work", "withdrawn", "collection"
# A work that was public once, and is now deleted or hidden. And those that only the indexer sees.
DELETED, HIDDEN_WORK, HIDDEN_COLLECTION = "deleted", "hidden work", "hidden collection"
HELD = "held"  # a work that vanished with many others, and does not count as deleted yet
WORK_KINDS = (WORK, WITHDRAWN, DELETED, HIDDEN_WORK, HELD)
COLLECTION_KINDS = (COLLECTION, HIDDEN_COLLECTION)
UNDATED = "undated"
# Small enough that the sum over all records is exact as a float.
CHECKSUM_RANGE = 2**28
TOP, FULL_TEXT, WITH_PDF, FOR_OPENAIRE = "/", "full text", "with a PDF", "for OpenAIRE"
PUBLIC_PART = "public part"  # the trait of a part that has a page, though it is in no list
# Authors, and everybody else. Each column of names has one of keys beside it.
NAME_KEYS = {"people": "people_keys", "other_people": "other_people_keys"}
_SEARCHED = {"title": "title", "author": "people", "abstract": "abstract"}
_NUMBERS = (
    *("key", "fingerprint", "text_key", "datestamp", "added", "url_length"),
    *("state", "checksum", "valid_from", "valid_until", "followed", "text_awaited", "year_number"),
    "scanned_pages",
)
_ORDERS = ("title_order", "newest_order", "oldest_order", "added_order", "place_order")
_FILTERS = (
    *("kind", "whole_title", "identifier", "parent", "traits", "facet_spelling"),
    *("author_id", "author_word"),
)
# The Author facet counts this column, which has a value for each author's page.
AUTHOR_PAGE = "author_page"
_COUNTED = (
    *("year", "standing", "within", "holds"),
    *("author_entry", "author_letter", "author_code", AUTHOR_PAGE),
)
_ONE_AUTHOR = re.compile(r"(.+) \((?:iD ([0-9X-]{19})|no iD)\)")
OTHER_LETTERS, CODE_DIGITS = "Other", 3
_MAX_FACET_LENGTH = 300
_AFTER_ANY_DAY = 10**8
Document = dict[str, Any]


def layout(profile: Profile) -> str:
    """A digest of all that decides the index's format. An index with another one is rebuilt."""
    return digest(FORMAT, __version__, _TANTIVY, profile.version)


def schema(profile: Profile) -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("id", stored=True, fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("record", "page_check", "link", "history", "member_order"):
        builder.add_bytes_field(name, stored=True)
    for name in ("dependencies", "former_addresses"):
        builder.add_unsigned_field(name, indexed=True)
    for name in _NUMBERS:
        builder.add_unsigned_field(name, indexed=name == "key", fast=True)
    for name in ("title", "abstract", "other", "text"):
        builder.add_text_field(name, tokenizer_name=STEMMED)
    for name in NAME_KEYS:
        builder.add_text_field(name, tokenizer_name=UNSTEMMED)
    # Every word of the metadata as it is spelt, to complete and to correct what a reader types.
    builder.add_text_field("spelling", tokenizer_name=UNSTEMMED, index_option="basic")
    for name in (*_FILTERS, *NAME_KEYS.values()):
        builder.add_text_field(name, tokenizer_name="raw", index_option="basic")
    for name in (*_COUNTED, *_ORDERS, *map(facet_column, profile.facets)):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    return builder.build()


def stable_hash(*parts: object) -> int:
    """A hash that fits a column. As a key it orders records alike on every node and rebuild."""
    return fingerprint(repr(parts).encode())


def fingerprint(record: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(record, digest_size=8).digest()) >> 1


NO_RECORD = fingerprint(b"")


def work_key(id: str) -> int:
    return stable_hash(WORK, id)


def collection_key(id: str) -> int:
    return stable_hash(COLLECTION, id)


def dependency_key(dependency: Dependency) -> int:
    return stable_hash(*dependency)


def dependency_keys(sets: list[frozenset[Dependency]]) -> list[int]:
    """The sorted keys of these dependencies, so that an unchanged document compares equal."""
    return list(dict.fromkeys(sorted(chain.from_iterable(map(_keys_of, sets)))))


# Cached, since the many works that claim one file share a large set.
@lru_cache(maxsize=64)
def _keys_of(dependencies: frozenset[Dependency]) -> list[int]:
    return sorted(map(dependency_key, dependencies))


def text_key(pdf: PublicFile) -> int:
    return stable_hash(pdf.version)


def facet_column(field: Field) -> str:
    return f"by_{field.name}"


def facet_value(field: Field, value: Value) -> str | None:
    if field.syntax == "date":
        return value.normal and value.normal[:4]
    # Life dates tell namesakes apart.
    text = value.text if field.syntax in ("name", "rights") else value.normal or value.text
    return text if len(text) <= _MAX_FACET_LENGTH else None


def is_author_facet(field: Field) -> bool:
    return field.name == "author" and field.syntax == "name"


def counted_column(field: Field) -> str:
    return AUTHOR_PAGE if is_author_facet(field) else facet_column(field)


def one_author(name: str, orcid: str | None) -> str:
    """The facet value for the works of one author's page. The bare name covers namesakes too."""
    return f"{name} (iD {orcid})" if orcid else f"{name} (no iD)"


def name_in_facet(field: Field, value: str) -> str:
    """A facet value without what `one_author` has added to it."""
    found = is_author_facet(field) and _ONE_AUTHOR.fullmatch(value)
    return found[1] if found else value


def facet_key(field: Field, value: str) -> str:
    """The key of a facet value. It is the same for all cases, and for names that share a page."""
    if is_author_facet(field) and (found := _ONE_AUTHOR.fullmatch(value)):
        return _page_key(found[2] or _value_key(field, found[1]))
    return _value_key(field, value)


def _page_key(page: str) -> str:
    return f"page\t{page}"


def _value_key(field: Field, value: str) -> str:
    name = field.syntax == "name" and name_id(read_name(value))
    return name or unicodedata.normalize("NFC", value.casefold())


def facet_spelling(field: Field, key: str, value: str) -> str:
    return f"{field.name}\t{key}\t{value}"


def names_with_orcid(name: str) -> str:
    """The start of the terms of `facet_spelling` that give the iDs of names which begin so."""
    return f"\t{name}"


def _facet(field: Field, values: Sequence[Value], work: PublicWork) -> Document:
    # The field may have an iD that the profile keeps back, and that no page goes by.
    public = people_of(work) if is_author_facet(field) else {}
    names, spelt, links = [], {}, []
    for value in values:
        if text := facet_value(field, value):
            names.append(name := _value_key(field, text))
            orcid = value.agent and value.agent.orcid
            if orcid and orcid in public:
                spelt[orcid] = text
                # An empty spelling says that somebody with an iD has the name.
                links += [facet_spelling(field, name, ""), names_with_orcid(f"{name}\t{orcid}")]
            else:
                spelt[name] = text
    spellings = [facet_spelling(field, *each) for each in spelt.items()]
    found = {counted_column(field): list(spelt), "facet_spelling": spellings + links}
    if is_author_facet(field):
        found[facet_column(field)] = [*names, *map(_page_key, spelt)]
    return found


def author_letter(agent: Agent) -> str:
    first = name_id(agent)[:1]
    return first.upper() if "a" <= first <= "z" else OTHER_LETTERS


def author_entry(id: str, agent: Agent) -> str:
    """A term with all that a list of authors shows, so that the list needs no stored record."""
    names = (" ".join(each.split()) for each in (listed_name(agent), agent.natural))
    return "\t".join([author_letter(agent), name_id(agent), id, *names])


def author_in_entry(entry: str) -> str:
    return entry.split("\t", 3)[2]


@lru_cache(maxsize=4096)
def _author_words(id: str, agent: Agent) -> list[str]:
    """A term for each word of an author's name. It also has the whole name, and the entry."""
    entry, found = author_entry(id, agent), []
    for name in name_words(agent):
        whole = "\t".join([*map(" ".join, name), entry])
        # Initials are too common to look anybody up by.
        given = (word for word in name.given if len(word) > 1 or not word.isascii())
        found += [f"{word}\t{whole}" for word in dict.fromkeys([*given, *name.surname])]
    return found


def read_author_word(term: str) -> tuple[NameWords, str]:
    """The name and the author's entry in a term of `author_word`."""
    _, given, surname, suffix, entry = term.split("\t", 4)
    return NameWords(tuple(given.split()), tuple(surname.split()), tuple(suffix.split())), entry


def words_in_author_word(term: str) -> str:
    """The folded words of the name in a term of `author_word`, with a space around each."""
    _, given, surname, suffix, _ = term.split("\t", 4)
    return f" {given} {surname} {suffix} "


def coded_author(id: str) -> str:
    """The author's id after a short hash of it, which spreads authors evenly over sitemaps."""
    return digest(id)[:CODE_DIGITS] + id


def _authors(work: PublicWork) -> Document:
    people = people_of(work)
    coded = list(map(coded_author, people))
    return {
        "author_entry": [author_entry(*each) for each in people.items()],
        "author_word": [term for each in people.items() for term in _author_words(*each)],
        "author_letter": list(map(author_letter, people.values())),
        "author_id": coded,
        "author_code": [each[:CODE_DIGITS] for each in coded],
    }


def whole_title(title: str) -> str:
    return str(stable_hash(terms(title)))


def exact_title(title: str) -> str:
    """A hash of the title that keeps its punctuation and ignores case and accents."""
    return str(stable_hash(fold(title).lower().split()))


def _title_language(work: PublicWork) -> str | None:
    titles = work.values("title")
    return (titles[0].language if titles else None) or work.first("language")


def work_document(work: PublicWork, added: int, full_text: str | None) -> Document:
    document: Document = {"kind": WITHDRAWN if work.withdrawal else WORK}
    if work.withdrawal:
        return document
    date = work.date
    for name, values in work.fields.items():
        values = work.titles if name == "title" else values
        field = work.type.fields[name]
        column = _SEARCHED.get(name, "other_people" if field.syntax == "name" else "other")
        # A search for one work's title should not find all that link to it.
        texts = [searchable(value.text) for value in values if not value.page]
        document.setdefault(column, []).extend(each for text in texts for each in text)
        document.setdefault("spelling", []).extend(text[0] for text in texts)
        if column in NAME_KEYS:
            keys = (key for value in values for key in keys_of(value.agent or Agent(value.text)))
            document.setdefault(NAME_KEYS[column], []).extend(keys)
        elif field.syntax in ("isbn", "issn"):
            document[column] += [re.sub("[- ]", "", value.normal or "") for value in values]
        if field.facet:
            for facet, keys_and_spellings in _facet(field, values, work).items():
                document.setdefault(facet, []).extend(keys_and_spellings)
    day = date.year * 10_000 + date.month * 100 + date.day if date else 0
    document |= _authors(work)
    traits = {WITH_PDF: work.primary_pdf, FOR_OPENAIRE: is_for_openaire(work)}
    return document | {
        "text": searchable(full_text or ""),
        "whole_title": [whole_title(work.title), exact_title(work.title)],
        "title_order": title_order(work.title, _title_language(work), work.id),
        "identifier": list(filter(None, map(identifier_key, work.cited("doi", "handle", "isbn")))),
        "parent": [link.id for link in work.collections],
        "traits": [work.type.kind, *(name for name, has in traits.items() if has)],
        "holds": [FULL_TEXT] if work.has_full_text else [],
        "year": str(date.year) if date else UNDATED,
        "year_number": [date.year] if date else [],
        "newest_order": number_order(day, work.id, highest_first=True),
        "oldest_order": number_order(day or _AFTER_ANY_DAY, work.id, highest_first=False),
        "added_order": number_order(added, work.id, highest_first=True),
        "place_order": page_order(work.pages[0], work.id),
        "url_length": len(segment(work.id)),
    }


def collection_document(collection: PublicCollection) -> Document:
    return {
        "kind": COLLECTION,
        "title": searchable(collection.title),
        "abstract": searchable(collection.description.text if collection.description else ""),
        "parent": [link.id for link in collection.parents] + ([TOP] if collection.is_top else []),
        "place_order": collection_order(collection),
    }
