"""What python-calamine does not tell about an xlsx or ods file, read from the file's XML.

Calamine gives an error cell or an uncalculated formula as an empty cell, which would pass for
"none". It also allocates a sheet's whole rectangle, so the extent must be known beforehand.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml import ElementTree

from planner.importing.formats.number_formats import changes_appearance, format_showing
from planner.importing.sheet import (
    Position,
    Unreadable,
    check_extent,
    error_cell,
    uncalculated_cell,
)

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_ROWS_IN_A_RUN = 50
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")
_ROW_NUMBER = re.compile(rb'<row r="(\d+)"')
_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]+)[^/>]*>')


@dataclass
class Marks:
    unreadable: dict[Position, Unreadable] = field(default_factory=dict)
    number_formats: dict[Position, str] = field(default_factory=dict)
    merges: list[tuple[Position, Position]] = field(default_factory=list)
    rows: int = 0
    columns: int = 0

    def reach(self, row: int, column: int) -> None:
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            check_extent(self.rows, self.columns, self.rows * self.columns)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _elements(xml: IO[bytes], *tags: str) -> Iterator[Element]:
    """Each is emptied after use, so that a large sheet never stands in memory."""
    for _, element in ElementTree.iterparse(xml):
        if _local(element.tag) in tags:
            yield element
            element.clear()


def _position(reference: str) -> Position:
    match = _REFERENCE.fullmatch(reference.upper())
    if match is None:
        raise ValueError(f"Not a cell reference: {reference}")
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def xlsx_marks(archive: ZipFile) -> dict[str, Marks]:
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(path: str) -> Element:
        return ElementTree.fromstring(archive.read(members[path]))

    book = part("xl/workbook.xml")
    targets = {link.get("Id"): link.attrib["Target"] for link in part("xl/_rels/workbook.xml.rels")}
    formats = _xlsx_formats(part("xl/styles.xml")) if "xl/styles.xml" in members else {}
    asks_to_recalculate = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    marks = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = targets.get(_attributes(sheet).get("id"), "").lower().lstrip("/")
        path = members.get(target if target.startswith("xl/") else f"xl/{target}")
        if path is not None:
            xml = io.BytesIO(_without_plain_rows(archive.read(path), formats))
            marks[sheet.attrib["name"]] = _xlsx_sheet(xml, formats, asks_to_recalculate)
    return marks


def _without_plain_rows(xml: bytes, formats: dict[str, str]) -> bytes:
    """Parsing is slow, so each run of rows with nothing to mark shrinks to its farthest cell."""
    marked = "|".join(formats)
    start = rf'<c r="[A-Z]{{1,3}}\1"(?: s="(?!(?:{marked})")\d+")?(?: t="(?:[sn]|inlineStr)")?'
    value = r'>(?:<v>[^<]*</v>|<is><t(?: xml:space="preserve")?>[^<]*</t></is>)</c>'
    row = rf'<row r="(\d{{1,7}})"[^<>/]*>{start}{value}(?:{start}(?:{value}| ?/>))*</row>'

    def farthest_cell(run: re.Match[bytes]) -> bytes:
        last = max(map(int, _ROW_NUMBER.findall(run[0])))
        column = max(set(_FILLED_COLUMN.findall(run[0])), key=lambda name: (len(name), name))
        return b'<row><c r="%b%d"><v/></c></row>' % (column, last)

    return re.sub(f"(?:{row}){{1,{_ROWS_IN_A_RUN}}}".encode(), farthest_cell, xml)


def _xlsx_formats(styles: Element) -> dict[str, str]:
    codes = _BUILT_IN_FORMATS | {
        code.attrib["numFmtId"]: code.get("formatCode", "")
        for code in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(position): code
        for position, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if changes_appearance(code := codes.get(style.get("numFmtId", ""), ""))
    }


def _xlsx_sheet(xml: IO[bytes], formats: dict[str, str], asks_to_recalculate: bool) -> Marks:
    marks, row = Marks(), -1
    zeros: dict[Position, Unreadable] = {}
    calculated = False
    for element in _elements(xml, "row", "mergeCell"):
        if _local(element.tag) == "mergeCell":
            corners = element.attrib["ref"].split(":")
            marks.merges.append((_position(corners[0]), _position(corners[-1])))
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            reference = cell.get("r")
            row, column = _position(reference) if reference else (row, column + 1)
            content = {_local(child.tag): child.text or "" for child in cell}
            if not content:
                continue
            marks.reach(row, column)
            value = content.get("v")
            if cell.get("t") == "e":
                marks.unreadable[row, column] = error_cell(value or "#N/A")
            elif "f" in content and not value and (value is None or cell.get("t") != "str"):
                marks.unreadable[row, column] = uncalculated_cell(content["f"])
            elif "f" in content and value == "0":
                zeros[row, column] = uncalculated_cell(content["f"])
            elif "f" in content:
                calculated = True
            if cell.get("s", "") in formats:
                marks.number_formats[row, column] = formats[cell.attrib["s"]]
    # Programs that cannot calculate store 0 for every formula and ask Excel to recalculate.
    if asks_to_recalculate and not calculated:
        marks.unreadable |= zeros
    return marks


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    sheets, marks, row = {}, Marks(), 0
    with archive.open("content.xml") as xml:
        for element in _elements(xml, "table-row", "table"):
            attributes = _attributes(element)
            if _local(element.tag) == "table":
                sheets[attributes.get("name", "")], marks, row = marks, Marks(), 0
                continue
            rows, column = range(row, row + int(attributes.get("number-rows-repeated", 1))), 0
            for cell in element:
                repeats = int(_attributes(cell).get("number-columns-repeated", 1))
                _mark_ods_cell(marks, cell, rows, range(column, column + repeats))
                column += repeats
            row = rows.stop
    return sheets


def _mark_ods_cell(marks: Marks, cell: Element, rows: range, columns: range) -> None:
    attributes = _attributes(cell)
    kinds = {value for name, value in cell.attrib.items() if _local(name) == "value-type"}
    paragraphs = ["".join(paragraph.itertext()) for paragraph in cell.iterfind("{*}p")]
    if not (kinds or paragraphs or "formula" in attributes):
        return
    marks.reach(rows.stop - 1, columns.stop - 1)
    height, width = (int(attributes.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
    if height * width > 1:
        marks.merges.append(((rows[0], columns[0]), (rows[0] + height - 1, columns[0] + width - 1)))
    text, positions = " ".join(paragraphs), ((row, column) for row in rows for column in columns)
    has_value = paragraphs or any(name.endswith("value") for name in attributes)
    if "error" in kinds or ("formula" in attributes and text.startswith(("#", "Err:"))):
        marks.unreadable |= dict.fromkeys(positions, error_cell(text or "#N/A"))
    elif "formula" in attributes and not has_value:
        formula = attributes["formula"].partition("=")[2]
        marks.unreadable |= dict.fromkeys(positions, uncalculated_cell(formula))
    elif "percentage" in kinds:
        marks.number_formats |= dict.fromkeys(positions, "0%")
    elif "float" in kinds and text.isdigit() and text.startswith("0"):
        marks.number_formats |= dict.fromkeys(positions, "0" * len(text))
    elif kinds & {"float", "currency"} and (
        number_format := format_showing(text, float(attributes.get("value", 0)))
    ):
        marks.number_formats |= dict.fromkeys(positions, number_format)
