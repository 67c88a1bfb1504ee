"""A file's kind and size, as a list of files words them."""

import re

from readingroom.model.public import PublicFile
from readingroom.translation.language import ENGLISH, N_, SiteLanguage
from readingroom.values.media_types import UNKNOWN_TYPE, media_type_of

_USUAL_ENDINGS = (
    "pdf txt csv tsv json xml html md rtf epub zip gz tar 7z doc docx xls xlsx ppt pptx odt ods odp "
    "jpg png gif tiff svg webp mp3 wav flac m4a ogg mp4 mov webm avi vtt ipynb parquet"
)
_BY_TYPE = {media_type_of(f"a.{each}", []): each.upper() for each in _USUAL_ENDINGS.split()}
_BROAD_KINDS = {
    "audio": N_("Audio"),
    "image": N_("Image"),
    "text": N_("Text"),
    "video": N_("Video"),
}
_UNITS = N_("%(size)s kB"), N_("%(size)s MB"), N_("%(size)s GB")
# Not the "2" of "Data v1.2", nor the "v2" of "Data.v2".
_ENDING = re.compile(r"(?i)(?!v\d+$)[a-z][a-z0-9]{0,5}|3d[sm]|3mf")
# Files of many kinds, such as a script in R, are given these types.
_WRAPPERS = ("TXT", "XML", "JSON", "ZIP", "GZ")


def file_kind(file: PublicFile, language: SiteLanguage = ENGLISH) -> str:
    """The ending of the file's name, or the usual one for its media type if the name has none."""
    stem, _, ending = file.name.rpartition(".")
    by_type = _BY_TYPE.get(file.media_type)
    is_known = media_type_of(file.name, []) != UNKNOWN_TYPE
    if stem and (is_known or (_ENDING.fullmatch(ending) and by_type in (None, *_WRAPPERS))):
        return ending.upper()
    broad = file.media_type.partition("/")[0]
    return by_type or language.label(_BROAD_KINDS.get(broad, N_("File")))


def file_size(size: float, language: SiteLanguage = ENGLISH) -> str:
    """The size in decimal units.

    >>> [file_size(each) for each in (0, 1, 999, 1000, 9_990, 999_999)]
    ['0 bytes', '1 byte', '999 bytes', '1.0 kB', '10 kB', '1.0 MB']
    """
    if size < 1000:
        return language.ngettext("%(num)s byte", "%(num)s bytes", int(size))
    for unit in _UNITS:
        if (size := size / 1000) < 999.5:
            return language.gettext(unit, size=language.decimal(size, 1 if size < 9.95 else 0))
    return language.gettext("%(size)s TB", size=language.decimal(size / 1000, 1))
