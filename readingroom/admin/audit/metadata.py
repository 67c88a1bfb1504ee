"""Checks on a work's triples."""

import re
from collections.abc import Iterator
from dataclasses import replace

from readingroom.access.policy import Policy
from readingroom.admin.audit.findings import Problem
from readingroom.admin.migrate.rules import CAMPUS
from readingroom.admin.wording import first_few
from readingroom.model.namespaces import PCDM
from readingroom.model.public import PublicWork
from readingroom.model.work import Work
from readingroom.reading import structure
from readingroom.reading.cover_copies import cover_copy_of, source_of
from readingroom.reading.field_reader import MAX_VALUES, FieldReader, terms_of
from readingroom.reading.graph import Graph, Literal, Term, text_of
from readingroom.reading.lists import OF_PEOPLE
from readingroom.reading.paths import is_blank
from readingroom.reading.people_reader import unmatched_names

_SYNTAXES = {
    "date": "a date of one known year",
    "doi": "a DOI",
    "handle": "a handle or an ARK",
    "isbn": "an ISBN",
    "issn": "an ISSN",
    "language": "a language",
    "orcid": "an ORCID iD",
    "url": "a web address",
}
_SEVERAL_PEOPLE = re.compile(r"(?i);|\bet\.? al\b")
_MEANT_TO_CLOSE = re.compile(
    r"(?i)restrict|closed|private|campus|authenticated|metadata.only|c_16ec|c_14cb"
)
_MOST_NAMES = 5
_NAMES_AN_EMBARGO = re.compile(r"(?i)embargo|c_f1cf")


def field_problems(work: PublicWork) -> Iterator[Problem]:
    needed = {"title": work.first("title"), "author": work.authors, "date_publication": work.date}
    for name, field in work.type.fields.items():
        values = work.fields.get(name) or work.cited_only.get(name, ())
        if work.type.scholar and not needed.get(name, True):
            yield Problem("scholar-field-missing", f"There is no usable {field.label}.", name)
        elif field.required and not values and (field.tags or not field.admin_only):
            what = f"{field.label} is required ({field.predicate})."
            yield Problem("required-field-missing", what, name)
        # One value in each of several languages is still one value.
        if not field.repeatable and len(values) > len({value.language for value in values}):
            yield Problem("too-many-values", f"{field.label} has {len(values)} values.", name)
        for value in values:
            if not value.normal and field.syntax in _SYNTAXES and name != "date_embargo":
                what = f"{field.label} “{value.text}” is not {_SYNTAXES[field.syntax]}."
                yield Problem("bad-syntax", what, name)
            terms = field.vocabulary
            if terms and not (terms.find(value.text) or terms.find(value.iri or "")):
                what = f"{field.label} “{value.text}” is not in {terms.name}."
                yield Problem("not-in-vocabulary", what, name)
    if not work.authors_are_ordered:
        what = "The authors' order is not recorded, so it is alphabetical."
        yield Problem("author-order-unknown", what, "author")


def cut_problems(work: Work) -> Iterator[Problem]:
    for name in work.cut_fields:
        what = f"Only the first {MAX_VALUES:,} values of {work.type.fields[name].label} are used."
        yield Problem("values-left-out", what, name)


def author_problems(work: Work) -> Iterator[Problem]:
    for node in work.unnamed_authors:
        author = "An author" if is_blank(node) else f"The author {node}"
        what = f"{author} has no name that may be shown, and is left out."
        yield Problem("author-unclear", what, "author")
    for agent in work.authors:
        if not agent.is_organisation and _SEVERAL_PEOPLE.search(agent.name):
            yield Problem("author-unclear", f"“{agent.name}” is cited as one person.", "author")


def list_problems(policy: Policy, work: Work, public: PublicWork) -> Iterator[Problem]:
    """Where the list of authors, or of editors, has other names than its field."""
    graph = policy.graph
    profile = policy.settings.profile
    reader = FieldReader(graph, profile, policy.ids, lambda n: n in graph and policy.is_readable(n))
    for name in filter(public.own, OF_PEOPLE):
        field = work.type.fields[name]
        listed, stated = unmatched_names(reader, work.iri, field, terms_of(graph, work.iri, field))
        sides = (f"bibo:{name}List", listed), (f"the {field.label} field", stated)
        said = [f"Only {where} has {_some_names(names)}." for where, names in sides if names]
        if listed and stated:
            said.append(f"The page and citations give them all, so a renamed {name} appears twice.")
        elif said:
            said.append(
                f"The page and citations give them all{', with these last' * bool(stated)}."
            )
        if said:
            yield Problem("author-list-disagrees", " ".join(said), name)


def _some_names(names: list[str]) -> str:
    return first_few([f"“{each}”" for each in names], _MOST_NAMES)


def relation_problems(policy: Policy, work: Work) -> Iterator[Problem]:
    """The links to other works in the repository that the page leaves out."""
    for name, field in work.type.fields.items():
        for term in terms_of(policy.graph, work.iri, field) if field.syntax == "work" else ():
            if policy.ids.to_id(text_of(term)) and (why := _why_not_linked(policy, term)):
                what = f"{field.label} {text_of(term)} is not shown, since {why}."
                yield Problem("relation-not-shown", what, name)


def account_problems(graph: Graph, work: Work) -> Iterator[Problem]:
    """The values that are left out because they may give away an account."""
    for name, field in work.type.fields.items():
        if field.hide_accounts:
            shown = set(terms_of(graph, work.iri, field))
            stated = terms_of(graph, work.iri, replace(field, hide_accounts=False))
            if count := sum(each not in shown for each in stated):
                what = f"{field.label} values that look like a login or an e-mail address: {count}."
                yield Problem("account-not-shown", what, name)


def _why_not_linked(policy: Policy, term: Term) -> str | None:
    graph = policy.graph
    if isinstance(term, Literal):
        return "it is written as text, where it needs an IRI"
    if term not in graph:
        return "nothing is described there. If that was merged, link to the work that stayed"
    if not (structure.is_work(graph, term) or structure.is_collection(graph, term)):
        return "that is no work or collection"
    is_public = policy.is_readable(term) and not policy.is_withdrawn(term)
    return None if is_public else "that is hidden or withdrawn"


def cover_problems(work: Work, public: PublicWork) -> Iterator[Problem]:
    """Says so if our cover copy is public, though the PDF whose pages it has is closed."""
    pdf, copy = public.primary_pdf, cover_copy_of(work)
    if pdf and pdf.stored_cover and not pdf.stored_cover.source and copy and source_of(copy, work):
        what = f"The original PDF is closed, but the cover copy {pdf.name} is public."
        yield Problem("cover-copy-open", what)


def link_problems(graph: Graph, work: Work) -> Iterator[Problem]:
    for target in graph.texts(work.iri, PCDM.hasFile):
        if target not in graph:
            what = f"pcdm:hasFile names {target}, which is not described."
            yield Problem("dangling-file-link", what)
    for file in work.files:
        owners = graph.texts(file.iri, PCDM.fileOf)
        for owner in owners:
            if owner not in graph:
                what = f"{file.name} is pcdm:fileOf {owner}, which does not exist."
                yield Problem("dangling-file-link", what)
        both = work.iri in owners and file.iri in graph.nodes(work.iri, PCDM.hasFile)
        # Hyrax links its FileSets one way only, by design.
        if not both and not file.file_set:
            yield Problem("one-sided-file-link", f"Only one end states the link to {file.name}.")


def doubt_problems(policy: Policy, work: Work) -> Iterator[Problem]:
    closed = {file.file_set: file.name for file in work.files if file.file_set}
    closed |= {work.iri: "every file"} | {file.iri: file.name for file in work.files}
    for node, files in closed.items():
        for kind, value in policy.doubts(node):
            if kind == "embargo":
                what = f"The embargo date “{value}” closes {files}."
                yield Problem("embargo-unreadable", what, "date_embargo")
            elif _NAMES_AN_EMBARGO.search(value):
                what = f"The access rights “{value}” close {files}, even after an embargo's date."
                yield Problem("embargo-never-opens", what)
            # `migrate` writes CAMPUS only so that the profile can list it.
            elif value == CAMPUS or not _MEANT_TO_CLOSE.search(value):
                what = f"The access rights “{value}” close {files}."
                yield Problem("access-rights-unknown", what)
