"""Where a record appeared: its journal, volume, issue, pages and DOI."""

import re
from calendar import month_abbr
from typing import NamedTuple

from readingroom.admin.migrate.record import Record
from readingroom.model import markup

IN_PATH = re.compile(r"/vol([^/]+)/iss([^/]+)/")
_NUMBERS = re.compile(
    r"(?i)\bvol(?:ume|\.)? ?(\d+)(?:[,:]? ?(?:no\.?|number|issue|iss\.) ?(\d+))?"
    r"|(?<![\d(/.-])(\d{1,3}) ?\((\d{1,2})\)"
    r"|(?<![\d(/.-])(\d{1,3}), no\. ?(\d+)"
)
_PAGES = re.compile(
    r"(?: ?\([^()]{4,20}\))?[,:.] ?(?:pp?\. ?)?([A-Za-z]?\d+) ?[-–]+ ?([A-Za-z]?\d+)(?![\d/-])"
)
_IN_ITALICS = re.compile(r"(?is)<(em|i|cite)>((?:(?!</?\1>).)+)</\1>[,.]? ?(?=(?:vol\w*\.? ?)?\d)")
_DOI = re.compile(r"\b10\.\d{4,9}/\S*[^\s.,;]")
_PERIOD = "|".join([*month_abbr[1:], "spring", "summer", "fall", "autumn", "winter"])
# "Spring 2024", "Vol. 3", and whole citations.
_NO_JOURNAL = re.compile(
    rf"(?i)^(?:(?:{_PERIOD})[a-z]*\b|[\W\d])*\d(?:(?:{_PERIOD})[a-z]*\b|[\W\d])*+$"
    r"|^(?:spring|summer|fall|autumn|winter)$|\b(?:vol(?:ume)?|no|number|issue|pp?)\b\.? ?\d"
    r"|\d ?\(\d|[,:] ?\d+ ?[-–] ?\d+\.?$|\b10\.\d{4,9}/|\(\d{4}\)[.,:] ?\S"
)


class Place(NamedTuple):
    journal_title: str = ""
    journal_volume: str = ""
    journal_issue: str = ""
    journal_page_start: str = ""
    journal_page_end: str = ""
    doi: str = ""


def is_no_journal(text: str) -> bool:
    """
    >>> [is_no_journal(each) for each in ("Fall 2009", "Hive 9(4)", "Mayo Clinic Proceedings")]
    [True, True, False]
    """
    plain = markup.render(text).text
    return len(plain) > 300 or bool(_NO_JOURNAL.search(plain))


def from_citation(record: Record) -> Place:
    """A journal is taken only if it is in italics and its volume follows."""
    written = record.field("custom_citation")[:2000]
    text, title = markup.render(written).text, markup.render(record.text("title")).text
    in_italics = (
        markup.render(each[2]).text.strip(" ,.") for each in _IN_ITALICS.finditer(written)
    )
    journal = next((each for each in in_italics if each.casefold() not in title.casefold()), "")
    # APA sets the volume in italics too.
    journal = re.sub(r", \d+$", "", journal)
    numbers = _NUMBERS.search(text)
    if not numbers and journal:
        numbers = re.search(rf"{re.escape(journal)}[,.]? (\d{{1,3}})\b", text)
    volume, issue, *_ = *filter(None, numbers.groups() if numbers else ()), "", ""
    pages = _PAGES.match(text, numbers.end()) if numbers else None
    doi = _DOI.search(text)
    first, last = pages.groups() if pages else ("", "")
    return Place(
        "" if is_no_journal(journal) else journal, volume, issue, first, last, doi[0] if doi else ""
    )


def place_of(record: Record, path: str) -> Place:
    """The path and the record's own pages outrank its citation."""
    place = from_citation(record)
    if numbers := IN_PATH.search(path):
        series = record.text("publication-title")
        place = place._replace(
            journal_title=series, journal_volume=numbers[1], journal_issue=numbers[2]
        )
    if record.text("fpage") or record.text("lpage"):
        first, *last = re.split(r"\s*[-–]+\s*(?=\w+$)", record.text("fpage"), maxsplit=1)
        end = record.text("lpage") or "".join(last)
        agrees = first == place.journal_page_start
        place = place._replace(
            journal_page_start=first,
            journal_page_end=end or (place.journal_page_end if agrees else ""),
        )
    return place
