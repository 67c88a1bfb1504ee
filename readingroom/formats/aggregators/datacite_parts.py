"""The elements that DataCite's schema shares with OpenAIRE 4, which is built on it."""

from collections.abc import Iterable, Sequence

from readingroom.formats.aggregators import terms
from readingroom.formats.relations import RelatedWork
from readingroom.formats.xml import Element, child, children, value_child
from readingroom.model.public import KEYWORD_FIELDS, UNTITLED, PublicWork
from readingroom.model.subtitles import subtitle_of
from readingroom.values.names import Agent
from readingroom.values.syntax import orcid_url

NAMESPACE = "http://datacite.org/schema/kernel-4"
_ROLES = {
    "editor": "Editor",
    "advisor": "Supervisor",
    "committee_member": "Other",
    "contributor": "Other",
}
# Each member's text and attributes.
Members = Iterable[tuple[str, dict[str, str]]]


def add_group(root: Element, name: str, member: str, members: Members) -> None:
    """Adds an element `name` with a child `member` for each of `members`, unless there are none."""
    if listed := list(members):
        parent = child(root, f"{{{NAMESPACE}}}{name}")
        for text, attributes in listed:
            child(parent, member, text, **attributes)


def add_titles(root: Element, work: PublicWork) -> None:
    parent = child(root, f"{{{NAMESPACE}}}titles")
    first = (work.values("title") or (UNTITLED,))[0]
    value_child(parent, "title", first)
    if subtitle := subtitle_of(first, work.shown("subtitle"), is_main=True):
        value_child(parent, "title", subtitle, titleType="Subtitle")
    for value in (*work.titles[1:], *work.shown("alternative_title")):
        kind = "TranslatedTitle" if value.is_translation else "AlternativeTitle"
        value_child(parent, "title", value, titleType=kind)


def add_creators(root: Element, agents: Sequence[Agent]) -> None:
    if agents:
        parent = child(root, f"{{{NAMESPACE}}}creators")
        for agent in agents:
            _describe(child(parent, "creator"), "creatorName", agent)


def add_contributors(root: Element, work: PublicWork) -> None:
    people = [(role, v) for name, role in _ROLES.items() for v in work.shown(name)]
    if people:
        parent = child(root, f"{{{NAMESPACE}}}contributors")
        for role, value in people:
            contributor = child(parent, "contributor", contributorType=role)
            _describe(contributor, "contributorName", value.agent or Agent(value.text))


def _describe(parent: Element, name: str, agent: Agent) -> None:
    written = child(parent, name, agent.inverted)
    if agent.family or agent.is_organisation:
        written.set("nameType", "Organizational" if agent.is_organisation else "Personal")
    children(parent, {"givenName": agent.given, "familyName": agent.surname})
    if agent.orcid:
        scheme = {"nameIdentifierScheme": "ORCID", "schemeURI": "https://orcid.org"}
        child(parent, "nameIdentifier", orcid_url(agent.orcid), **scheme)
    children(parent, {"affiliation": agent.affiliations})


def add_subjects(root: Element, work: PublicWork) -> None:
    if values := {v.text.casefold(): v for name in KEYWORD_FIELDS for v in work.shown(name)}:
        parent = child(root, f"{{{NAMESPACE}}}subjects")
        for each in values.values():
            value_child(parent, "subject", each, **({"valueURI": each.iri} if each.iri else {}))


def add_dates(root: Element, work: PublicWork) -> None:
    issued, opening = terms.publication_day(work), terms.opening_day(work)
    # OpenAIRE reads Accepted as the start of an embargo.
    start = opening and (work.first("date_submission") or issued)
    dates = {"Issued": issued, "Accepted": start, "Available": opening}
    members = ((day, {"dateType": kind}) for kind, day in dates.items() if day)
    add_group(root, "dates", "date", members)


def add_alternate_identifiers(root: Element, work: PublicWork, more: dict[str, list[str]]) -> None:
    handles = work.cited("handle")
    identifiers = more | {
        "Handle": [each for each in handles if "/ark:" not in each],
        "ARK": [each for each in handles if "/ark:" in each],
        "ISBN": work.cited("isbn") if work.type.kind == "book" else [],
    }
    members = (
        (each, {"alternateIdentifierType": kind})
        for kind, ids in identifiers.items()
        for each in ids
    )
    add_group(root, "alternateIdentifiers", "alternateIdentifier", members)


def add_related_identifiers(root: Element, work: PublicWork, others: Iterable[RelatedWork]) -> None:
    related = (
        ("ISSN", "IsPartOf", work.cited("issn")),
        ("ISBN", "IsPartOf", work.cited("isbn") if work.type.kind != "book" else []),
        *(
            ("DOI" if other.doi else "URL", other.relation.datacite, [other.doi or other.url])
            for other in others
            if other.url
        ),
        ("URL", "IsVariantFormOf", work.cited("link")),
    )
    members = (
        (each, {"relatedIdentifierType": kind, "relationType": relation})
        for kind, relation, identifiers in related
        for each in identifiers
    )
    add_group(root, "relatedIdentifiers", "relatedIdentifier", members)


def add_funding(root: Element, work: PublicWork) -> None:
    """Adds the funders and grants, in the namespace of `root`, since OpenAIRE defines them too."""
    if found := terms.fundings(work):
        parent = child(root, "fundingReferences")
        for each in found:
            reference = child(parent, "fundingReference")
            child(reference, "funderName", each.funder)
            if each.identifier:
                kind = {"funderIdentifierType": each.identifier_type}
                child(reference, "funderIdentifier", each.identifier, **kind)
            children(reference, {"awardNumber": each.grant})
