"""The XML parts of a zipped document, without namespaces, which differ between versions of a format."""

from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

MAX_PART_BYTES = 20_000_000


def part_of(archive: ZipFile, name: str) -> Element:
    """An empty element if there is no such part."""
    if name not in archive.namelist():
        return Element("")
    if archive.getinfo(name).file_size > MAX_PART_BYTES:
        raise OverflowError(name)
    data = archive.read(name)
    if b"<!ENTITY" in data:
        raise ValueError(name)
    return unqualified(fromstring(data))


def unqualified(root: Element) -> Element:
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.items()}
    return root


def setting(element: Element | None, path: str, default: str = "") -> str:
    """Office keeps a setting as the `val` of a child. A child without one is a switch that is on."""
    found = None if element is None else element.find(path)
    return default if found is None else found.get("val", "true")
