"""The worker's task that reads a PDF's first-page layout and its marks of accessibility."""

import ctypes
import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

import pikepdf
import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf.images_and_text import open_pdf
from readingroom.pdf.inspection_result import LOOSE_ACCENTS, Inspection, PrintedLine

_PAGES_LOOKED_AT = 5
_MAX_CHARACTERS = 10_000
_SCAN_IMAGE_SHARE = 0.8  # Images cover at least this much of a scanned page.
# A gap that is wider than this many times the size of the type lies between columns.
_WIDEST_SPACE = 2.5
_ASCENT = 0.72  # The tallest letters rise this share of the size of the type.
_NARROWEST_SPACE = 0.12
# A gap parts two phrases if it is this much wider than the line's narrowest space.
_PHRASE_GAP = 1.8


class _Glyph(NamedTuple):
    text: str
    size: float
    font: str
    baseline: float
    left: float
    right: float
    ascent: float = 0  # how far its ink rises above the baseline, if its font has no name


def inspect(source: Path) -> bytes:
    """The PDF's `Inspection`, as JSON."""
    document = open_pdf(source)
    pages = [document[n] for n in range(min(len(document), _PAGES_LOOKED_AT))]
    glyphs = [_with_measured_sizes(list(_glyphs(page))) for page in pages]
    sizes = Counter(round(g.size, 1) for page in glyphs for g in page if g.text.isalpha())
    with pikepdf.open(source) as pdf:
        tree, marks = pdf.Root.get("/StructTreeRoot"), pdf.Root.get("/MarkInfo")
        is_marked = isinstance(marks, pikepdf.Dictionary) and str(marks.get("/Marked")) == "True"
        has_tree = isinstance(tree, pikepdf.Dictionary)
        found = Inspection(
            lines=list(_lines(glyphs[0])),
            page_height=pages[0].get_height(),
            body_size=max(sizes, key=sizes.__getitem__, default=0),
            is_tagged=is_marked and has_tree,
            has_language=_has_text(pdf.Root.get("/Lang")),
            has_title=_has_title(pdf),
            figures_without_text=_figures_without_text(tree) if tree and has_tree else 0,
            is_scan=2 * sum(map(_is_one_picture, pages)) > len(pages),
            has_text=any(glyphs[1:] or glyphs),
        )
    return json.dumps(found).encode()


def _glyphs(page: pdfium.PdfPage) -> Iterator[_Glyph]:
    """The page's characters, placed as they are shown. A space or a loose accent has the size 0."""
    text, (width, height) = page.get_textpage(), page.get_size()
    left, bottom, _, _ = page.get_bbox()
    matrix, name, turn = raw.FS_MATRIX(), ctypes.create_string_buffer(128), page.get_rotation()

    def as_shown(x: float, y: float) -> tuple[float, float]:
        x, y = x - left, y - bottom
        turned = {90: (y, x), 180: (width - x, y), 270: (width - y, height - x)}
        return turned.get(turn, (x, height - y))

    x, y = ctypes.c_double(), ctypes.c_double()
    unnamed: dict[int | None, int] = {}
    for index in range(min(text.count_chars(), _MAX_CHARACTERS)):
        code = raw.FPDFText_GetUnicode(text, index)
        character = chr(code) if code < 0x110000 and not 0xD800 <= code < 0xE000 else "?"
        if character in LOOSE_ACCENTS:
            yield _Glyph("", 0, "", 0, 0, 0)
            continue
        if character.isspace():
            yield _Glyph(" ", 0, "", 0, 0, 0)
            continue
        raw.FPDFText_GetMatrix(text, index, matrix)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        name.value = b""
        raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
        size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
        box = text.get_charbox(index, loose=True)
        ends = sorted([as_shown(*box[:2])[0], as_shown(*box[2:])[0]])
        # PDFium marks a hyphen that only breaks a line with one of these.
        character = "-" if character in "\x02\ufffe" else character
        # One font may be embedded as several subsets, each with a prefix.
        font = re.sub(r"^[A-Z]{6}\+", "", name.value.decode(errors="replace"))
        baseline, ascent = as_shown(x.value, y.value)[1], 0.0
        if not font:
            handle = raw.FPDFTextObj_GetFont(raw.FPDFText_GetTextObject(text, index))
            font = str(unnamed.setdefault(ctypes.cast(handle, ctypes.c_void_p).value, len(unnamed)))
            ink = text.get_charbox(index)
            ascent = baseline - min(as_shown(*ink[:2])[1], as_shown(*ink[2:])[1])
        yield _Glyph(character, size, font, baseline, ends[0], ends[1], ascent)


def _with_measured_sizes(glyphs: list[_Glyph]) -> list[_Glyph]:
    """The glyphs, with sizes taken from their ink where a bitmap font of TeX states a false one."""
    tallest: dict[tuple[str, float], float] = {}
    for each in glyphs:
        if each.size and each.ascent > 2 * each.size:
            key = each.font, each.size
            tallest[key] = max(tallest.get(key, 0), each.ascent)
    sizes = {key: ascent / _ASCENT for key, ascent in tallest.items()}
    return [
        g._replace(size=sizes[g.font, g.size]) if (g.font, g.size) in sizes else g for g in glyphs
    ]


def _lines(glyphs: list[_Glyph]) -> Iterator[PrintedLine]:
    run: list[_Glyph] = []
    last = None
    for glyph in glyphs:
        if glyph.size and last:
            size = max(glyph.size, last.size)
            gap = max(glyph.left - last.right, last.left - glyph.right)
            if abs(glyph.baseline - last.baseline) > 0.7 * size or gap > _WIDEST_SPACE * size:
                yield _line(run)
                run = []
        run.append(glyph)
        last = glyph if glyph.size else last
    if last:
        yield _line(run)


def _line(run: list[_Glyph]) -> PrintedLine:
    printed = [each for each in run if each.size]
    letters = [each for each in printed if each.text.isalpha()] or printed
    size, baseline = median(g.size for g in letters), median(g.baseline for g in letters)
    # What is small and raised marks a footnote or an affiliation, and is no part of a word.
    marks = {g for g in printed if g.size < 0.85 * size and g.baseline < baseline - 0.15 * size}
    phrases = _phrases(run, marks, size)
    [(font, _)] = Counter(each.font for each in letters).most_common(1)
    opening = next((g for g in letters if g.text.isupper() and g not in marks), letters[0])
    return PrintedLine(
        text=" ".join(phrases),
        size=round(size, 1),
        font=font,
        top=baseline - size,
        left=min(g.left for g in printed),
        right=max(g.right for g in printed),
        parted=", ".join(phrases),
        opening_size=round(opening.size, 1),
        opening_font=opening.font,
    )


def _phrases(run: list[_Glyph], marks: set[_Glyph], size: float) -> list[str]:
    """The run's text, cut at each of the marks and at each gap that is wider than a space."""
    texts = ["\t" if each in marks else each.text for each in run]
    narrowest, gaps = _NARROWEST_SPACE * size, {}
    for before, after in pairwise(n for n, each in enumerate(run) if each.size):
        between = texts[before + 1 : after]
        gap = max(run[after].left - run[before].right, run[before].left - run[after].right)
        if "" in between and gap < narrowest:
            # PDFium takes the step back from a loose accent for a space.
            texts[before + 1 : after] = [""] * len(between)
        elif set(between) == {" "} and gap >= narrowest and run[before].text != ".":
            gaps[before] = gap
    space = max(min(gaps.values(), default=0), 2 * narrowest)
    for before, gap in gaps.items():
        if gap > _PHRASE_GAP * space:
            texts[before] += "\t"
    return [" ".join(each.split()) for each in "".join(texts).split("\t") if each.strip()]


def _is_one_picture(page: pdfium.PdfPage) -> bool:
    width, height = page.get_size()
    area = 0.0
    for image in page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE], max_depth=3):
        left, bottom, right, top = image.get_bounds()
        area += (right - left) * (top - bottom)
    return bool(area >= _SCAN_IMAGE_SHARE * width * height)


def _has_text(value: object) -> bool:
    return isinstance(value, pikepdf.String) and bool(str(value).strip("\0 "))


def _has_title(pdf: pikepdf.Pdf) -> bool:
    info = pdf.trailer.get("/Info")
    titles = [str(info.get("/Title", ""))] if isinstance(info, pikepdf.Dictionary) else []
    with suppress(Exception):  # XMP is often malformed.
        titles.append(str(pdf.open_metadata().get("dc:title") or ""))
    return any(each.strip("\0 ").lower() not in ("", "untitled", "(anonymous)") for each in titles)


def _figures_without_text(tree: pikepdf.Object) -> int:
    """How many figures in the structure tree have no alternative text."""
    roles = tree.get("/RoleMap")
    own_names = roles.items() if isinstance(roles, pikepdf.Dictionary) else ()
    figures = {"/Figure", *(name for name, role in own_names if role == pikepdf.Name.Figure)}
    count, seen, waiting = 0, set(), [tree.get("/K")]
    while waiting:
        node = waiting.pop()
        if not isinstance(node, pikepdf.Array | pikepdf.Dictionary) or node.objgen in seen:
            continue
        if node.is_indirect:
            seen.add(node.objgen)
        if isinstance(node, pikepdf.Array):
            waiting.extend(node)
        elif not (_has_text(node.get("/Alt")) or _has_text(node.get("/ActualText"))):
            count += str(node.get("/S")) in figures
            waiting.append(node.get("/K"))
    return count
