"""Tagged PDFs, made from a tree of tags."""

import io
from typing import NamedTuple

import pikepdf
from pikepdf import Array, Dictionary, Name

NEW_PAGE = object()


class Drawn(NamedTuple):
    """Text on a line of its own, or after the last. `mark` is what opens its marked content."""

    text: str
    is_on_same_line: bool = False
    mark: str | None = "/P <</MCID %d>> BDC"
    is_in_form: bool = False


def artifact(text):
    return Drawn(text, mark="/Artifact BMC")


def untagged(text):
    return Drawn(text, mark=None)


def then(text):
    return Drawn(text, is_on_same_line=True)


def tag(role, *children, **entries):
    return role, children, entries


class TaggedPdf:
    """Draws the tags' text in Courier. Lines are drawn from the last, so only tags tell the order."""

    def __init__(self, *tags, language=None, **entries):
        self.pdf, self._lines = pikepdf.new(), []
        self._font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Courier)
        self._font.Encoding = Name.WinAnsiEncoding
        self._new_page()
        self.top = self._element(tag("Document", *tags))
        self._finish_page()
        self.pdf.Root.StructTreeRoot = Dictionary(K=self.top, **entries)
        if language:
            self.pdf.Root.Lang = language

    def data(self):
        self.pdf.save(out := io.BytesIO())
        return out.getvalue()

    def _new_page(self):
        self._page, self._lines, self._count = self.pdf.add_blank_page(), [], 0
        self._page.Resources = Dictionary(Font=Dictionary(F=self._font), XObject=Dictionary())

    def _finish_page(self):
        self._page.Contents = self.pdf.make_stream(" ".join(reversed(self._lines)).encode())

    def _element(self, given):
        role, children, entries = given
        kids = Array([kid for each in children if (kid := self._kid(each)) is not None])
        return self.pdf.make_indirect(Dictionary(S=Name(f"/{role}"), K=kids, **entries))

    def _kid(self, given):
        if given is NEW_PAGE:
            self._finish_page()
            return self._new_page()
        if isinstance(given, str | Drawn):
            return self._draw(Drawn(given) if isinstance(given, str) else given)
        return self._element(given)

    def _draw(self, drawn):
        if not drawn.is_on_same_line:
            self._lines.append("")
            self._x = 20
        place, letters = f"{self._x} {780 - 14 * len(self._lines)}", drawn.text.encode("cp1252")
        shown = f"BT /F 10 Tf {place} Td <{letters.hex()}> Tj ET"
        self._x, self._count = self._x + 6 * len(letters), self._count + 1
        if drawn.is_in_form:
            form = self.pdf.make_stream(shown.encode(), Subtype=Name.Form, BBox=[0, 0, 612, 792])
            self._page.Resources.XObject[f"/X{self._count}"], shown = form, f"/X{self._count} Do"
        mark = (drawn.mark or "").replace("%d", str(self._count))
        self._lines[-1] += f" {mark} {shown} EMC" if mark else f" {shown}"
        if "MCID" in mark:
            return Dictionary(Type=Name.MCR, Pg=self._page.obj, MCID=self._count)
        return None


def with_every_kind_of_tag():
    return TaggedPdf(
        tag("H2", "Hives"),
        tag("P", "<script>alert(1)</script> is text, and the honey", NEW_PAGE, "bee flies on."),
        tag("H5", "Yield"),
        tag("P", "Die Biene fliegt.", Lang="de"),
        tag("P", "No language.", Lang='x" onclick="alert(1)'),
        tag("L", tag("LI", tag("LBody", "North"))),
        tag(
            "Table",
            tag("TR", tag("TH"), tag("TH", "Kilos")),
            tag("TR", tag("TD", "A"), tag("TD", "3")),
        ),
        tag("Figure", "0 5", Alt="A rising <line>"),
    ).data()
