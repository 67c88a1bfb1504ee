"""Words: how text is cut and folded, alike for the index and for a search."""

import re
import unicodedata

import tantivy

from readingroom.values.folding import MARKS, unmarked

# Scripts written without spaces. Each character is a word, and a run of them is a phrase.
UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff\U00020000-\U0003134f"
_CHARACTER = re.compile(f"[{UNSPACED}]")
_INDIC = "\u0900-\u0963\u0966-\u0dff"  # `\w` leaves out their vowel signs
WORD = re.compile(rf"[{UNSPACED}]|(?:[^\W_{UNSPACED}]++|[{MARKS}{_INDIC}])++")
_JOINER = r"(?:[-‐‑]|['’‘](?!(?i:s|d|m|ll|re|ve)\b))"
_COMPOUND = re.compile(rf"\b\w++(?:{_JOINER}\w++)++")
_WITH_SIGNS = re.compile(r"\b[A-Za-z](?:\+\+|#)")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
# A word that `respellings` may change.
RESPELT = re.compile(rf"{_WITH_SIGNS.pattern}|{_COMPOUND.pattern}|\b[^\WäöüÄÖÜ]*+[äöüÄÖÜ]\w*+")
_MAY_BE_RESPELT = re.compile(r"[-‐‑'’‘+#äöüÄÖÜ]")
_SHORTEST_IDENTIFIER = 8
_MORE_STOP_WORDS = {"from", "about", "between", "during", "through", "using", "over", "under"}
_MORE_STOP_WORDS |= {"its", "our", "how", "what", "why", "very", "one", "two", "new", "study"}
STEMMED, UNSTEMMED = "words", "names"


def _builder() -> tantivy.TextAnalyzerBuilder:
    return (
        tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.simple())
        .filter(tantivy.Filter.remove_long(120))
        .filter(tantivy.Filter.ascii_fold())
        .filter(tantivy.Filter.lowercase())
    )


def analyzers() -> dict[str, tantivy.TextAnalyzer]:
    stemming = _builder().filter(tantivy.Filter.stemmer("english"))
    return {STEMMED: stemming.build(), UNSTEMMED: _builder().build()}


_ANALYZERS = analyzers()
_WITHOUT_STOP_WORDS = _builder().filter(tantivy.Filter.stopword("english")).build()


def fold(text: str) -> str:
    """The text for an analyzer: no accents, no ligatures, and spaces where a script has none."""
    return text if text.isascii() else _CHARACTER.sub(r" \g<0> ", unmarked(text))


def terms(text: str) -> list[str]:
    return _ANALYZERS[STEMMED].analyze(fold(text))


def words(text: str) -> list[str]:
    """The text's words, folded but not stemmed."""
    return _ANALYZERS[UNSTEMMED].analyze(fold(text))


def telling_words(text: str) -> list[str]:
    """The text's words, without stop words and those of one or two letters."""
    return [
        word
        for word in _WITHOUT_STOP_WORDS.analyze(fold(text))
        if len(word) > 2 and word not in _MORE_STOP_WORDS
    ]


def respellings(text: str) -> list[str]:
    """The other ways in which people type this text.

    >>> respellings("COVID-19"), respellings("Schütze"), respellings("C++"), respellings("1-2")
    (['COVID19'], ['Schuetze'], ['Cplusplus'], [])
    """
    text = unicodedata.normalize("NFC", text)
    if not _MAY_BE_RESPELT.search(text):
        return []
    signs = _WITH_SIGNS.sub(lambda m: m[0].replace("+", "plus").replace("#", "sharp"), text)
    joined = _COMPOUND.sub(_joined, signs)
    ways = (joined, text.translate(_UMLAUTS), joined.translate(_UMLAUTS))
    return [way for way in dict.fromkeys(ways) if way != text]


def _joined(compound: re.Match[str]) -> str:
    joined = re.sub(_JOINER, "", compound[0])
    # 1-2 is not 12, but an ISBN is the same without its hyphens.
    return compound[0] if joined.isdigit() and len(joined) < _SHORTEST_IDENTIFIER else joined


def searchable(text: str) -> list[str]:
    """The values that make a text findable: itself, and the other spellings of its words."""
    composed = unicodedata.normalize("NFC", text)
    if not _MAY_BE_RESPELT.search(composed):
        return [fold(text)]
    # Cutting at spaces first is several times quicker than the pattern alone.
    chunks = " ".join(filter(_MAY_BE_RESPELT.search, dict.fromkeys(composed.split())))
    others = [way for word in dict.fromkeys(RESPELT.findall(chunks)) for way in respellings(word)]
    return [fold(text), fold(" ".join(others))] if others else [fold(text)]
