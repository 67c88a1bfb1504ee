"""The quick author-date citation that every work page has."""

from markupsafe import Markup, escape

from readingroom.formats.citations.descriptions import genre, publisher
from readingroom.formats.citations.right_to_left import isolated
from readingroom.formats.citations.title_markup import title_runs, with_marks
from readingroom.formats.kinds import medium
from readingroom.model.public import PublicWork
from readingroom.translation.language import ENGLISH, SiteLanguage
from readingroom.urls import Urls
from readingroom.values.markup.rendering import without_tex
from readingroom.values.syntax import doi_url

MOST_AUTHORS = 20


def page_range(work: PublicWork, dash: str) -> str:
    first, last = work.pages
    if first and first.endswith(f"-{last}"):
        return first
    return dash.join(dict.fromkeys(filter(None, (first, last))))


def container(work: PublicWork, language: SiteLanguage = ENGLISH) -> str:
    """Where the work appeared: its journal with volume and pages, conference, degree or publisher."""
    pages, _ = page_range(work, "–"), language.gettext
    parts: list[str | None]
    if work.type.kind == "thesis":
        degree = work.first("degree")
        thesis = _("Thesis (%(degree)s)", degree=degree) if degree else _("Thesis")
        parts = [thesis, work.first("grantor")]
    elif work.type.kind == "report":
        series = _("Working paper") if genre(work) == "Working Paper" else _("Technical report")
        name = f"{series} {work.first('report_number') or ''}"
        parts = [name.strip(), work.first("publisher")]
    elif work.type.kind == "book":
        parts = [work.first("place"), work.first("publisher")]
    elif work.type.kind == "conference":
        proceedings, volume = work.first("proceedings", "conference"), work.number("journal_volume")
        volume = volume and _("vol. %(number)s", number=volume)
        parts = [proceedings, volume, pages, work.first("publisher")]
    elif work.type.kind == "chapter":
        book = work.first("book_title")
        editors = "; ".join(each.natural for each in work.cited_people("editor"))
        edited = (
            _("edited by %(names)s", names=editors) if book and editors and work.authors else None
        )
        parts = [book and _("In %(book)s", book=book), edited, pages, work.first("publisher")]
    elif medium(work):
        name = language.label(work.type.name, work.type.labels)
        parts = [name, work.first("conference"), work.first("publisher")]
    else:
        issue = work.number("journal_issue")
        number = (work.number("journal_volume") or "") + (f"({issue})" if issue else "")
        parts = [work.venue, number, pages]
    return ", ".join(filter(None, parts))


def citation(work: PublicWork, urls: Urls, language: SiteLanguage = ENGLISH) -> str:
    _ = language.gettext
    names = [author.inverted for author in work.cited_people("author")]
    editors = [each.inverted for each in work.cited_people("editor")]
    if len(names) > MOST_AUTHORS:
        names[MOST_AUTHORS:] = [_("et al.")]
    makers = "; ".join(names) or (editors and _("%(names)s (ed.)", names="; ".join(editors)))
    year = f"({work.date.year})" if work.date else _("(n.d.)")
    title = without_tex(work.title if work.titles else language.label(work.title))
    opening = [f"{makers} {year}", title] if makers else [f"{title} {year}"]
    repository = None if work.venue else publisher(work, urls)
    sentences = [each for each in (*opening, container(work, language), repository) if each]
    doi = work.first("doi")
    stopped = [each if each.endswith((".", "?", "!")) else each + "." for each in sentences]
    return " ".join([*stopped, doi_url(doi) if doi else urls.work(work.id)])


def citation_html(text: str, work: PublicWork) -> Markup:
    """The text from `citation` as HTML, with the italics of the work's title."""
    line = isolated(text, work)
    if "<" not in work.title_html:
        return line
    runs = (escape(without_tex(run)) for run in title_runs(work))
    return line.replace(without_tex(work.title), Markup(with_marks(runs, "<i>", "</i>")), 1)
