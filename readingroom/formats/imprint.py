"""The line under a work's authors: where it appeared, or who issued it."""

import re
from html import escape

from readingroom.formats.citations.descriptions import genre
from readingroom.model.public import CONTAINER_FIELDS, PublicWork
from readingroom.translation.language import N_, SiteLanguage
from readingroom.values.syntax import without_label

_CONTAINERS = (*CONTAINER_FIELDS, "part_of")
# A value such as "Part 3" or "Spring" needs no label. One such as "XII" or "S1" does.
_HAS_A_WORD = re.compile(r"[^\W\d](?:[a-zà-ÿ]|\.)|(?i:vol|no\b|issue)")
_NUMBERS = {"journal_volume": N_("vol.\xa0%(number)s"), "journal_issue": N_("no.\xa0%(number)s")}
_SERIES = {"Report": N_("Report %(number)s"), "Working Paper": N_("Working Paper %(number)s")}
_IS_A_RANGE = re.compile(r"\w ?[-–—,]+ ?\w")


def imprint_html(work: PublicWork, language: SiteLanguage) -> str:
    """The journal, volume, issue and pages, or their like for the work's type. It may be empty."""
    stated = work.fields
    parts = []
    if work.type.kind == "book" and "editor" in stated and not work.shown_authors:
        names = (f"<bdi>{escape(each.natural)}</bdi>" for each in work.people("editor"))
        if editors := "; ".join(names):
            parts.append(language.as_html(N_("Edited by %(names)s"), names=editors))
    if "degree" in stated and (degree := _text(work, "degree")):
        parts.append(f"<bdi>{degree}</bdi>")
    if source := _source(work, language):
        parts.append(source)
    for name, phrase in _NUMBERS.items():
        if name in stated and (number := without_label(_text(work, name))):
            is_labelled = _HAS_A_WORD.match(number)
            parts.append(number if is_labelled else language.as_html(phrase, number=number))
    series = genre(work) if work.type.kind == "report" else "Report"
    if "report_number" in stated and (number := _text(work, "report_number")):
        label = _SERIES[series] if series and "report" not in number.lower() else None
        parts.append(language.as_html(label, number=number) if label else number)
    if pages := _pages(work, language):
        parts.append(pages)
    return ", ".join(parts)


def _source(work: PublicWork, language: SiteLanguage) -> str:
    """The journal, book, conference or series, or else the university or the publisher."""
    for name in _CONTAINERS:
        if name in work.fields and (title := _text(work, name)):
            cited = f'<cite dir="auto">{title}</cite>'
            return (
                language.as_html(N_("In %(book)s"), book=cited) if name == "book_title" else cited
            )
    # The bundled profile keeps the grantor out of the list of fields, but every citation names it.
    issuer = work.first("grantor") if "grantor" in work.type.fields else None
    publisher = work.type.fields.get("publisher")
    if not issuer and publisher and not publisher.admin_only:
        issuer = work.first("publisher")
    return f"<bdi>{escape(issuer)}</bdi>" if issuer else ""


def _pages(work: PublicWork, language: SiteLanguage) -> str:
    prefix = "journal_page" if "journal_page_start" in work.fields else "page"
    if not (first := without_label(_text(work, f"{prefix}_start"))):
        return ""
    last = without_label(_text(work, f"{prefix}_end"))
    pages = first if not last or last == first or first.endswith(f"-{last}") else f"{first}–{last}"
    phrase = N_("pp.\xa0%(pages)s") if _IS_A_RANGE.search(pages) else N_("p.\xa0%(pages)s")
    return language.as_html(phrase, pages=pages)


def _text(work: PublicWork, name: str) -> str:
    """The first value that a page may show of a bundled field, as HTML, or else an empty text."""
    for value in work.shown(name):
        if value.normal and not value.is_translation:
            return escape(value.normal)
    return ""
