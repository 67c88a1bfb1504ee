"""Which of a work's files a browser can show or play, and with which captions."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from readingroom.formats.previews.caption_names import language_in, words_of
from readingroom.model.public import PublicFile
from readingroom.translation.language import SiteLanguage
from readingroom.values.languages import primary

MOST_PREVIEWS, LARGEST_IMAGE = 12, 10_000_000
_IMAGES = {f"image/{each}" for each in ("jpeg", "png", "gif", "webp", "avif", "svg+xml")}
_VIDEO = {f"video/{each}" for each in ("mp4", "x-m4v", "webm", "ogg", "quicktime")}
_AUDIO = {f"audio/{each}" for each in ("mpeg", "mp3", "mp4", "x-m4a", "aac", "ogg", "opus", "webm")}
_AUDIO |= {f"audio/{each}" for each in ("wav", "x-wav", "wave", "vnd.wave", "flac", "x-flac")}
_TABLES = {"text/csv", "application/csv", "text/tab-separated-values"}


class Captions(NamedTuple):
    file: PublicFile
    language: str | None
    label: str


class Preview(NamedTuple):
    file: PublicFile
    kind: Literal["image", "audio", "video"]
    captions: list[Captions]


def is_table(file: PublicFile) -> bool:
    # Windows calls a CSV file an Excel one, and `file` calls it plain text.
    is_named_so = file.name.lower().endswith((".csv", ".tsv"))
    return not file.is_missing and (file.media_type in _TABLES or is_named_so)


def previews(
    files: Sequence[PublicFile], spoken: str | None, reader: SiteLanguage
) -> list[Preview]:
    """The files that a browser can play or show, recordings first. `spoken` is the work's language."""
    played = [each for each in files if each.media_type in _VIDEO | _AUDIO]
    found = []
    for each in played[:MOST_PREVIEWS]:
        captions = _captions(each, played, files, spoken, reader)
        found.append(Preview(each, "video" if each.media_type in _VIDEO else "audio", captions))
    images = (f for f in files if f.media_type in _IMAGES and (f.size or 0) <= LARGEST_IMAGE)
    return [*found, *(Preview(each, "image", []) for each in images)][:MOST_PREVIEWS]


def _stem(name: str) -> str:
    return re.sub(r"(?<=.)\.(?:[a-z]\w*|3gp)$", "", name.casefold())


def _captions(
    recording: PublicFile,
    recordings: Sequence[PublicFile],
    files: Sequence[PublicFile],
    spoken: str | None,
    reader: SiteLanguage,
) -> list[Captions]:
    """The recording's captions: `talk.vtt` and `talk_es.vtt` for `talk.mp4`, or all if it is alone."""
    tracks = [f for f in files if f.media_type == "text/vtt" or f.name.lower().endswith(".vtt")]
    own = _stem(recording.name)
    others = {_stem(each.name) for each in recordings} - {own}
    found = []
    for file in tracks:
        stem = file.name.casefold().removesuffix(".vtt")
        rest = _after(stem, recording.name.casefold(), own)
        words = words_of(stem if rest is None else rest)
        named = language_in(words, is_set_apart=bool(rest and rest[0] == "."))
        if others:
            if rest is None or stem in others or (words and not named):
                continue
        elif not named and (tracks[1:] or "." in (stem if rest is None else rest)):
            # In a lone `how_to_do_it.vtt`, the last word is no language.
            named = language_in(words[-2:]) or language_in(words[-1:])
        if named:
            found.append(Captions(file, named.tag, reader.language_name(named.tag) or named.label))
        else:
            found.append(Captions(file, spoken, reader.gettext("Captions")))
    # The player shows the first by default.
    return sorted(found, key=lambda each: primary(each.language) != spoken)


def _after(stem: str, *starts: str) -> str | None:
    """What follows the first of `starts` with which the stem begins as a whole word, if any does."""
    rests = (stem[len(each) :] for each in starts if stem.startswith(each))
    return next((rest for rest in rests if not rest[:1].isalnum()), None)
