"""Does a PDF's first page agree with the tags? Typesetting is forgiven; other words are not."""

import re
import unicodedata
from calendar import month_name
from collections.abc import Iterator, Sequence

from readingroom.admin.audit.metadata import Problem
from readingroom.model.names import Agent
from readingroom.model.public import PublicWork

# Letters that do not decompose, and the loose accents that TeX sets beside a letter.
_PLAIN = str.maketrans("ıȷłøđð", "ijlodd", "´`¨˜ˆˇ˘˙˚¸˛˝¯\xad") | str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th"}
)
_LETTER = r"[^\W\d_]"
_YEAR = r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)"
_NOT_A_MONTH = "(?!(?:" + "|".join(name[:3] for name in month_name[1:]) + r")[a-z]{0,6}\.?,?\s+\d)"
_CITED = re.compile(
    # (King & Lee, 2017), King et al. (2017), Submitted: 3 May 2017, and years in addresses.
    rf"\b{_NOT_A_MONTH}[^\s\d(]+,\s+{_YEAR}[a-z]?(?=\s*[);]|,\s+(?:p|\d{{4}}))"
    rf"|(?:et\s+al\.|(?:&|and)\s+[A-Z]\w+)\s+\(?{_YEAR}"
    rf"|(?:Submitted|Received):?\s[^\n]{{0,20}}?{_YEAR}|https?://\S+"
)


def _fold(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return "".join(c for c in decomposed if not unicodedata.combining(c)).casefold()


def first_page_problems(work: PublicWork, page: str) -> Iterator[Problem]:
    text = _fold(page)
    title_end = _end_of_title(work.title, text) if work.first("title") else 0
    if title_end is None:
        yield "title-not-on-first-page", f"The first page does not have the title “{work.title}”."
    names = [author.name for author in work.authors]
    # The byline is below the title, unless the names are not all there.
    places = _places(work.authors, text[title_end or 0 :])
    if None in places:
        places = _places(work.authors, text)
    if missing := [name for name, place in zip(names, places, strict=True) if place is None]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        yield "author-not-on-first-page", f"The first page lacks {'; '.join(missing[:5])}{more}."
    found = [(place, name) for name, place in zip(names, places, strict=True) if place is not None]
    if found != sorted(found):
        printed = "; ".join(name for _, name in sorted(found)[:10])
        yield "author-order-differs", f"The first page has the authors in this order: {printed}."
    if work.date and str(work.date.year) not in _own_years(page):
        yield "year-not-on-first-page", f"The first page does not give the year {work.date.year}."


def _end_of_title(title: str, text: str) -> int | None:
    """By letters and digits alone. A footnote's number may stand between two words."""
    offsets = [n for n, character in enumerate(text) if character.isalnum()]
    words = re.findall(r"\\[a-z]+|[^\W_]+", _fold(title))
    pattern = r"\d{0,2}?".join(".{0,12}?" if word[0] == "\\" else word for word in words[:200])
    found = re.search(pattern, "".join(text[n] for n in offsets))
    if found is None:
        return None
    return offsets[found.end() - 1] + 1 if found.end() else 0


def _places(authors: Sequence[Agent], text: str) -> list[int | None]:
    """Where each surname first stands. Namesakes are told apart by given name, then in turn."""
    places: list[int | None] = [None] * len(authors)
    patterns = [list(_patterns(author)) for author in authors]
    for strictness in range(max(map(len, patterns), default=0)):
        for number, options in enumerate(patterns):
            if places[number] is None and strictness < len(options):
                matches = re.finditer(options[strictness], text)
                ends = (found.end(1) for found in matches)
                places[number] = next((end for end in ends if end not in places), None)
    return places


def _patterns(author: Agent) -> Iterator[str]:
    name = author.name
    given, _, family = (author.given, "", author.family) if author.family else name.rpartition(" ")
    family_words = re.findall(f"{_LETTER}+", _fold(family)) or [re.escape(_fold(name))]
    first = next(iter(re.findall(f"{_LETTER}+", _fold(given))), "")
    # Catalogues often file a middle name with the surname, so its last word must do.
    word = family_words[-1]
    spelt = r"(?:-\s+)?".join(word) if word.isalpha() else word
    # It may be followed by the letter of an affiliation.
    surname = rf"(?<!{_LETTER})({spelt})(?=[a-h]?(?!{_LETTER}))"
    if not word.isascii() and unicodedata.east_asian_width(word[0]) == "W":
        surname = f"({word})"
    between = rf"(?:[-.'’\s]+{_LETTER}+){{0,4}}?[-.'’\s]+"
    for start in (first, first[:1] + r"\b") if first else ():
        yield rf"(?<!{_LETTER}){start}{between}{surname}"
        yield rf"{surname},\s+{start}"
    yield surname


def _own_years(page: str) -> set[str]:
    """Not those of the works it cites, unless it gives no others."""
    return set(re.findall(_YEAR, _CITED.sub(" ", page)) or re.findall(_YEAR, page))
