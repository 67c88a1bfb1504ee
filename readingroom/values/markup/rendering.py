"""Titles and abstracts may hold HTML, JATS and formulas: drawn for pages, plain for the rest."""

import html
import re
import unicodedata
from collections import Counter
from itertools import takewhile
from typing import NamedTuple

import nh3

from readingroom.values import syntax
from readingroom.values.folding import with_marks_in_short_runs, without_controls
from readingroom.values.markup import html_lists, line_breaks, links, mathml, tex
from readingroom.values.markup.line_breaks import LINE, PARAGRAPH
from readingroom.values.markup.tags import (
    AROUND_FORMULAS,
    BLOCKS,
    BREAKING,
    CODE,
    FORMULAS,
    HTML_NAMES,
    INLINE,
    Tag,
    address_without_entities,
    attribute,
    markup_in,
    without_entities,
)

_SIGNS = ("<", "&", "$", "\\", "\n", "\r", LINE, PARAGRAPH)
# How deep a tag may lie within its own kind.
# HTML parsers slow down with depth, and lxml drops what is below 256.
MAX_NESTING = 12
_NESTING = INLINE | {"ul", "ol", "blockquote"}
_ORDINAL = re.compile(r"st|nd|rd|th|[eè](?:r|me)?|re")
_ATTRIBUTES = {"*": set[str]()} | {name: set(mathml.ATTRIBUTES) for name in mathml.ELEMENTS}
_LINE = nh3.Cleaner(tags={*INLINE, *mathml.ELEMENTS}, attributes=_ATTRIBUTES)
_PROSE = nh3.Cleaner(
    tags={*INLINE, *BLOCKS, *mathml.ELEMENTS, "a"},
    attributes=_ATTRIBUTES | {"a": {"href"}},
    url_schemes={"http", "https"},
    url_relative="deny",
    link_rel=links.REL,
)
_BREAKS = re.compile(r"<br>(?:\s|<br>)*")


class Rendered(NamedTuple):
    text: str
    html: str


def one_line(text: str) -> str:
    return " ".join(text.split())


def decoded(source: str) -> str:
    """A value that holds no markup, on one line and with its entities decoded.

    >>> decoded("Mu&ntilde;oz <b>"), decoded("https://example.org/?a&amp;b&para;c")
    ('Muñoz <b>', 'https://example.org/?a&b&para;c')
    """
    if "&" not in source:
        return one_line(source)
    is_address = "://" in source and " " not in source
    text = address_without_entities(source) if is_address else without_entities(source)
    text = with_marks_in_short_runs(without_controls(text))
    return one_line(unicodedata.normalize("NFC", text))


def render(source: str, paragraphs: bool = False, with_links: bool = False) -> Rendered:
    """The value as plain text on one line, and as safe HTML.

    `with_links` keeps links and line breaks, which a title must not have. So does `paragraphs`.
    The plain text then gives each link's address.

    >>> render("<I>E. coli</I> at x<y, 10<sup>6</sup> <script>alert(1)</script>")
    Rendered(text='E. coli at x<y, 10⁶', html='<i>E. coli</i> at x&lt;y, 10<sup>6</sup>')
    """
    with_links = with_links or paragraphs
    if not any(map(source.__contains__, _SIGNS)):
        has_address = with_links and links.may_have_address(source)
        safe = links.linked(source) if has_address else source.replace(">", "&gt;")
        return Rendered(one_line(source), f"<p>{safe}</p>" if paragraphs else safe)
    source = source.replace("\r\n", "\n").replace("\r", "\n")
    tags = markup_in(source)
    breaks = BLOCKS & {HTML_NAMES.get(tag.name, tag.name) for tag in tags}
    is_typed_plainly = paragraphs and not breaks - {"br"}
    if is_typed_plainly:
        source = line_breaks.marked(source, lines_too=not breaks)
    output = _Output(source, tags, paragraphs, with_links)
    drawn = "".join(output.html)
    if is_typed_plainly:
        drawn = f"<p>{drawn}</p>".replace(PARAGRAPH, "</p><p>").replace(LINE, "<br>")
    elif with_links and not paragraphs:
        drawn = _BREAKS.sub("<br>", drawn).strip().removeprefix("<br>").removesuffix("<br>")
    safe = (_PROSE if with_links else _LINE).clean(drawn).replace("<p></p>", "")
    safe = html_lists.well_formed(without_controls(safe).strip())
    return Rendered(one_line(without_controls("".join(output.text))), safe)


def without_tex(text: str) -> str:
    r"""The text with each TeX formula turned into plain text.

    >>> without_tex(r"An $\alpha^2$ for $5")
    'An α² for $5'
    """
    drawn = (each if isinstance(each, str) else tex.to_mathml(each.tex) for each in tex.split(text))
    return "".join(d if isinstance(d, str) else mathml.to_text(d) for d in drawn if d is not None)


class _OpenLink(NamedTuple):
    address: str
    label_from: int  # in the pieces of plain text


class _Output:
    """A value's plain text and HTML, collected in one pass. The HTML is not yet cleaned."""

    def __init__(self, source: str, tags: list[Tag], paragraphs: bool, with_links: bool) -> None:
        self._source, self._paragraphs, self._with_links = source, paragraphs, with_links
        self._link: _OpenLink | None = None
        self.text: list[str] = []
        self.html: list[str] = []
        self._scripts_from: list[int] = []
        self._in_code = 0
        self._depths = Counter[str]()
        position = 0
        for number, tag in enumerate(tags):
            if tag.start >= position:
                self._prose(source[position : tag.start])
                position = self._formula(tags, number) or self._tag(tag)
        self._prose(source[position:])
        self._close_link()

    def _prose(self, typed: str) -> None:
        text = without_entities(typed)
        self.text.append(text)
        may_link = self._with_links and not self._link and not self._in_code
        for piece in links.split(text) if may_link else [text]:
            if isinstance(piece, str):
                self._words(piece)
            else:
                self.html.append(piece.as_html())

    def _words(self, text: str) -> None:
        for piece in [text] if self._in_code else tex.split(text):
            if isinstance(piece, str):
                self.html.append(html.escape(piece, quote=False))
            else:
                math = tex.to_mathml(piece.tex, piece.is_block and self._paragraphs)
                self.html.append("" if math is None else mathml.to_html(math))

    def _formula(self, tags: list[Tag], number: int) -> int | None:
        """Writes the formula that starts at this tag, if one does, and says where it ends."""
        tag = chosen = tags[number]
        if not (closed_at := tag.closed_at):
            return None
        if tag.name in AROUND_FORMULAS:
            # JATS may give one formula as both TeX and MathML.
            inside = takewhile(lambda each: each.start < closed_at[0], tags[number : number + 200])
            forms = [each for each in inside if each.name in FORMULAS and each.closed_at]
            if sorted(each.name for each in forms) == sorted(FORMULAS):
                chosen = min(forms)
        if chosen.name not in FORMULAS or not chosen.closed_at:
            return None
        math = mathml.from_markup(self._source[chosen.start : chosen.closed_at[1]])
        if not self._paragraphs:
            math.attrib.pop("display", None)
        self.text.append(mathml.to_text(math))
        self.html.append(mathml.to_html(math))
        return closed_at[1]

    def _tag(self, tag: Tag) -> int:
        name = HTML_NAMES.get(tag.name, tag.name)
        if name in CODE and tag.closed_at:
            return tag.closed_at[1]
        if name in BLOCKS or name in BREAKING:
            self.text.append(" ")
            self.html.append(" ")
        if name in _NESTING and self._is_too_deep(tag, name):
            return tag.end
        if name in ("sub", "sup"):
            self._script(tag, name)
        elif name == "img":
            self._prose(attribute(self._source, tag, "alt"))
        elif name == "code":
            self._in_code = max(0, self._in_code + (-1 if tag.is_closing else 1))
        if name == "a" and self._with_links:
            self._close_link()
            self._open_link(tag)
        elif name in BLOCKS and not self._paragraphs:
            self.html.append("<br>")
        elif name in INLINE or name in BLOCKS:
            self.html.append(f"</{name}>" if tag.is_closing else f"<{name}>")
        return tag.end

    def _open_link(self, tag: Tag) -> None:
        address = one_line(address_without_entities(attribute(self._source, tag, "href")))
        if url := syntax.url(address):
            self._link = _OpenLink(address.replace(" ", "%20"), len(self.text))
            self.html.append(f'<a href="{html.escape(url)}">')

    def _close_link(self) -> None:
        if not self._link:
            return
        (address, label_from), self._link = self._link, None
        label = "".join(self.text[label_from:])
        if not label.strip():
            self.html.append(html.escape(address))
        if not links.spells_out(label, address):
            self.text.append(f" ({address})" + " " * label[-1:].isspace())
        self.html.append("</a>")

    def _is_too_deep(self, tag: Tag, name: str) -> bool:
        before = self._depths[name]
        self._depths[name] = max(0, before - 1) if tag.is_closing else before + 1
        return max(before, self._depths[name]) > MAX_NESTING

    def _script(self, tag: Tag, name: str) -> None:
        if tag.closed_at:
            self._scripts_from.append(len(self.text))
        elif tag.is_closing and self._scripts_from:
            start, after = self._scripts_from.pop(), self._source[tag.end : tag.end + 1]
            text = "".join(self.text[start:])
            if name == "sub":
                text = mathml.lowered(text, "".join(self.text[start - 1 : start]), after)
            elif not _ORDINAL.fullmatch(text):
                text = mathml.raised(text)
                text += " " if after.isalnum() and re.fullmatch(r"\^[\w.]+", text) else ""
            self.text[start:] = [text]
