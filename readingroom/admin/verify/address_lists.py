"""Reading the old site's addresses from a plain list, a sitemap or an access log."""

import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from string import punctuation
from typing import NamedTuple
from urllib.parse import quote, urlsplit
from xml.parsers import expat

from readingroom.admin.verify.rows import SKIPPED, UNCHECKED
from readingroom.common.invisible_characters import invisibles_in, with_invisibles
from readingroom.common.textfiles import text_stream
from readingroom.errors import InputError

_LONGEST_LINE = 1 << 16
_LOG_LINE = re.compile(r'\S+ .*?\[[^\]]+\] "(?P<request>(?:[^"\\]|\\.)*)" (?P<status>\d{3})\b')
_READ = re.compile(r"(?:GET|HEAD) (.+?)(?: HTTP/[\d.]+)?")
_LOGGED_BYTE = re.compile(r"\\x([0-9A-Fa-f]{2})")
_HOST = re.compile(r"[\w-]+(\.[\w-]+)+(:\d+)?/")
_DOWNLOAD = re.compile(r"/*context/|.*viewcontent")
_ASSET = re.compile(r"(?i)/assets/|.*\.(css|js|map|ico|png|gif|jpe?g|svg|webp|woff2?|ttf|otf|eot)$")
_FOR_STAFF = re.compile(
    r"(?i)/(login|logout|admin|dashboard|myaccount)([/.]|$)"
    r"|/cgi/\w*(login|logout|account|edit|submit|admin|config|preview|register|password)\w*\.cgi"
)


class Entry(NamedTuple):
    """An address to ask for. One that is not asked has its result and the reason."""

    address: str
    result: str = ""
    reason: str = ""


def address_in(url: str) -> str:
    """The path and query of a URL, with escapes for what is not ASCII. The host is dropped."""
    parts = urlsplit("//host" + url if url.startswith("/") else url)
    address = "/" + parts.path.lstrip("/") + (f"?{parts.query}" if parts.query else "")
    return quote(address, safe=punctuation)


def read_addresses(path: Path) -> Iterator[Entry]:
    """The file's entries, one at a time. Raises InputError if it is damaged or has no address."""
    has_address = False
    try:
        for entry in _entries(path):
            has_address = has_address or entry.result != UNCHECKED
            yield entry
    except (OSError, EOFError, zlib.error, UnicodeError, expat.ExpatError, InputError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if not has_address:
        raise InputError(f"{path} has no address. It must be a list, a sitemap or an access log")


def _entries(path: Path) -> Iterator[Entry]:
    with ExitStack() as stack:
        raw = stack.enter_context(path.open("rb"))
        file = stack.enter_context(gzip.open(raw)) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        text = text_stream(file)
        lines = enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1)
        filled = ((n, line) for n, line in lines if line.strip())
        if not (first := next(filled, None)):
            return
        if first[1].lstrip().startswith("<"):
            yield from _from_sitemap(chain([first[1].lstrip()], (line for _, line in lines)))
            return
        for number, line in chain([first], filled):
            is_heading = number == first[0] and "/" not in line
            if not is_heading and not line.lstrip().startswith("#"):
                yield _from_line(line.strip().lstrip("\ufeff"), number)


def _from_line(line: str, number: int) -> Entry:
    if not (logged := _LOG_LINE.match(line)):
        # A spreadsheet may have quoted it, or put other columns after it.
        cell = line.split('"')[1] if line.startswith('"') else line.partition("\t")[0]
        entry = _entry(cell.strip(), f"Line {number}")
        if entry.result != UNCHECKED:
            return entry
        return entry._replace(reason=with_invisibles(entry.reason, invisibles_in([line], number)))
    read = _READ.fullmatch(logged["request"])
    if not read or not re.match("/|https?://", read[1]):
        return Entry("", SKIPPED, "The log has requests that are not a GET or HEAD of an address.")
    if logged["status"][0] not in "23":
        return Entry("", SKIPPED, "The log has requests that the old site did not answer either.")
    return _entry(_LOGGED_BYTE.sub(r"%\1", read[1]), f"Line {number}")


def _entry(text: str, where: str) -> Entry:
    url = text
    if _HOST.match(text.removeprefix("//")):
        url = "http://" + text.removeprefix("//")
    elif re.match(r"[\w.~%-]+/", text):
        url = "/" + text
    with suppress(ValueError):
        if re.match("(?i)/|https?://", url):
            address = address_in(url)
            path = address.partition("?")[0]
            if _FOR_STAFF.match(path):
                return Entry(path, SKIPPED, "It is for logging in or editing.")
            if _ASSET.match(path) and not _DOWNLOAD.match(path):
                return Entry(path, SKIPPED, "It is a style, script or picture of the old site.")
            return Entry(address)
    return Entry(text[:200], UNCHECKED, f"{where} of --urls is no address and no line of a log.")


def _from_sitemap(pieces: Iterator[str]) -> Iterator[Entry]:
    parser = expat.ParserCreate(namespace_separator=" ")
    open_elements: list[str] = []
    found: list[str] = []
    text = ""

    def start(name: str, _: object) -> None:
        nonlocal text
        name, text = name.rpartition(" ")[2], ""
        if not open_elements and name == "sitemapindex":
            raise InputError(
                "it is a sitemap index, and nothing is fetched from the old site. "
                "Download the sitemaps that it names, and give each to --urls"
            )
        if not open_elements and name != "urlset":
            raise InputError(f"it is no sitemap, since it starts with <{name}>")
        open_elements.append(name)

    def characters(data: str) -> None:
        nonlocal text
        text = (text + data)[:_LONGEST_LINE]

    def end(_: str) -> None:
        if open_elements == ["urlset", "url", "loc"]:
            found.append(text.strip())
        open_elements.pop()

    def refuse_entities(*_: object) -> None:
        raise InputError("it has a DOCTYPE, which no sitemap needs. Remove that")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse_entities
    for piece in chain(pieces, [""]):
        parser.Parse(piece, not piece)
        yield from (_entry(each, "A <loc>") for each in found)
        found.clear()
