"""Finding the work that a pasted citation names, by its DOI or by its title and an author."""

import re

from tantivy import Query

from readingroom.index import documents
from readingroom.index.snapshot import Snapshot, all_of, any_of
from readingroom.index.words import words
from readingroom.search.queries.parsed_query import ParsedQuery

_DATE = re.compile(r"(?i)\b(?:1[5-9]|20)[0-9]{2}[a-z]?\b|\bn\. ?d\.|\bdoi\b")
_BREAK = re.compile(r"[.,;?!](?:\s|$)|[\"“”„«»()\[\]]")
# A shorter text may be a list of keywords, and then its words find the work.
_FEWEST_WORDS = 7
_MOST_PARTS_IN_A_TITLE = 5


def cited_work(index: Snapshot, parsed: ParsedQuery) -> Query | None:
    """A query for the works that a search cites. None if it is no citation, or names none."""
    text = parsed.text
    if len(text.split()) < _FEWEST_WORDS or parsed.has_operators or not _DATE.search(text):
        return None
    parts = [each for each in _BREAK.split(text) if each.strip()]
    links = filter(None, (documents.identifier_key(each) for each in text.split() if "/" in each))
    # A title may have commas and full stops of its own, so each run of parts is tried.
    titles = {
        documents.whole_title(" ".join(parts[start:end]))
        for start, first in enumerate(parts)
        if len(first.strip()) > 1
        for end in range(start + 1, min(start + _MOST_PARTS_IN_A_TITLE, len(parts)) + 1)
    }
    names = [word for word in words(text) if len(word) > 1]
    by_them = any_of(*(index.where(column, *names) for column in documents.NAME_KEYS))
    queries = (
        index.where("identifier", *links),
        all_of(index.where("whole_title", *titles), by_them),
    )
    return next((each for each in queries if index.count(each)), None)
