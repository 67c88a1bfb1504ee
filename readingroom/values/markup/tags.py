"""Which angle brackets in a value are markup. What is not plainly markup is text."""

import html
import re
from collections import defaultdict
from html.entities import html5, name2codepoint
from typing import NamedTuple

INLINE = frozenset({"i", "em", "b", "strong", "sub", "sup", "code"})
BLOCKS = frozenset({"p", "br", "ul", "ol", "li", "blockquote"})
# JATS has names of its own for some of those.
HTML_NAMES = {"italic": "i", "bold": "b", "monospace": "code", "list": "ul", "list-item": "li"}
HTML_NAMES |= {"break": "br", "inf": "sub", "ext-link": "a"}
HTML_NAMES |= dict.fromkeys(("div", "title", "disp-quote", "pre"), "p")
HTML_NAMES |= {f"h{level}": "p" for level in range(1, 7)}
# These separate two words, and are otherwise dropped.
BREAKING = frozenset(
    "hr table tbody thead tr td th center dl dt dd sec label abstract disp-formula".split()  # noqa: SIM905
)
FORMULAS = frozenset({"math", "tex-math"})
AROUND_FORMULAS = frozenset({"inline-formula", "disp-formula", "alternatives"})
CODE = frozenset({"script", "style"})
COMMENT = "!--"
_EMPTY = frozenset({"img", "link", "meta", "input", "embed", "hr", "br"})
_DROPPED = (
    "a u s span font small big tt strike cite abbr iframe object svg form body html q del ins "
    "sc scp underline named-content styled-content xref inline-graphic graphic"
)
_KNOWN = {*INLINE, *BLOCKS, *HTML_NAMES, *BREAKING, *FORMULAS, *AROUND_FORMULAS, *CODE, *_EMPTY}
_KNOWN |= set(_DROPPED.split())
ATTRIBUTE = re.compile(
    r"""(?<![\w:.-])([a-z_][\w:.-]*)\s*=\s*("[^"<]*"|'[^'<]*'|[^\s"'<>]+)""", re.I
)
TAG = re.compile(
    r"<!--(?:(?!<!--).)*?-->"
    r"|<(?P<closing>/?)(?P<prefix>[a-z][a-z0-9]*:)?(?P<name>[a-z][a-z0-9-]*)"
    rf"(?P<attributes>(?:\s+(?:{ATTRIBUTE.pattern}|nowrap|noshade|compact|allowfullscreen))*)"
    r"\s*(?P<empty>/?)>",
    re.I | re.S,
)
_CODE_SAMPLE = 500
_ITEM = re.compile(r"\s*<li[\s>]", re.I)
# After a `<p>`: another tag, a line that does not run on, or the end of the value.
_NEW_START = re.compile(r"\s*(?:</?[a-zA-Z]+[ >]|$)| *\n\s*[^a-z\s]")
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|(\w{2,32}));")


class Tag(NamedTuple):
    name: str  # in lower case, and without its prefix
    start: int
    end: int
    is_closing: bool = False
    closed_at: tuple[int, int] | None = None  # the start and end of its closing tag


def markup_in(source: str) -> list[Tag]:
    """The tags in the text that are markup, in order.

    >>> [tag.name for tag in markup_in("<i>E. coli</i>, a<b and c=d>0, the <br> tag.<br>")]
    ['i', 'i', 'br']
    """
    tags: dict[int, Tag] = {}
    unclosed: dict[str, list[re.Match[str]]] = defaultdict(list)
    alone: list[re.Match[str]] = []
    for found in TAG.finditer(source):
        name = (found["name"] or COMMENT).lower()
        if name == COMMENT:
            tags[found.start()] = Tag(name, *found.span())
        elif name not in _KNOWN and not found["prefix"]:
            continue
        elif found["empty"] or name in _EMPTY or (found["closing"] and not unclosed[name]):
            alone.append(found)
        elif not found["closing"]:
            unclosed[name].append(found)
        else:
            opening = unclosed[name].pop()
            if name not in CODE or _is_code(source, opening.end(), found.start()):
                tags[opening.start()] = Tag(name, *opening.span(), closed_at=found.span())
                tags[found.start()] = Tag(name, *found.span(), is_closing=True)
    if all(tag.name == "script" for tag in tags.values()):
        # With no other markup, it is a text about scripts.
        tags.clear()
    is_html = bool(tags) or bool(re.match(r"<[pP]>\S", source))
    for found in (*alone, *(each for waiting in unclosed.values() for each in waiting)):
        if _is_markup_alone(found, is_html):
            tags[found.start()] = Tag(found["name"].lower(), *found.span(), bool(found["closing"]))
    return [tags[start] for start in sorted(tags)]


def attribute(source: str, tag: Tag, name: str) -> str:
    """The value of the tag's attribute, under any prefix, as in JATS's `xlink:href`."""
    given = ATTRIBUTE.findall(source[tag.start : tag.end])
    return next((v.strip("\"'") for k, v in given if k.lower().rpartition(":")[2] == name), "")


def _is_code(source: str, start: int, end: int) -> bool:
    """Whether the content looks like code. Only its two ends are read, as such elements may nest."""
    middle = max(start + _CODE_SAMPLE, end - _CODE_SAMPLE)
    content = source[start : min(start + _CODE_SAMPLE, end)] + source[middle:end]
    return not content.strip() or bool(re.search(r"[;={]|\w\(", content))


def _is_markup_alone(found: re.Match[str], is_html: bool) -> bool:
    """Whether a tag with no partner is markup. The `<p>` in `n<p>q` or `the <p> element` is not."""
    name, source = found["name"].lower(), found.string
    start, end = found.span()
    before, after = source[max(0, start - 5) : start], source[end : end + 2]
    if name in CODE:
        return False
    if found["empty"] or re.search("[\"']", found["attributes"]):
        return True
    if found["attributes"] and name in _EMPTY:
        return True
    stands_apart = re.match(r" \w|[,;:.)]|$", after) and (
        re.search(r"\w,? $|\($", before) or (not before and after.islower())
    )
    if name in ("br", "hr"):
        return not stands_apart or (is_html and not re.search(r"(?i)\b(?:the|an?) $", before))
    if found["closing"]:
        return not stands_apart
    if name in ("ul", "ol"):
        return bool(_ITEM.match(source, found.end()))
    if name in ("p", "li", "td", "th", "tr", "dt", "dd"):
        starts_anew = after[:1].isupper() or _NEW_START.match(source, end)
        is_within_a_sentence = re.search(r"[^\s.!?:>/] *$", before) and not starts_anew
        return not stands_apart and (not is_within_a_sentence or (is_html and name != "p"))
    # In what is HTML already, emphasis that opens a word was only left unclosed.
    return is_html and name in INLINE and before[-1:] in (" ", ">") and after[:1].isalpha()


def address_without_entities(address: str) -> str:
    """The address with `&amp;` and numbered entities decoded. A name may be an argument of its own.

    >>> address_without_entities("/?a=1&amp;copy=2&sect;b=&#126;")
    '/?a=1&copy=2&sect;b=~'
    """
    return _ENTITY.sub(lambda e: html.unescape(e[0]) if e[1] in (None, "amp") else e[0], address)


def without_entities(text: str) -> str:
    """The text with its character entities decoded.

    >>> without_entities("R&amp;D, law&order; &copy 2020, &Omega;")
    'R&D, law&order; &copy 2020, Ω'
    """

    def character(found: re.Match[str]) -> str:
        name = found[1]
        if name is None or name in name2codepoint or name == "apos":
            return html.unescape(found[0])
        # Many of HTML5's newer names are everyday words.
        is_prose = name.islower() and text[found.start() - 1 : found.start()].isalpha()
        return found[0] if is_prose else html5.get(f"{name};", found[0])

    return _ENTITY.sub(character, text) if "&" in text else text
