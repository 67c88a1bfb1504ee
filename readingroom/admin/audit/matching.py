"""Finding a title or a name in a PDF's text. Typesetting is forgiven; other words are not."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from readingroom.model.names import Agent
from readingroom.pdf.inspected import LOOSE_ACCENTS

# Letters that do not decompose.
_PLAIN = str.maketrans("ıȷłøđð", "ijlodd", LOOSE_ACCENTS + "\xad") | str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th"}
)
# A catalogue spells out what the paper prints as a symbol.
_GREEK = {
    ord(letter): unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}
LETTER = r"[^\W\d_]"


def fold(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    plain = "".join(c for c in decomposed if not unicodedata.combining(c)).casefold()
    return plain.translate(_GREEK)


def without_umlauts(word: str) -> str:
    return re.sub("(?<=[aou])e", "", word)


def words_of(text: str) -> list[str]:
    return re.findall(f"{LETTER}+", fold(text))


def title_spans(title: str, text: str) -> Iterator[tuple[int, int]]:
    """In folded text, by letters and digits alone. A footnote's number may stand between words."""
    offsets = [n for n, character in enumerate(text) if character.isalnum()]
    words = re.findall(r"\\[a-z]+|[^\W_]+", fold(title).replace("&", " and "))
    # A TeX command stands for a few letters, which for a Greek one are its name.
    parts = (f"(?:{word[1:]}|.{{0,12}}?)" if word[0] == "\\" else word for word in words[:200])
    # The page may have "&" in its place.
    pattern = r"\d{0,2}?".join("(?:and)?" if part == "and" else part for part in parts)
    for found in re.finditer(pattern, "".join(text[n] for n in offsets)):
        yield (offsets[found.start()], offsets[found.end() - 1] + 1) if found[0] else (0, 0)


def author_places(authors: Sequence[Agent], text: str) -> list[int | None]:
    """Where each surname first ends. Namesakes are told apart by given name, then in turn."""
    places: list[int | None] = [None] * len(authors)
    patterns = [list(name_patterns(author)) for author in authors]
    for strictness in range(max(map(len, patterns), default=0)):
        for number, options in enumerate(patterns):
            if places[number] is None and strictness < len(options):
                matches = re.finditer(options[strictness], text)
                ends = (found.end(1) for found in matches)
                places[number] = next((end for end in ends if end not in places), None)
    return places


def name_patterns(author: Agent) -> Iterator[str]:
    """The strictest first. The last is the surname alone."""
    name = author.name
    given, _, family = (author.given, "", author.family) if author.family else name.rpartition(" ")
    family_words = words_of(family) or [re.escape(fold(name))]
    first = next(iter(words_of(given)), "")
    # Catalogues often file a middle name with the surname, so its last word must do.
    word = family_words[-1]
    # Müller is also spelt Mueller.
    has_umlaut = re.search("[äöüø]|[aou]e", family.casefold())
    letters = [f"{c}e?" if c in "aou" else c for c in without_umlauts(word)] if has_umlaut else word
    # Where TeX has set an accent on a capital, the text has a gap.
    gap = r"(?:-\s+)?" if family.isascii() else r"(?:-\s+|\s{1,3})?"
    spelt = gap.join(letters) if word.isalpha() else word
    # It may be followed by the letter of an affiliation.
    surname = rf"(?<!{LETTER})({spelt})(?=[a-h]?(?!{LETTER}))"
    if not word.isascii() and unicodedata.east_asian_width(word[0]) == "W":
        surname = f"({word})"
    between = rf"(?:[-.'’\s]+{LETTER}+){{0,4}}?[-.'’\s]+"
    for start in (first, first[:1] + r"\b") if first else ():
        yield rf"(?<!{LETTER}){start}{between}{surname}"
        yield rf"{surname},\s+{start}"
    yield surname
