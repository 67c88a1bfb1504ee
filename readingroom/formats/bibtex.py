"""BibTeX, in UTF-8."""

import re
import unicodedata

from readingroom.formats.citation import page_range
from readingroom.formats.names import split_name
from readingroom.model.public import PublicWork
from readingroom.urls import Urls

_ENTRY_TYPES = {
    "article": "article",
    "book": "book",
    "conference": "inproceedings",
    "report": "techreport",
    "other": "misc",
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Braces are spelt out, since BibTeX counts even escaped ones.
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
)
_VERBATIM = str.maketrans({"{": "%7B", "}": "%7D", "\\": "%5C"})


def to_bibtex(work: PublicWork, urls: Urls) -> str:
    kind = work.type.kind
    texts = {
        "title": work.title,
        "journal": work.first("journal_title"),
        "booktitle": work.first("conference"),
        "school": work.first("grantor"),
        "type": work.first("degree"),
        "institution" if kind == "report" else "publisher": work.first("publisher"),
        "address": work.first("place"),
        "volume": work.first("journal_volume"),
        "number": work.first("journal_issue"),
        "pages": page_range(work, "--"),
        "isbn": work.first("isbn"),
        "language": work.first("language"),
        "keywords": ", ".join(work.keywords),
        "abstract": work.abstract,
        "year": work.date and str(work.date.year),
    }
    fields = {
        "author": " and ".join(_name(author.name) for author in work.authors),
        "editor": " and ".join(map(_name, work.cited("editor"))),
        **{key: _escape(text) for key, text in texts.items() if text},
        "doi": (work.first("doi") or "").translate(_VERBATIM),
        "url": urls.work(work.id),
    }
    lines = [f"  {key} = {{{value}}}," for key, value in fields.items() if value]
    if work.date and work.date.month:
        lines.append(f"  month = {_MONTHS[work.date.month - 1]},")
    return "\n".join([f"@{_entry_type(work)}{{{_key(work)},", *lines, "}", ""])


def _escape(text: str) -> str:
    # Some parsers take `@word{` for a new entry even within a value.
    return re.sub(r"@(?=\w*[ \t]*[{(])", "{@}", text.translate(_ESCAPES))


def _entry_type(work: PublicWork) -> str:
    if work.type.kind == "thesis":
        words = " ".join(work.cited("degree", "type", "genre"))
        masters = re.search(
            r"(?i)master|bachelor|honors|\b[MB]\.? ?(?:A|S|Sc|Eng|Phil|FA)\b", words
        )
        return "mastersthesis" if masters else "phdthesis"
    if work.type.name == "Citation" and not work.first("journal_title"):
        return "misc"
    return _ENTRY_TYPES[work.type.kind]


def _name(text: str) -> str:
    if name := split_name(text):
        return _escape(", ".join(filter(None, (name.family, name.suffix, name.given))))
    words = text.lower().split()
    is_personal = len(words) <= 3 and "," not in text and not {"and", "of", "others"} & set(words)
    return _escape(text) if is_personal else f"{{{_escape(text)}}}"


def _key(work: PublicWork) -> str:
    plain = unicodedata.normalize("NFKD", work.id)
    return re.sub(r"[^A-Za-z0-9.:_-]", lambda odd: f"_{ord(odd[0]):x}", plain.replace("~", ":"))
