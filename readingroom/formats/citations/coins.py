"""COinS, by which Zotero reads a page that has no Scholar tags."""

from urllib.parse import quote, urlencode

from readingroom.formats.citations.descriptions import publisher
from readingroom.formats.kinds import kind_names
from readingroom.model.public import PublicWork
from readingroom.urls import Urls


def coins(work: PublicWork, urls: Urls) -> str:
    """The work's OpenURL ContextObject. All but articles use Dublin Core, which can name any type."""
    doi, is_article = work.first("doi"), work.type.kind == "article"
    pairs: list[tuple[str, str | None]] = [
        ("ctx_ver", "Z39.88-2004"),
        ("rft_val_fmt", f"info:ofi/fmt:kev:mtx:{'journal' if is_article else 'dc'}"),
        ("rft_id", urls.work(work.id)),
        ("rft_id", doi and f"info:doi/{doi}"),
        ("rft.atitle" if is_article else "rft.title", work.title),
        ("rft.genre", "article") if is_article else ("rft.type", kind_names(work).zotero),
    ]
    for number, author in enumerate(work.cited_people("author")):
        # Zotero splits any `au` in two, and moves any `aucorp` to the front.
        whole = "rft.aulast" if number or not author.is_organisation else "rft.aucorp"
        pairs.append(("rft.au" if author.family else whole, author.inverted))
    pairs += [
        ("rft.date", work.date and work.date.iso()),
        ("rft.jtitle", work.first("journal_title")),
        ("rft.volume", work.number("journal_volume")),
        ("rft.issue", work.number("journal_issue")),
        *zip(("rft.spage", "rft.epage"), work.pages, strict=True),
        ("rft.issn", work.first("issn")),
        ("rft.publisher", publisher(work, urls)),
        ("rft.language", work.first("language")),
        ("rft.rights", work.license_url),
        ("rft.description", work.abstract),
        *(("rft.subject", keyword) for keyword in work.keywords),
    ]
    return urlencode([pair for pair in pairs if pair[1]], quote_via=quote)
