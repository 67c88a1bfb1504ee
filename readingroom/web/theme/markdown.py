"""A page's Markdown as HTML. Raw HTML in it stays text, and no link can run a script."""

import re
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token


class RenderedMarkdown(NamedTuple):
    title: str  # empty if none was given and there is no heading
    title_id: str
    html: str  # without the title, and so without an h1
    foreign_images: list[tuple[int, str]]  # the line and address of each that is not a path


def render_markdown(text: str, title: str) -> RenderedMarkdown:
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    tokens = parser.parse(text)
    first = next((n for n, each in enumerate(tokens) if each.type == "heading_open"), None)
    if first is not None:
        words = _words(tokens[first + 1])
        title = title or words
        # The template shows the title, so the heading would repeat it.
        if words == title and (first == 0 or tokens[first].tag == "h1"):
            del tokens[first : first + 3]
    ids = {"main": 0}  # which base.html uses
    title_id = _new_id(title, ids)
    lower_by = int(any(each.tag == "h1" for each in tokens))
    for n, token in enumerate(tokens):
        if token.type.startswith("heading_"):
            token.tag = f"h{min(int(token.tag[1]) + lower_by, 6)}"
        if token.type == "heading_open":
            token.attrs["id"] = _new_id(_words(tokens[n + 1]), ids)
        # The Content-Security-Policy forbids the inline style that would align a column.
        if style := token.attrs.pop("style", None):
            token.attrs["class"] = str(style).replace("text-align:", "align-")
    images = [
        (block.map[0] + 1, source)
        for block in tokens
        for each in block.children or ()
        if block.map and each.type == "image"
        if not re.match("/(?!/)", source := str(each.attrs["src"]))
    ]
    html = parser.renderer.render(tokens, parser.options, {})
    # A wide table scrolls by itself, also by keyboard.
    html = html.replace("<table>", '<div class="rows" tabindex="0"><table>')
    return RenderedMarkdown(title, title_id, html.replace("</table>", "</table></div>"), images)


def _words(inline: Token) -> str:
    parts = (" " if "break" in each.type else each.content for each in inline.children or ())
    return "".join(parts).strip()


def _new_id(words: str, taken: dict[str, int]) -> str:
    """An id for a heading, which is added to `taken`. That counts the repeats of each id."""
    id = stem = "-".join(re.sub(r"[^\w\s-]", "", words.lower()).split()) or "section"
    while id in taken:
        taken[stem] += 1
        id = f"{stem}-{taken[stem]}"
    taken[id] = 0
    return id
