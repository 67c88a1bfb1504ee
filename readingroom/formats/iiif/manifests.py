"""IIIF Presentation 3 manifests and collections, and Image 3 descriptions, for PDFs' pages."""

import re
from collections.abc import Iterable
from typing import Any

from readingroom.formats.json_objects import without_empty
from readingroom.formats.wording import wording
from readingroom.model.profile import Field
from readingroom.model.public import Link, PublicCollection, PublicFile, PublicWork
from readingroom.model.work import Value
from readingroom.urls import Urls

PRESENTATION = "http://iiif.io/api/presentation/3/context.json"
IMAGE = "http://iiif.io/api/image/3/context.json"
TILE_PIXELS = 1024
COLLECTION_SUFFIX = ".iiif.json"
_RIGHTS = re.compile(
    r"https?://(?:www\.)?(creativecommons\.org/(?:licenses|publicdomain)/[^?#]+"
    r"|rightsstatements\.org/(?:vocab|page)/[^?#]+)"
)


def _words(*texts: str) -> dict[str, list[str]]:
    return {"none": list(texts)}


def _plain(text: str) -> str:
    """The text, with a space before it if it starts with `<`, which viewers would read as HTML."""
    return " " + text if text.startswith("<") else text


def _by_language(values: Iterable[Value]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for value in values:
        language = value.language if re.fullmatch("[a-zA-Z-]+", value.language or "") else None
        found.setdefault(language or "none", []).append(_plain(value.text))
    return found


def _labelled(field: Field, values: Iterable[Value]) -> dict[str, Any]:
    in_words = (each._replace(text=wording(each, field)) for each in values)
    return {"label": _words(field.label), "value": _by_language(in_words)}


def _link(url: str, label: str, media_type: str) -> list[dict[str, Any]]:
    return [{"id": url, "type": "Text", "label": _words(label), "format": media_type}]


def _thumbnail(work: PublicWork, urls: Urls) -> list[dict[str, Any]]:
    return [{"id": urls.thumbnail(work.id), "type": "Image"}]


def _provider(holder: str, urls: Urls) -> list[dict[str, Any]]:
    about = {"id": urls.at("/#publisher"), "type": "Agent", "label": _words(holder)}
    return [about | {"homepage": _link(urls.at("/"), holder, "text/html")}]


def _reference(link: Link, urls: Urls, page: int | None = None) -> dict[str, Any]:
    url = urls.collection(link.id, COLLECTION_SUFFIX) + (f"?page={page}" if page else "")
    return {"id": url, "type": "Collection", "label": _words(link.title)}


def _rights(work: PublicWork) -> str | None:
    """The work's one Creative Commons or RightsStatements.org address, with http, as IIIF requires."""
    if work.license_urls[1:]:
        return None
    stated = (each.iri or "" for each in (*work.values("license"), *work.values("rights")))
    found = (_RIGHTS.match(url) for url in (work.license_url or "", *stated))
    address = next((each[1] for each in found if each), None)
    return address and "http://" + address.replace("/page/", "/vocab/")


def manifest(
    work: PublicWork, pdf: PublicFile, sizes: list[tuple[int, int]], urls: Urls, holder: str
) -> dict[str, Any]:
    described = {
        "@context": PRESENTATION,
        "id": urls.iiif(work.id, "manifest"),
        "type": "Manifest",
        "label": _by_language(work.titles) or _words(work.title),
        "metadata": [
            _labelled(work.type.fields[name], values)
            for name, values in work.fields.items()
            if name != "title"
        ],
        "homepage": _link(urls.work(work.id), work.title, "text/html"),
        "rendering": _link(urls.file(work.id, pdf.name), pdf.name, pdf.media_type),
        "thumbnail": _thumbnail(work, urls),
        "provider": _provider(holder, urls),
        "service": [{"id": urls.iiif(work.id, "search"), "type": "SearchService2"}],
        "items": [_canvas(work, page, size, urls) for page, size in enumerate(sizes, 1)],
    }
    return described | without_empty(
        summary=_by_language(work.values("abstract")),
        rights=_rights(work),
        partOf=[_reference(each, urls) for each in work.collections],
    )


def collection(
    whole: PublicCollection,
    below: Iterable[PublicCollection],
    works: Iterable[PublicWork],
    urls: Urls,
    holder: str,
    page: int | None = None,
    pages: int = 0,
) -> dict[str, Any]:
    """A IIIF collection. IIIF has no paging, so a long one lists `pages` parts, and `page` picks one."""

    def part(number: int | None) -> dict[str, Any]:
        title = f"{whole.title}, part {number}" if number else whole.title
        return _reference(Link(whole.id, title), urls, number)

    manifests = (
        {
            "id": urls.iiif(work.id, "manifest"),
            "type": "Manifest",
            "label": _words(work.title),
            "thumbnail": _thumbnail(work, urls),
        }
        for work in works
    )
    inner = (_reference(Link(each.id, each.title), urls) for each in below)
    described = {
        "@context": PRESENTATION,
        **part(page),
        **without_empty(label=None if page else _by_language(whole.titles)),
        "homepage": _link(urls.collection(whole.id), whole.title, "text/html"),
        "provider": _provider(holder, urls),
        "items": [*inner, *manifests, *map(part, range(1, pages + 1))],
    }
    return described | without_empty(
        summary=whole.description and _words(_plain(whole.description.text)),
        partOf=[part(None)] if page else [_reference(each, urls) for each in whole.parents],
    )


def _canvas(work: PublicWork, page: int, size: tuple[int, int], urls: Urls) -> dict[str, Any]:
    canvas, service = urls.iiif(work.id, f"canvas/{page}"), urls.iiif(work.id, str(page))
    dimensions = {"width": size[0], "height": size[1]}
    painting = {
        "id": f"{canvas}/painting",
        "type": "Annotation",
        "motivation": "painting",
        "target": canvas,
        "body": {
            "id": f"{service}/full/max/0/default.jpg",
            "type": "Image",
            "format": "image/jpeg",
            **dimensions,
            "service": [{"id": service, "type": "ImageService3", "profile": "level2"}],
        },
    }
    return {
        "id": canvas,
        "type": "Canvas",
        "label": _words(str(page)),
        **dimensions,
        "items": [{"id": f"{canvas}/page", "type": "AnnotationPage", "items": [painting]}],
    }


def image_information(service: str, size: tuple[int, int]) -> dict[str, Any]:
    return {
        "@context": IMAGE,
        "id": service,
        "type": "ImageService3",
        "protocol": "http://iiif.io/api/image",
        "profile": "level2",
        "width": size[0],
        "height": size[1],
        "tiles": [{"width": TILE_PIXELS, "scaleFactors": [1, 2, 4]}],
        "extraQualities": ["color", "gray"],
        "extraFeatures": ["mirroring"],
    }
