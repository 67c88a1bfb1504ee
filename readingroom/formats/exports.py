"""The one table from a suffix to the function that writes a work in that format."""

from collections.abc import Callable
from functools import partial

from readingroom.formats import rdf
from readingroom.formats.bibtex import to_bibtex
from readingroom.formats.csl import to_csl
from readingroom.formats.ris import to_ris
from readingroom.formats.signposting import to_json_linkset, to_linkset
from readingroom.model.public import PublicWork
from readingroom.urls import Urls


def _to_rdf(suffix: str, work: PublicWork, urls: Urls) -> bytes:
    return rdf.serialize(rdf.work_graph(work, urls), suffix)


EXPORTS: dict[str, Callable[[PublicWork, Urls], str | bytes]] = {
    **{suffix: partial(_to_rdf, suffix) for suffix in rdf.SUFFIXES},
    ".bib": to_bibtex,
    ".ris": to_ris,
    ".csl.json": to_csl,
    ".linkset.json": to_json_linkset,
    ".linkset": to_linkset,
}
