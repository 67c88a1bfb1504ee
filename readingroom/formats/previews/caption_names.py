"""The language that the name of a caption file gives, as in `talk_de.vtt` or `talk.pt-BR.vtt`."""

import re
from functools import lru_cache
from typing import NamedTuple

import langcodes

from readingroom.values.languages import language

# These say what kind of captions they are. Some are also the code of a rare language.
_KINDS = re.compile(
    r"cc|sdh|subs?|subtitles?|captions?|closed|forced|auto(?:gen)?|transcript|srt|vtt"
)
_VARIETY = re.compile(r"[a-z]{2}|\d{3}|han[st]|latn|cyrl")
# Most codes of three letters are also words, such as `new`, `old` and `raw`.
_USUAL_LONG_CODES = ("fil", "haw", "yue", "hmn")


class CaptionLanguage(NamedTuple):
    tag: str
    label: str


def words_of(name: str) -> tuple[str, ...]:
    """The words in a part of a name, without those that say only that it is captions."""
    return tuple(word for word in re.findall(r"[^\W_]+", name) if not _KINDS.fullmatch(word))


@lru_cache(maxsize=1024)
def language_in(words: tuple[str, ...], is_set_apart: bool = False) -> CaptionLanguage | None:
    """The language that these words name, if all of them do. A rare code must be set apart by a dot.

    >>> language_in(("pt", "br")), language_in(("deutsch",)).tag, language_in(("new",))
    (CaptionLanguage(tag='pt-BR', label='Portuguese (Brazil)'), 'de', None)
    """
    if not words:
        return None
    is_a_tag = len(words[0]) <= 3 and all(map(_VARIETY.fullmatch, words[1:]))
    if not (code := language(words[0] if is_a_tag else " ".join(words))):
        return None
    if is_a_tag and len(code) > 2 and not is_set_apart and code not in _USUAL_LONG_CODES:
        return None
    tag = "-".join([code, *words[1:]]) if is_a_tag else code
    if not langcodes.tag_is_valid(tag):
        return None
    found = langcodes.Language.get(tag, normalize=False)
    return CaptionLanguage(found.to_tag(), found.display_name())
