"""Plain PCDM, with the restrictions that hold on every platform."""

from typing import ClassVar

from readingroom.model.namespaces import DCTERMS, FABIO, PCDM, PROV, WORKS
from readingroom.reading.dialects.base import Dialect, Kind
from readingroom.reading.graph import Graph

EMBARGO, RIGHTS, WITHDRAWN = FABIO.hasEmbargoDate, DCTERMS.accessRights, PROV.invalidatedAtTime


class Pcdm(Dialect):
    classes: ClassVar = {
        PCDM.Collection: Kind.COLLECTION,
        WORKS.FileSet: Kind.FILE_SET,
        WORKS.Work: Kind.WORK,
        PCDM.Object: Kind.OBJECT,
    }
    restrictions = (EMBARGO, RIGHTS, WITHDRAWN)

    def may_apply(self, graph: Graph) -> bool:
        """The policy reads these restrictions itself."""
        return False
