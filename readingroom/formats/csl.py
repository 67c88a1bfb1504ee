"""CSL-JSON, for citation processors."""

import json

from readingroom.formats.citation import page_range
from readingroom.formats.names import split_name
from readingroom.model.public import PublicWork
from readingroom.urls import Urls

_TYPES = {
    "article": "article-journal",
    "book": "book",
    "conference": "paper-conference",
    "report": "report",
    "thesis": "thesis",
    "other": "document",
}


def to_csl(work: PublicWork, urls: Urls) -> str:
    item = {
        "id": work.id,
        "type": _TYPES[work.type.kind],
        "title": work.title,
        "author": [_name(author.name) for author in work.authors],
        "editor": list(map(_name, work.cited("editor"))),
        "issued": work.date and {"date-parts": [[part for part in work.date if part]]},
        "container-title": work.first("journal_title", "conference"),
        "volume": work.first("journal_volume"),
        "issue": work.first("journal_issue"),
        "page": page_range(work, "-"),
        "genre": work.first("degree"),
        "publisher": work.first("grantor", "publisher"),
        "publisher-place": work.first("place"),
        "ISBN": work.first("isbn"),
        "DOI": work.first("doi"),
        "language": work.first("language"),
        "keyword": ", ".join(work.keywords),
        "abstract": work.abstract,
        "URL": urls.work(work.id),
    }
    stated = {key: value for key, value in item.items() if value}
    return json.dumps([stated], ensure_ascii=False, indent=2)


def _name(text: str) -> dict[str, str]:
    name = split_name(text)
    return (
        {key: part for key, part in name._asdict().items() if part} if name else {"literal": text}
    )
