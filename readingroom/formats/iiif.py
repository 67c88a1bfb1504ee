"""IIIF Presentation 3 manifests and Image 3 descriptions, for a PDF's pages."""

from typing import Any

from readingroom.model.public import PublicFile, PublicWork
from readingroom.urls import Urls

PRESENTATION = "http://iiif.io/api/presentation/3/context.json"
IMAGE = "http://iiif.io/api/image/3/context.json"
TILE_PIXELS = 1024
_RIGHTS = ("creativecommons.org/licenses/", "creativecommons.org/publicdomain/")


def _words(*texts: str) -> dict[str, list[str]]:
    return {"none": list(texts)}


def manifest(
    work: PublicWork, pdf: PublicFile, sizes: list[tuple[int, int]], urls: Urls
) -> dict[str, Any]:
    def link(url: str, label: str, media_type: str) -> list[dict[str, Any]]:
        return [{"id": url, "type": "Text", "label": _words(label), "format": media_type}]

    described = {
        "@context": PRESENTATION,
        "id": urls.iiif(work.id, "manifest"),
        "type": "Manifest",
        "label": _words(work.title),
        "metadata": [
            # Viewers read a value as HTML if it starts with `<`; a leading space prevents that.
            {
                "label": _words(work.type.fields[name].label),
                "value": _words(*(" " * v.text.startswith("<") + v.text for v in values)),
            }
            for name, values in work.fields.items()
            if name != "title"
        ],
        "homepage": link(urls.work(work.id), work.title, "text/html"),
        "rendering": link(urls.file(work.id, pdf.name), pdf.name, pdf.media_type),
        "service": [{"id": urls.iiif(work.id, "search"), "type": "SearchService2"}],
        "items": [_canvas(work, page, size, urls) for page, size in enumerate(sizes, 1)],
    }
    scheme, _, address = (work.license_url or "").partition("://")
    if scheme and address.startswith(_RIGHTS):
        described["rights"] = f"http://{address}"
    return described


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
