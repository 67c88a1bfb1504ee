"""The suffix of each format, in the order that we prefer them."""

HTML = "text/html"
BY_SUFFIX = {
    "/": HTML,
    ".ttl": "text/turtle",
    ".jsonld": "application/ld+json",
    ".nt": "application/n-triples",
    ".rdf": "application/rdf+xml",
    ".bib": "application/x-bibtex",
    ".ris": "application/x-research-info-systems",
    ".csl.json": "application/vnd.citationstyles.csl+json",
    ".linkset.json": "application/linkset+json",
    ".linkset": "application/linkset",
}


def content_type(media_type: str) -> str:
    """JSON has no charset parameter, and the linkset is ASCII."""
    bare = media_type.endswith(("json", "linkset"))
    return media_type if bare else f"{media_type}; charset=utf-8"
