"""Vocabularies, declared once. Each namespace IRI leads to its specification."""

import re
from collections.abc import Iterable


class Namespace:
    """Gives each term's full IRI as a plain string, so that `DCTERMS.title` can stand for one."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, term: str) -> str:
        if term.startswith("__"):
            raise AttributeError(term)
        setattr(self, term, self.iri + term)
        return self.iri + term


PREFIXES: dict[str, str] = {}


def _declare(prefix: str, iri: str) -> Namespace:
    PREFIXES[prefix] = iri
    return Namespace(iri)


ACL = _declare("acl", "http://www.w3.org/ns/auth/acl#")
BF = _declare("bf", "http://id.loc.gov/ontologies/bibframe/")
BIBO = _declare("bibo", "http://purl.org/ontology/bibo/")
COAR = _declare("coar", "http://purl.org/coar/resource_type/")
DBO = _declare("dbo", "https://dbpedia.org/ontology/")
DC = _declare("dc", "http://purl.org/dc/elements/1.1/")
DCAT = _declare("dcat", "http://www.w3.org/ns/dcat#")
DCMITYPE = _declare("dcmitype", "http://purl.org/dc/dcmitype/")
DCTERMS = _declare("dcterms", "http://purl.org/dc/terms/")
EBUCORE = _declare("ebucore", "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#")
EDM = _declare("edm", "http://www.europeana.eu/schemas/edm/")
FABIO = _declare("fabio", "http://purl.org/spar/fabio/")
FEDORA = _declare("fedora", "http://fedora.info/definitions/v4/repository#")
FOAF = _declare("foaf", "http://xmlns.com/foaf/0.1/")
FRAPO = _declare("frapo", "http://purl.org/cerif/frapo/")
HYDRA = _declare("hydra", "http://projecthydra.org/ns/auth/acl#")
IANA = _declare("iana", "http://www.iana.org/assignments/relation/")
IDS = _declare("ids", "https://w3id.org/idsa/core/")
LDP = _declare("ldp", "http://www.w3.org/ns/ldp#")
OAIRE = _declare("oaire", "http://namespace.openaire.eu/schema/oaire/")
ORE = _declare("ore", "http://www.openarchives.org/ore/terms/")
OWL = _declare("owl", "http://www.w3.org/2002/07/owl#")
PCDM = _declare("pcdm", "http://pcdm.org/models#")
PREMIS = _declare("premis", "http://www.loc.gov/premis/rdf/v1#")
PROV = _declare("prov", "http://www.w3.org/ns/prov#")
RDF = _declare("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = _declare("rdfs", "http://www.w3.org/2000/01/rdf-schema#")
RELATORS = _declare("relators", "http://id.loc.gov/vocabulary/relators/")
SCHEMA = _declare("schema", "https://schema.org/")
SKOS = _declare("skos", "http://www.w3.org/2004/02/skos/core#")
USE = _declare("pcdmuse", "http://pcdm.org/use#")
VIVO = _declare("vivo", "http://vivoweb.org/ontology/core#")
VOID = _declare("void", "http://rdfs.org/ns/void#")
WORKS = _declare("pcdmworks", "http://pcdm.org/works#")
XSD = _declare("xsd", "http://www.w3.org/2001/XMLSchema#")

WEBAC = Namespace("http://fedora.info/definitions/v4/webac#")
PREMIS3 = Namespace("http://www.loc.gov/premis/rdf/v3/")
ACL_SUFFIX = "/fcr:acl"

# Our own terms are in docs/data-model.md. DERIVED ones are written by sync and the folder
# reader alone, which drop them from their input so that data cannot vouch for itself.
READINGROOM = _declare("readingroom", "urn:readingroom:terms#")
DERIVED = Namespace("urn:readingroom:derived#")

# Other spellings of official namespaces that are found in real data.
_SPELLINGS = {
    "http://pcdm.org/2016/02/16/works#": WORKS.iri,
    "http://pcdm.org/2016/02/16/works": WORKS.iri,
    "http://pcdm.org/2015/05/12/use#": USE.iri,
    "http://pcdm.org/2015/05/12/use": USE.iri,
    "http://schema.org/": SCHEMA.iri,
    "http://dbpedia.org/ontology/": DBO.iri,
}
_SPELT = tuple(_SPELLINGS)


def spellings(terms: Iterable[str]) -> tuple[str, ...]:
    """These official terms, in every spelling that a store may have."""
    found = []
    for term in terms:
        found += [term]
        found += [
            spelling + term.removeprefix(namespace)
            for spelling, namespace in _SPELLINGS.items()
            if term.startswith(namespace)
        ]
    return tuple(dict.fromkeys(found))


def official(term: str) -> str:
    """The one spelling of a class or property that the code compares against."""
    if term.startswith(_SPELT):
        spelling = next(each for each in _SPELT if term.startswith(each))
        return _SPELLINGS[spelling] + term.removeprefix(spelling)
    return term


def comparison_key(text: str) -> str:
    """A name or IRI, without the differences of case and punctuation that carry no meaning."""
    if ":" in text:
        return official(text).casefold().replace("https://", "http://").rstrip("/")
    return re.sub(r"[\W_]+", "", text.casefold())
