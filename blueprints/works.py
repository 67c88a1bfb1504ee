"""A work, in every format."""

from flask import Blueprint, Response
from werkzeug.wrappers import Response as BaseResponse

from readingroom.formats import signposting
from readingroom.formats.citation import citation
from readingroom.formats.exports import EXPORTS, export_signposts
from readingroom.formats.schema_org import open_graph, schema_org, summary
from readingroom.formats.scholar import scholar_tags
from readingroom.model.public import PublicWork
from readingroom.web.cached_works import WORK_OFFERS, work_key
from readingroom.web.negotiation import by_suffix, negotiate
from readingroom.web.pages import Page
from readingroom.web.site import Site, current_site

blueprint = Blueprint("works", __name__)


@blueprint.get("/works/<work_id>/")
def work(work_id: str) -> Response:
    return _serve(work_id, negotiate(WORK_OFFERS), vary="Accept")


@blueprint.get("/works/<name>")
def work_by_suffix(name: str) -> BaseResponse:
    site = current_site()
    return by_suffix(name, WORK_OFFERS, _serve, site.catalog.work, site.urls.work(name))


def _serve(work_id: str, suffix: str, vary: str | None = None) -> Response:
    site = current_site()
    key = work_key(site.urls.root, work_id, suffix)
    return site.pages.serve(key, lambda: _render(site, site.catalog.work(work_id), suffix), vary)


def _render(site: Site, work: PublicWork, suffix: str) -> Page:
    urls = site.urls
    if (export := EXPORTS.get(suffix)) and not work.withdrawal:
        link = signposting.description_header(work, urls)
        return Page(export.write(work, urls), export.media_type, {"Link": link})
    cited = citation(work, urls.work(work.id))
    if work.withdrawal:
        return Page(site.render("tombstone.html", work=work, citation=cited), status=410)
    html = site.render(
        "work.html",
        work=work,
        citation=cited,
        summary=summary(work),
        tags=scholar_tags(work, urls),
        open_graph=open_graph(work, urls, site.services.settings.site_name),
        schema_org=schema_org(work, urls),
        has_pages=work.primary_pdf and site.services.files.may_have(work.primary_pdf),
    )
    link = signposting.page_header(work, urls, export_signposts(work, urls))
    return Page(html, headers={"Link": link})
