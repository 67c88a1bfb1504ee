"""NDLTD's ETD-MS 1.0, for theses."""

from readingroom.formats.aggregators import terms
from readingroom.formats.aggregators.dublin_core import dublin_core
from readingroom.formats.degrees import thesis_level
from readingroom.formats.xml import Element, child, children, new_root, set_language, value_child
from readingroom.model.public import UNTITLED, PublicWork
from readingroom.urls import Urls
from readingroom.values.syntax import orcid_url

NAMESPACE = "http://www.ndltd.org/standards/metadata/etdms/1.0/"
SCHEMA = NAMESPACE + "etdms.xsd"
_ROLES = {
    "advisor": "advisor",
    "committee_member": "committee member",
    "editor": "editor",
    "contributor": "contributor",
}
_LEVELS = {"doctoral": "doctoral", "master": "masters", "bachelor": "undergraduate"}


def covers(work: PublicWork) -> bool:
    """Whether the work is a thesis with an author and a date, which the schema needs."""
    return work.type.kind == "thesis" and bool(work.authors and terms.publication_day(work))


def to_oai_etdms(work: PublicWork, urls: Urls) -> Element:
    root, simple = new_root(NAMESPACE, "thesis"), dublin_core(work, urls)

    def as_in_dublin_core(*names: str) -> None:
        for name in names:
            for _, text, language in (each for each in simple if each.name == name):
                set_language(child(root, name, text), language if name == "subject" else None)

    for value in work.titles or (UNTITLED,):
        value_child(root, "title", value)
    for value in work.shown("alternative_title"):
        value_child(root, "alternativeTitle", value)
    for author in work.authors:
        known = {"resource": orcid_url(author.orcid)} if author.orcid else {}
        child(root, "creator", author.inverted, **known)
    disciplines = work.cited("discipline") or work.cited("department")
    as_in_dublin_core("subject")
    if root.find("{*}subject") is None:
        # The schema needs one, even if it is empty.
        for subject in disciplines or [""]:
            child(root, "subject", subject)
    for value in work.values("abstract"):
        value_child(root, "description", value)
    as_in_dublin_core("publisher")
    for name, role in _ROLES.items():
        for value in work.shown(name):
            person = value.agent.inverted if value.agent else value.text
            child(root, "contributor", person, role=role)
    child(root, "date", terms.publication_day(work))
    child(root, "type", "Electronic Thesis or Dissertation")
    as_in_dublin_core("type", "format", "identifier", "language", "coverage", "rights")
    level = thesis_level(work)
    degree = {
        "name": work.cited("degree"),
        "level": [_LEVELS[level]] if level else [],
        "discipline": disciplines,
        "grantor": work.cited("grantor"),
    }
    if any(degree.values()):
        children(child(root, "degree"), degree)
    return root
