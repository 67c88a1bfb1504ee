"""A tagged PDF's structure tree, as plain values with standard roles.

PDFium gives the tree only page by page, which loses the order of what runs over several.
"""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pikepdf

from readingroom.pdf.jobs import MAX_TEXT

PARAGRAPHS = {"P", "Title", "H", "Caption", "BibEntry", *(f"H{n}" for n in range(1, 10))}
GROUPS = {
    *("Document", "DocumentFragment", "Part", "Art", "Sect", "Div", "Aside", "Index", "BlockQuote"),
    *("L", "LI", "TOC", "TOCI", "Table", "THead", "TBody", "TFoot", "TR", "TH", "TD"),
}
INLINES = {
    *("Span", "Quote", "Reference", "Code", "Link", "Annot", "Em", "Strong", "Sub", "Lbl", "LBody"),
    *("NonStruct", "Private", "Form", "Ruby", "RB", "RT", "RP", "Warichu", "WT", "WP"),
}
NOTES = {"Note", "FENote", "Footnote", "Endnote"}
_ROLES = PARAGRAPHS | GROUPS | INLINES | NOTES | {"Figure", "Formula", "Artifact"}
_LANGUAGE = re.compile(r"(?!und|zxx)[a-z]{2,3}(-[a-z\d]{1,8}){0,4}", re.IGNORECASE | re.ASCII)
_SCOPES = {"/Row": "row", "/Column": "col"}
_DEEPEST, _LONGEST_MAPPING, _WIDEST_CELL = 60, 10, 1000
# Word describes a picture by its file's name, unless the author writes something.
_PICTURE_FILE = re.compile(
    r"(?i)(?:(?:[a-z]:\\|\\\\|/).*|\S*)\.(?:png|jpe?g|gif|bmp|tiff?|[ew]mf|svg|eps)"
)


class ContentId(NamedTuple):
    """Names a marked part of a page's content. A form on the page numbers its own parts."""

    page: int
    number: int
    is_in_form: bool = False


@dataclass(slots=True)
class PdfTag:
    role: str
    page: int  # 0 if it names none, and -1 if that page was taken out
    language: str | None
    children: list["PdfTag | ContentId"] = field(default_factory=list)
    actual_text: str = ""
    alternative: str = ""
    cell: dict[str, str] = field(default_factory=dict)  # colspan, rowspan and scope


def language_tag(stated: str) -> str | None:
    """The stated language if it is a well-formed tag, as BCP 47 has them."""
    tag = stated.strip("\0 ").replace("_", "-")
    tag = re.sub("^[A-Z]+", lambda primary: primary[0].lower(), tag)
    return tag if _LANGUAGE.fullmatch(tag) else None


def _entries(value: Any) -> dict[str, Any]:
    return dict(value.items()) if isinstance(value, pikepdf.Dictionary) else {}


def _each(value: Any) -> list[Any]:
    return list(value.as_list()) if isinstance(value, pikepdf.Array) else [value]


def _string(value: Any) -> str:
    if not isinstance(value, pikepdf.String):
        return ""
    try:
        return re.sub(r"[\s\x00-\x1f\ufeff]+", " ", str(value))
    except UnicodeDecodeError:
        return ""


def _name(value: Any) -> str:
    """A name as the PDF writes it. Its bytes need not be UTF-8."""
    return value.unparse().decode("latin-1") if isinstance(value, pikepdf.Name) else ""


class TagTree:
    """The tags under `root`. One that is met twice, or lies too deep, is left out."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        top = _entries(pdf.Root.get("/StructTreeRoot"))
        self.content_ids: set[ContentId] = set()
        self.stated_length = 0  # of all actual and alternative text
        self._pages = {page.obj.objgen: n for n, page in enumerate(pdf.pages, 1)}
        self._roles, self._classes = _entries(top.get("/RoleMap")), _entries(top.get("/ClassMap"))
        self._seen: set[tuple[int, int]] = set()
        self.root = PdfTag("Document", 0, language_tag(_string(pdf.Root.get("/Lang"))))
        self._fill(self.root, top.get("/K"), 0)

    def _is_new(self, value: Any) -> bool:
        if not isinstance(value, pikepdf.Object) or not value.is_indirect:
            return True
        count = len(self._seen)
        self._seen.add(value.objgen)
        return len(self._seen) > count

    def _fill(self, parent: PdfTag, kids: Any, depth: int) -> None:
        if depth > _DEEPEST or (isinstance(kids, pikepdf.Array) and not self._is_new(kids)):
            return
        for kid in _each(kids):
            entries = {"/MCID": kid} if isinstance(kid, int) else _entries(kid)
            named = getattr(entries.get("/Pg"), "objgen", None)
            page = self._pages.get(named, -1) if named else parent.page
            if isinstance(number := entries.get("/MCID"), int):
                parent.children.append(content := ContentId(page, number, "/Stm" in entries))
                self.content_ids.add(content)
            elif "/S" in entries and self._is_new(kid):
                language = language_tag(_string(entries.get("/Lang"))) or parent.language
                parent.children.append(tag := PdfTag(self._role(entries), page, language))
                tag.actual_text = self._stated(entries.get("/ActualText"))
                if tag.role in ("Figure", "Formula"):
                    alternative = self._stated(entries.get("/Alt")).strip()
                    tag.alternative = "" if _PICTURE_FILE.fullmatch(alternative) else alternative
                elif tag.role in ("TH", "TD"):
                    tag.cell = self._cell(entries, tag.role)
                self._fill(tag, entries.get("/K"), depth + 1)

    def _stated(self, value: Any) -> str:
        text = _string(value) if self.stated_length < MAX_TEXT // 2 else ""
        if not text.strip() or len(text) > MAX_TEXT // 2:
            return ""
        self.stated_length += len(text)
        return text

    def _role(self, entries: dict[str, Any]) -> str:
        """The standard role that the element's own is mapped to, or "" if there is none."""
        name, namespace = entries["/S"], entries.get("/NS")
        for _ in range(_LONGEST_MAPPING):
            if (role := _name(name)[1:]) in _ROLES:
                return role
            key = re.sub("#([0-9a-fA-F]{2})", lambda m: chr(int(m[1], 16)), f"/{role}")
            key = key.encode("latin-1").decode(errors="surrogateescape")
            own = _entries(namespace).get("/RoleMapNS")
            mapped = own.get(name) if role and isinstance(own, pikepdf.Dictionary) else None
            name, namespace, *_ = *_each(mapped or self._roles.get(key)), None, None
            if name is None:
                break
        return ""

    def _cell(self, entries: dict[str, Any], role: str) -> dict[str, str]:
        classes = (self._classes.get(_name(each)) for each in _each(entries.get("/C")))
        owners = [each for value in (*classes, entries.get("/A")) for each in _each(value)]
        stated = {key: value for each in owners for key, value in _entries(each).items()}
        cell = {
            key[1:].lower(): str(min(span, _WIDEST_CELL))
            for key in ("/ColSpan", "/RowSpan")
            if isinstance(span := stated.get(key), int) and span > 1
        }
        scope = _SCOPES.get(_name(stated.get("/Scope")))
        return cell | ({"scope": scope} if scope and role == "TH" else {})
