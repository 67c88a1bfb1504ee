"""Finding TeX formulas in prose, without taking prices for them."""

import html
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

MAX_LENGTH = 2000
MAX_DEPTH = 60  # of a formula's MathML, which is walked by recursion
_DELIMITED = re.compile(
    r"(?<!\\)(?:\$\$(?P<shown>[^$]+)\$\$|\$(?P<dollars>[^$]*[^$\\])\$"
    r"|\\\((?P<round>(?:(?!\\\().)+?)\\\)|\\\[(?P<square>(?:(?!\\\[).)+?)\\\])",
    re.S,
)
_FUNCTIONS = "sin|cos|tan|cot|sinh|cosh|tanh|log|ln|lg|exp|min|max|sup|inf|lim|det|dim|deg|gcd|arg"
# The only commands, besides symbols, that a formula may use, since BibTeX takes it to readers' TeX.
_COMMAND = re.compile(
    rf"{_FUNCTIONS}|Pr|ker|[bp]?mod|[dt]?frac|binom|sqrt|left|right|[bB]igg?[lr]?|q?quad|[lc]?dots"
    r"|math(?:rm|bf|it|sf|tt|bb|cal|frak|scr)|text(?:rm|bf|it|sf|tt)?|mbox|operatorname|boldsymbol"
    r"|(?:wide)?(?:hat|tilde)|bar|vec|d?dot|(?:over|under)(?:line|set|brace)|rm|bf|it|not|limits"
    r"|displaystyle|[^a-zA-Z]"
)
_ENVIRONMENT = re.compile(r"\\(?:begin|end)\{(?:[pbv]?matrix|cases|array)\}")
_LETTER = r"[^\W\d_]"


class Formula(NamedTuple):
    tex: str
    is_block: bool


def split(text: str) -> Iterator[str | Formula]:
    """The text's prose and formulas, in order.

    >>> list(split("From $5 to $10 for $n^2$"))
    ['From $5 to $10 for ', Formula(tex='n^2', is_block=False)]
    """
    done = position = 0
    may_have_any = "$" in text or "\\" in text
    while may_have_any and (found := _DELIMITED.search(text, position)):
        tex, position = found[found.lastgroup or 0], found.start() + 1
        if _is_meant_as_tex(found, tex) and is_drawable(tex):
            yield from [text[done : found.start()]] if found.start() > done else []
            yield Formula(tex, found.lastgroup in ("shown", "square"))
            done = position = found.end()
    yield from [text[done:]] if done < len(text) else []


def _is_meant_as_tex(found: re.Match[str], tex: str) -> bool:
    if len(tex) > MAX_LENGTH:
        return False
    if found.lastgroup in ("round", "square"):
        # Markdown writes a citation as \[1\].
        return found.lastgroup == "round" or bool(re.search(r"[\\^_=]", tex))
    prose = re.sub(rf"\\[a-zA-Z]+(?:\{{[^{{}}]*\}})?|\b(?:{_FUNCTIONS})\b", "+", tex)
    if re.search(rf"{_LETTER}{{3}}[,.;:]?\s+{_LETTER}{{2}}|^\d[\d,.]*\w?\s+{_LETTER}{{2}}", prose):
        return False
    if re.search(r"\\[a-zA-Z]", tex):
        return True
    start, end = found.span()
    before, after = found.string[start - 1 : start], found.string[end : end + 1]
    if (tex != tex.strip() and found.lastgroup == "dollars") or after.isdigit():
        return False
    if re.search(r"[_^{\\]", tex):
        # PHP's $_GET is no subscript.
        return not re.match(r"_[A-Za-z]{3}", tex)
    has_words = re.search(rf"{_LETTER}{{3}}|\w\s+\w", prose)
    is_a_price = re.fullmatch(r"[\d,.]+\s*[-–]\s*[\d,.]+", tex)
    is_complete = re.search(r"(?:[\w)\]'!]|\w\s*[|*])\s*$|^[<>=+-]$", tex)
    return bool(is_complete) and not (has_words or is_a_price or before.isalnum())


@lru_cache(maxsize=1024)
def is_drawable(tex: str) -> bool:
    return to_mathml(tex) is not None


def to_mathml(tex: str, is_block: bool = False) -> Element | None:
    if len(tex) > MAX_LENGTH or not tex.strip() or not _is_only_mathematics(tex):
        return None
    try:
        math = convert_to_element(tex, display="block" if is_block else "inline")
    except Exception:  # The library's errors have no common class.
        return None
    if _is_too_deep(math):
        return None
    for element in math.iter():
        element.text = element.text and html.unescape(element.text)
    has_unknown_command = any(re.search(r"\\[a-zA-Z]", text) for text in math.itertext())
    for row in list(math.iter("mrow")):
        for place in range(len(row) - 1, 0, -1):
            if _stand_apart(row[place - 1], row[place]):
                row.insert(place, Element("mspace", width="0.17em"))
    return None if has_unknown_command else math


def _stand_apart(left: Element, right: Element) -> bool:
    """Whether TeX sets a space between these two, as it does on each side of the log in n log n."""
    if _is_a_function(left):
        return "".join(right.itertext())[:1].isalnum()
    return _is_a_function(right) and (left.tag not in ("mo", "mspace") or left.text == ")")


def _is_a_function(element: Element) -> bool:
    name = element[0] if element.tag in ("msub", "msup", "msubsup") and len(element) else element
    return name.tag in ("mi", "mo") and len(text := name.text or "") > 1 and text.isalpha()


def _is_too_deep(math: Element) -> bool:
    level = [math]
    for _ in range(MAX_DEPTH):
        level = [child for element in level for child in element]
    return bool(level)


def _is_only_mathematics(tex: str) -> bool:
    inner, environments = _ENVIRONMENT.subn(" ", tex)
    names = re.findall(r"\\([a-zA-Z]+|.|$)", inner, re.S)
    if not all(_COMMAND.fullmatch(name) or convert_symbol("\\" + name) for name in names):
        return False
    bare, depth = re.sub(r"\\.", " ", inner, flags=re.S), 0
    for brace in re.findall("[{}]", bare):
        if (depth := depth + (1 if brace == "{" else -1)) < 0:
            return False
    return not depth and not re.search(r"[%#@$]|\^\^" + ("" if environments else "|&"), bare)
