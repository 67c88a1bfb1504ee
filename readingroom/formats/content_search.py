"""Replies of IIIF Content Search 2.0: where words stand on a PDF's pages."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from readingroom.urls import Urls

CONTEXT = "http://iiif.io/api/search/2/context.json"
# The text is a transcription of the page's image.
MOTIVATION = "supplementing"


class Place(NamedTuple):
    page: int
    text: str
    box: tuple[int, int, int, int]  # x, y, width and height on the canvas


def annotation_page(
    url: str, work_id: str, places: Iterable[Place], ignored: list[str], urls: Urls
) -> dict[str, Any]:
    def annotation(place: Place) -> dict[str, Any]:
        canvas, box = urls.iiif(work_id, f"canvas/{place.page}"), ",".join(map(str, place.box))
        return {
            "id": f"{canvas}/text/{box}",
            "type": "Annotation",
            "motivation": MOTIVATION,
            "body": {"type": "TextualBody", "value": place.text, "format": "text/plain"},
            "target": f"{canvas}#xywh={box}",
        }

    described = {"@context": CONTEXT, "id": url, "type": "AnnotationPage"}
    return (
        described
        | ({"ignored": ignored} if ignored else {})
        | {"items": list(map(annotation, places))}
    )
