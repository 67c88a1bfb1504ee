"""Words: how text is cut and folded for the index, and marked in results."""

import re
import unicodedata
from functools import lru_cache

import tantivy
from markupsafe import Markup, escape

# Scripts written without spaces. Each character is a word, and a run of them is a phrase.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff\U00020000-\U0003134f"
_CHARACTER = re.compile(f"[{_UNSPACED}]")
_ACCENTS = re.compile("[\u0300-\u036f\xad]")
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]|[\u0300-\u036f])+")
_CLAUSE = re.compile(rf'["“„]([^"“”]*)["“”]|([{_UNSPACED}]+)|([^\s"“”„{_UNSPACED}]+)')
SNIPPET_LENGTH = 280


def analyzer() -> tantivy.TextAnalyzer:
    return (
        tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.simple())
        .filter(tantivy.Filter.remove_long(120))
        .filter(tantivy.Filter.ascii_fold())
        .filter(tantivy.Filter.lowercase())
        .filter(tantivy.Filter.stemmer("english"))
        .build()
    )


_ANALYZER = analyzer()


def fold(text: str) -> str:
    """What the analyzer is given: no accents, no ligatures, and spaces where a script has none."""
    if text.isascii():
        return text
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return _CHARACTER.sub(r" \g<0> ", unicodedata.normalize("NFC", bare))


def terms(text: str) -> list[str]:
    return _ANALYZER.analyze(fold(text))


def clauses(query: str) -> list[list[str]]:
    """Words and phrases, all of which must match. Only paired quotes mean anything.

    >>> clauses('Cafés AND "honey bee" title:(x')
    [['cafe'], ['and'], ['honey', 'bee'], ['titl'], ['x']]
    """
    found = []
    for quoted, unspaced, plain in _CLAUSE.findall(query):
        found += [[term] for term in terms(plain)] if plain else [terms(quoted or unspaced)]
    return [clause for clause in found if clause]


@lru_cache(maxsize=50_000)
def _terms_of_word(word: str) -> frozenset[str]:
    return frozenset(terms(word))


def highlight(text: str, wanted: frozenset[str]) -> Markup:
    parts, done = [], 0
    for word in _WORD.finditer(text) if wanted else ():
        if not wanted.isdisjoint(_terms_of_word(word[0])):
            parts += [escape(text[done : word.start()]), Markup("<mark>%s</mark>") % word[0]]
            done = word.end()
    return Markup("").join([*parts, escape(text[done:])]).replace(Markup("</mark><mark>"), "")


def first_match(text: str, wanted: frozenset[str]) -> int | None:
    """Of the longest term that occurs: that is the one least likely to be `the`."""
    lowered = text.lower()
    for term in sorted(wanted, key=lambda each: (-len(each), each)):
        # A stem may end in a letter that the word lacks, as `studi` does.
        for place in re.finditer(re.escape(term[:-1] if len(term) > 3 else term), lowered):
            starts_word = not lowered[place.start() - 1 : place.start()].isalnum()
            word = _WORD.match(text, place.start())
            if word and (starts_word or len(word[0]) == 1) and term in _terms_of_word(word[0]):
                return place.start()
    if wanted and not text.isascii():
        for word in _WORD.finditer(text, 0, 20_000):
            if not wanted.isdisjoint(_terms_of_word(word[0])):
                return word.start()
    return None


def snippet(text: str, wanted: frozenset[str], around: int = 0) -> Markup:
    start = 0 if around < SNIPPET_LENGTH * 0.6 else around - SNIPPET_LENGTH // 4
    start = text.find(" ", start, around) + 1 or start if start else 0
    end = start + SNIPPET_LENGTH
    if end < len(text):
        end = max(text.rfind(" ", end - 40, end), 0) or end
    passage = " ".join(text[start:end].split())
    return highlight("…" * (start > 0) + passage + "…" * (end < len(text)), wanted)
