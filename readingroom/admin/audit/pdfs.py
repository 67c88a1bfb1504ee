"""Opening a work's public PDFs, for Scholar's sake and for accessibility."""

from collections.abc import Iterator
from contextlib import suppress

from readingroom.admin.audit.file_choice import guessed_supplements
from readingroom.admin.audit.findings import Problem
from readingroom.admin.audit.first_page import first_page_problems, is_a_cover
from readingroom.admin.audit.layout import layout_problems
from readingroom.errors import NotFound
from readingroom.model.public import PublicWork
from readingroom.model.work import Work
from readingroom.pdf.inspection_result import Inspection
from readingroom.pdf.jobs import LOCKED, PAGE_BREAK, BadPdf, is_due_to_a_limit
from readingroom.services import Services
from readingroom.urls import Urls
from readingroom.values.media_types import PDF

SCHOLAR_MAX_BYTES = 5 * 1024 * 1024
_FEWEST_LETTERS = 20
_OCR_IS_DUE = " OCR has not read it yet, and `readingroom check` names any obstacle."


def needs_a_pdf(public: PublicWork) -> bool:
    return public.type.scholar and public.type.name != "Citation"


def pdf_problems(services: Services, work: Work, public: PublicWork) -> Iterator[Problem]:
    if public.primary_pdf and not public.type.scholar:
        what = f"It has a PDF, but its type is {public.type.name}, which gets no Scholar tags."
        yield Problem("no-scholar-tags", what, "type")
    is_readable = True
    if needs_a_pdf(public):
        try:
            yield from _for_scholar(services, work, public)
        except BadPdf as error:
            is_readable = False
            yield _unreadable(str(error))
        except NotFound:
            is_readable = False
            yield Problem("pdf-missing", "The PDF is described, but its bytes are not there.")
    yield from _for_screen_readers(services, public, is_readable)


def _unreadable(why: str) -> Problem:
    if is_due_to_a_limit(why):
        return Problem("pdf-over-limit", f"The PDF was not checked: {why}.")
    check = "pdf-locked" if why == LOCKED else "pdf-unreadable"
    return Problem(check, f"The PDF cannot be read: {why}.")


def _for_screen_readers(
    services: Services, public: PublicWork, with_primary: bool
) -> Iterator[Problem]:
    primary, pdfs = public.primary_pdf and public.primary_pdf.stored, services.pdfs
    for file in public.downloads:
        is_wanted = file.media_type == PDF and not file.cover_of
        if is_wanted and services.files.may_have(file) and (with_primary or file != primary):
            name = "The PDF" if file == primary else file.name
            try:
                inspection = pdfs.inspection(pdfs.content(file))
                yield from _accessibility_problems(inspection, name, pdfs.ocr.is_read_scan(file))
            except (BadPdf, NotFound) as error:
                why = str(error) or "its bytes are not there"
                yield Problem("pdf-not-inspected", f"{name} was not inspected: {why}.")


def _accessibility_problems(pdf: Inspection, name: str, has_ocr: bool) -> Iterator[Problem]:
    """What in the PDF called `name` may hinder a screen reader. This does not test conformance."""
    if pdf.is_scan:
        text = "with text laid over it" if pdf.has_text else "with no text"
        copy = " Readers and Scholar are given a copy with text from OCR." * has_ocr
        yield Problem("pdf-scan", f"{name} is a scan, {text}.{copy}")
    if not pdf.is_tagged:
        yield Problem("pdf-untagged", f"{name} has no tags to give its structure.")
    if not pdf.has_language:
        yield Problem("pdf-no-language", f"{name} does not state its language.")
    if not pdf.has_title:
        yield Problem("pdf-no-title", f"{name} has no title in its properties.")
    if count := pdf.figures_without_text:
        figures = "a figure" if count == 1 else f"{count:,} figures"
        yield Problem("pdf-figure-no-alt", f"{name} has {figures} with no alternative text.")


def _for_scholar(services: Services, work: Work, public: PublicWork) -> Iterator[Problem]:
    file, pdfs = public.primary_pdf, services.pdfs
    if file is None:
        if any(f.is_missing and f.media_type == PDF and not f.supplement for f in public.files):
            raise NotFound
        # One that is hidden is hidden on purpose, or reported as a doubt.
        extras = [each for each in guessed_supplements(work, public) if each.media_type == PDF]
        if sum(each.media_type == PDF and not each.supplement for each in work.files) == len(
            extras
        ):
            what = f"There is no PDF{' of the work itself' * bool(extras)}"
            yield Problem("pdf-missing", f"{what}, so there is no citation_pdf_url.")
        return
    pdf = pdfs.ocr.with_text_if_scan(file.stored, pdfs.content(file.stored))
    text = pdfs.text(pdf)
    first_page = text.first_page
    if file.cover_of:
        with suppress(BadPdf):
            root = services.settings.public_url
            pdf = pdfs.covered(pdf, public, root and Urls(root).work(public.id))
            first_page = pdfs.text(pdf).first_page
    if pdf.size > SCHOLAR_MAX_BYTES:
        size = f"{pdf.size / 2**20:.1f} MB"
        yield Problem("pdf-too-large", f"The PDF has {size}, and Scholar's limit is 5.")
    # A cover page is no proof that the rest has text.
    has_a_cover = text.pages > 1 and is_a_cover(public, text.first_page)
    body = text.whole.partition(PAGE_BREAK)[2] if has_a_cover else text.whole
    if sum(map(str.isalpha, body[:100_000])) < _FEWEST_LETTERS:
        is_due = services.settings.ocr and text.scanned_pages and not pdfs.ocr.copy_of(file.stored)
        what = "The PDF has no searchable text, or next to none."
        yield Problem("pdf-no-text", what + _OCR_IS_DUE * bool(is_due))
        return
    if not text.has_references:
        yield Problem("no-references-section", "The PDF has no heading for its references.")
    inspection = None
    # If this fails, the inspection for accessibility does too, and says so.
    with suppress(BadPdf):
        inspection = pdfs.inspection(pdf)
    yield from first_page_problems(public, first_page, inspection.lines if inspection else [])
    if inspection:
        yield from layout_problems(public, inspection)
