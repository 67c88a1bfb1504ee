"""Finding a search's words in a text, to mark them and to name their page.

`wanted` is a ParsedQuery's `terms` or `passages`.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

from readingroom.index.words import RESPELT, WORD, respellings, terms, words
from readingroom.values.folding import unmarked
from readingroom.values.markup.excerpts import StyledLine

SNIPPET_LENGTH = 280
# A stem may end in letters that the word lacks, as `studi`, `hope` and `die` (of dying) do.
_STEMMERS_ENDING = re.compile(r"(?<=^.)ie$|(?<=[^e])e$|(?<=.)[ily*]$")


class Match(NamedTuple):
    start: int
    end: int
    wanted: str


@lru_cache(maxsize=50_000)
def _forms(word: str) -> tuple[tuple[str, str], ...]:
    """The stem and the folded spelling of each term in a word. Most words have one term."""
    return tuple(zip(terms(word), words(word), strict=True))


@lru_cache(maxsize=10_000)
def _other_forms(word: str) -> tuple[tuple[str, str], ...]:
    return tuple(forms[0] for way in respellings(word) if len(forms := _forms(way)) == 1)


def matches(text: str, wanted: frozenset[str]) -> list[Match]:
    """The matches of `wanted` in the text, in order. They may overlap."""
    if not (wanted := possible_terms(text, wanted)):
        return []
    found = [(word, form) for word in _words_to_try(text, wanted) for form in _forms(word[0])]
    respelt = [(word, form) for word in RESPELT.finditer(text) for form in _other_forms(word[0])]
    marked = [Match(*word.span(), stem) for word, (stem, _) in found + respelt if stem in wanted]
    for each in wanted:
        if each.endswith("*"):
            begun = (word for word, (_, whole) in found + respelt if whole.startswith(each[:-1]))
            marked += [Match(*word.span(), each) for word in begun]
        elif " " in each:
            stems, phrase = [stem for _, (stem, _) in found], each.split()
            marked += [
                Match(found[n][0].start(), found[n + len(phrase) - 1][0].end(), each)
                for n, stem in enumerate(stems)
                if stem == phrase[0] and stems[n : n + len(phrase)] == phrase
            ]
    return sorted(marked)


def _words_to_try(text: str, wanted: frozenset[str]) -> Iterator[re.Match[str]]:
    """The text's words. Where that is easy to tell, only those that begin as a wanted term does."""
    if text.isascii() and not any(" " in each for each in wanted):
        return _words_beginning(wanted).finditer(text)
    return WORD.finditer(text)


@lru_cache(maxsize=1024)
def _words_beginning(wanted: frozenset[str]) -> re.Pattern[str]:
    starts = "|".join(re.escape(start) for each in wanted for start in _starts(each))
    return re.compile(f"(?<![a-z0-9])(?:{starts})[a-z0-9]*", re.IGNORECASE | re.ASCII)


def possible_terms(text: str, wanted: frozenset[str]) -> frozenset[str]:
    """The members of `wanted` that the text may have, by a quick test that most pages fail."""
    if not wanted:
        return wanted
    folded = joined = unmarked(text)
    for joiner in "-‐‑'’‘":
        joined = joined.replace(joiner, "")

    def has(start: str) -> bool:
        return start in joined and any(map(_beginning(start).search, (folded, joined)))

    return frozenset(each for each in wanted if all(map(has, _starts(each))))


def plain_spellings(wanted: str) -> tuple[str, str]:
    """The start of the longest word of `wanted`, without accents: in lower case, and capitalized."""
    start = max(_starts(wanted), key=len)
    return start, start.capitalize()


@lru_cache(maxsize=1024)
def _beginning(start: str) -> re.Pattern[str]:
    """A pattern for `start` at the start of a word. It looks behind last, which is far quicker."""
    letters = re.escape(start)
    return re.compile(f"{letters}(?<![a-z]{letters})" if start.isascii() else letters)


@lru_cache(maxsize=1024)
def _starts(wanted: str) -> list[str]:
    """For each stem in `wanted`, the letters with which every word of that stem begins."""
    starts = (_STEMMERS_ENDING.sub("", each) for each in wanted.split())
    return [re.split(r"(?<=[aou])e|(?<=^.)(?:plus|shar)", each)[0] for each in starts]


def merged_spans(found: Sequence[Match]) -> Iterator[tuple[int, int]]:
    """The start and end of each match, with those that touch or overlap joined."""
    start = end = -1
    for each in found:
        if each.start > end:
            yield from [(start, end)] if end > 0 else []
            start = each.start
        end = max(end, each.end)
    yield from [(start, end)] if end > 0 else []


def highlight(text: str, wanted: frozenset[str]) -> Markup:
    return _marked(text, matches(text, wanted), 0, len(text))


def _marked(text: str, found: Sequence[Match], start: int, end: int) -> Markup:
    """The text from `start` to `end`, with its matches marked."""
    parts, done = [], start
    for first, last in merged_spans(
        [each for each in found if start < each.end and each.start < end]
    ):
        first, last = max(first, start), min(last, end)
        parts += [escape(text[done:first]), "<mark>", escape(text[first:last]), "</mark>"]
        done = last
    return Markup("".join([*parts, escape(text[done:end])]))


def _best_match_start(found: Sequence[Match]) -> int:
    """Where the longest matching term first occurs. That term is the least likely to be `the`."""
    return min(found, key=lambda each: (-len(each.wanted), each.start)).start if found else 0


def _excerpt(text: str, found: Sequence[Match]) -> tuple[int, int]:
    """The start and end of the part of the text that a list shows."""
    around = _best_match_start(found)
    start = 0 if around < SNIPPET_LENGTH * 0.6 else around - SNIPPET_LENGTH // 4
    start = text.find(" ", start, around) + 1 or start if start else 0
    end = start + SNIPPET_LENGTH
    if end < len(text):
        end = max(text.rfind(" ", end - 40, end), 0) or end
    return start, end


def snippet(text: str, wanted: frozenset[str]) -> Markup:
    text = " ".join(text.split())
    found = matches(text, wanted)
    start, end = _excerpt(text, found)
    return "…" * (start > 0) + _marked(text, found, start, end) + "…" * (end < len(text))


def highlight_html(rendered: str, wanted: frozenset[str]) -> Markup:
    """A rendered value on one line, with its italics and formulas, and the wanted words marked."""
    line = StyledLine(rendered)
    return Markup(line.html(0, len(line.text), merged_spans(matches(line.text, wanted))))


def snippet_html(rendered: str, wanted: frozenset[str]) -> Markup:
    """A short part of a rendered value, with its italics and whole formulas, and its words marked."""
    line = StyledLine(rendered)
    found = matches(line.text, wanted)
    start, end = line.around_formulas(*_excerpt(line.text, found))
    passage = line.html(start, end, merged_spans(found))
    return Markup("…" * (start > 0) + passage + "…" * (end < len(line.text)))
