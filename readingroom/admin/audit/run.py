"""Auditing every public work."""

import sys
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from readingroom.admin.audit import metadata
from readingroom.admin.audit.aggregators import aggregator_problems
from readingroom.admin.audit.collection_outline import CollectionOutline
from readingroom.admin.audit.duplicates import DuplicateFinder
from readingroom.admin.audit.embargoes import embargo_problems, unannounced_embargo_problems
from readingroom.admin.audit.file_choice import choice_problems
from readingroom.admin.audit.findings import ERROR, AuditedWork, FindingSubject, Problem, finding
from readingroom.admin.audit.memberships import Memberships
from readingroom.admin.audit.pdfs import needs_a_pdf, pdf_problems
from readingroom.admin.audit.report import AuditReport, Filters
from readingroom.admin.audit.strays import stray_findings
from readingroom.admin.check.addresses import address_conflicts
from readingroom.catalog import Decision
from readingroom.census.counts import take_census
from readingroom.census.empty_site import why_nothing_is_public
from readingroom.common.cores import usable_cores
from readingroom.errors import InputError
from readingroom.services import Services
from readingroom.urls import Urls
from readingroom.values.media_types import PDF

# Findings come in order, so this is how far the other cores can go on past a slow PDF.
_AHEAD_PER_CORE = 50


def audit(
    services: Services, work_ids: Iterable[str], filters: Filters | None = None
) -> AuditReport:
    filters, catalog = filters or Filters(), services.catalog
    tree = CollectionOutline(catalog.collections(catalog.collection_ids()))
    scope = tree.inside(_collections_named(tree, filters.collections))
    report, memberships = AuditReport(filters, tree, scope), Memberships(services)
    duplicates = DuplicateFinder(Urls(services.settings.site_url))

    def wanted() -> Iterator[Decision]:
        for decision in catalog.decisions(work_ids):
            # A work's duplicate may be in any collection.
            duplicates.add(decision)
            if decision.public:
                if not scope or not scope.isdisjoint(decision.public.within):
                    yield decision
            elif not scope:
                problems = embargo_problems(decision.policy, decision.work)
                report.add(finding(FindingSubject(decision.work.id), each) for each in problems)

    for audited in _on_all_cores(partial(_audited, services, tree, memberships), wanted()):
        report.add_work(audited)
    subjects = report.subjects
    report.add(finding(subjects[id], each) for id, each in duplicates.problems() if id in subjects)
    for id, problem in memberships.of_collections(sorted(scope or tree.collections)):
        subjects[id] = _collection_subject(services, tree, id)
        report.add([finding(subjects[id], problem)])
    if not scope:
        if not report.total.works:
            why = why_nothing_is_public(services, take_census(catalog))
            problem = Problem("no-public-works", f"No work has a page. {why}")
            report.add([finding(FindingSubject(""), problem)])
        report.add(stray_findings(services))
        for conflict in address_conflicts(catalog):
            problem = Problem("former-address-conflict", conflict.text)
            report.add(
                finding(subjects.get(id, FindingSubject(id)), problem) for id in conflict.ids
            )
    report.group_by_work()
    return report


def _collections_named(tree: CollectionOutline, names: Collection[str]) -> set[str]:
    known, found = list(tree.collections.values()), set[str]()
    for name in names:
        ids = {c.id for c in known if name == c.id or name.casefold() == c.title.casefold()}
        if not ids:
            some = ", ".join(each.id for each in known[:20]) or "There are none"
            raise InputError(f"No public collection has the id or title “{name}”. Some ids: {some}")
        found |= ids
    return found


def _collection_subject(services: Services, tree: CollectionOutline, id: str) -> FindingSubject:
    collection, url = tree.collections[id], Urls(services.settings.site_url).collection(id)
    parents = collection.parents
    return FindingSubject(id, collection.title, url, parents, tree.lineage(id), tree.paths(parents))


def _on_all_cores(
    check: Callable[[Decision], AuditedWork], decisions: Iterable[Decision]
) -> Iterator[AuditedWork]:
    cores = usable_cores()
    pool, under_way = ThreadPoolExecutor(cores), deque[Future[AuditedWork]]()
    try:
        for decision in decisions:
            under_way.append(pool.submit(check, decision))
            if len(under_way) > _AHEAD_PER_CORE * cores:
                yield under_way.popleft().result()
        yield from (each.result() for each in under_way)
    finally:
        pool.shutdown(cancel_futures=True)


def _audited(
    services: Services, tree: CollectionOutline, memberships: Memberships, decision: Decision
) -> AuditedWork:
    public = decision.public
    assert public
    url = Urls(services.settings.site_url).work(public.id)
    path = sys.intern(tree.paths(public.collections))
    subject = FindingSubject(public.id, public.title, url, public.collections, public.within, path)
    problems = list(_problems(services, decision))
    if not public.withdrawal:
        problems += memberships.problems(decision.policy.graph, decision.work.iri)
    findings = [finding(subject, each) for each in problems]
    is_offered = public.type.scholar and bool(public.primary_pdf or not needs_a_pdf(public))
    return AuditedWork(
        subject,
        findings,
        is_listed=not public.withdrawal and not public.is_part,
        is_offered=is_offered,
        has_errors=public.type.scholar and any(each.severity == ERROR for each in findings),
        has_pdf=any(each.media_type == PDF for each in public.downloads),
    )


def _problems(services: Services, decision: Decision) -> Iterator[Problem]:
    policy, work, public = decision
    if public is None or public.withdrawal:
        return
    yield from embargo_problems(policy, work)
    if public.is_part:
        if public.authors:
            what = "It has authors of its own, but it is taken for a part."
            yield Problem("part-not-listed", what)
        yield from metadata.doubt_problems(policy, work)
        return
    yield from metadata.field_problems(public)
    yield from aggregator_problems(public)
    yield from metadata.author_problems(work)
    yield from metadata.list_problems(policy, work, public)
    yield from metadata.cut_problems(work)
    yield from metadata.link_problems(policy.graph, work)
    yield from metadata.doubt_problems(policy, work)
    yield from metadata.relation_problems(policy, work)
    yield from metadata.account_problems(policy.graph, work)
    yield from unannounced_embargo_problems(policy, work, public)
    yield from choice_problems(work, public)
    files = {each: policy.with_confirmed_source(work, each) for each in public.files}
    primary = public.primary_pdf and files[public.primary_pdf]
    as_sent = replace(public, files=tuple(files.values()), primary_pdf=primary)
    yield from metadata.cover_problems(work, as_sent)
    yield from pdf_problems(services, work, as_sent)
