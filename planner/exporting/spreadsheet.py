"""Formatted workbooks in which text stays text, whatever it starts with."""

from __future__ import annotations

import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from planner.scenario.cells import is_blank
from planner.text.formatting import alike, amount, day_and_time, decimal_mark
from planner.text.language import tr

XLSX_MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_A4 = 9
_MARGIN_INCHES = 0.4
_SHEET_NAME_LENGTH = 31
# Every spreadsheet program has this font or one of its widths. Sheets print at full size.
_FONT_POINTS, _TITLE_POINTS = 10, 13
_FONT = {"font_name": "Arial", "font_size": _FONT_POINTS}
# In widths of a digit. Text wraps so that a sheet fits across a page; a wider one runs on to more.
_PAGE_WIDTH, _WIDEST_TEXT, _NARROWEST_TEXT, _PADDING, _GUTTER = 147, 44, 22, 1.5, 0.72
_LETTER_WIDTHS = dict.fromkeys(" .,:;'()/-fijlrtI", 0.55) | dict.fromkeys("mwMW%", 1.6)
_CAPITAL_WIDTH, _BOLD, _CRUMB = 1.25, 1.08, 0.01
_LINE_POINTS, _LONGEST_PAGE_HEADER = 14.5, 110  # Chinese needs that much
_WIDE_DATES = datetime(2000, 9, 30), datetime(2000, 12, 30)
# Chinese has no spaces and wraps anywhere, so a few of its characters count as a word.
_CHINESE = r"\u3000-\u9fff\uff00-\uffef"
_HEADER_WORDS = re.compile(rf"[{_CHINESE}]{{1,4}}|[^\s{_CHINESE}]+")
_MOST_PAGE_BREAKS = 1023  # Excel's limit
_HEADER = {
    "bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79", "text_wrap": True,
    "valign": "bottom",
}  # fmt: skip


@dataclass(frozen=True)
class Field:
    """A column. `number_format` is Excel's; "amount" shows decimals only where they matter."""

    header: str
    number_format: str = "General"
    note: str = ""
    width: int | None = None  # in digits; by default as its cells need


class TotalRow(list[Any]):
    """A row that is set in bold, under a rule."""


class RuledRow(list[Any]):
    """A row under a light rule, which starts a group."""


_ROW_STYLES: dict[type, dict[str, Any]] = {
    TotalRow: {"bold": True, "top": 1},
    RuledRow: {"top": 1, "top_color": "#B8C2CC"},
}


class Spreadsheet:
    """`page_header` is printed on every page. Its last line also joins a sheet's own heading."""

    def __init__(self, title: str, page_header: Sequence[str] = ()) -> None:
        self._page_header = page_header
        self._bytes = io.BytesIO()
        self._book = xlsxwriter.Workbook(
            self._bytes, {"in_memory": True, "default_format_properties": _FONT}
        )
        self._book.set_properties({"title": title, "author": "PPE Planner"})
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._names = {"history"}  # Excel keeps this sheet name for itself

    def add_sheet(self, name: str) -> Worksheet:
        """A sheet that prints on A4, named as close to `name` as Excel allows."""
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
        if self._page_header:
            lines = (_in_page_header(line) for line in self._page_header)
            sheet.set_header("&L" + "\n".join(lines))
        sheet.set_footer("&L&A&R" + tr("Page {page} of {pages}", page="&P", pages="&N"))
        return sheet

    def write(self, sheet: Worksheet, row: int, column: int, cell: Any, **style: Any) -> None:
        if isinstance(cell, bool | np.bool_):
            cell = "yes" if cell else "no"
        if _is_number(cell):
            if style.get("num_format") == "amount":
                style["num_format"] = _amount_format(float(cell))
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
        keys: int = 1,
        spare: int = 0,
    ) -> Worksheet:
        """A sheet with `heading` lines, the header and the rows. A short row ends in blanks.

        The first `keys` columns are printed on every page, and the last `spare` only if all fit.
        """
        sheet, body = self.add_sheet(name), list(rows)
        columns = [
            [row[at] if at < len(row) else None for row in body] for at in range(len(fields))
        ]
        widths, printed = _column_widths(fields, columns), len(fields)
        if spare and not _fit_a_page(widths):
            printed -= spare
            widths[:printed] = _column_widths(fields[:printed], columns[:printed])
            sheet.print_area(0, 0, len(heading) + 1 + len(body), printed - 1)
        top = len(heading) + 1 if heading else 0
        for at, (field, cells) in enumerate(zip(fields, columns, strict=True)):
            has_figures = any(map(_is_number, cells)) or field.number_format not in ("General", "@")
            has_words = any(
                isinstance(cell, str | bool | np.bool_) and cell != "" for cell in cells
            )
            # The header and its cells keep to one side, so that it stands over them.
            side = (
                {"align": "right"}
                if has_figures and not has_words
                else {"align": "left", "indent": 1}
            )
            self.write(sheet, top, at, field.header, **side, **_HEADER)
            if field.note:
                sheet.write_comment(top, at, field.note, {"x_scale": 2})
            style: dict[str, Any] = {"num_format": field.number_format, "valign": "top", **side}
            style["text_wrap"] = has_words
            for line, (row, cell) in enumerate(zip(body, cells, strict=True), start=top + 1):
                self.write(sheet, line, at, cell, **style, **_ROW_STYLES.get(type(row), {}))
            # Only a text column lends its format to new rows: "007" typed there stays "007".
            typed = self._style(style) if field.number_format == "@" else None
            sheet.set_column(at, at, widths[at], typed)
        # Not every program makes a row as tall as its wrapped text.
        for line, row in enumerate([[field.header for field in fields], *body], start=top):
            if (lines := max(map(_lines, row, widths), default=1)) > 1:
                sheet.set_row(line, _LINE_POINTS * lines + 2)
        if fits := _fit_a_page(widths[:printed]):
            sheet.fit_to_pages(1, 0)
        else:
            sheet.repeat_columns(0, keys - 1)
            sheet.print_across()
        self._add_heading(sheet, heading, widths[: printed if fits else keys])
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        ends = [at for at, row in enumerate(body[:-1], start=top + 2) if isinstance(row, TotalRow)]
        if totals_end_pages and len(ends) <= _MOST_PAGE_BREAKS:
            sheet.set_h_pagebreaks(ends)
        return sheet

    def _add_heading(
        self, sheet: Worksheet, heading: Sequence[str], widths: Sequence[float]
    ) -> None:
        """Across the columns of these `widths`, which every printed page has."""
        for line, text in enumerate(heading):
            size = _FONT_POINTS if line else _TITLE_POINTS
            if not line and self._page_header:
                text = f"{text} · {self._page_header[-1]}"
            lines = _lines(text, sum(widths) * _FONT_POINTS / size / _BOLD)
            if lines > 1 and len(widths) > 1:
                sheet.merge_range(line, 0, line, len(widths) - 1, "")
            sheet.set_row(line, _LINE_POINTS * size / _FONT_POINTS * lines + 2)
            self.write(
                sheet,
                line,
                0,
                text,
                bold=not line,
                font_size=size,
                text_wrap=lines > 1,
                valign="top",
            )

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


def _amount_format(value: float) -> str:
    """Three significant digits under 100, as on the pages."""
    decimals = amount(value).partition(decimal_mark())[2]
    return "#,##0" + f".{'0' * len(decimals)}" * bool(decimals)


def _in_page_header(line: str) -> str:
    """Excel reads & as a command there, and takes 255 characters in all."""
    text = " ".join(line.split()).replace("&", "＆")
    half = _LONGEST_PAGE_HEADER // 2
    return (
        text if len(text) <= _LONGEST_PAGE_HEADER else f"{text[: half - 15]}…{text[-half - 15 :]}"
    )


def _column_widths(fields: Sequence[Field], columns: Sequence[Sequence[Any]]) -> list[float]:
    """As wide as the cells need, but with text wrapped as far as it helps to fit a page."""
    needs = [_needed_width(field, cells) for field, cells in zip(fields, columns, strict=True)]

    def within(limit: int) -> list[float]:
        return [f.width or min(need, limit) for f, need in zip(fields, needs, strict=True)]

    limits = range(_WIDEST_TEXT, _NARROWEST_TEXT, -1)
    return within(next((n for n in limits if _fit_a_page(within(n))), _NARROWEST_TEXT))


def _needed_width(field: Field, cells: Sequence[Any]) -> float:
    """A header takes several lines, and is in bold."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    figures = [abs(cell) for cell in cells if _is_number(cell)]
    if figures and "d" in field.number_format:
        texts |= set(map(day_and_time, _WIDE_DATES))
    elif figures and field.number_format != "General":
        texts.add(f"{max(figures):,.1f}")
    elif figures:
        texts |= {f"{figure:.10g}" for figure in figures}
    # Any cell may be in bold, as totals are.
    return (
        _BOLD * max(map(_width, [*_HEADER_WORDS.findall(field.header), *texts]), default=0)
        + _PADDING
    )


def _fit_a_page(widths: Sequence[float]) -> bool:
    return sum(widths) + _GUTTER * len(widths) <= _PAGE_WIDTH


def _lines(cell: Any, width: float) -> int:
    lines, used, room = 1, 0.0, (width - _PADDING) / _BOLD + _width(" ")
    for word in cell.split(" ") if isinstance(cell, str) and _width(cell) > room - 1 else ():
        length = _width(f"{word} ")
        if used and used + length > room + _CRUMB:
            lines, used = lines + 1, 0.0
        spills, used = divmod(used + length - _CRUMB, room)
        lines += int(spills)
    return lines


def _width(text: str) -> float:
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 2
    return _LETTER_WIDTHS.get(letter, _CAPITAL_WIDTH if letter.isupper() else 1)
