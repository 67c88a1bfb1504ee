"""Finding the work that a pasted citation names, by its DOI or by its title and an author."""

import re
from collections.abc import Iterator

from tantivy import Query

from readingroom.index import documents
from readingroom.index.snapshot import Snapshot, all_of, any_of
from readingroom.index.words import words
from readingroom.search.queries.parsed_query import ParsedQuery

_DATE = re.compile(r"(?i)\b(?:1[5-9]|20)[0-9]{2}[a-z]?\b|\bn\. ?d\.|\bdoi\b")
# A result that is copied from Google Scholar has only a space before its first author.
_BREAK = re.compile(r"[.,;?!](?:\s|$)|[\"“”„«»()\[\]=…]| (?=[A-Z]{1,3} [A-Z][a-z]+(?:,|…| -))")
# As in "M. -W. Chang" and "4171 -4186", which exclude nothing.
_STRAY_SPACE = re.compile(r"(?<=[A-Z]\.) (?=-[A-Z]\.)|(?<=[0-9]) (?=-[0-9])")
_BROKEN_WORDS = re.compile(r"(?<=[a-z])- (?=[a-z])"), re.compile(r"(?<=[a-z])- ?(?=[a-z])")
# A shorter text may be a list of keywords, and then its words find the work.
_FEWEST_WORDS = 7
_MOST_PARTS_IN_A_TITLE = 5


def cited_work(index: Snapshot, parsed: ParsedQuery) -> Query | None:
    """A query for the works that a search cites. None if it is no citation, or names none."""
    text = parsed.text
    if len(text.split()) < _FEWEST_WORDS or not _DATE.search(text):
        return None
    if parsed.has_operators and ParsedQuery(_STRAY_SPACE.sub("", text)).has_operators:
        return None
    text = re.sub("[{}]", "", text)  # of BibTeX
    links = filter(None, (documents.identifier_key(each) for each in text.split() if "/" in each))
    ways = {text, *(each.sub("", text) for each in _BROKEN_WORDS)}
    titles = map(documents.whole_title, {each for way in ways for each in _possible_titles(way)})
    names = [word for word in words(text) if len(word) > 1]
    by_them = any_of(*(index.where(column, *names) for column in documents.NAME_KEYS))
    linked = index.where("identifier", *links)
    titled = all_of(index.where("whole_title", *titles), by_them)
    # A mistyped DOI may be another work's.
    return next(
        (each for each in (all_of(linked, titled), titled, linked) if index.count(each)), None
    )


def _possible_titles(text: str) -> Iterator[str]:
    """Each run of the citation's parts, since a title may have commas and full stops of its own."""
    parts = [each for each in _BREAK.split(text) if each.strip()]
    for start, first in enumerate(parts):
        ends = range(start + 1, min(start + _MOST_PARTS_IN_A_TITLE, len(parts)) + 1)
        yield from (" ".join(parts[start:end]) for end in ends if len(first.strip()) > 1)
