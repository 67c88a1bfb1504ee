"""Which files a folder holds, and the triples in one of them."""

import codecs
import gzip
import hashlib
import io
import os
import re
import stat
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.parsers import expat

import pyoxigraph as ox

from readingroom.common.invisible_characters import invisibles_in, with_invisibles
from readingroom.common.textfiles import decode, unicode_encoding
from readingroom.errors import InputError
from readingroom.model.namespaces import PREFIXES

_SYNTAXES = {
    ".ttl": ox.RdfFormat.TURTLE,
    ".n3": ox.RdfFormat.TURTLE,  # Repositories save plain Turtle under this name too.
    ".nt": ox.RdfFormat.N_TRIPLES,
    ".nq": ox.RdfFormat.N_QUADS,
    ".jsonld": ox.RdfFormat.JSON_LD,
    ".rdf": ox.RdfFormat.RDF_XML,
}
_IGNORED = (".", "__MACOSX", "fcr%3Aversions", "fcr:versions")
# On one line with the file's first, so that errors keep their line numbers.
_PREDECLARED = "".join(f"@prefix {prefix}: <{iri}> . " for prefix, iri in PREFIXES.items())
# An OCFL storage root or object declares itself by such a file (https://ocfl.io/1.1/spec/).
_OCFL_PREFIX = "0=ocfl_"
_OCFL_FILES = [f"{_OCFL_PREFIX}{of}{version}" for of in ("", "object_") for version in (1.0, 1.1)]
_CHUNK = 1 << 18
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")


def walk(folder: Path) -> Iterator[os.DirEntry[str]]:
    """The folder's files and links in a fixed order, without hidden ones and old versions."""
    for declaration in (parent / name for parent in folder.parents for name in _OCFL_FILES):
        if os.path.lexists(declaration):
            raise _ocfl_refusal(declaration)
    waiting = [str(folder)]
    while waiting:
        directory = waiting.pop()
        try:
            with os.scandir(directory) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            raise InputError(f"{directory}: {error.strerror}") from None
        for entry in entries:
            if entry.name.startswith(_IGNORED):
                continue
            if entry.name.startswith(_OCFL_PREFIX):
                raise _ocfl_refusal(Path(entry.path))
            if entry.is_dir(follow_symlinks=False):
                waiting.append(entry.path)
            else:
                yield entry


def _ocfl_refusal(declaration: Path) -> InputError:
    """The error for a folder in Fedora 6's layout, which would publish what was closed or deleted."""
    kind = "object" if "object" in declaration.name else "storage root"
    return InputError(
        f"{declaration.parent} is an OCFL {kind}, as its file {declaration.name} says. That keeps "
        "private and deleted works and old versions, so no folder that holds it or lies in it is "
        "read. Run `readingroom sync` against Fedora, or use an export made with --acls."
    )


def fingerprint(entries: Iterable[os.DirEntry[str]]) -> str:
    state = hashlib.blake2b(digest_size=16)
    for entry in entries:
        try:
            found = entry.stat()
            is_file = stat.S_ISREG(found.st_mode)
            facts = (found.st_size, found.st_mtime_ns, found.st_ctime_ns) if is_file else "no file"
        except OSError:
            facts = "unreadable"
        state.update(repr((entry.path, facts)).encode())
    return state.hexdigest()


def is_file(entry: os.DirEntry[str]) -> bool:
    """Whether the entry is a file or a link to one. A pipe or a device is not."""
    try:
        return entry.is_file()
    except OSError:
        return False


def _split(name: str) -> tuple[str, str]:
    stem, dot, suffix = re.sub(r"(?i)\.gz$", "", name).rpartition(".")
    return stem, dot + suffix.lower()


def is_rdf(name: str) -> bool:
    return _split(name)[1] in _SYNTAXES


def triples_in(
    path: Path, folder: Path, base: str, on_blank: Callable[[], None] = lambda: None
) -> Iterator[ox.Triple]:
    """The file's triples. Relative IRIs resolve as if the folder were at `base`. Nothing is fetched.

    `on_blank` is called if the file holds nothing but white space.
    """
    stem, suffix = _split(path.name)
    syntax = _SYNTAXES[suffix]
    is_xml = syntax == ox.RdfFormat.RDF_XML
    document = base + quote(os.fsencode(path.relative_to(folder).with_name(stem).as_posix()))
    text = _noting_blank(_xml_text(path) if is_xml else _text(path), on_blank)
    if syntax == ox.RdfFormat.TURTLE:
        text = chain([_PREDECLARED], text)
    try:
        stream = io.BufferedReader(_Utf8Stream(text))
        for quad in ox.parse(stream, syntax, base_iri=document, rename_blank_nodes=True):
            yield quad.triple
    except SyntaxError as error:
        line = error.lineno or (is_xml and _xml_error_line(path))
        cause = re.sub(r"^Parser error [^:]*: ", "", error.msg)
        if line:
            cause = with_invisibles(cause, invisibles_in([_line_of(path, line)], line))
        raise InputError(f"{path}{f', line {line}' if line else ''}: {cause}") from None
    except MemoryError:
        raise InputError(f"{path}: a value or comment is longer than the limit of 16 MB") from None
    if is_xml and (line := _xml_error_line(path)):
        # The RDF parser does not notice a file that stops short.
        raise InputError(f"{path}, line {line}: not well-formed XML")


def _line_of(path: Path, number: int) -> str:
    """One line of the file, or the start of a very long one."""
    line, at = "", 1
    with suppress(InputError):
        for piece in _text(path):
            parts = piece.split("\n")
            line += parts[number - at] if 0 <= number - at < len(parts) else ""
            at += len(parts) - 1
            if at > number or len(line) > _CHUNK:
                break
    return line


def is_blank(path: Path) -> bool:
    """Whether the file holds nothing but white space. False if it cannot be read as text."""
    try:
        return not any(piece.strip() for piece in _text(path))
    except InputError:
        return False


def _noting_blank(text: Iterator[str], on_blank: Callable[[], None]) -> Iterator[str]:
    for piece in text:
        yield piece
        if piece.strip():
            yield from text
            return
    on_blank()


def mentions(path: Path, words: Sequence[bytes]) -> bool:
    """Whether the file has one of these ASCII words. This is many times quicker than parsing it."""
    overlap, seen = max(map(len, words)), b""
    for chunk in _chunks(path):
        # Without its zero bytes, ASCII in UTF-16 or UTF-32 is plain ASCII.
        seen = seen[-overlap:] + chunk.replace(b"\0", b"")
        if any(word in seen for word in words):
            return True
    return False


def _chunks(path: Path) -> Iterator[bytes]:
    """The file's bytes, unzipped."""
    try:
        if not path.is_file():  # Opening a pipe would wait for ever.
            link = f"a link to {path.readlink()}, which is " if path.is_symlink() else ""
            raise InputError(f"{path}: {link}missing, or no file. Put it back, or delete this.")
        with path.open("rb") as file:
            zipped = file.peek(2).startswith(b"\x1f\x8b")
            stream = gzip.GzipFile(fileobj=file) if zipped else file
            while chunk := stream.read(_CHUNK):
                yield chunk
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: {error}") from None


def _text(path: Path) -> Iterator[str]:
    """The file's text as `textfiles.decode` would give it, a piece at a time."""
    chunks = _chunks(path)
    first = next(chunks, b"")
    encoding, line = unicode_encoding(first), 1
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    try:
        text = decoder.decode(first).lstrip("\ufeff")
        for chunk in chunks:
            yield text
            line += text.count("\n")
            text = decoder.decode(chunk)
        line += text.count("\n")
        yield text + decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object.count(b"\n", 0, error.start)
        raise InputError(f"{path}, line {line}: not valid {encoding}. Save it as UTF-8.") from None


def _xml_text(path: Path) -> Iterator[str]:
    """The file's text without its XML declaration, since the parser is always given UTF-8."""
    declared = _XML_ENCODING.match(next(_chunks(path), b""))
    if declared and not declared[1].lower().startswith(b"utf"):
        # Such a file is often UTF-8 after all, which only the whole of it shows.
        text = iter([decode(b"".join(_chunks(path)), path, fallback=declared[1].decode())])
    else:
        text = _text(path)
    yield _XML_DECLARATION.sub("", next(text))
    yield from text


def _xml_error_line(path: Path) -> int | None:
    text, parser = _xml_text(path), expat.ParserCreate()
    if not (first := next(text)).lstrip().startswith("<"):
        return None
    try:
        for piece in chain([first], text):
            parser.Parse(piece, False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        return error.lineno
    return None


class _Utf8Stream(io.RawIOBase):
    """Presents pieces of text as the binary file that the parser takes."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces, self._piece = pieces, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not (count := self._piece.readinto(buffer)):
            if (text := next(self._pieces, None)) is None:
                return 0
            self._piece = io.BytesIO(text.encode())
        return count
