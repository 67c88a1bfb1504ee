"""OCR: whether Tesseract and the works' languages are installed, and how far it has come."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from readingroom.admin.check.results import FAULT, OK, WARNING, Result
from readingroom.admin.wording import first_few
from readingroom.catalog import Decision
from readingroom.pdf.ocr.languages import installed_languages, wanted_languages
from readingroom.pdf.service import PdfService
from readingroom.settings import Settings

_PART, _MOST_NAMED = "OCR", 3


def check_ocr(
    site: Settings, site_pdfs: PdfService, decisions: Iterable[Decision]
) -> Iterator[Result]:
    """`site_pdfs` knows which PDFs the running site has found to be scans, and has read."""
    if not site.full_text:
        yield Result(WARNING, _PART, "No scan is read while FULL_TEXT is off. Turn that on.")
        return
    if (installed := installed_languages()) is None:
        cure = "Install it, as with `apt install tesseract-ocr`, or turn OCR off."
        yield Result(FAULT, _PART, f"The program tesseract cannot be run. {cure}")
        return
    lacking, failed, scans, read = defaultdict(list), [], 0, 0
    for work in filter(None, (each.public for each in decisions)):
        pdf = work.primary_pdf and work.primary_pdf.stored
        text = site_pdfs.known_full_text(pdf) if pdf else None
        # A PDF that has not been indexed may be a scan.
        if not pdf or (text and not text.scanned_pages):
            continue
        for name in set(wanted_languages(work)) - installed:
            lacking[name].append(work.id)
        progress = site_pdfs.ocr.results.progress(pdf)
        scans += bool(text or progress)
        if progress and progress.version == pdf.version:
            read += not (progress.to_go or progress.failed)
            failed += [f"{work.id}, page {page}: {why}" for page, why in sorted(progress.failed)]
    yield Result(OK, _PART, f"Tesseract has read {read:,} of {scans:,} PDFs with scanned pages.")
    if lacking:
        cure = "Install each, as with `apt install tesseract-ocr-deu` for deu."
        named = (
            f"{name}, for {first_few(ids, _MOST_NAMED)}" for name, ids in sorted(lacking.items())
        )
        yield Result(WARNING, _PART, f"Tesseract lacks these languages. {cure}", tuple(named))
    if failed:
        yield Result(
            WARNING,
            _PART,
            "These pages were not read. They are tried again daily, and at a restart.",
            tuple(failed),
        )
