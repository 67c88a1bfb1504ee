"""Auditing every public work."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from readingroom.admin.audit.findings import Finding, finding
from readingroom.admin.audit.first_page import first_page_problems
from readingroom.admin.audit.metadata import (
    Problem,
    author_problems,
    doubt_problems,
    field_problems,
    link_problems,
)
from readingroom.catalog import Decision
from readingroom.common.batches import batches
from readingroom.errors import NotFound
from readingroom.model.public import PublicWork
from readingroom.model.roles import Role
from readingroom.model.vocab import PCDM
from readingroom.model.work import PDF, Work
from readingroom.pdf.jobs import LOCKED, BadPdf
from readingroom.services import Services
from readingroom.urls import Urls

SCHOLAR_MAX_BYTES = 5 * 1024 * 1024
_FEWEST_LETTERS = 20
# Findings come in order, so this is how far the other cores can go on past a slow PDF.
_AHEAD_PER_CORE = 50


def audit(services: Services, work_ids: Iterable[str]) -> Iterator[Finding]:
    def check(decision: Decision) -> list[Finding]:
        return [finding(decision.work.id, *each) for each in _problems(services, decision)]

    cores = os.cpu_count() or 1
    pool, under_way = ThreadPoolExecutor(cores), deque[Future[list[Finding]]]()
    try:
        for decision in services.catalog.decisions(work_ids):
            under_way.append(pool.submit(check, decision))
            if len(under_way) > _AHEAD_PER_CORE * cores:
                yield from under_way.popleft().result()
        for future in under_way:
            yield from future.result()
    finally:
        pool.shutdown(cancel_futures=True)
    ids = services.store.ids
    for file, work in _stray_files(services):
        what = f"{file} is pcdm:fileOf {work}, which does not exist, so no work shows it."
        yield finding(ids.to_id(work) or work, "dangling-file-link", what)


def _stray_files(services: Services) -> Iterator[tuple[str, ...]]:
    for batch in batches(sorted(services.store.select("stray_files")), 100):
        # A dialect may know the work by another name.
        graph = services.catalog.policy([file for file, _ in batch], Role.DOWNLOAD).graph
        yield from (row for row in batch if row[1] in graph.texts(row[0], PCDM.fileOf))


def _problems(services: Services, decision: Decision) -> Iterator[Problem]:
    policy, work, public = decision
    if public is None or public.withdrawal:
        return
    if public.is_part:
        if public.authors:
            yield "part-not-listed", "It has authors of its own, but it is taken for a part."
        yield from doubt_problems(policy, work)
        return
    yield from field_problems(public)
    yield from author_problems(work)
    yield from link_problems(policy.graph, work)
    yield from doubt_problems(policy, work)
    if public.type.scholar and public.type.name != "Citation":
        try:
            yield from _pdf_problems(services, work, public)
        except BadPdf as error:
            check = "pdf-locked" if str(error) == LOCKED else "pdf-unreadable"
            yield check, f"The PDF cannot be read: {error}."
        except NotFound:
            yield "pdf-missing", "The PDF is described, but its bytes are not there."


def _pdf_problems(services: Services, work: Work, public: PublicWork) -> Iterator[Problem]:
    file, pdfs = public.primary_pdf, services.pdfs
    if file is None:
        if any(f.is_missing and f.media_type == PDF and not f.supplement for f in public.files):
            raise NotFound
        # One that is hidden is hidden on purpose, or reported as a doubt.
        if not any(each.media_type == PDF and not each.supplement for each in work.files):
            yield "pdf-missing", "There is no PDF, so there is no citation_pdf_url."
        return
    pdf = pdfs.content(file.stored)
    text = pdfs.text(pdf)
    first_page = text.first_page
    if file.cover_of:
        with suppress(BadPdf):
            root = services.settings.public_url
            pdf = pdfs.covered(pdf, public, root and Urls(root).work(public.id))
            first_page = pdfs.text(pdf).first_page
    if pdf.size > SCHOLAR_MAX_BYTES:
        yield "pdf-too-large", f"The PDF has {pdf.size / 2**20:.1f} MB, and Scholar's limit is 5."
    # A cover page of our own is no proof that the rest has text.
    body = text.whole if text.pages == 1 else text.whole[len(text.first_page) :]
    if sum(map(str.isalpha, body[:100_000])) < _FEWEST_LETTERS:
        yield "pdf-no-text", "The PDF has no searchable text."
        return
    if not text.has_references:
        yield "no-references-section", "The PDF has no heading for its references."
    yield from first_page_problems(public, first_page)
