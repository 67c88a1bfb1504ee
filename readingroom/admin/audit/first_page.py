"""Does a PDF's first page agree with the tags?"""

import re
from calendar import month_name
from collections.abc import Iterator

from readingroom.admin.audit.author_block import lines_naming
from readingroom.admin.audit.findings import Problem
from readingroom.admin.audit.line_geometry import share_a_column, share_a_row
from readingroom.admin.audit.matching import author_places, fold, title_spans
from readingroom.admin.audit.printed_names import is_running_text
from readingroom.model.public import PublicWork
from readingroom.pdf.inspection_result import PrintedLine

_YEAR = r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)"
_NOT_A_MONTH = "(?!(?:" + "|".join(name[:3] for name in month_name[1:]) + r")[a-z]{0,6}\.?,?\s+\d)"
_CITED = re.compile(
    # (King & Lee, 2017), King et al. (2017), Submitted: 3 May 2017, and years in addresses.
    rf"\b{_NOT_A_MONTH}[^\s\d(]{{1,60}},\s+{_YEAR}[a-z]?(?=\s*[);]|,\s+(?:p|\d{{4}}))"
    rf"|(?:et\s+al\.|(?:&|and)\s+[A-Z]\w+)\s+\(?{_YEAR}"
    rf"|(?:Submitted|Received):?\s[^\n]{{0,20}}?{_YEAR}|https?://\S+"
)
_OF_A_COVER = re.compile(
    r"(?i)recommended citation|follow this and additional|brought to you|to cite this|stable url"
    r"|terms (?:(?:and|&) conditions )?of use|see discussions, stats|citation for published"
    r"|made this article openly|downloaded from|digiti[sz]ed by|partial fulfil+ment"
)
_MOST_ON_A_COVER, _MOST_ON_A_STAMPED_COVER = 200, 2000  # characters of running text


def first_page_problems(work: PublicWork, page: str, lines: list[PrintedLine]) -> Iterator[Problem]:
    """Where the page's text differs from the record. `lines` show where that text stands."""
    text = fold(page)
    span = next(title_spans(work.title, text), None) if work.first("title") else (0, 0)
    if span is None:
        what = f"The first page does not have the title “{work.title}”."
        yield Problem("title-not-on-first-page", what, "title")
    names = [author.name for author in work.authors]
    # The byline is below the title, unless the names are not all there.
    places = author_places(work.authors, text[span[1] if span else 0 :])
    if None in places:
        places = author_places(work.authors, text)
    if missing := [name for name, place in zip(names, places, strict=True) if place is None]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        what = f"The first page lacks {'; '.join(missing[:5])}{more}."
        yield Problem("author-not-on-first-page", what, "author")
    found = [(place, name) for name, place in zip(names, places, strict=True) if place is not None]
    if found != sorted(found) and not _is_in_order_as_shown(work, lines):
        printed = "; ".join(name for _, name in sorted(found)[:10])
        what = f"The first page has the authors in this order: {printed}."
        yield Problem("author-order-differs", what, "author")
    if work.date and str(work.date.year) not in _own_years(page):
        what = f"The first page does not give the year {work.date.year}."
        field = "date_degree" if work.first("date_degree") else "date_publication"
        yield Problem("year-not-on-first-page", what, field)


def _is_in_order_as_shown(work: PublicWork, lines: list[PrintedLine]) -> bool:
    """Whether the authors are in order by rows or by columns, whichever the PDF draws first."""
    named = lines_naming(work.authors, sorted(lines, key=lambda each: each.top))
    by_row = sorted(named, key=lambda e: (min(k.top for k in named if share_a_row(e, k)), e.left))
    by_column = sorted(
        named, key=lambda e: (min(k.left for k in named if k is e or share_a_column(e, k)), e.top)
    )
    for reading in (by_row, by_column):
        places = author_places(work.authors, fold("\n".join(each.text for each in reading)))
        found = [place for place in places if place is not None]
        if len(found) == len(places) and found == sorted(found):
            return True
    return False


def is_a_cover(work: PublicWork, page: str) -> bool:
    """Whether the page only introduces the work, as a title page or a repository's cover does."""
    text = re.sub(r"https?://\S+", "", page)
    title = fold(work.title)
    prose = (e for e in text.splitlines() if is_running_text(e) and fold(e).strip() not in title)
    most = _MOST_ON_A_STAMPED_COVER if _OF_A_COVER.search(text) else _MOST_ON_A_COVER
    return sum(map(len, prose)) <= most


def _own_years(page: str) -> set[str]:
    """The years on the page, without those of the works that it cites unless it has no others."""
    return set(re.findall(_YEAR, _CITED.sub(" ", page)) or re.findall(_YEAR, page))
