"""Whether one work and each of its files show, and why."""

import re
import unicodedata
from collections.abc import Iterator
from urllib.parse import parse_qsl, unquote, urlsplit

import pyoxigraph as ox

from readingroom.access.explanations import in_words
from readingroom.access.policy import Policy
from readingroom.access.publishing import Publisher
from readingroom.access.reasons import Reason, Rule
from readingroom.errors import InputError
from readingroom.index.holds import Holds
from readingroom.index.location import IndexLocation
from readingroom.model.file_names import COVER_SUFFIX
from readingroom.model.namespaces import RDF, USE
from readingroom.model.public import UNTITLED, PublicWork, StoredCover
from readingroom.model.work import COPIES, File, Work
from readingroom.reading import structure
from readingroom.reading.roles import Role
from readingroom.services import Services
from readingroom.urls import Urls
from readingroom.values.addresses import address_spellings
from readingroom.values.media_types import PDF

_OUR_URL = re.compile(r"/(?:works|downloads|thumbnails|iiif|collections)/([^/]+)")


def explain(services: Services, named: str) -> Iterator[str]:
    """Lines that say what shows of a work, and why. `named` is its id, IRI or URL, or a file's."""
    catalog, urls = services.catalog, Urls(services.settings.site_url)
    try:
        iris = _iris_meant(services, named.strip().strip("<>"))
    except ValueError:  # It is no URL.
        iris = []
    graph = catalog.policy(iris, Role.DOWNLOAD).graph
    found = next(
        (each for each in iris if each in graph or structure.holders_of(graph, each)), None
    )
    if found is None:
        raise InputError(_why_unknown(services, named, iris))
    # A FileSet stands for its work, as a file does.
    holders = [found, *structure.claimants_of(graph, found), *structure.owners_of(graph, found)]
    policy = catalog.policy(holders, Role.CANDIDATE, afresh=True)
    works = [work for work in map(policy.read, dict.fromkeys(holders)) if work]
    if not works:
        yield _why_no_work(policy, found)
    for number, work in enumerate(works[:1] if works and works[0].iri == found else works):
        if number:
            yield ""
        yield from _about_work(services, policy, work, urls)


def _iris_meant(services: Services, named: str) -> list[str]:
    """The IRIs that an id, IRI or URL may stand for, the likeliest first."""
    store, fedora_url = services.store, services.settings.fedora_url
    ids, parts = store.ids, urlsplit(named)
    meant = [named.removesuffix("/"), ids.to_id(named), ids.to_id(named.removesuffix("/"))]
    meant += [ids.to_id(ids.base + named.strip("/"))]
    if fedora_url and named.startswith(fedora_url + "/"):
        path = named.removeprefix(fedora_url).partition("/fcr:")[0]
        meant.append(ids.to_id(ids.base + path.strip("/")))
    if ours := _OUR_URL.search(parts.path):
        # An id may have dots of its own, so suffixes such as .csl.json go one at a time.
        id = unquote(ours[1]).removesuffix(COVER_SUFFIX)
        meant += [id.rsplit(".", dots)[0] for dots in range(3)]
    former = address_spellings(unquote(parts.path), parse_qsl(parts.query))
    rows = store.select("former_address", address=list(map(ox.Literal, former)))
    meant += [ids.to_id(iri) for (iri,) in rows]
    spelt = (form for id in meant if id for form in (id, unicodedata.normalize("NFC", id)))
    return list(dict.fromkeys(iri for id in spelt for iri in ids.to_iris(id)))


def _why_unknown(services: Services, named: str, iris: list[str]) -> str:
    holds = Holds(services, IndexLocation(services.settings.source_state))
    if holds.among(set(filter(None, map(services.store.ids.to_id, iris)))):
        return (
            f"{named} has vanished together with many other works, and its deletion is on hold. "
            "Its addresses answer 503. Run `readingroom check` for the cure."
        )
    if fedora := services.fedora:
        for url in map(fedora.url_of, iris):
            if fedora.status(url) < 400:
                return f"Fedora has {url}, but the triplestore does not. Run `readingroom sync`."
    return (
        f"Nothing is described as {named} under {services.store.ids.base}. "
        "If it should be, `readingroom check` may say why it is not."
    )


def _why_no_work(policy: Policy, iri: str) -> str:
    if structure.is_collection(policy.graph, iri):
        reason = None if Publisher(policy).collection(iri) else policy.why_not_public(iri)
        shows = f"It is hidden. {in_words(reason, policy)}" if reason else "It is public."
        return f"{iri} is a collection, not a work. {shows}"
    classes = ", ".join(sorted(policy.graph.nodes(iri, RDF.type)))
    return (
        f"{iri} has no page, since it is not a work, and no work has it as a file. "
        f"{f'Its classes are {classes}.' if classes else 'It has no class.'} "
        "A work has the class pcdmworks:Work, or is a pcdm:Object with a title."
    )


def _about_work(services: Services, policy: Policy, work: Work, urls: Urls) -> Iterator[str]:
    public = Publisher(policy).work(work)
    title = work.fields.get("title", (UNTITLED,))[0].text
    yield f"Work:     {work.id} ({work.iri})"
    yield f"Title:    {title}"
    yield f"Page:     {_page(policy, work, public, urls)}"
    yield f"Type:     {work.type.name}, because {work.why_type}."
    yield f"Scholar:  {_scholar(policy, work, public and services.with_searchable_copy(public), urls)}"
    yield "Files:" + ("" if work.files else "    None.")
    for file in work.files:
        yield f"  {file.name} ({file.iri})"
        yield f"    {_file(policy, work, public, file, urls)}"


def _page(policy: Policy, work: Work, public: PublicWork | None, urls: Urls) -> str:
    url, reasons = urls.work(work.id), policy.every_reason(work)
    if not public:
        return f"Hidden. {_listed(reasons, policy)}"
    unlisted = " It is a part of another work, so it is in no list." * public.is_part
    if not reasons:
        return f"Shown. Rule public: nothing closes it.{unlisted} {url}"
    shown = "A tombstone" if public.withdrawal else "Shown without its files"
    return f"{shown}. {_listed(reasons, policy)}{unlisted} {url}"


def _listed(reasons: list[Reason], policy: Policy) -> str:
    """The reasons in words. An ACL comes last, since `load` writes one for what the others close."""
    ordered = sorted(
        reasons, key=lambda each: Rule.WEBAC in (each.rule, each.cause and each.cause.rule)
    )
    return "\n      Also: ".join(dict.fromkeys(in_words(each, policy) for each in ordered))


def _scholar(policy: Policy, work: Work, public: PublicWork | None, urls: Urls) -> str:
    if not public or public.withdrawal:
        return "Nothing, since the work has no page."
    if not work.type.scholar:
        return f"Nothing, since the type {work.type.name} gets no Scholar tags."
    if not (pdf := public.primary_pdf):
        return "The tags alone, since the work has no public PDF that is not a supplement."
    if pdf.cover_of:
        why = f"It is {pdf.cover_of.name} with a cover page, since COVER_PAGES is on."
    elif pdf.is_searchable_copy:
        why = "It is a copy of the scan, with the text that OCR has read from it."
    elif cover := policy.with_confirmed_source(work, pdf).stored_cover:
        why = f"It is the cover copy that migrate stored. {_upkeep(cover)}"
    elif pdf.former_name:
        why = f"It is an IntermediateFile, which replaces the cover copy {pdf.former_name}."
    elif sum(each.media_type == PDF and not each.supplement for each in public.downloads) == 1:
        why = "It is the only public PDF that is not a supplement."
    else:
        why = (
            "Of the public PDFs, an IntermediateFile comes first, then another copy, then an "
            "original. Ties go by the stated order of FileSets, and then by name, with "
            "appendices, forms and the like last."
        )
    return f"The tags, and {pdf.name}. {why} {urls.file(work.id, pdf.name)}"


def _upkeep(cover: StoredCover) -> str:
    """What becomes of a stored cover copy that nobody has edited."""
    if cover.source_is_gone:
        return "Its original PDF is gone, so it is sent only if someone has edited it."
    if not cover.source:
        return (
            "It follows the title and authors, but NOT its original, which is closed in its own "
            "right. Add a corrected PDF as an IntermediateFile."
        )
    return "Unless someone has edited it, it follows the title, the authors and its original."


def _file(policy: Policy, work: Work, public: PublicWork | None, file: File, urls: Urls) -> str:
    if policy.is_marked_for_campus(file):
        return _campus_file(policy, work, file, urls)
    if not public or policy.why_file_is_hidden(work, file):
        return f"Hidden. {_listed(policy.every_reason(work, file), policy)}"
    if file.is_derivative:
        use = "Not shown"
        if public.thumbnail and public.thumbnail.id == file.id:
            use = "Used as the thumbnail"
        elif public.stored_text and public.stored_text.id == file.id:
            use = "Searched and shown if the PDF has no text of its own"
        return f"{use}. Rule derivative: a thumbnail or extracted text is never listed."
    listed = next((each for each in public.files if each.id == file.id), None)
    if not listed:
        return "Not shown. It is a cover copy, and its address sends the other IntermediateFile."
    if listed.is_missing:
        return "Described, but the folder has no bytes for it."
    if refused := policy.refused_now(work, file.id):
        grounds = policy.webac_grounds(refused)
        return f"Listed, but it cannot be had: for {refused}, {grounds}. Is sync running?"
    rule = "Rule public: nothing closes it."
    if not file.uses.isdisjoint({*COPIES, USE.IntermediateFile}):
        rule = "Rule copy: it has its own rules, and nothing closes it."
    if listed.supplement and not file.supplement:
        rule += " By its name, it is taken for a supplement."
    return f"Shown. {rule} {urls.file(work.id, listed.name)}"


def _campus_file(policy: Policy, work: Work, file: File, urls: Urls) -> str:
    """A file that a campus rule closes. An ACL that admits the campus goes without saying."""
    campus, found = policy.on_campus, Publisher(policy).on_campus(work)
    reasons = policy.every_reason(work, file)
    listed = found and next((each for each in found.files if each.id == file.id), None)
    if not listed:
        others = _listed(campus.every_reason(work, file) or reasons, campus)
        return f"Hidden, on campus too. {others}"
    if refused := campus.refused_now(work, file.id):
        return f"Listed on campus, but for {refused}, {campus.webac_grounds(refused)}. Is sync running?"
    marks = [each for each in reasons if Rule.CAMPUS in (each.rule, each.cause and each.cause.rule)]
    return f"On campus only. {_listed(marks[:1], policy)} {urls.campus(work.id, listed.name)}"
