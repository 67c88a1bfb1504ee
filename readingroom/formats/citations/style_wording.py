"""A work's CSL data as each style's manual words it, where the style's file leaves that to the data."""

import re
from typing import Any

from readingroom.formats.citations import descriptions
from readingroom.formats.json_objects import without_empty
from readingroom.model.public import PublicWork

Item = dict[str, Any]
_NUMBER_SIGN = re.compile(r"(?i)^(?:no\b\.?|number\b|#) *(?=\w)")
_APA_GENRES = {"dataset": "Data set", "motion_picture": "Video"}
_APA_TALKS = {
    "conference": "Paper presentation",
    "poster": "Poster presentation",
    "presentation": "Conference presentation",
}


def for_apa(item: Item, work: PublicWork) -> Item:
    item = _with_softwares_maker(_with_proceedings_as_a_book(_for_any_style(item, work)), work)
    changes: Item = {"event-date": None, "number": _report_number(item, "No. ")}
    if item["type"] == "chapter":
        changes["volume"] = _volume(item, "Vol")
    if item["type"] in _APA_GENRES:
        changes["genre"] = _APA_GENRES[item["type"]]
    if "event-title" in item:
        changes["genre"] = _APA_TALKS[work.type.kind]
    if _is_its_own_publisher(item, work):
        changes["publisher"] = None
    return without_empty(item | changes)


def for_mla(item: Item, work: PublicWork) -> Item:
    item = _with_proceedings_as_a_book(_with_articles_quoted(_for_any_style(item, work), work))
    changes: Item = {"number": _report_number(item, "no. ")}
    if item["type"] == "thesis":
        # The repository is the second container, and so comes after the degree.
        changes |= {"genre": _without_stops(work), "archive": None, "source": item.get("archive")}
    changes["volume"] = _volume(item, "vol")
    is_by_one_body = len(work.authors) == 1 and work.cited_people("author")[0].is_organisation
    if is_by_one_body and "editor" not in item and _is_its_own_publisher(item, work):
        changes["author"] = None
    return without_empty(item | changes)


def for_chicago(item: Item, work: PublicWork) -> Item:
    item = _with_proceedings_as_a_book(_with_articles_quoted(_for_any_style(item, work), work))
    item = _with_softwares_maker(item, work)
    changes: Item = {"event-date": None, "number": _report_number(item, "No. ")}
    if item["type"] == "thesis":
        changes["genre"] = re.sub("(?<= )dissertation$", "diss.", _without_stops(work))
    elif item["type"] == "chapter":
        changes["volume"] = _volume(item, "vol")
    elif item["type"] == "article":
        changes["genre"] = None  # The style says "Preprint" by itself.
    elif item["type"] == "paper-conference" and work.date:
        changes["issued"] = {"date-parts": [[work.date.year]]}
    return without_empty(item | changes)


def for_ieee(item: Item, work: PublicWork) -> Item:
    item = _for_any_style(item, work)
    changes: Item = {"event": item.get("event-title"), "number": _report_number(item, "")}
    if item["type"] == "thesis":
        changes["genre"] = descriptions.genre_by_degree(work)
    elif item.get("genre") == "Report":
        changes["genre"] = "Rep."
    elif item["type"] == "report" and "genre" not in item and "number" not in item:
        changes["genre"] = "Tech. Rep."
    elif item["type"] == "software" and "version" in item:
        changes["genre"] = f"Version {item['version']}"
    elif item["type"] == "paper-conference" and "volume" in item:
        # The style gives a volume only with a series. Its place is before the publisher.
        changes["publisher"] = f"vol. {item['volume']}, {item.get('publisher', '')}".rstrip(", ")
    if "event-title" in item:
        changes["publisher-place"] = item.get("event-place")
    return without_empty(item | changes)


def _for_any_style(item: Item, work: PublicWork) -> Item:
    changes: Item = {
        name: re.sub(r"^(\d+)-(\d+)$", r"\1–\2", item.get(name, "")) for name in ("volume", "issue")
    }
    if descriptions.is_only_presented(work):
        changes |= {"type": "speech", "genre": "Paper", "event-date": item.get("issued")}
    if "event-title" in item:
        changes["publisher"] = None  # The meeting is the source.
    return without_empty(item | changes)


def _with_proceedings_as_a_book(item: Item) -> Item:
    """Styles take proceedings with no editor for a journal, and would leave their publisher out."""
    is_in_a_book = item["type"] == "paper-conference" and {"publisher", "container-title"} <= {
        *item
    }
    return item | {"type": "chapter"} if is_in_a_book else item


def _with_articles_quoted(item: Item, work: PublicWork) -> Item:
    """An article that is in no journal would be set in italics, as a book is."""
    is_alone = item["type"] == "article-journal" and descriptions.is_outside_a_journal(work)
    return item | {"type": "document"} if is_alone else item


def _with_softwares_maker(item: Item, work: PublicWork) -> Item:
    """The publisher stands in for the missing author of software, unless it is only the repository."""
    if item["type"] != "software" or "author" in item or "publisher" not in item:
        return item
    name = item["publisher"]
    moved = {"author": [{"literal": name}]} if work.first("publisher") else {"archive": name}
    return without_empty(item | moved, publisher=None)


def _volume(item: Item, label: str) -> str | None:
    """The volume, with its label where the styles leave that out, as it is not one Arabic number."""
    found = re.fullmatch(r"[IVXLC]+|\d+([–/])\d+", item.get("volume", ""))
    return f"{label}{'s' if found[1] else ''}. {found[0]}" if found else item.get("volume")


def _report_number(item: Item, label: str) -> str | None:
    """The number with its label, which the styles leave out unless the number is all digits."""
    number: str | None = item.get("number")
    return label + _NUMBER_SIGN.sub("", number) if number and "genre" in item else number


def _is_its_own_publisher(item: Item, work: PublicWork) -> bool:
    names = {name.casefold() for each in work.authors for name in (each.name, each.natural)}
    return item["type"] != "thesis" and item.get("publisher", "").casefold() in names


def _without_stops(work: PublicWork) -> str:
    return descriptions.genre_by_degree(work).replace(".", "")
