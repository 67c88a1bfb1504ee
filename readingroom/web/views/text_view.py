"""A PDF's structured text as HTML: in pages, with a table of contents and linked matches."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import langcodes
from markupsafe import Markup, escape

from readingroom.search.marking import matches, merged_spans
from readingroom.translation.language import ENGLISH, N_, SiteLanguage
from readingroom.values.folding import without_controls
from readingroom.values.structured_text import (
    HEADINGS,
    StructuredText,
    TextPart,
    TextRun,
    letters_of,
)

_IN_A_LINE = ("sup", "sub", "span")
_HTML_TAGS = {"p", "blockquote", "pre", "ul", "ol", "li", "table", "caption", "tr", "th", "td"}
_DEEPEST_IN_CONTENTS, _LONGEST_IN_CONTENTS = 3, 200


class Section(NamedTuple):
    """What begins on one page. A paragraph that runs on is whole in the section where it begins."""

    page: int
    html: list[Markup]


class ContentsEntry(NamedTuple):
    title: str
    anchor: str
    below: list["ContentsEntry"]


class _Heading(NamedTuple):
    level: int
    title: str
    anchor: str


class TextView:
    """`wanted` is a ParsedQuery's `passages`, which are marked on the pages in `marked_pages`."""

    def __init__(
        self,
        document: StructuredText,
        wanted: frozenset[str],
        marked_pages: Collection[int],
        language: SiteLanguage = ENGLISH,
    ) -> None:
        self._language = language
        self._document, self._wanted, self._marked_pages = document, wanted, marked_pages
        self.sections: list[Section] = []
        self.matches = 0
        # The pages whose anchor is in the text: at a first match, or inside the paragraph before.
        self.anchored_in_text: set[int] = set()
        self._open_levels: list[int] = []
        self._headings: dict[int, list[_Heading]] = {}  # by page
        for block in document.blocks:
            if first := next(block.runs(), None):
                self._begin_pages(first.page)
                self.sections[-1].html.append(Markup(self._block(block, is_alone=True)))
        self._begin_pages(document.pages)

    def _begin_pages(self, last: int) -> None:
        self.sections += [Section(page, []) for page in range(len(self.sections) + 1, last + 1)]

    def _block(self, element: TextPart, is_alone: bool = False) -> str:
        tag, inner, more = element.tag, self._content(element), _attributes(element)
        if tag in HEADINGS and element.text.strip():
            return self._heading(element, inner, more)
        if tag == "figure":
            name = "p" if is_alone else "span"
            described = self._language.as_html(N_("[Figure: %(words)s]"), words=inner)
            return f'<{name} class="figure" dir="auto"{more}>{described}</{name}>'
        if tag == "note":
            return f'<div role="note" dir="auto"{more}>{inner}</div>'
        if tag == "table":
            return f'<div class="scrolls" tabindex="0"><table{more}>{inner}</table></div>'
        if tag == "th" and not element.text.strip():
            return f"<td{_attributes(element._replace(tag='td'))}></td>"
        name = tag if tag in _HTML_TAGS else "div"
        return f'<{name} dir="auto"{more}>{inner}</{name}>'

    def _heading(self, element: TextPart, inner: str, more: str) -> str:
        """The heading at one level below the one before, at most, since none may be skipped."""
        stated = HEADINGS.index(element.tag)
        self._open_levels = [*(each for each in self._open_levels if each < stated), stated]
        level, page = min(len(self._open_levels), 5), next(element.runs()).page
        on_page = self._headings.setdefault(page, [])
        on_page.append(_Heading(level, element.text, f"section-{page}-{len(on_page) + 1}"))
        return f'<h{level + 1} id="{on_page[-1].anchor}" dir="auto"{more}>{inner}</h{level + 1}>'

    def _content(self, element: TextPart) -> str:
        pieces = _pieces(element)
        return "".join(self._block(p) if isinstance(p, TextPart) else self._line(p) for p in pieces)

    def _line(self, line: list[TextPart | TextRun]) -> str:
        """Text that flows as one. A match may run over a superscript or the end of a page."""
        whole = TextPart("span", line)
        is_marked = any(run.page in self._marked_pages for run in whole.runs())
        spans = list(merged_spans(matches(whole.text, self._wanted))) if is_marked else []
        ends, position = [end for _, end in spans], 0

        def written(child: TextPart | TextRun) -> str:
            nonlocal position
            if isinstance(child, TextPart):
                inner = "".join(map(written, child.children))
                return f"<{child.tag}{_attributes(child)}>{inner}</{child.tag}>"
            parts, start, done = [self._anchor(child.page)], position, 0
            position += len(child.text)
            for first, last in spans[bisect_right(ends, start) :]:
                if first >= position:
                    break
                begin, end = max(first - start, 0), last - start
                parts += [
                    _safe(child.text[done:begin]),
                    self._mark(child.text[begin:end], child.page, first >= start),
                ]
                done = end
            return "".join([*parts, _safe(child.text[done:])])

        return "".join(map(written, line))

    def _anchor(self, page: int) -> str:
        """The anchor of a page that begins inside a block, unless a match is to have it."""
        is_begun = page <= len(self.sections) or page in self._marked_pages
        return "" if is_begun else self._with_anchor("", page)

    def _with_anchor(self, html: str, page: int) -> str:
        if page in self.anchored_in_text:
            return html
        self.anchored_in_text.add(page)
        return f'<span id="page={page}">{html}</span>'

    def _mark(self, text: str, page: int, begins_a_match: bool) -> str:
        mark = f"<mark>{_safe(text)}</mark>"
        if not begins_a_match:
            return mark
        self.matches += 1
        link = f'id="match-{self.matches}" href="#match-{self.matches + 1}"'
        linked = f'<a class="match" {link} aria-describedby="match-help">{mark}</a>'
        # A search result links to the page, and a phone shows only a part of that.
        return self._with_anchor(linked, page) if page in self._marked_pages else linked

    @property
    def has_headings(self) -> bool:
        return bool(self._headings)

    @property
    def contents(self) -> list[ContentsEntry]:
        """The table of contents, from the bookmarks or the headings, whichever tell more."""
        headings = [each for on_page in self._headings.values() for each in on_page]
        marks = [each for each in self._document.bookmarks if each.page <= len(self.sections)]
        # A scanner's bookmarks, or those of a joined file, may be only one or two.
        if len(marks) > 2 or len(marks) >= len(headings):
            headings = [_Heading(b.level, b.title, self._anchor_of(b.title, b.page)) for b in marks]
        return _nested(headings) if headings[1:] else []

    def _anchor_of(self, title: str, page: int) -> str:
        """The heading that a bookmark names, or else its page. Only one of them may be numbered."""
        name = letters_of(title)
        named = (each for each in self._headings.get(page, ()) if letters_of(each.title) == name)
        return next((each.anchor for each in named), f"page={page}")


def paragraphs_by_page(document: StructuredText) -> list[list[str]]:
    """The text of each page, as plain paragraphs."""
    pages: list[list[str]] = [[] for _ in range(document.pages)]

    def add(element: TextPart) -> None:
        for piece in _pieces(element):
            if isinstance(piece, TextPart):
                add(piece)
                continue
            for page, runs in groupby(TextPart("span", piece).runs(), lambda run: run.page):
                pages[page - 1].append("".join(run.text for run in runs))

    add(TextPart("div", document.blocks))
    return pages


def _pieces(element: TextPart) -> Iterator[TextPart | list[TextPart | TextRun]]:
    """The element's blocks, and between them each stretch of text that flows as one."""
    for flows, children in groupby(element.children, _flows):
        found = list(children)
        yield from [found] if flows else (each for each in found if isinstance(each, TextPart))


def _flows(child: TextPart | TextRun) -> bool:
    return isinstance(child, TextRun) or (
        child.tag in _IN_A_LINE and all(map(_flows, child.children))
    )


def _safe(text: str) -> str:
    return str(escape("\n".join(map(without_controls, text.split("\n")))))


def _attributes(element: TextPart) -> str:
    stated, kept = element.attributes, {}
    if not stated:
        return ""
    if langcodes.tag_is_valid(stated.get("lang", "")):
        kept["lang"] = stated["lang"].replace("_", "-")
    if element.tag == "th" and stated.get("scope") in ("row", "col"):
        kept["scope"] = stated["scope"]
    kept |= {name: stated[name] for name in ("colspan", "rowspan") if name in stated}
    return "".join(f' {name}="{escape(value)}"' for name, value in kept.items())


def _nested(headings: Sequence[_Heading]) -> list[ContentsEntry]:
    top: list[ContentsEntry] = []
    open_lists = [top]
    for level, title, anchor in headings:
        if level <= _DEEPEST_IN_CONTENTS and (title := without_controls(title).strip()):
            del open_lists[level:]
            open_lists[-1].append(entry := ContentsEntry(title[:_LONGEST_IN_CONTENTS], anchor, []))
            open_lists.append(entry.below)
    return top
