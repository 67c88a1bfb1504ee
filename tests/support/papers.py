"""Small, real PDFs that look like papers."""

import io
from xml.sax.saxutils import escape

import pikepdf
import pypdf
import pypdfium2
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate

from readingroom.pdf.cover_layout import BUNDLED_FONT

pdfmetrics.registerFont(TTFont("Paper", BUNDLED_FONT))
_LINE = "The colony’s foragers were counted in the café garden, and the results are given below."


def _text(words, size=10.5, after=10):
    style = ParagraphStyle(
        "p", fontName="Paper", fontSize=size, leading=size * 1.45, spaceAfter=after
    )
    return Paragraph(escape(words), style)


def paper(title="A paper", authors=("Ada King",), source="2020", pages=(("Summary", "Words."),)):
    """`pages` are (heading, text) pairs. A page of references follows them."""
    story = [_text(title, 21, 14), _text(", ".join(authors), 13), _text(source, 10, 28)]
    for heading, words in pages:
        story += [_text(heading, 14), _text(words), PageBreak()]
    story += [
        _text("References", 14),
        _text("Writer, A. (1999). An invented source. Example Press."),
    ]
    out = io.BytesIO()
    SimpleDocTemplate(out, title=title, invariant=True).build(story)
    return out.getvalue()


def long_pdf(pages, words_by_page):
    """A PDF of 35 lines a page, with these further words on some pages."""
    out = io.BytesIO()
    canvas = Canvas(out, invariant=True)
    for page in range(1, pages + 1):
        text = canvas.beginText(20, 800)
        text.textLines([_LINE] * 35 + [words_by_page.get(page, "")])
        canvas.drawText(text)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def scan_of(data, turn=0, dots_per_inch=150):
    """A PDF with nothing but a picture of each page of this one, turned by so many degrees."""
    pages = pypdfium2.PdfDocument(data)
    first, *rest = (p.render(dots_per_inch / 72, turn, grayscale=True).to_pil() for p in pages)
    out = io.BytesIO()
    first.save(out, "PDF", resolution=dots_per_inch, save_all=True, append_images=rest, quality=90)
    return out.getvalue()


def read(data):
    return pypdf.PdfReader(io.BytesIO(data))


def first_page(data):
    return " ".join(read(data).pages[0].extract_text().split())


def encrypted(password):
    out = io.BytesIO()
    pikepdf.open(io.BytesIO(paper())).save(
        out, encryption=pikepdf.Encryption(user=password, owner="o")
    )
    return out.getvalue()
