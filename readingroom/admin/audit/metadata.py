"""Checks on a work's triples."""

import re
from collections.abc import Iterator

from readingroom.access.policy import Policy
from readingroom.model.graph import Graph
from readingroom.model.paths import is_blank
from readingroom.model.public import PublicWork
from readingroom.model.vocab import PCDM
from readingroom.model.work import Work

Problem = tuple[str, str]  # a check, and what is wrong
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
    r"(?i)restrict|closed|private|embargo|campus|authenticated|metadata.only|c_16ec|c_f1cf|c_14cb"
)


def field_problems(work: PublicWork) -> Iterator[Problem]:
    needed = {"title": work.first("title"), "author": work.authors, "date_publication": work.date}
    for name, field in work.type.fields.items():
        values = work.fields.get(name) or work.cited_only.get(name, ())
        if work.type.scholar and not needed.get(name, True):
            yield "scholar-field-missing", f"There is no usable {field.label}."
        elif field.required and not values and (field.tags or not field.admin_only):
            yield "required-field-missing", f"{field.label} is required ({field.predicate})."
        # One value in each of several languages is still one value.
        if not field.repeatable and len(values) > len({value.language for value in values}):
            yield "too-many-values", f"{field.label} has {len(values)} values."
        for value in values:
            if not value.normal and field.syntax in _SYNTAXES and name != "date_embargo":
                yield (
                    "bad-syntax",
                    f"{field.label} “{value.text}” is not {_SYNTAXES[field.syntax]}.",
                )
            if (terms := field.vocabulary) and not any(
                map(terms.find, (value.text, value.iri or ""))
            ):
                yield "not-in-vocabulary", f"{field.label} “{value.text}” is not in {terms.name}."
    if not work.authors_are_ordered:
        yield "author-order-unknown", "The authors' order is not recorded, so it is alphabetical."


def author_problems(work: Work) -> Iterator[Problem]:
    for node in work.unnamed_authors:
        author = "An author" if is_blank(node) else f"The author {node}"
        yield "author-unclear", f"{author} has no name that may be shown, and is left out."
    for agent in work.authors:
        if not agent.is_organisation and _SEVERAL_PEOPLE.search(agent.name):
            yield "author-unclear", f"“{agent.name}” is cited as one person."


def link_problems(graph: Graph, work: Work) -> Iterator[Problem]:
    for target in graph.texts(work.iri, PCDM.hasFile):
        if target not in graph:
            yield "dangling-file-link", f"pcdm:hasFile names {target}, which is not described."
    for file in work.files:
        owners = graph.texts(file.iri, PCDM.fileOf)
        for owner in owners:
            if owner not in graph:
                yield (
                    "dangling-file-link",
                    f"{file.name} is pcdm:fileOf {owner}, which does not exist.",
                )
        both = work.iri in owners and file.iri in graph.nodes(work.iri, PCDM.hasFile)
        # Hyrax links its FileSets one way only, by design.
        if not both and not file.file_set:
            yield "one-sided-file-link", f"Only one end states the link to {file.name}."


def doubt_problems(policy: Policy, work: Work) -> Iterator[Problem]:
    closed = {file.file_set: file.name for file in work.files if file.file_set}
    closed |= {work.iri: "every file"} | {file.iri: file.name for file in work.files}
    for node, what in closed.items():
        for kind, value in policy.doubts(node):
            if kind == "embargo":
                yield "embargo-unreadable", f"The embargo date “{value}” closes {what}."
            elif not _MEANT_TO_CLOSE.search(value):
                yield "access-rights-unknown", f"The access rights “{value}” close {what}."
