"""The text of a tagged PDF's pages, sorted by the tag that it belongs to."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf.jobs import MAX_TEXT
from readingroom.pdf.structure.lines import is_level
from readingroom.pdf.structure.spans import Span, spans_of
from readingroom.pdf.structure.tag_tree import ContentId, TagTree, language_tag
from readingroom.pdf.text.content_marks import address, is_artifact, marks_of, stated_text

_DEEPEST_FORM = 8


class _Marking(NamedTuple):
    number: int = -1
    is_in_form: bool = False
    is_artifact: bool = False
    language: str | None = None


class MarkedText:
    """The spans of the pages, as far as MAX_TEXT characters. Artifacts are only counted."""

    def __init__(self, document: pdfium.PdfDocument, tree: TagTree) -> None:
        self.tagged: dict[ContentId, list[Span]] = {}
        self.languages: dict[ContentId, str] = {}  # Word states these here, and not in the tree.
        self.untagged: list[Span] = []
        self.pages = self.length = 0
        self.is_cut = False
        self._room, self._known = MAX_TEXT - tree.stated_length, tree.content_ids
        while self.pages < len(document) and not self.is_cut:
            self.pages += 1
            with closing(document[self.pages - 1]) as page:
                self._read(page)

    def _read(self, page: pdfium.PdfPage) -> None:
        objects = (raw.FPDFPage_GetObject(page, n) for n in range(raw.FPDFPage_CountObjects(page)))
        markings = dict(_markings(objects, _Marking(), 0))
        last: list[Span] = []
        for span in spans_of(page, self.pages):
            marking = markings.get(address(span.text_object), _Marking())
            self.length += len(span.text.strip(". "))  # without a line of dots
            if marking.is_artifact:
                continue
            self._room -= len(span.text) + (span.follows_space or len(span.text) > 1)
            if self._room < 0:
                self.is_cut = True
                return
            ids = (ContentId(self.pages, marking.number, f) for f in (marking.is_in_form, False))
            if id := next((each for each in ids if each in self._known), None):
                last = self.tagged.setdefault(id, [])
                self.languages |= {id: marking.language} if marking.language else {}
            elif not (
                last and is_level(last[-1], span) and abs(span.left - last[-1].right) < span.size
            ):
                last = self.untagged
            last.append(span)


def _markings(
    objects: Iterator[Any], outer: _Marking, depth: int
) -> Iterator[tuple[int, _Marking]]:
    """The address and marking of each text object. The marks around a form apply to its text."""
    known: dict[tuple[int, ...], _Marking] = {}
    for drawn in objects:
        kind = raw.FPDFPageObj_GetType(drawn)
        if kind not in (raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_FORM):
            continue
        marks = marks_of(drawn)
        if (marking := known.get(key := tuple(map(address, marks)))) is None:
            number = raw.FPDFPageObj_GetMarkedContentID(drawn)
            languages = filter(None, (language_tag(stated_text(each, b"Lang")) for each in marks))
            own = _Marking(number, depth > 0) if outer.number < 0 else outer
            marking = known[key] = own._replace(
                is_artifact=outer.is_artifact or any(map(is_artifact, marks)),
                language=next(languages, outer.language),
            )
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            yield address(drawn), marking
        elif depth < _DEEPEST_FORM:
            count = raw.FPDFFormObj_CountObjects(drawn)
            inner = (raw.FPDFFormObj_GetObject(drawn, n) for n in range(count))
            yield from _markings(inner, marking, depth + 1)
