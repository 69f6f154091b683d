"""The XML in a zipped workbook, without the namespaces, in which its dialects differ."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile


def elements(archive: ZipFile, part: str, *tags: str) -> Iterator[Element]:
    """Those with these tags, each as it ends. It is emptied afterwards, to keep a large sheet out of memory."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if part.lower() in names:
        with archive.open(names[part.lower()]) as file:
            for _, element in iterparse(file):
                element.tag = element.tag.rpartition("}")[2]
                if element.tag in tags:
                    yield element
                    element.clear()


def attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}
