"""The one table of formats that a harvester can ask for."""

from collections.abc import Callable
from typing import NamedTuple

from readingroom.formats import dublin_core
from readingroom.formats.xml import Element
from readingroom.model.public import PublicWork
from readingroom.urls import Urls


class MetadataFormat(NamedTuple):
    prefix: str
    schema: str
    namespace: str
    write: Callable[[PublicWork, Urls], Element]
    covers: Callable[[PublicWork], bool] = lambda work: True  # the works that it is offered for


_TABLE = (
    MetadataFormat("oai_dc", dublin_core.SCHEMA, dublin_core.NAMESPACE, dublin_core.to_oai_dc),
)
FORMATS = {each.prefix: each for each in _TABLE}
