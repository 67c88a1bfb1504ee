"""Joining a title and its subtitle."""

import re
from collections.abc import Sequence

from markupsafe import escape

from readingroom.model.work import Value
from readingroom.values import languages

_STOPS = " .:?!。：？！"
# A full stop at the end, but not that of an ellipsis or of an abbreviation such as U.S.A.
FINAL_STOP = re.compile(r"(?<!\.)(?<!\.[^\W\d])(?<!\b(?:al|Jr|Sr|Co))(?<!\b(?:etc|Inc|Ltd))[.。]$")


def subtitle_of(title: Value, subtitles: Sequence[Value], is_main: bool) -> Value | None:
    """The subtitle in the title's language. None if there is none, or the title ends with it.

    The main title also takes a subtitle where either of the two states no language.
    """
    language = languages.primary(title.language)
    fitting = [
        each for each in subtitles if language and languages.primary(each.language) == language
    ]
    if is_main:
        fitting += [e for e in subtitles if not (e.is_translation or (language and e.language))]
    return next((each for each in fitting[:1] if not _ends_with(title.text, each.text)), None)


def with_subtitle(title: Value, subtitles: Sequence[Value], is_main: bool) -> Value:
    """The title followed by its subtitle, if it has one.

    >>> [with_subtitle(Value(t, t), [Value("A study", "")], True).text for t in ("Bees", "Why?")]
    ['Bees: A study', 'Why? A study']
    """
    subtitle = subtitle_of(title, subtitles, is_main)
    if not subtitle:
        return title
    between = " " if title.text.endswith(tuple(":?!：？！")) else ": "
    start, end = (str(each.html or escape(each.text)) for each in (title, subtitle))
    if (bare := FINAL_STOP.sub("", title.text)) != title.text:
        start = re.sub(r"[.。](?=(?:</\w+>)*$)", "", start)
    text, html = bare + between + subtitle.text, start + between + end
    return title._replace(text=text, normal=title.normal and text, html=html)


def _ends_with(title: str, subtitle: str) -> bool:
    whole, ending = (each.casefold().strip(_STOPS) for each in (title, subtitle))
    return whole.endswith(ending) and not whole.removesuffix(ending)[-1:].isalnum()
