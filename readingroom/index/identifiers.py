"""One key for all the ways to write a DOI, a handle, an ARK or an ISBN."""

import re
from urllib.parse import unquote

from stdnum import isbn as isbns

from readingroom.values import syntax

# What a sentence or a citation puts around an identifier.
_OPENING, _CLOSING = "([{<\"'“‘«", ".,;:!?)]}>\"'”’»/"
_DIGIT = re.compile("[0-9]")
_SHORTEST_ISBN = 9
# A library's proxy changes the host, and a newsletter adds a query.
_DOI_IN_ADDRESS = re.compile(r"(?i)https?://(?:dx[-.])?doi[-.]org[\w.:-]*/(10\.[^?]+)")
_HANDLE_IN_ADDRESS = re.compile(r"(?i)(?:hdl\.handle\.net|/handle)/([^?#]+)|/ark:/?([^?#]+)")


def identifier_key(text: str) -> str | None:
    """The key of a DOI, a handle, an ARK or an ISBN. None for any other text.

    Closing punctuation is dropped from a record's identifier too, so one that has some is found.

    >>> identifier_key("(doi:10.5555/Bees)."), identifier_key("http://hdl.handle.net/1813/7060")
    ('10.5555/bees', '1813/7060')
    """
    if not _DIGIT.search(text):
        return None
    text = text.lstrip(_OPENING)
    if found := _DOI_IN_ADDRESS.match(text):
        text = f"doi.org/{found[1]}"
    bare = text.rstrip(_CLOSING)
    if name := syntax.doi(bare) or _handle(bare):
        return name.rstrip(_CLOSING).lower()
    isbn = len(bare) >= _SHORTEST_ISBN and (syntax.isbn(text) or syntax.isbn(bare))
    return isbns.compact(isbn, convert=True) if isbn else None


def _handle(text: str) -> str | None:
    """A handle or an ARK, without the address of whatever resolves it."""
    found = "/" in text and _HANDLE_IN_ADDRESS.search(syntax.handle(text) or "")
    return unquote(found[1] or f"ark:{found[2]}") if found else None
