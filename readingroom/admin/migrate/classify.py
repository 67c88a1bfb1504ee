"""Which work type a record becomes, and why."""

from typing import NamedTuple
from urllib.parse import urlsplit

from readingroom.admin.migrate.record import Record, unescaped_url
from readingroom.admin.migrate.rules import Rules, matches
from readingroom.admin.migrate.selection import Selection
from readingroom.model import syntax

_NEED_A_PDF = ("Article", "Technical Report")


class Typed(NamedTuple):
    type: str
    why: str
    link: str | None = None
    attention: str | None = None


def classify(record: Record, series: str, files: Selection, rules: Rules) -> Typed:
    link = unescaped_url(record.field("source_fulltext_url"))
    is_bare = not (files.main_files or files.supplements or record.text("fulltext-url"))
    if link and is_bare:
        return _by_link(link, record, rules)
    document_type = record.text("document-type")
    if matches(document_type, rules.thesis_document_types):
        return Typed("Thesis", f"its document type is {document_type}")
    wanted = [
        Typed(name, f"its series {series} is listed as {name}")
        for name, patterns in rules.series.items()
        if matches(series, patterns)
    ]
    # A series that is named outright outranks one that only fits a pattern.
    wanted.sort(key=lambda each: series not in rules.series[each.type])
    if record.field("peer_reviewed", "peer_rev").casefold() in ("true", "yes", "y", "1", "on"):
        wanted.append(Typed("Article", "it is peer reviewed"))
    for typed in wanted:
        if files.has_pdf or typed.type not in _NEED_A_PDF:
            return typed
    return Typed("Other", f"{wanted[0].why}, but it has no PDF" if wanted else "no rule fits")


def _by_link(link: str, record: Record, rules: Rules) -> Typed:
    url = syntax.url(link)
    if url is None:
        return Typed("Other", "it has no file", None, f"Its link is no web address: {link}")
    host = _host(url)
    own = filter(None, map(_host, [*rules.own_hosts, record.url("coverpage-url")]))
    if any(host == each or host.endswith("." + each) for each in own):
        why = "it has only a link, to one of the institution's own hosts"
        return Typed("Other", why, None, f"Fetch the file from {url} and add it.")
    return Typed("Citation", f"it has only metadata.xml and a link to {host}", url)


def _host(address: str) -> str:
    return urlsplit(address if "//" in address else f"//{address}").hostname or ""
