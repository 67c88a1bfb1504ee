"""Building XML as a tree, so that text stays text."""

import re

from lxml import etree

Element = etree._Element
XSI = "http://www.w3.org/2001/XMLSchema-instance"
_LANGUAGE_TAG = re.compile(r"[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*")


def new_root(namespace: str, name: str, **prefixes: str) -> Element:
    """Its namespace is the default one, unless it is among the prefixes."""
    default = {} if namespace in prefixes.values() else {None: namespace}
    return etree.Element(f"{{{namespace}}}{name}", nsmap=default | prefixes)  # type: ignore[arg-type]


def child(parent: Element, name: str, text: str | None = None, /, **attributes: str) -> Element:
    """In its parent's namespace, unless the name gives one."""
    if not name.startswith("{"):
        name = f"{{{etree.QName(parent).namespace}}}{name}"
    element = etree.SubElement(parent, name, attributes)
    element.text = text
    return element


def with_language(element: Element, language: str | None) -> None:
    if language and _LANGUAGE_TAG.fullmatch(language):
        element.set("{http://www.w3.org/XML/1998/namespace}lang", language)


def set_schema(element: Element, namespace: str, schema: str) -> None:
    element.set(f"{{{XSI}}}schemaLocation", f"{namespace} {schema}")


def document(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")
