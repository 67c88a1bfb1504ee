"""A citation in a named style, from the CSL project's own style files."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from markupsafe import Markup

from readingroom.formats.citations import style_wording
from readingroom.formats.citations.csl import csl_item
from readingroom.formats.citations.page_ranges import RangeFormat, with_ranges_as
from readingroom.formats.citations.right_to_left import isolated
from readingroom.formats.citations.style_files import IN_TITLE_CASE, style_source
from readingroom.formats.citations.style_wording import Item
from readingroom.formats.citations.title_case import (
    FORMULA,
    LONG_PREPOSITIONS,
    SHORT_WORDS,
    title_case,
)
from readingroom.formats.citations.title_markup import title_runs, with_marks
from readingroom.model.public import PublicWork
from readingroom.model.subtitles import FINAL_STOP
from readingroom.urls import Urls
from readingroom.values import languages
from readingroom.values.markup import mathml, tex
from readingroom.values.names import Agent
from readingroom.values.syntax import doi_url


class Style(NamedTuple):
    name: str
    label: str
    csl_name: str
    worded: Callable[[Item, PublicWork], Item]
    has_initials: bool = False
    ranges: RangeFormat = "expanded"
    minor_words: frozenset[str] = SHORT_WORDS  # those that title case leaves in lower case


STYLES = (
    Style("apa", "APA", "apa", style_wording.for_apa, has_initials=True),
    Style(
        "mla",
        "MLA",
        "modern-language-association",
        style_wording.for_mla,
        ranges="minimal-two",
        minor_words=SHORT_WORDS | LONG_PREPOSITIONS,
    ),
    Style("chicago", "Chicago", "chicago-author-date", style_wording.for_chicago, ranges="chicago"),
    Style("ieee", "IEEE", "ieee", style_wording.for_ieee, has_initials=True),
)
# These mark italics, since the processor's own HTML leaves values unescaped. No value contains them.
_OPEN, _CLOSE = "\x01", "\x02"
# The processor is given these, and the title takes their place afterwards.
_TITLE, _CASED_TITLE = "\x03", "\x04"
_ANY_TITLE = f"[{_TITLE}{_CASED_TITLE}]"
_INNER_QUOTE = "\x05"  # It closes a quotation within a quoted title, and is no apostrophe.
_FORMATTER = SimpleNamespace(
    preformat=str,
    **dict.fromkeys(("Italic", "Oblique"), lambda text: f"{_OPEN}{text}{_CLOSE}"),
    **dict.fromkeys(("Bold", "Light", "Underline", "Superscript", "Subscript", "SmallCaps"), str),
)
_PROSE = ("container-title", "event-title", "event", "publisher", "archive", "source", "genre")
# A loaded style changes its own state while it renders, so one thread renders at a time.
_RENDERING = threading.Lock()


def styled_text(style: Style, work: PublicWork, urls: Urls) -> str:
    return re.sub(f"[{_OPEN}{_CLOSE}]", "", _styled(style, work, urls)) + "\n"


def styled_html(style: Style, work: PublicWork, urls: Urls) -> Markup:
    # Each mark turns italics on or off, so that italics within italics are upright.
    runs = re.split(f"[{_OPEN}{_CLOSE}]", isolated(_styled(style, work, urls), work))
    return Markup("".join(f"<i>{run}</i>" if n % 2 and run else run for n, run in enumerate(runs)))


def _styled(style: Style, work: PublicWork, urls: Urls) -> str:
    item = _for_the_processor(style, work, style.worded(csl_item(work, urls), work))
    text = _rendered(style, item)
    if doi := work.first("doi"):
        text = text.replace(f"https://doi.org/{doi}", doi_url(doi))
    return _punctuated(_with_title(_with_title_once(text), style, work))


def _for_the_processor(style: Style, work: PublicWork, item: Item) -> Item:
    """The item, with all done to it that the processor would do wrongly or not at all."""
    item = item | {"id": "work", "title": _TITLE, "title" + IN_TITLE_CASE: _CASED_TITLE}
    item |= {name: _curled(item[name]) for name in _PROSE if name in item}
    if container := item.get("container-title"):
        item["container-title" + IN_TITLE_CASE] = _cased(container, style, work.first("language"))
    if "page" in item:
        item["page"] = with_ranges_as(style.ranges, item["page"])
    for role in ("author", "editor"):
        if role in item and (agents := work.cited_people(role)):
            names = map(partial(_name, style), item[role], agents)
            item[role] = [{part: _curled(text) for part, text in each.items()} for each in names]
    return item


def _rendered(style: Style, item: Item) -> str:
    # Imported here, so that a worker which only sends pages does not pay for it.
    from citeproc import Citation, CitationItem, CitationStylesBibliography
    from citeproc.source.json import CiteProcJSON

    with _RENDERING:
        loaded = _loaded(style.csl_name, "author" not in item and "editor" in item)
        entries = CitationStylesBibliography(loaded, CiteProcJSON([item]), _FORMATTER)
        entries.register(Citation([CitationItem("work")]))
        return "".join(map(str, entries.bibliography()))


def _cased(text: str, style: Style, language: str | None) -> str:
    is_english = languages.primary(language) in (None, "en")
    return title_case(text, style.minor_words, (_OPEN, _CLOSE)) if is_english else text


def _curled(text: str) -> str:
    """The text with typographic quotation marks. A mark for feet, inches or a prime stays.

    >>> print(_curled('''A "child's" 'own' 5'-end'''))
    A “child’s” ‘own’ 5'-end
    """
    text = re.sub(r'(?<!\w)"([^"]+)"(?!\w)', r"“\1”", text)
    text = re.sub(r"(?<![^ (“])'(?=[^\W\d][^']*'(?!\w))", "‘", text)
    return re.sub(r"(?<!\d)'|'(?=\w)", "’", text)


def _name(style: Style, name: dict[str, str], agent: Agent) -> dict[str, str]:
    if "given" not in name:
        return name
    # A nickname or a fuller form would be given initials too.
    given = re.sub(r' +(?:\(.*\)|["“].*["”])', "", name["given"])
    if not style.has_initials:
        return name | {"given": re.sub(r"(?<![^ ])[A-Z](?![^ ])", r"\g<0>.", given)}
    # The processor makes initials of capitals alone, and takes any other word for a particle.
    given = " ".join(given) if re.fullmatch("[A-Z]{2}", given) else given
    given = re.sub(r"(?:^|(?<=-))\W*(\w)|(?<=[ .])(\w)(?=\w*\.?$)", _capital, given)
    return name | {"given": given} if given[:1].isupper() else {"literal": agent.natural}


def _capital(letter: re.Match[str]) -> str:
    return (letter[1] or letter[2]).upper()


def _with_title_once(text: str) -> str:
    """The citation without the second title, which the processor gives for a work with no author."""
    title = f"[“{_OPEN}]?{_ANY_TITLE}[”{_CLOSE}]?"
    # In APA, a number or a version goes with the title.
    return re.sub(rf"^({title}( \(.*?\))?[. ].*?){title}\2?[.,]? ", r"\1", text)


def _with_title(text: str, style: Style, work: PublicWork) -> str:
    runs = [list(tex.split(run)) for run in title_runs(work)]
    formulas = [
        tex.to_mathml(each.tex) for run in runs for each in run if not isinstance(each, str)
    ]
    prose = ("".join(each if isinstance(each, str) else FORMULA for each in run) for run in runs)
    title = FINAL_STOP.sub("", _curled(with_marks(prose, _OPEN, _CLOSE)))
    language = next((each.language for each in work.values("title")), None)

    def placed(found: re.Match[str]) -> str:
        is_cased = found[2] == _CASED_TITLE
        shown = _cased(title, style, language or work.first("language")) if is_cased else title
        for formula in formulas:
            shown = shown.replace(FORMULA, "" if formula is None else mathml.to_text(formula), 1)
        return found[1] + (
            re.sub("“([^“”]*)”", rf"‘\1{_INNER_QUOTE}", shown) if found[1] else shown
        )

    return re.sub(f"(“?)({_ANY_TITLE})", placed, text)


def _punctuated(text: str) -> str:
    """The citation with its punctuation mended where the processor's pieces meet."""
    closing = f"[{_OPEN}{_CLOSE}{_INNER_QUOTE}”]*"
    text = re.sub(r"^\[1\]", "[1] ", text)
    text = re.sub(r"(?<=[?!]):(?= Vols?\. )", "", text)
    text = re.sub(r", (?=\[Online\]\. Available)", ". ", text)
    text = re.sub(r"(?<=[ (])p\. (?=[ivxlc]+[–-]\w)", "pp. ", text)
    text = re.sub(
        f"([?!]{closing}|(?<!\\.)\\.{closing})\\.(?= |$)|([?!]{closing}”),", r"\1\2", text
    )
    text = re.sub(f"(?<![?!])({_INNER_QUOTE}?”)([.,])(?= |$)", r"\2\1", text)
    return text.replace(_INNER_QUOTE, "’")


@cache
def _loaded(csl_name: str, editors_lead: bool) -> Any:
    from citeproc import CitationStylesStyle

    # It warns of variables that are newer than its own list, and renders them all the same.
    warnings.filterwarnings("ignore", module=r"citeproc\.")
    source = style_source(csl_name, editors_lead)
    return CitationStylesStyle(io.BytesIO(source), locale="en-US", validate=False)
