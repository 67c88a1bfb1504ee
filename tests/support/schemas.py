"""The publishers' schemas, which lie beside the real records."""

import json
from copy import deepcopy

from jsonschema import Draft202012Validator
from lxml import etree

_OAI = "http://www.openarchives.org/OAI/2.0/"
_FILES = {
    _OAI + "oai_dc/": "oai_dc.xsd",
    "http://namespace.openaire.eu/schema/oaire/": "oai_openaire/openaire.xsd",
    "http://www.ndltd.org/standards/metadata/etdms/1.0/": "etdms/etdms.xsd",
    "http://datacite.org/schema/kernel-4": "datacite/metadata.xsd",
    _OAI: "OAI-PMH.xsd",
}


class _Local(etree.Resolver):
    def __init__(self, home):
        self._home = home

    def resolve(self, url, id, context):
        name = url.rpartition("/")[2]
        if "://" in url:
            path = self._home / ("etdms" if name == "xml.xsd" else "") / name
            return self.resolve_filename(str(path), context)
        return None


class Schemas:
    """Each format is checked alone, since two of them define DataCite's namespace differently."""

    def __init__(self, data):
        home, parser = data.parent / "schemas", etree.XMLParser()
        parser.resolvers.add(_Local(home))
        self._schemas = {
            namespace: etree.XMLSchema(etree.parse(home / name, parser))
            for namespace, name in _FILES.items()
        }

    def validate(self, element):
        """A record, or a reply of OAI-PMH with all that it carries."""
        element = deepcopy(element)
        for holder in list(element.iter(f"{{{_OAI}}}metadata", f"{{{_OAI}}}description")):
            [content] = holder
            # There is no copy of this one's schema. A test of its own checks it.
            if etree.QName(content).localname != "oai-identifier":
                self.validate(content)
            holder.getparent().remove(holder)
        self._schemas[etree.QName(element).namespace].assertValid(element)


class CounterSchema:
    """COUNTER's description of its API, in OpenAPI 3.1."""

    def __init__(self, data):
        self._api = json.loads((data.parent / "schemas/counter/COUNTER_API.json").read_bytes())

    def validate(self, path, status, body):
        """Checks a reply against what is allowed for that path and status."""
        if path in self._api["paths"] and status != 404:
            reply = self._api["paths"][path]["get"]["responses"][str(status)]["$ref"]
            schema = f"{reply}/content/application~1json/schema"
        else:
            schema = "#/components/schemas/Exception"
        formats = Draft202012Validator.FORMAT_CHECKER
        Draft202012Validator(self._api | {"$ref": schema}, format_checker=formats).validate(body)
