"""The level and letters of a thesis's degree, from its name or from the work's type."""

import re
from typing import Literal

from readingroom.model.public import PublicWork

Level = Literal["doctoral", "master", "bachelor"]
_LEVELS: dict[Level, re.Pattern[str]] = {
    "doctoral": re.compile(
        r"(?i)(?<!post)(?<!post-)do[ck]tor|^dr\b|^d\.?(?:ma|np|ba|sc|min|eng|vm|ds)\b"
        r"|\b(?:ph|ed|psy|pharm|sc|th|m|j)\.? ?d\b|\bd\.? ?phil|/c_db06$"
    ),
    "master": re.compile(
        r"(?i:master|maîtrise|maestr|mestrado|magist|specialist|/c_bdcc$)"
        r"|^(?:M(?:\b|[A-Z])|(?:LL|Ed|Th|Sc|[AS])\.? ?M\b|Ed\.? ?S\b|(?i:m\.?(?:sc|ed|ba|a|s))\b)"
    ),
    "bachelor": re.compile(
        r"(?i:bachelor|honou?rs|undergraduate|senior|/c_7a1f$)"
        r"|^(?:B(?:\b|[A-Z])|(?:LL|Ed|Th|Sc|[AS])\.? ?B\b)"
    ),
}
_SPELT_OUT = {
    "doctor of philosophy": "Ph.D.",
    "doctor of education": "Ed.D.",
    "master of arts": "M.A.",
    "master of science": "M.S.",
    "bachelor of arts": "B.A.",
    "bachelor of science": "B.S.",
}
# Letters such as PhD, M.Ed. or LL.M., which are the whole name, open it or end it in brackets.
_LETTERS = re.compile(r"(?:^|\()((?:[A-Z][a-z]{0,3}\.?){2,4})(?:\)$|,| in | [Tt]hesis$|$)")


def degree_letters(work: PublicWork) -> str | None:
    """The short form of a thesis's degree, such as Ph.D., if the record tells it."""
    for text in work.cited("degree") or work.cited("type", "genre"):
        found = _LETTERS.search(text)
        if found and any(words.search(found[1]) for words in _LEVELS.values()):
            return "Ph.D." if found[1] == "PhD" else found[1]
        if letters := _SPELT_OUT.get(re.split(r" in |,| \(", text.lower())[0]):
            return letters
    return None


def thesis_level(work: PublicWork) -> Level | None:
    texts = work.cited("degree", "type", "genre") if work.type.kind == "thesis" else []
    for text in texts:
        # The degree is named first, as in "MSc by Research (PhD track)".
        starts = {level: m.start() for level, words in _LEVELS.items() if (m := words.search(text))}
        if starts:
            return min(starts, key=starts.__getitem__)
    return None
