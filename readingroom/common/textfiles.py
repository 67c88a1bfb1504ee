"""Reading text and configuration as people really save them."""

import codecs
import gzip
import io
import logging
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from readingroom.common.invisible_characters import in_words, invisibles_in
from readingroom.errors import InputError

log = logging.getLogger(__name__)
# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}


def decode(data: bytes, name: object, fallback: str | None = None) -> str:
    """Text with `\\n` line ends. `fallback` is the encoding of bytes that are not Unicode."""
    encoding = unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = InputError(f"{name}, line {line}: not valid {encoding}. Save it as UTF-8.")
        if fallback is None or not encoding.startswith("utf-8"):
            raise problem from None
        try:
            text = _decode_legacy(data, fallback)
        except (UnicodeDecodeError, LookupError):
            raise problem from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that the first bytes point to, which is UTF-8 if they give no sign."""
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    # Unmarked UTF-16 shows in the zero half of its leading ASCII characters.
    if len(data) >= 4 and data[0] == data[2] == 0:
        return "utf-16-be"
    if len(data) >= 4 and data[1] == data[3] == 0:
        return "utf-16-le"
    return "utf-8"


def _decode_legacy(data: bytes, encoding: str) -> str:
    if codecs.lookup(encoding).name not in ("iso8859-1", "cp1252"):
        return data.decode(encoding)
    # Files labelled Latin-1 are Windows-1252 in practice, often with runs of UTF-8 pasted in.
    return data.decode("utf-8", "windows-1252-runs")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "ignore"), error.end


codecs.register_error("windows-1252-runs", _as_windows_1252)


def text_stream(file: io.BufferedReader | gzip.GzipFile) -> io.TextIOWrapper:
    """The text of a file that may be too big to hold. What is not Unicode is read as Windows-1252."""
    encoding = unicode_encoding(file.peek(4)[:4])
    errors = "windows-1252-runs" if encoding.startswith("utf-8") else "strict"
    return io.TextIOWrapper(file, encoding, errors)


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes(), path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


@contextmanager
def naming_invisibles(path: Path | None) -> Iterator[None]:
    """Surrounds the reading of a typed file, and names its invisible characters in any InputError.

    If there is no error, the stray ones are logged, since they may keep a value from matching.
    """
    # A pipe can be read only once.
    lines = read_text(path).split("\n") if path and path.is_file() else []
    try:
        yield
    except InputError as error:
        if not (named := in_words(invisibles_in(lines))):
            raise
        raise InputError(f"{error}\n{path}: {named}") from None
    if strays := in_words(each for each in invisibles_in(lines) if each.is_stray):
        log.warning("%s: %s", path, strays)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None


def describe_faults(error: ValidationError) -> str:
    """A line that names each fault by its key. Values are left out, since one may be a password."""
    faults = []
    for fault in error.errors():
        key = ".".join(str(step) for step in fault["loc"])
        unknown = fault["type"] == "extra_forbidden"
        message = "unknown name" if unknown else fault["msg"].removeprefix("Value error, ")
        faults.append(f"{key}: {message}" if key else message)
    return "; ".join(faults)


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`changes` laid over `base`. Mappings merge, None removes, and anything else replaces."""
    result = dict(base)
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(result.get(key), dict):
            result[key] = merged(result[key], value)
        elif value is None and key in result:
            del result[key]
        else:
            result[key] = value
    return result
