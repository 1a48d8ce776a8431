"""A workbook's error cells, such as #DIV/0!, which calamine reads as empty."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

_XLSX_ERROR = re.compile(rb"""<(?:\w+:)?c\s[^<>]*\bt=["']e["'][^<>]*>""")
_REFERENCE = re.compile(rb"""\br=["'](\w+)""")
_ODS_ERROR = b'value-type="error"'


def error_cells(archive: ZipFile, sheet: str) -> list[str]:
    """Return where each error cell of an xlsx or ods sheet is, as ``B3`` or ``row 3``."""
    try:
        if "content.xml" in archive.namelist():
            return _in_ods(archive.read("content.xml"), sheet)
        return _in_xlsx(archive, sheet)
    except (KeyError, ValueError, ElementTree.ParseError):
        return []  # another layout, such as xlsb; calamine has already read its cells


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _in_xlsx(archive: ZipFile, sheet: str) -> list[str]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    keys = {x.get("name"): _attributes(x)["id"] for x in book.iterfind(".//{*}sheet")}
    target = {x.get("Id"): x.get("Target", "") for x in links}[keys[sheet]]
    content = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    if b'"e"' not in content and b"'e'" not in content:
        return []
    references = (_REFERENCE.search(cell) for cell in _XLSX_ERROR.findall(content))
    return [found[1].decode() if found else "an unnumbered cell" for found in references]


def _in_ods(content: bytes, sheet: str) -> list[str]:
    if _ODS_ERROR not in content:
        return []
    tables = ElementTree.fromstring(content).iterfind(".//{*}table")
    table = {_attributes(x).get("name"): x for x in tables}[sheet]
    places, number = [], 1
    for row in table.iterfind(".//{*}table-row"):
        for cell in row:
            if any(k.endswith("value-type") and v == "error" for k, v in cell.items()):
                places.append(f"row {number}")
        number += int(_attributes(row).get("number-rows-repeated", 1))
    return places
