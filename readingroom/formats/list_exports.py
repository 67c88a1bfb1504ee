"""The one table of the formats in which a list of works can be taken away."""

import io
import json
from collections.abc import Callable, Sequence
from typing import NamedTuple

from readingroom.common.spreadsheet import row_writer
from readingroom.formats.citations.author_date import page_range
from readingroom.formats.citations.bibtex import to_bibtex
from readingroom.formats.citations.csl import csl_item
from readingroom.formats.citations.ris import to_ris
from readingroom.formats.exports import MEDIA_TYPES
from readingroom.model.people import listed_name
from readingroom.model.profile import Profile
from readingroom.model.public import PublicWork
from readingroom.model.work import Value
from readingroom.urls import Urls

WORKS_IN_AN_EXPORT = 1000
_CSV_COLUMNS = (
    *("title", "authors", "year", "date", "type", "venue", "volume", "issue", "pages"),
    *("doi", "keywords", "abstract", "url", "pdf"),
)


class ListExport(NamedTuple):
    label: str
    media_type: str
    write: Callable[[Sequence[PublicWork], Urls, Profile], str]


def _bibtex(works: Sequence[PublicWork], urls: Urls, profile: Profile) -> str:
    return "\n".join(to_bibtex(work, urls) for work in works)


def _ris(works: Sequence[PublicWork], urls: Urls, profile: Profile) -> str:
    return "\r\n".join(to_ris(work, urls) for work in works)


def _csl(works: Sequence[PublicWork], urls: Urls, profile: Profile) -> str:
    items = (json.dumps(csl_item(work, urls), ensure_ascii=False) for work in works)
    return "[" + ",\n".join(items) + "]\n"


def _csv(works: Sequence[PublicWork], urls: Urls, profile: Profile) -> str:
    out = io.StringIO()
    out.write("\ufeff")  # Excel reads UTF-8 only after this mark.
    write = row_writer(out)
    columns = _field_columns(profile)
    write([*_CSV_COLUMNS, *columns.values()])
    for work in works:
        date, pdf = work.date, work.primary_pdf
        cells = (
            work.title,
            "; ".join(each.inverted for each in work.cited_people("author")),
            date and str(date.year),
            date and date.iso(),
            work.type.name,
            work.shown_venue,
            work.first("journal_volume"),
            work.first("journal_issue"),
            page_range(work, "–"),  # With a hyphen, a spreadsheet would make 1-6 a date.
            work.first("doi"),
            "; ".join(work.keywords),
            work.abstract,
            urls.work(work.id),
            pdf and urls.file(work.id, pdf.name),
            *("; ".join(_cell_text(v, urls) for v in work.values(name)) for name in columns),
        )
        write(each if isinstance(each, str) else "" for each in cells)
    return out.getvalue()


def _field_columns(profile: Profile) -> dict[str, str]:
    """The heading for each public field, by the field's name. No two headings are alike."""
    taken, columns = set(_CSV_COLUMNS), {}
    for name, field in profile.fields.items():
        if not field.admin_only:
            heading = name
            while heading.casefold() in taken:
                heading += " (field)"
            taken.add(heading.casefold())
            columns[name] = heading
    return columns


def _cell_text(value: Value, urls: Urls) -> str:
    if value.page:
        return urls.at(value.page)
    return listed_name(value.agent) if value.agent and value.normal else value.text


LIST_EXPORTS = {
    "bib": ListExport("BibTeX", MEDIA_TYPES[".bib"], _bibtex),
    "ris": ListExport("RIS", MEDIA_TYPES[".ris"], _ris),
    "csl.json": ListExport("CSL-JSON", MEDIA_TYPES[".csl.json"], _csl),
    "csv": ListExport("CSV", "text/csv", _csv),
}
