"""CSL-JSON, for citation processors."""

import json
from typing import Any

from readingroom.formats.citations import descriptions
from readingroom.formats.citations.author_date import page_range
from readingroom.formats.citations.title_markup import title_runs, with_marks
from readingroom.formats.json_objects import without_empty
from readingroom.formats.kinds import kind_names
from readingroom.model.public import CONTAINER_FIELDS, PublicWork
from readingroom.urls import Urls
from readingroom.values.names import Agent


def to_csl(work: PublicWork, urls: Urls) -> str:
    return json.dumps([csl_item(work, urls)], ensure_ascii=False, indent=2)


def csl_item(work: PublicWork, urls: Urls) -> dict[str, Any]:
    csl_type = "article" if descriptions.is_preprint(work) else kind_names(work).csl
    is_a_talk = csl_type == "speech" or descriptions.is_only_presented(work)
    # A page such as 3-1 has a hyphen of its own.
    dash = "–" if any("-" in page for page in work.pages if page) else "-"
    issued = work.date and {"date-parts": [[part for part in work.date if part]]}
    item = {
        "id": work.id,
        "type": csl_type,
        "title": with_marks(title_runs(work), "<i>", "</i>"),
        "author": list(map(_name, work.cited_people("author"))),
        "editor": list(map(_name, work.cited_people("editor"))),
        "issued": issued,
        "event-date": issued if is_a_talk else None,
        "event-title" if is_a_talk else "container-title": work.first(*CONTAINER_FIELDS),
        "volume": work.number("journal_volume"),
        "issue": work.number("journal_issue"),
        "number": work.first("report_number"),
        "version": work.first("release"),
        "page": page_range(work, dash),
        "genre": descriptions.genre(work),
        "publisher": descriptions.publisher(work, urls),
        "archive": descriptions.repository(work, urls) if csl_type == "thesis" else None,
        "event-place" if is_a_talk else "publisher-place": work.first("place"),
        "ISBN": work.first("isbn"),
        "ISSN": work.first("issn"),
        "DOI": work.first("doi"),
        "language": work.first("language"),
        "keyword": ", ".join(work.keywords),
        "abstract": work.abstract,
        "URL": urls.work(work.id),
    }
    return without_empty(item)


def _name(agent: Agent) -> dict[str, str]:
    parts = {
        "family": agent.family,
        "given": agent.given,
        "non-dropping-particle": agent.particle,
        "suffix": agent.suffix,
    }
    return without_empty(parts) if agent.family else {"literal": agent.name}
