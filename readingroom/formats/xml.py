"""Building XML as a tree, so that text stays text."""

from lxml import etree

Element = etree._Element


def child(parent: Element, name: str, text: str | None = None, /, **attributes: str) -> Element:
    """In its parent's namespace, unless the name gives one."""
    if not name.startswith("{"):
        name = f"{{{etree.QName(parent).namespace}}}{name}"
    element = etree.SubElement(parent, name, attributes)
    element.text = text
    return element


def document(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")
