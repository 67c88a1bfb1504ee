"""RIS, for EndNote, Zotero and Mendeley."""

from readingroom.formats.citations.descriptions import genre, publisher
from readingroom.formats.kinds import kind_names
from readingroom.model.public import CONTAINER_FIELDS, PublicWork
from readingroom.urls import Urls

_NUMBERS = {
    "VL": ("journal_volume", "degree"),  # EndNote keeps a thesis's degree here.
    "IS": ("journal_issue",),
    "SP": ("journal_page_start", "page_start"),
    "EP": ("journal_page_end", "page_end"),
}
_FIELDS = {
    "CY": ("place",),
    "SN": ("report_number", "isbn", "issn"),
    "ET": ("release",),
    "DO": ("doi",),
    "LA": ("language",),
}


def to_ris(work: PublicWork, urls: Urls) -> str:
    kind, date, pdf = work.type.kind, work.date, work.primary_pdf
    lines = [
        ("TY", kind_names(work).ris),
        ("TI", work.title),
        *(("AU", author.inverted) for author in work.cited_people("author")),
        # The A2 of a whole book is the editor of its series.
        *(
            ("A3" if kind == "book" else "A2", each.inverted)
            for each in work.cited_people("editor")
        ),
        ("PY", date and str(date.year)),
        ("DA", date and date.month and date.iso().replace("-", "/")),
        ("T2", work.first(*CONTAINER_FIELDS)),
        *((tag, work.number(*names)) for tag, names in _NUMBERS.items()),
        *((tag, work.first(*names)) for tag, names in _FIELDS.items()),
        ("PB", publisher(work, urls)),
        ("M3", genre(work)),
        *(("KW", keyword) for keyword in work.keywords),
        ("AB", work.abstract),
        ("UR", urls.work(work.id)),
        ("L1", pdf and urls.file(work.id, pdf.name)),
    ]
    # Values are single lines already, so none can start a tag of its own.
    return "".join(f"{tag}  - {value}\r\n" for tag, value in lines if value) + "ER  - \r\n"
