"""Tidying the text that PDFium gives for a page, and finding the way back to its characters."""

import re
from itertools import accumulate

from readingroom.pdf.jobs import PAGE_BREAK, SOFT_HYPHEN

# PDFium gives one of these for a hyphen at the end of a line.
_BREAKS = "\x02\ufffe"
_LEFT_OUT = re.compile(f"(?<=[{_BREAKS}])\r\n|\r(?=\n)|(?<=[CST]¸) (?=[^\\W\\d])")
_COMBINING = str.maketrans(
    "´`¨˜ˆˇ˘˙˚¸˝¯", "\u0301\u0300\u0308\u0303\u0302\u030c\u0306\u0307\u030a\u0327\u030b\u0304"
)
# TeX sets an accent before its letter. The first two are also typed for quotes, which are closed.
_LOOSE_ACCENT = re.compile(
    r"(´(?=[aeıouycnzAEIOUYCNZ])|(?<=\w)`(?=[aeıouAEIOU])"
    r"|(?<!`)`(?=[aeAE]\b(?!.{0,80}['’`](?!\w)))|[¨˜ˆˇ˘˙˚¸˝¯])([A-Za-zı])"
)
_CEDILLA_AFTER = re.compile("(?<=[CST])¸")  # It follows a capital, with a false space.
_BROKEN_WORD = re.compile(rf"\b(\w++){SOFT_HYPHEN}(\w++)")
_USUAL_FIRST_HALF = re.compile("well|long|short|self|high|low|half|cross|large|real")
_SHORTEST_HALF = 4
_BEFORE_A_NUMBER = re.compile(rf"{SOFT_HYPHEN}(?=\d)")
_LAST_HYPHEN = re.compile(rf"(?<=[^\W\d_]{{2}})(?:{SOFT_HYPHEN}|-(?=\d| *$))", re.MULTILINE)
_PAGE_NUMBER = re.compile(r"^\W*[ivxl]+\W*$|(?i:page|of)\b|[\W\d]")
_FIRST_WORD = re.compile(r"\s*([^\W\d_]{2,40})")
# How far from its edge a page's own text may stop, for a running head or foot and a number.
_MARGIN_LINES, _MARGIN_LENGTH = 3, 300


def tidied(whole: str) -> str:
    """PDFium's text for a page, with soft hyphens at broken words, and accents on their letters.

    It removes only what `_LEFT_OUT` matches, which `pdfium_offsets` relies on.
    """
    text = re.sub(f"[{_BREAKS}]", SOFT_HYPHEN, _LEFT_OUT.sub("", whole)).replace(PAGE_BREAK, " ")
    text = _CEDILLA_AFTER.sub("\u0327", _BEFORE_A_NUMBER.sub("-", text))
    return _LOOSE_ACCENT.sub(lambda m: m[2].replace("ı", "i") + m[1].translate(_COMBINING), text)


def _word_ending(page: str, following: str) -> tuple[int, str] | None:
    """Where a page's last word is broken by a hyphen, and its rest from the following page.

    After the hyphen there may be only a page number, and lines that the following page has too.
    """
    hyphens = list(_LAST_HYPHEN.finditer(page, max(len(page) - _MARGIN_LENGTH, 0)))
    if not hyphens:
        return None
    lines = following.splitlines()
    margins = {"", *map(_without_number, lines[:_MARGIN_LINES] + lines[-_MARGIN_LINES:])}
    for hyphen in hyphens:
        if margins.issuperset(map(_without_number, page[hyphen.end() :].splitlines())):
            head = {"", *map(_without_number, page.splitlines()[:1])}
            begun = (
                _FIRST_WORD.match(each)
                for each in lines[:_MARGIN_LINES]
                if _without_number(each) not in head
            )
            return next(((hyphen.start(), m[1]) for m in begun if m and m[1].islower()), None)
    return None


def _without_number(line: str) -> str:
    return _PAGE_NUMBER.sub("", line)


def with_last_word_whole(page: str, following: str) -> tuple[str, range]:
    """The page with the rest of a word that ends on the following page, and where that was put."""
    if not (found := _word_ending(page, following)):
        return page, range(0)
    at, rest = found
    return f"{page[:at]}{SOFT_HYPHEN}{rest}\n{page[at + 1 :]}", range(at + 1, at + len(rest) + 2)


def pdfium_offsets(whole: str) -> list[int]:
    """Where each character of `tidied(whole)` stands in PDFium's text, in units of UTF-16."""
    left_out = {n for each in _LEFT_OUT.finditer(whole) for n in range(*each.span())}
    starts = accumulate((1 + (ord(each) > 0xFFFF) for each in whole), initial=0)
    return [start for n, start in enumerate(starts) if n not in left_out]


def with_real_hyphens(pages: list[str]) -> list[str]:
    """The pages, with a real hyphen in place of each soft one that belongs to its word.

    A PDF does not say which those are, so they are guessed from its other words.
    """
    known = {word.strip('.,;:()“”"') for page in pages for word in page.lower().split()}

    def decided(broken: re.Match[str]) -> str:
        first, second = broken[1].lower(), broken[2].lower()
        are_words = min(len(first), len(second)) >= _SHORTEST_HALF and known >= {first, second}
        is_usual = _USUAL_FIRST_HALF.fullmatch(first) and len(second) >= _SHORTEST_HALF
        is_name = broken[1][-1].islower() and broken[2][0].isupper()
        is_real = f"{first}-{second}" in known or are_words or is_usual or is_name
        return f"{broken[1]}-{broken[2]}" if is_real and first + second not in known else broken[0]

    return [_BROKEN_WORD.sub(decided, page) if SOFT_HYPHEN in page else page for page in pages]
