"""Highwire Press and Dublin Core meta tags. Each field names its own in config/profile.yaml."""

from readingroom.formats.kinds import kind_names
from readingroom.model.public import PublicWork, distinct
from readingroom.urls import Urls
from readingroom.values.dates import parse_date

MetaTag = tuple[str, str]
_DATES = ("citation_date", "citation_publication_date")
_ABSTRACTS = ("citation_abstract", "dcterms.abstract")
_TAGS_THAT_GIVE_A_TYPE = {
    *("citation_journal_title", "citation_conference_title", "citation_inbook_title"),
    *("citation_dissertation_institution", "citation_technical_report_institution"),
}


def scholar_tags(work: PublicWork, urls: Urls) -> list[MetaTag]:
    if not work.type.scholar or work.withdrawal:
        return []
    values = _values_by_tag(work)
    tags = [("citation_title", title) for title in values.pop("citation_title", [])]
    # These describe the author whose tag they follow.
    institutions = values.pop("citation_author_institution", [])
    values.pop("citation_author_orcid", None)
    if values.pop("citation_author", None):
        with_orcids = any("citation_author_orcid" in f.tags for f in work.type.fields.values())
        for author in work.authors:
            tags.append(("citation_author", author.name))
            for institution in author.affiliations or institutions:
                tags.append(("citation_author_institution", institution))
            if author.orcid and with_orcids:
                tags.append(("citation_author_orcid", author.orcid))
    dates = [values.pop(tag, []) for tag in _DATES]
    for tag, own, other in zip(_DATES, dates, reversed(dates), strict=True):
        tags += [(tag, date) for date in (own or other)[-1:]]
    for tag, texts in values.items():
        if tag == "citation_keywords":
            tags.append((tag, "; ".join(distinct(texts))))
        elif tag == "citation_conference_title":
            tags.append((tag, texts[0]))
        elif tag in _ABSTRACTS:
            tags.append((tag, " ".join(texts)))
        else:
            tags += [(tag, text) for text in distinct(texts)]
    lacks_a_type = _TAGS_THAT_GIVE_A_TYPE.isdisjoint(values)
    if lacks_a_type and work.type.kind not in ("article", "book", "other"):
        # Without this tag, Zotero would take the work for a journal article.
        tags.append(("DC.type", kind_names(work).zotero))
    tags.append(("citation_abstract_html_url", urls.work(work.id)))
    if work.primary_pdf:
        tags.append(("citation_pdf_url", urls.file(work.id, work.primary_pdf.name)))
    return tags


def _values_by_tag(work: PublicWork) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for name, field in work.type.fields.items():
        if not field.tags or (name not in work.fields and name not in work.cited_only):
            continue
        texts = [each.normal or "" for each in work.own(name)[: None if field.repeatable else 1]]
        if field.syntax == "date":
            texts = list(map(_scholar_date, texts))
        for tag in field.tags if texts else ():
            values.setdefault(tag, []).extend(texts)
    return values


def _scholar_date(iso: str) -> str:
    date = parse_date(iso)
    return iso.replace("-", "/") if date and date.day else iso[:4]
