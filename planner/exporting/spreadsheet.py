"""Formatted workbooks in which text stays text, whatever it starts with."""

from __future__ import annotations

import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from planner.scenario.cells import is_blank
from planner.text.formatting import alike

XLSX_MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_A4 = 9
_MARGIN_INCHES = 0.4
_SHEET_NAME_LENGTH = 31
_WIDEST_COLUMN = 60
_MOST_PAGE_BREAKS = 1023  # Excel's limit
_HEADER = {
    "bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79", "text_wrap": True,
    "valign": "vcenter",
}  # fmt: skip


@dataclass(frozen=True)
class Field:
    """A column. `number_format` is Excel's; "amount" shows decimals only where there are any."""

    header: str
    number_format: str = "General"
    note: str = ""
    wraps: bool = False  # long text takes several lines, and the header does not widen the column


class TotalRow(list[Any]):
    """A row that is set in bold, under a rule."""


class RuledRow(list[Any]):
    """A row under a light rule, which starts a group."""


_ROW_STYLES: dict[type, dict[str, Any]] = {
    TotalRow: {"bold": True, "top": 1},
    RuledRow: {"top": 1, "top_color": "#B8C2CC"},
}


class Spreadsheet:
    def __init__(self, title: str) -> None:
        self._bytes = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        self._book.set_properties({"title": title, "author": "PPE Planner"})
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._names = {"history"}  # Excel keeps this sheet name for itself

    def add_sheet(self, name: str) -> Worksheet:
        """A sheet that prints one A4 page wide, named as close to `name` as Excel allows."""
        allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)
        unique, copy = _shorten(allowed, _SHEET_NAME_LENGTH) or "Sheet", 1
        while unique.casefold() in self._names:
            copy += 1
            unique = f"{_shorten(allowed, _SHEET_NAME_LENGTH - len(str(copy)) - 1)} {copy}"
        self._names.add(unique.casefold())
        sheet = self._book.add_worksheet(unique)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(left=_MARGIN_INCHES, right=_MARGIN_INCHES)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def write(self, sheet: Worksheet, row: int, column: int, cell: Any, **style: Any) -> None:
        if isinstance(cell, bool | np.bool_):
            cell = "yes" if cell else "no"
        if _is_number(cell):
            if style.get("num_format") == "amount":
                style["num_format"] = "#,##0" if float(cell).is_integer() else "#,##0.0##"
            elif style.get("num_format", "").endswith("%"):
                style["num_format"] = _share_format(float(cell), style["num_format"])
            sheet.write_number(row, column, _Exact(cell), self._style(style))
            return
        if style.get("num_format") == "amount":
            del style["num_format"]
        if is_blank(cell):
            sheet.write_blank(row, column, None, self._style(style))
        else:
            sheet.write_string(row, column, _literal(str(cell)), self._style(style))

    def add_table(
        self,
        name: str,
        fields: Sequence[Field],
        rows: Iterable[Sequence[Any]],
        *,
        heading: Sequence[str] = (),
        totals_end_pages: bool = False,
    ) -> Worksheet:
        """A sheet with `heading` lines, the header and the rows. A short row ends in blanks."""
        sheet, body = self.add_sheet(name), list(rows)
        for line, text in enumerate(heading):
            self.write(sheet, line, 0, text, bold=line == 0, font_size=11 if line else 14)
        top = len(heading) + 1 if heading else 0
        for column, field in enumerate(fields):
            cells = [row[column] if column < len(row) else None for row in body]
            first = next((cell for cell in cells if not is_blank(cell)), None)
            align = "right" if _is_number(first) else "left"
            self.write(sheet, top, column, field.header, align=align, **_HEADER)
            if field.note:
                sheet.write_comment(top, column, field.note, {"x_scale": 2})
            style: dict[str, Any] = {"num_format": field.number_format}
            if field.wraps:
                style["text_wrap"] = True
            for line, (row, cell) in enumerate(zip(body, cells, strict=True), start=top + 1):
                self.write(sheet, line, column, cell, **style, **_ROW_STYLES.get(type(row), {}))
            header = field.header.split() if field.wraps else [field.header]
            width = max(map(_width, [*header, *cells]))
            # Only a text column lends its format to new rows: "007" typed there stays "007".
            typed = self._style(style) if field.number_format == "@" else None
            width = width + 2 if field.wraps else max(width + 3, 10)
            sheet.set_column(column, column, min(width, _WIDEST_COLUMN), typed)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        ends = [at for at, row in enumerate(body[:-1], start=top + 2) if isinstance(row, TotalRow)]
        if totals_end_pages and len(ends) <= _MOST_PAGE_BREAKS:
            sheet.set_h_pagebreaks(ends)
        return sheet

    def to_bytes(self) -> bytes:
        self._book.close()
        return self._bytes.getvalue()

    def _style(self, properties: dict[str, Any]) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, one too few to read every float back unchanged."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _share_format(share: float, usual: str) -> str:
    """With more decimals than usual, where a share would round to all or nothing and is not."""
    margin = 100 * min(share, 1 - share)
    decimals = usual.count("0") - 1
    if alike(share, round(share)) or not 0 < margin <= 0.5 / 10**decimals:
        return usual
    return f"0.{'0' * math.ceil(-math.log10(margin))}%"


def _is_number(cell: Any) -> bool:
    return isinstance(cell, Real) and not isinstance(cell, bool) and math.isfinite(cell)


def _literal(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for ready-made XML; a space prevents that."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _shorten(name: str, length: int) -> str:
    """Excel counts UTF-16 units, and refuses an apostrophe at either end."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip(" '")


def _width(cell: Any) -> int:
    if isinstance(cell, str):
        return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in cell)
    return len(f"{cell:,.2f}") if isinstance(cell, Real) else 0
