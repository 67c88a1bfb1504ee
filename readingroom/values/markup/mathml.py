"""Formulas as browsers draw them, and as plain text."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, tostring

from readingroom.values.markup import tex
from readingroom.values.markup.line_breaks import LINE, PARAGRAPH
from readingroom.values.markup.tags import ATTRIBUTE, TAG, without_entities

# MathML Core, which needs no script.
ELEMENTS = frozenset(
    "math mi mn mo mtext ms mspace mrow mfrac msqrt mroot mstyle mpadded msub msup msubsup munder "  # noqa: SIM905
    "mover munderover mmultiscripts mprescripts none mtable mtr mtd".split()
)
ATTRIBUTES = frozenset(
    "display displaystyle mathvariant stretchy accent accentunder form linethickness width".split()  # noqa: SIM905
)
_RAISED = str.maketrans("0123456789+-−–=()ni", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ⁿⁱ", " ")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# Accents as formulas have them, and as they combine with the letter before.
_ACCENTS = dict(
    zip(
        "¯―‾^ˆ~˜˙¨→ˇ",
        "\u0304\u0305\u0305\u0302\u0302\u0303\u0303\u0307\u0308\u20d7\u030c",
        strict=True,
    )
)
_TOKENS = ("mi", "mn", "mo", "mtext", "ms")
_LAID_OUT = frozenset(
    "msub msup msubsup mover munderover mfrac msqrt mroot mmultiscripts mtr mtable".split()  # noqa: SIM905
)
_CDATA = re.compile(r"<!\[CDATA\[|\]\]>")
_DELIMITERS = re.compile(r"^(?:\$+|\\[(\[])|(?:(?<!\$)\$++|\\[)\]])$")


def raised(text: str) -> str:
    """The text as a superscript in plain text.

    >>> [raised(each) for each in ("-6", "x", "a+b", "®")]
    ['⁻⁶', '^x', '^(a+b)', '®']
    """
    bare = text.strip()
    if re.fullmatch(r"[0-9+\-−–=()ni ]+", bare) and not re.search("[ni]{2}", bare):
        return text.replace(bare, bare.translate(_RAISED))
    return text.replace(bare, "^" + _grouped(bare)) if re.search(r"\w", bare) else text


def lowered(index: str, before: str, after: str) -> str:
    """The subscript in plain text. It is lowered only beside a number, as people search for CO2.

    >>> lowered("2", "CO", ""), lowered("2", "log", "8"), lowered("2", "101", "")
    ('2', '₂', '₂')
    """
    return index.translate(_LOWERED) if before[-1:].isdigit() or after[:1].isdigit() else index


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"[^\W\d]*|\d+(?:\.\d+)?", text) else f"({text})"


def from_markup(source: str) -> Element:
    """The MathML for one `math` or `tex-math` element, with or without prefixes."""
    math = _parse(source)
    if len(math) and math.tag == "math":
        return math
    content = source[source.index(">") + 1 : source.rindex("<")]
    body = content.rpartition(r"\begin{document}")[2].partition(r"\end{document}")[0]
    typed = without_entities(_CDATA.sub("", body)).strip()
    if (drawn := tex.to_mathml(_DELIMITERS.sub("", typed))) is None:
        drawn = Element("math")
        SubElement(drawn, "mtext").text = typed
    return drawn


def _parse(source: str) -> Element:
    """The element's tree, read leniently, since catalogues hold MathML that no XML parser would take."""
    above, position = [Element("")], 0
    texts: dict[Element, list[str]] = defaultdict(list)
    for found in TAG.finditer(source):
        parent, name = above[-1], (found["name"] or "").lower()
        text, position = without_entities(source[position : found.start()]), found.end()
        if text.strip() and parent.tag not in _TOKENS:
            parent = SubElement(parent, "mtext") if len(parent) or parent.tag != "math" else parent
        texts[parent].append(text)
        if found["closing"]:
            names = [each.tag for each in above]
            del above[len(names) - 1 - names[::-1].index(name) if name in names else len(names) :]
        elif name:
            given = ATTRIBUTE.findall(found["attributes"])
            element = SubElement(above[-1], name, {k: v.strip("\"'") for k, v in given})
            if not found["empty"] and len(above) < tex.MAX_DEPTH:
                above.append(element)
    for element, pieces in texts.items():
        element.text = "".join(pieces)
    return above[0][0]


def _children(element: Element) -> list[Element]:
    """The element's children, without annotations, and with the brackets that `mfenced` stands for."""
    children = [each for each in element if not each.tag.startswith("annotation")]
    return list(_fenced(element, children)) if element.tag == "mfenced" else children


def _fenced(element: Element, children: list[Element]) -> Iterator[Element]:
    def operator(text: str) -> Element:
        made = Element("mo")
        made.text = without_entities(text)
        return made

    yield operator(element.get("open", "("))
    for number, child in enumerate(children):
        yield from [operator(element.get("separators", ",")[:1])] if number else []
        yield child
    yield operator(element.get("close", ")"))


def to_html(math: Element) -> str:
    drawn = tostring(_core(math), encoding="unicode", method="html")
    return drawn.replace(LINE, " ").replace(PARAGRAPH, " ")  # No break may fall within a formula.


def _core(element: Element) -> Element:
    kept = {name: value for name, value in element.items() if name in ATTRIBUTES}
    copy = Element(element.tag if element.tag in ELEMENTS else "mrow", kept)
    copy.text = (element.text or "").strip(" \n\t\u2028\u2029")
    if copy.text and copy.tag == "math":
        SubElement(copy, "mtext").text, copy.text = copy.text, None
    copy.extend([_core(child) for child in _children(element)])
    return copy


def to_text(element: Element, after: str = "") -> str:
    """The formula in plain text. `after` is the text that follows, which it must not run into."""
    children = _children(element)
    if element.tag not in _LAID_OUT:
        own = re.sub("[\u2061-\u2064]", "", element.text or "")
        text = " " if element.tag == "mspace" else own if element.tag == "mtext" else own.strip()
        return text + _in_a_row(children, after)
    text = _laid_out(element, children, after)
    runs_on = re.search(r"[/√^][\w.]+$", text) or (element.tag == "mfrac" and text.endswith(")"))
    return f"({text})" if runs_on and re.match(r"[\w(√]", after) else text


def _in_a_row(children: list[Element], after: str) -> str:
    backwards, following = [], ""
    for child in reversed(children):
        text = to_text(child, following or after)
        # Two and a half is not 21/2.
        is_mixed = text[-1:].isdigit() and re.match(r"\d+/", following)
        backwards.append(text + (" " if is_mixed else ""))
        following = (backwards[-1] + following)[:40]
    return "".join(reversed(backwards))


def _laid_out(element: Element, children: list[Element], after: str) -> str:
    if element.tag == "msqrt":
        return "√" + _grouped(_in_a_row(children, ""))
    match element.tag, [to_text(child) for child in children]:
        case "msub", [base, index]:
            return base + lowered(index, base, after.lstrip())
        case "msup", [base, power]:
            return base + raised(power)
        case "mover", [base, accent] if mark := _ACCENTS.get(accent):
            return (mark.join(base) if accent in "¯―‾" else base) + mark
        case "msubsup" | "munderover", [base, index, power]:
            return base + lowered(index, base, "") + raised(power)
        case "mfrac", [above, below] if re.fullmatch(r"0\D*", element.get("linethickness", "")):
            return f"{_grouped(above)} choose {_grouped(below)}"
        case "mfrac", [above, below]:
            return f"{_grouped(above)}/{_grouped(below)}"
        case "mroot", [base, degree]:
            return f"{raised(degree)}√{_grouped(base)}"
        case "mmultiscripts", [base, *scripts]:
            names = [each.tag for each in children[1:]]
            split = names.index("mprescripts") if "mprescripts" in names else len(names)
            return _scripts(scripts[split + 1 :]) + base + _scripts(scripts[:split])
        case name, parts:
            return {"mtr": ", ", "mtable": "; "}.get(name, "").join(parts)


def _scripts(pairs: list[str]) -> str:
    return "".join(raised(s) if n % 2 else s.translate(_LOWERED) for n, s in enumerate(pairs))
