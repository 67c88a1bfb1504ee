"""What a citation calls a work, and who it says issued the work."""

import re

from readingroom.formats.degrees import degree_letters, thesis_level
from readingroom.model.public import CONTAINER_FIELDS, PublicWork
from readingroom.urls import Urls
from readingroom.values.folding import without_controls

_THESES = {
    "doctoral": "Doctoral dissertation",
    "master": "Master's thesis",
    "bachelor": "Bachelor's thesis",
}
_KIND_OF_THESIS = re.compile(r"(?i)[\w'’.]+ (?:thesis|dissertation)|dissertation")
_SAYS_THESIS = re.compile(r"(?i)thesis|dissertation")
_WORKING_PAPER = re.compile(r"(?i)working ?paper|/c_8042$")
_NAMES_ITS_SERIES = re.compile(r"(?i)\b(?:rep|report|paper|bulletin|memo|memorandum|note)\b")
_KIND_OF_IMAGE = re.compile(r"(?i)\b(photograph|map|drawing|painting|postcard)s?$")
_PROCEEDINGS = re.compile(r"(?i)\bproc(?:eedings|\.)")
# Nobody but the repository may have issued these. A book or a paper has a publisher, even if unstated.
_DEPOSITED = ("dataset", "software", "video", "audio", "image", "poster", "presentation", "other")


def genre(work: PublicWork) -> str | None:
    """What kind of thing the work is, where its type in a citation format would say too little."""
    stated, number = work.cited("type", "genre"), work.first("report_number") or ""
    match work.type.kind:
        case "thesis":
            return _thesis(work, stated)
        case "report" if _NAMES_ITS_SERIES.search(number):
            return None
        case "report" if any(map(_WORKING_PAPER.search, stated)):
            return "Working Paper"
        case "report":
            return "Report" if number else None
        case "image":
            kinds = filter(None, map(_KIND_OF_IMAGE.search, stated))
            return next((each[1].capitalize() for each in kinds), work.type.name)
        case "poster" | "presentation":
            return work.type.name
    return "Preprint" if is_preprint(work) else None


def _thesis(work: PublicWork, stated: list[str]) -> str:
    level, degree = thesis_level(work), work.first("degree")
    own = next(filter(_KIND_OF_THESIS.fullmatch, stated), "")
    if level:
        return own.capitalize() if own.lower().startswith("hono") else _THESES[level]
    if degree:
        return degree if _SAYS_THESIS.search(degree) else f"{degree} thesis"
    return own or "Thesis"


def genre_by_degree(work: PublicWork) -> str:
    """A thesis by the letters of its degree, such as "Ph.D. dissertation", or else by its level."""
    level, letters = thesis_level(work), degree_letters(work)
    if level and letters:
        return f"{letters} {'dissertation' if level == 'doctoral' else 'thesis'}"
    return _thesis(work, work.cited("type", "genre"))


def is_preprint(work: PublicWork) -> bool:
    """Whether the work is a preprint that names no journal."""
    return is_outside_a_journal(work) and work.first("version") == "Preprint"


def is_outside_a_journal(work: PublicWork) -> bool:
    """Whether the work is an article with no journal, volume, issue or pages."""
    places = ("journal_volume", "journal_issue", "journal_page_start", *CONTAINER_FIELDS)
    return work.type.kind == "article" and not work.first(*places)


def is_only_presented(work: PublicWork) -> bool:
    """Whether the work is a paper that was given at a meeting, with no sign of proceedings."""
    meeting = work.first("conference") if work.type.kind == "conference" else None
    signs = work.first("proceedings", "page_start", "editor", "publisher", "isbn", "issn", "doi")
    return bool(meeting and not signs and not _PROCEEDINGS.search(meeting))


def repository(work: PublicWork, urls: Urls) -> str | None:
    """The site's name, unless the work is kept elsewhere."""
    return None if work.first("link") else without_controls(urls.site_name) or None


def publisher(work: PublicWork, urls: Urls) -> str | None:
    """Who issued the work. For data, media and preprints that name nobody, that is the repository."""
    if stated := work.first("grantor", "publisher"):
        return stated
    is_deposited = work.type.kind in _DEPOSITED and not work.first("conference")
    return repository(work, urls) if is_deposited or is_preprint(work) else None
