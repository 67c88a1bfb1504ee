"""Which files a folder holds, and the triples in one of them."""

import gzip
import hashlib
import os
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote
from xml.parsers import expat

import pyoxigraph as ox

from readingroom.common.textfiles import decode
from readingroom.errors import InputError
from readingroom.model.vocab import PREFIXES

_SYNTAXES = {
    ".ttl": ox.RdfFormat.TURTLE,
    ".nt": ox.RdfFormat.N_TRIPLES,
    ".nq": ox.RdfFormat.N_QUADS,
    ".jsonld": ox.RdfFormat.JSON_LD,
    ".rdf": ox.RdfFormat.RDF_XML,
}
_IGNORED = (".", "__MACOSX", "fcr%3Aversions", "fcr:versions")
# On one line with the file's first, so that errors keep their line numbers.
_PREDECLARED = "".join(f"@prefix {prefix}: <{iri}> . " for prefix, iri in PREFIXES.items())
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")


def walk(folder: Path) -> Iterator[os.DirEntry[str]]:
    """Its files in a fixed order, less hidden ones and old versions."""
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
            if entry.is_dir(follow_symlinks=False):
                waiting.append(entry.path)
            elif entry.is_file():
                yield entry


def fingerprint(folder: Path) -> str:
    state = hashlib.blake2b(digest_size=16)
    for entry in walk(folder):
        try:
            stat = entry.stat()
        except FileNotFoundError:
            continue
        state.update(repr((entry.path, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)).encode())
    return state.hexdigest()


def _split(name: str) -> tuple[str, str]:
    stem, dot, suffix = re.sub(r"(?i)\.gz$", "", name).rpartition(".")
    return stem, dot + suffix.lower()


def is_rdf(name: str) -> bool:
    return _split(name)[1] in _SYNTAXES


def triples_in(path: Path, folder: Path, base: str) -> Iterator[ox.Triple]:
    """Relative IRIs resolve as if the folder were at `base`. Nothing is fetched."""
    stem, suffix = _split(path.name)
    syntax = _SYNTAXES[suffix]
    document = base + quote(os.fsencode(path.relative_to(folder).with_name(stem).as_posix()))
    try:
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
        if syntax == ox.RdfFormat.RDF_XML:
            declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
            legacy = declared[1].decode() if declared else None
            text = _XML_DECLARATION.sub("", decode(data, path, fallback=legacy))
        else:
            text = (_PREDECLARED if syntax == ox.RdfFormat.TURTLE else "") + decode(data, path)
        del data
        for quad in ox.parse(text, syntax, base_iri=document, rename_blank_nodes=True):
            yield quad.triple
    except SyntaxError as error:
        line = error.lineno or _xml_error_line(text)
        cause = re.sub(r"^Parser error [^:]*: ", "", error.msg)
        raise InputError(f"{path}{f', line {line}' if line else ''}: {cause}") from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: {error}") from None
    if syntax == ox.RdfFormat.RDF_XML and (line := _xml_error_line(text)):
        # The RDF parser is content with a file that stops short.
        raise InputError(f"{path}, line {line}: not well-formed XML")


def _xml_error_line(text: str) -> int | None:
    if not text.lstrip().startswith("<"):
        return None
    try:
        expat.ParserCreate().Parse(text, True)
    except expat.ExpatError as error:
        return error.lineno
    return None
