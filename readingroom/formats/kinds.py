"""What each format calls each kind of work."""

from typing import NamedTuple

from readingroom.model.profile import WorkKind
from readingroom.model.public import PublicWork


class KindNames(NamedTuple):
    bibtex: str
    ris: str
    csl: str
    schema_org: str
    zotero: str


_NAMES: dict[WorkKind, KindNames] = {
    "article": KindNames(
        "article", "JOUR", "article-journal", "ScholarlyArticle", "journalArticle"
    ),
    "book": KindNames("book", "BOOK", "book", "Book", "book"),
    "chapter": KindNames("incollection", "CHAP", "chapter", "Chapter", "bookSection"),
    "conference": KindNames(
        "inproceedings", "CPAPER", "paper-conference", "ScholarlyArticle", "conferencePaper"
    ),
    "report": KindNames("techreport", "RPRT", "report", "Report", "report"),
    "thesis": KindNames("misc", "THES", "thesis", "Thesis", "thesis"),
    "dataset": KindNames("misc", "DATA", "dataset", "Dataset", "dataset"),
    "video": KindNames("misc", "VIDEO", "motion_picture", "VideoObject", "videoRecording"),
    "audio": KindNames("misc", "SOUND", "song", "AudioObject", "audioRecording"),
    "image": KindNames("misc", "ART", "graphic", "ImageObject", "artwork"),
    "poster": KindNames("misc", "SLIDE", "speech", "Poster", "presentation"),
    "presentation": KindNames(
        "misc", "SLIDE", "speech", "PresentationDigitalDocument", "presentation"
    ),
    "software": KindNames("misc", "COMP", "software", "SoftwareSourceCode", "computerProgram"),
    "other": KindNames("misc", "GEN", "document", "CreativeWork", "document"),
}
_TEXTS = ("article", "book", "chapter", "conference", "report", "thesis", "other")


def kind_names(work: PublicWork) -> KindNames:
    return _NAMES[work.type.kind]


def medium(work: PublicWork) -> str | None:
    """The type's name, for a work that is not a text. A citation without it would suggest a paper."""
    return None if work.type.kind in _TEXTS else work.type.name
