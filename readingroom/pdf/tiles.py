"""IIIF Image API 3 requests, at level 2, cut from a page image of our own making."""

import io
import math
import re
from typing import NamedTuple

from PIL import Image

from readingroom.errors import InputError
from readingroom.translation.language import N_

MEDIA_TYPES = {"jpg": "image/jpeg", "png": "image/png"}
_WHOLE, _DECIMAL = r"[0-9]{1,9}", r"[0-9]{1,3}(?:\.[0-9]{1,10})?"


class NeedsUpscaling(Exception):
    """The request is well formed, but asks for more pixels than the page has."""


class Tile(NamedTuple):
    box: tuple[int, int, int, int]
    size: tuple[int, int]
    mirror: bool
    turn: int
    gray: bool
    ending: str


def parse(page: tuple[int, int], region: str, size: str, rotation: str, name: str) -> Tile:
    """The tile that a request asks for, from a page of this size. Raises InputError."""
    quality, _, ending = name.partition(".")
    if quality not in ("default", "color", "gray") or ending not in MEDIA_TYPES:
        raise InputError(
            N_("The quality must be default, color or gray, and the format jpg or png.")
        )
    if rotation.removeprefix("!") not in ("0", "90", "180", "270", "360"):
        raise InputError(N_("The rotation must be 0, 90, 180 or 270."))
    left, top, right, bottom = box = _box(region, *page)
    scaled = _size(size, right - left, bottom - top)
    turn = int(rotation.removeprefix("!"))
    return Tile(box, scaled, rotation.startswith("!"), turn, quality == "gray", ending)


def _box(region: str, width: int, height: int) -> tuple[int, int, int, int]:
    if region == "full":
        x, y, w, h = 0, 0, width, height
    elif region == "square":
        w = h = min(width, height)
        x, y = (width - w) // 2, (height - h) // 2
    elif re.fullmatch(",".join([_WHOLE] * 4), region):
        x, y, w, h = map(int, region.split(","))
    elif re.fullmatch("pct:" + ",".join([_DECIMAL] * 4), region):
        shares = zip(region[4:].split(","), (width, height) * 2, strict=True)
        x, y, w, h = (round(float(share) * side / 100) for share, side in shares)
    else:
        raise InputError(N_("The region must be full, square, x,y,w,h or pct:x,y,w,h."))
    if not w or not h or x >= width or y >= height:
        raise InputError(N_("The region is empty, or outside the page."))
    return x, y, min(x + w, width), min(y + h, height)


def _size(size: str, width: int, height: int) -> tuple[int, int]:
    def scaled(factor: float) -> tuple[int, int]:
        return max(1, round(width * factor)), max(1, round(height * factor))

    may_grow, size = size.startswith("^"), size.removeprefix("^")
    if size == "max":
        result = width, height
    elif re.fullmatch(f"pct:{_DECIMAL}", size) and float(size[4:]):
        result = scaled(float(size[4:]) / 100)
    elif (found := re.fullmatch(f"!({_WHOLE}),({_WHOLE})", size)) and all(map(int, found.groups())):
        result = scaled(
            min(math.inf if may_grow else 1, int(found[1]) / width, int(found[2]) / height)
        )
    elif (found := re.fullmatch(f"({_WHOLE})?,({_WHOLE})?", size)) and size != ",":
        w = int(found[1]) if found[1] else scaled(int(found[2]) / height)[0]
        result = w, int(found[2]) if found[2] else scaled(w / width)[1]
    else:
        raise InputError(N_("The size must be max, w, or ,h or w,h or !w,h or pct:n."))
    if may_grow and min(result) > 0 and (result[0] > width or result[1] > height):
        raise NeedsUpscaling
    if not (0 < result[0] <= width and 0 < result[1] <= height):
        raise InputError(
            N_("The size must be within the region's %s by %s pixels.") % (width, height)
        )
    return result


def cut(page_image: bytes, tile: Tile) -> bytes:
    """The tile's image, in the format that it asks for."""
    with Image.open(io.BytesIO(page_image), formats=["JPEG"]) as page:
        picture = page.resize(tile.size, Image.Resampling.LANCZOS, tile.box, reducing_gap=2)
    if tile.mirror:
        picture = picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    picture = picture.rotate(-tile.turn, expand=True).convert("L" if tile.gray else "RGB")
    out = io.BytesIO()
    picture.save(out, "JPEG" if tile.ending == "jpg" else "PNG", quality=85)
    return out.getvalue()
