"""English titles with a capital for each main word."""

import re

# Articles, conjunctions and the prepositions of up to four letters.
SHORT_WORDS = frozenset(
    "a an the and but nor or so yet as at by down for from in into of on onto over per till to up "  # noqa: SIM905
    "upon v versus via vs with da de der di du la van von".split()
)
# MLA leaves every preposition in lower case. These are the long ones that are seldom anything else.
LONG_PREPOSITIONS = frozenset(
    "about above across after against along among around before behind below beneath beside "  # noqa: SIM905
    "between beyond despite during through throughout toward towards under until within without".split()
)
FORMULA = "\x06"  # It stands in for a formula, whose letters must keep their case.
_WORD = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")
# Most units have no vowel, as mg and ppm show.
_UNIT = r"(?:[µb-df-hj-np-tv-xz]+|[mnµ]?mol|kcal)"
_KEPT_WORD = re.compile(rf"{_UNIT}|et|al|.*[\d¹²³⁰-₉].*")
# Mathematics, rates such as mg/day, addresses and names with a dot in them, such as scikit.learn.
_LITERAL = re.compile(rf"[<>=^√→Α-ω@_\\]|://|\w\.\w|(?<![\w'’]){_UNIT}/")
_BEGINS_A_PART = re.compile(r"(?:[:?!]\W*|(?<!\bv)(?<!\bvs)(?<!\bal)\.\W*|[“‘\"])$")


def title_case(text: str, minor_words: frozenset[str], italics: tuple[str, str]) -> str:
    """The text in title case. Words with capitals, and those between the marks of `italics`, stay.

    >>> title_case("long-term use of [E. coli]: what an iPhone is for", SHORT_WORDS, ("[", "]"))
    'Long-Term Use of [E. coli]: What an iPhone Is For'
    """
    pieces, in_italics = text.split(" "), False
    for number, piece in enumerate(pieces):
        is_kept = in_italics or italics[0] in piece or _LITERAL.search(piece)
        in_italics = (in_italics or italics[0] in piece) and (
            piece.rfind(italics[1]) <= piece.rfind(italics[0])
        )
        if not is_kept:
            before = pieces[number - 1] if number else ":"
            pieces[number] = _cased(piece, before, number == len(pieces) - 1, minor_words)
    return " ".join(pieces)


def _cased(piece: str, before: str, is_last: bool, minor_words: frozenset[str]) -> str:
    """What lies between two spaces, which may be several words with hyphens or slashes."""

    def capital(found: re.Match[str]) -> str:
        word, start, end = found[0], found.start(), found.end()
        lead, rest = piece[max(0, start - 8) : start], piece[end : end + 8]
        is_first = _BEGINS_A_PART.search(lead or before[-8:])
        is_final = rest.startswith((":", "?", "!")) or (is_last and not _WORD.search(rest))
        opens_compound = not lead and rest.startswith("-")
        if word in minor_words:
            is_main = bool(is_first or is_final or opens_compound)
        elif _KEPT_WORD.fullmatch(word) or (not lead and re.fullmatch(r"\(?[A-Z]\.", before)):
            is_main = False  # such as p53, ppm and the species in E. coli
        else:
            # A lone letter is a symbol, as in k-means. "(s)" and the "th" of $n$th are endings.
            is_main = len(word) > 1 and not re.search(rf"(?:\w[()]|{FORMULA})$", lead)
        return word[0].upper() + word[1:] if is_main and word.islower() else word

    return _WORD.sub(capital, piece)
