"""A file's media type and character set, as stated or by its name."""

import mimetypes
import re
from pathlib import PurePosixPath

HTML, PDF, BIBLIOGRAPHY = "text/html", "application/pdf", "text/x-bibliography"
UNKNOWN_TYPE = "application/octet-stream"
_MEDIA_TYPE = re.compile(r"[a-z0-9][a-z0-9.+_-]*/[a-z0-9][a-z0-9.+_-]*")
_CHARSET = re.compile(r"""(?i);\s*charset\s*=\s*["']?([a-z0-9][a-z0-9._-]{0,39})["']?\s*(?:;|$)""")
# These say nothing about the content, so the next source is asked.
_VAGUE_TYPES = {UNKNOWN_TYPE, "message/external-body", "application/x-www-form-urlencoded"}
_OFFICE = "application/vnd.openxmlformats-officedocument."
_OPEN_DOCUMENT = "application/vnd.oasis.opendocument."
# Python's own table, not the machine's, so that every node gives the same answer.
_BY_EXTENSION = mimetypes.MimeTypes().types_map[True] | {
    ".docx": _OFFICE + "wordprocessingml.document",
    ".xlsx": _OFFICE + "spreadsheetml.sheet",
    ".pptx": _OFFICE + "presentationml.presentation",
    ".odt": _OPEN_DOCUMENT + "text",
    ".ods": _OPEN_DOCUMENT + "spreadsheet",
    ".odp": _OPEN_DOCUMENT + "presentation",
    ".odg": _OPEN_DOCUMENT + "graphics",
    ".epub": "application/epub+zip",
    ".rtf": "application/rtf",
    **dict.fromkeys((".md", ".markdown"), "text/markdown"),
    **dict.fromkeys((".yaml", ".yml"), "application/yaml"),
    ".bib": "application/x-bibtex",
    ".ipynb": "application/x-ipynb+json",
    ".ttl": "text/turtle",
    ".n3": "text/n3",
    ".jsonld": "application/ld+json",
    ".geojson": "application/geo+json",
    ".kml": "application/vnd.google-earth.kml+xml",
    ".parquet": "application/vnd.apache.parquet",
    **dict.fromkeys((".gz", ".tgz"), "application/gzip"),
    ".bz2": "application/x-bzip2",
    ".xz": "application/x-xz",
    ".7z": "application/x-7z-compressed",
    ".flac": "audio/flac",
    ".m4a": "audio/mp4",
    **dict.fromkeys((".ogg", ".oga"), "audio/ogg"),
    ".ogv": "video/ogg",
    ".m4v": "video/mp4",
    ".mkv": "video/matroska",
    ".wmv": "video/x-ms-wmv",
    ".vtt": "text/vtt",
    ".webp": "image/webp",
    ".jp2": "image/jp2",
}


def media_type_of(name: str, stated: list[str]) -> str:
    for text in stated:
        bare = text.partition(";")[0].strip().lower()
        if _MEDIA_TYPE.fullmatch(bare) and bare not in _VAGUE_TYPES:
            return PDF if bare == "application/x-pdf" else bare
    return _BY_EXTENSION.get(PurePosixPath(name).suffix.lower(), UNKNOWN_TYPE)


def charset_of(stated: list[str]) -> str | None:
    named = (found[1].lower() for text in stated if (found := _CHARSET.search(text)))
    # The `file` command says binary of whatever is not text.
    return next((each for each in named if each not in ("binary", "unknown-8bit")), None)


def with_charset(media_type: str, charset: str | None) -> str:
    return f"{media_type}; charset={charset}" if charset and media_type != PDF else media_type


def content_type(media_type: str) -> str:
    """The Content-Type for our own text. JSON and the ASCII linkset get no charset parameter."""
    bare = media_type.partition(";")[0].endswith(("json", "linkset"))
    return media_type if bare else f"{media_type}; charset=utf-8"
