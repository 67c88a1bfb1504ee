"""What a file's name suggests: that the file is the work itself, or only goes with it."""

import re
from collections.abc import Iterable
from enum import IntEnum

from readingroom.values.folding import unmarked


class Hint(IntEnum):
    """The higher, the less likely that the file is the work itself."""

    WORK = -1  # such as `thesis`
    NONE = 0
    DOUBTFUL = 1  # such as an abstract, which may be all that there is
    EXTRA = 2  # such as an appendix or slides
    PAPERWORK = 3  # such as a permission form


# Each pattern is for whole words, and has the words that mean one thing.
_PATTERNS = {
    Hint.PAPERWORK: (
        *("forms?", "licen[cs]es?", "permissions?", "approvals?", "signatures?", "consents?"),
        *("copyright", "agreements?", "authori[sz]ations?", "waivers?", "checklists?"),
        *("cover ?(?:letter|sheet)s?", "embargo ?requests?"),
    ),
    Hint.EXTRA: (
        "appendix(?:es|[a-z])?|appendices|appx|appdx|apdx|annex(?:es?|ures?)?|anexos?|anhang",
        "supplement(?:s|al|ary)?(?:materials?)?|supp|suppl|supporting ?info(?:rmation)?|moesm",
        "slides?|slide ?deck|presentations?|handouts?",
        "errat(?:a|um)|corrigend(?:a|um)|addend(?:a|um)",
        *("posters?", "read ?me"),
    ),
    Hint.DOUBTFUL: (
        *("abstract", "summary", "figures?|figs?", "tables?", "cover|title ?page|front(?:matter)?"),
        *("contents|toc", "cv|vita", "letters?", "declarations?", "defen[cs]e", "reviews"),
        "mmc|esm|si|app",
    ),
}
_SIGNS = [
    (hint, re.compile(rf"\b(?:{pattern})\b"))
    for hint, patterns in _PATTERNS.items()
    for pattern in patterns
]
_ANY_SIGN = re.compile("|".join(sign.pattern for _, sign in _SIGNS))
_SAYS_WORK = re.compile(
    r"\b(?:thesis|dissertation|ph ?d|paper|article|manuscript|main|full(?:text)?|whole)\b"
)
# The other signs are everyday words too, as in "Paris agreement" and "antigen presentation".
_UNMISTAKABLE = re.compile(
    "app[edx]|apdx|ann?ex|anhang|supplementa|supporting|moesm|handout|errat|corrig|addend|read"
)
# What stands beside such a word when it does mean paperwork or an extra.
_COMPANIONS = re.compile(
    r"\b(?:\w\w?|and|the|iii|etd|irb|ethics|embargo|deposit|release|request|author|non|exclusive"
    r"|distribution|transfer|submission|committee|signed|final|page|sheet|letter|material|file)s?\b"
)
_WORD_BREAK = re.compile(
    r"(?i:(?<=etd)|(?<=consent)|(?<=approval)|(?<=permission))(?=form)"
    r"|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])(?!Dform)"
)
# As in "thesis with appendices", "thesis, no signatures" and "thesis, signatures removed".
_AFTERTHOUGHT = re.compile(
    r"(?<=\w) (?:w|with|without|incl|including|no|minus|plus|and) \w+"
    r"|(?<=\w) \w+(?: materials?| pages?)? (?:removed|redacted|omitted|included)\b"
)
_LITTLE_WORDS = {"the", "and", "for", "with", "from"}
_LONGEST_TEXT = 500


def hint_of(name: str, title: str, authors: Iterable[str] = (), types: Iterable[str] = ()) -> Hint:
    """What a file's name suggests, in a work with this title, and these authors and types.

    >>> [hint_of(name, "Form and function").name for name in ("AppendixA.pdf", "platform.pdf")]
    ['EXTRA', 'NONE']
    >>> [hint_of(name, "Form and function").name for name in ("FormFunction.pdf", "form.pdf")]
    ['NONE', 'DOUBTFUL']
    """
    words = _words(name.rpartition(".")[0] or name)
    hints = [Hint.WORK if _SAYS_WORK.search(words) else Hint.NONE]
    if not _ANY_SIGN.search(words):
        return hints[0]
    title, people, kind = map(_words, (title, " ".join(authors), " ".join(types)))
    meant = _AFTERTHOUGHT.sub("", words)
    rest = _COMPANIONS.sub("", _SAYS_WORK.sub("", _ANY_SIGN.sub("", meant)))
    has_subject = bool(set(rest.split()) - set(people.split()))
    for hint, sign in _SIGNS:
        if not (found := sign.search(meant)) or sign.search(kind):
            continue
        if sign.search(title):
            # One more word of the title shows that the file is named after it.
            shared = set(sign.sub("", words).split()) & set(title.split()) - _LITTLE_WORDS
            hints.append(Hint.NONE if any(len(each) > 2 for each in shared) else Hint.DOUBTFUL)
        elif sign.search(people) or (has_subject and not _UNMISTAKABLE.match(found[0])):
            hints.append(Hint.DOUBTFUL)
        else:
            hints.append(hint)
    return max(hints)


def _words(text: str) -> str:
    spelt = text[:_LONGEST_TEXT].replace("%20", " ").replace("&", " and ")
    # A single plus adds something. Several stand for spaces.
    parted = _WORD_BREAK.sub(" ", spelt.replace("+", " and " if spelt.count("+") == 1 else " "))
    return " ".join(re.findall(r"[^\W\d_]+", unmarked(parted)))
