"""Finding a search's words in a text, to mark them and to name their page.

`wanted` is a Question's `terms` or `passages`.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

from readingroom.model.folding import unmarked
from readingroom.search.text import RESPELT, WORD, respellings, terms, words

SNIPPET_LENGTH = 280


class Match(NamedTuple):
    start: int
    end: int
    wanted: str


@lru_cache(maxsize=50_000)
def _forms(word: str) -> tuple[tuple[str, str], ...]:
    """Its stem and its folded spelling. A few words make several terms."""
    return tuple(zip(terms(word), words(word), strict=True))


@lru_cache(maxsize=10_000)
def _other_forms(word: str) -> tuple[tuple[str, str], ...]:
    return tuple(forms[0] for way in respellings(word) if len(forms := _forms(way)) == 1)


def matches(text: str, wanted: frozenset[str]) -> list[Match]:
    """In the order of the text. They may overlap."""
    if not (wanted := _possible(text, wanted)):
        return []
    found = [(word, form) for word in WORD.finditer(text) for form in _forms(word[0])]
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


def _possible(text: str, wanted: frozenset[str]) -> frozenset[str]:
    """A quick first sifting, by substrings, since most pages have none of the words."""
    if not wanted:
        return wanted
    loose = unmarked(text)
    for joiner in "-‐‑'’‘":
        loose = loose.replace(joiner, "")
    return frozenset(each for each in wanted if all(part in loose for part in _needles(each)))


@lru_cache(maxsize=1024)
def _needles(wanted: str) -> list[str]:
    # A stem may end in letters that the word lacks, as `studi` and `die` (of dying) do.
    starts = (each[:-1] if len(each) > 3 else each[:1] for each in wanted.split())
    return [re.split(r"(?<=[aou])e|(?<=^.)(?:plus|shar)", each)[0] for each in starts]


def separate(found: Sequence[Match]) -> Iterator[tuple[int, int]]:
    """Their stretches of text, with those that touch joined."""
    start = end = -1
    for each in found:
        if each.start > end:
            yield from [(start, end)] if end > 0 else []
            start = each.start
        end = max(end, each.end)
    yield from [(start, end)] if end > 0 else []


def highlight(text: str, wanted: frozenset[str]) -> Markup:
    parts, done = [], 0
    for start, end in separate(matches(text, wanted)):
        parts += [escape(text[done:start]), Markup("<mark>%s</mark>") % text[start:end]]
        done = end
    return Markup("").join([*parts, escape(text[done:])])


def _main_place(found: Sequence[Match]) -> int:
    """Of the longest term that occurs: that is the one least likely to be `the`."""
    return min(found, key=lambda each: (-len(each.wanted), each.start)).start if found else 0


def snippet(text: str, wanted: frozenset[str]) -> Markup:
    around = _main_place(matches(text, wanted))
    start = 0 if around < SNIPPET_LENGTH * 0.6 else around - SNIPPET_LENGTH // 4
    start = text.find(" ", start, around) + 1 or start if start else 0
    end = start + SNIPPET_LENGTH
    if end < len(text):
        end = max(text.rfind(" ", end - 40, end), 0) or end
    passage = " ".join(text[start:end].split())
    return highlight("…" * (start > 0) + passage + "…" * (end < len(text)), wanted)
