"""RIS, for EndNote, Zotero and Mendeley."""

from readingroom.model.public import PublicWork
from readingroom.urls import Urls

_TYPES = {
    "article": "JOUR",
    "book": "BOOK",
    "conference": "CPAPER",
    "report": "RPRT",
    "thesis": "THES",
    "other": "GEN",
}
_FIELDS = {
    "T2": ("journal_title", "conference"),
    "VL": ("journal_volume",),
    "IS": ("journal_issue",),
    "SP": ("journal_page_start", "page_start"),
    "EP": ("journal_page_end", "page_end"),
    "PB": ("grantor", "publisher"),
    "CY": ("place",),
    "M3": ("degree",),
    "SN": ("isbn",),
    "DO": ("doi",),
    "LA": ("language",),
}


def to_ris(work: PublicWork, urls: Urls) -> str:
    date, pdf = work.date, work.primary_pdf
    lines = [
        ("TY", _TYPES[work.type.kind]),
        ("TI", work.title),
        *(("AU", author.name) for author in work.authors),
        *(("A2", editor) for editor in work.cited("editor")),
        ("PY", date and str(date.year)),
        ("DA", date and date.month and date.iso().replace("-", "/")),
        *((tag, work.first(*names)) for tag, names in _FIELDS.items()),
        *(("KW", keyword) for keyword in work.keywords),
        ("AB", work.abstract),
        ("UR", urls.work(work.id)),
        ("L1", pdf and urls.file(work.id, pdf.name)),
    ]
    # Values are single lines already, so none can start a tag of its own.
    return "".join(f"{tag}  - {value}\r\n" for tag, value in lines if value) + "ER  - \r\n"
