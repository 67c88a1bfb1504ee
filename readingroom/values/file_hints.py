"""What a file's name suggests: that the file is the work itself, or only goes with it."""

import re
from collections.abc import Iterable
from enum import IntEnum

from readingroom.values.folding import unmarked


class Hint(IntEnum):
    """The higher, the less likely that the file is the work itself."""

    NONE = 0
    DOUBTFUL = 1  # such as an abstract, which may be all that there is
    EXTRA = 2  # such as an appendix or slides
    PAPERWORK = 3  # such as a permission form


# Each pattern is for whole words, and has the words that mean one thing.
_PATTERNS = {
    Hint.PAPERWORK: (
        *("forms?", "licen[cs]es?", "permissions?", "approvals?", "signatures?", "consents?"),
        *("copyright", "agreements?", "authori[sz]ations?", "waivers?", "checklists?"),
        "cover ?(?:letter|sheet)s?",
    ),
    Hint.EXTRA: (
        "appendix(?:es|[a-z])?|appendices|appx|appdx|apdx|annex(?:es?|ures?)?|anexos?|anhang",
        "supplement(?:s|al|ary)?(?:materials?)?|supp|suppl|supporting ?info(?:rmation)?",
        "slides?|slide ?deck|presentations?|handouts?",
        "errat(?:a|um)|corrigend(?:a|um)|addend(?:a|um)",
        *("posters?", "read ?me"),
    ),
    Hint.DOUBTFUL: ("abstract", "figures?|figs?", "tables?", "cover|title ?page", "contents|toc"),
}
_SIGNS = [
    (hint, re.compile(rf"\b(?:{pattern})\b"))
    for hint, patterns in _PATTERNS.items()
    for pattern in patterns
]
_ANY_SIGN = re.compile("|".join(sign.pattern for _, sign in _SIGNS))
_BEFORE_A_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
# As in "thesis with appendices" and "thesis, no signatures".
_AFTERTHOUGHT = re.compile(r"(?<=\w) (?:with|without|incl|including|no|minus|plus|and) \w+")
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
    if not _ANY_SIGN.search(words):
        return Hint.NONE
    title, people, kind = map(_words, (title, " ".join(authors), " ".join(types)))
    meant, hints = _AFTERTHOUGHT.sub("", words), [Hint.NONE]
    for hint, sign in _SIGNS:
        if not sign.search(meant) or sign.search(kind):
            continue
        if sign.search(title):
            # One more word of the title shows that the file is named after it.
            shared = set(sign.sub("", words).split()) & set(title.split()) - _LITTLE_WORDS
            hints.append(Hint.NONE if any(len(each) > 2 for each in shared) else Hint.DOUBTFUL)
        else:
            hints.append(Hint.DOUBTFUL if sign.search(people) else hint)
    return max(hints)


def _words(text: str) -> str:
    parted = _BEFORE_A_CAPITAL.sub(" ", text[:_LONGEST_TEXT].replace("%20", " "))
    return " ".join(re.findall(r"[^\W\d_]+", unmarked(parted)))
