"""Public records as the index keeps them, so that pages and lists need not read them again."""

import dataclasses
import re
from typing import Any, NamedTuple

from markupsafe import escape
from pydantic import TypeAdapter
from typing_extensions import TypedDict  # The one that pydantic takes, before Python 3.12.

from readingroom.index.location import index_faults
from readingroom.model.profile import Profile
from readingroom.model.public import Link, LinkTitles, PublicCollection, PublicFile, PublicWork
from readingroom.values.languages import primary

# The two times date a record and are no part of its content. Its type is kept by name.
_FIELDS: dict[str, Any] = {
    each.name: each.type
    for each in dataclasses.fields(PublicWork)
    if each.name not in ("added", "modified", "trail", "stored_text", "link_titles")
} | {
    "type": str,
    "trail": tuple[Link, ...],
    "stored_text": PublicFile | None,
    "link_titles": LinkTitles,
}
# What a record has gained since histories were first kept: a value's page and a file's cover, where
# they are empty, and the marks and all from the breadcrumb on, which no harvester is given.
_ADDITIONS = re.compile(
    rb',null(?<=false,null)(?=])|,null(?<=true,null)(?=])|,"(?:stored_cover|former_id|former_name)":null'
    rb'|,"(?:has_campus_files|is_for_campus_later|is_searchable_copy)":(?:true|false)|,"trail":.*(?=})'
    rb"|,(?<=],)(?:true|false)(?=])"  # an agent's `is_stated_person`
    rb'|<mspace width=\\"0.17em\\"></mspace>'  # beside a function in a formula
)
_WORK: TypeAdapter[dict[str, Any]] = TypeAdapter(TypedDict("StoredWork", _FIELDS))  # type: ignore[operator]
_COLLECTION = TypeAdapter(PublicCollection)


class WorkLink(NamedTuple):
    """All that a list of related works shows of one. It is far quicker to decode than a record."""

    id: str
    title_html: str
    type_name: str
    year: int | None
    titles: dict[str, str]  # as HTML, by language, if it has several

    @classmethod
    def to(cls, work: PublicWork) -> "WorkLink":
        year, titles = work.date.year if work.date else None, work.titles
        several = reversed(titles) if titles[1:] else ()
        tagged = {
            key: str(v.html or escape(v.text)) for v in several if (key := primary(v.language))
        }
        return cls(work.id, str(work.title_html), work.type.name, year, tagged)


def encode(record: PublicWork | PublicCollection) -> bytes:
    if isinstance(record, PublicCollection):
        return _COLLECTION.dump_json(record)
    return _WORK.dump_json({n: getattr(record, n) for n in _FIELDS} | {"type": record.type.name})


def harvested_part(stored: bytes) -> bytes:
    """The part of an encoded work that dates it. An upgrade alone leaves it as it was."""
    return _ADDITIONS.sub(b"", stored)


@index_faults()
def decode_work(stored: bytes, profile: Profile, added: float | None = None) -> PublicWork:
    values = _WORK.validate_json(stored)
    # Templates tell the main PDF among the files by identity.
    values["primary_pdf"] = next((f for f in values["files"] if f == values["primary_pdf"]), None)
    return PublicWork(type=profile.types[values.pop("type")], added=added, **values)


@index_faults()
def decode_collection(stored: bytes) -> PublicCollection:
    return _COLLECTION.validate_json(stored)
