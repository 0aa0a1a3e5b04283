"""The sheets of an xlsx, ods or xls workbook."""

from __future__ import annotations

import io
from typing import Any
from zipfile import ZipFile

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from planner.importing.formats.marks import Marks, ods_marks, xlsx_marks
from planner.importing.formats.number_formats import changes_appearance, formatted
from planner.importing.messages import FileCheck
from planner.importing.sheet import (
    FileError,
    Sheet,
    Unreadable,
    check_extent,
    error_cell,
)

# The xls format stores a formula that was never calculated as one whose result is empty text.
_EMPTY_FORMULA = Unreadable("=?", FileCheck.FORMULA_WITHOUT_VALUE(may_be_blank=True))


def is_workbook(archive: ZipFile) -> bool:
    names = {name.lower() for name in archive.namelist()}
    return bool(names & {"[content_types].xml", "content.xml"})


def zipped_workbook_sheets(file: str, content: bytes, archive: ZipFile) -> list[Sheet]:
    names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    if not names & {"xl/workbook.xml", "content.xml"}:
        raise FileError(FileCheck.UNSUPPORTED_WORKBOOK())
    marks = ods_marks(archive) if "content.xml" in names else xlsx_marks(archive)
    check_extent(0, 0, sum(sheet.rows * sheet.columns for sheet in marks.values()))
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and marks[about.name].rows:
                rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(file, about.name, rows, hidden=hidden))
                _apply(marks[about.name], sheets[-1])
    return sheets


def _apply(marks: Marks, sheet: Sheet) -> None:
    rows = sheet.rows
    rows.extend([] for _ in range(marks.rows - len(rows)))
    for cells in rows:
        if len(cells) < marks.columns:
            cells.extend([""] * (marks.columns - len(cells)))
    for (row, column), number_format in marks.number_formats.items():
        if type(rows[row][column]) in (int, float):
            rows[row][column] = formatted(rows[row][column], number_format)
    for (row, column), cell in marks.unreadable.items():
        rows[row][column] = cell
    for first, last in marks.merges:
        sheet.merge(first, last)


def xls_sheets(file: str, content: bytes) -> list[Sheet]:
    """Read with xlrd, which unlike calamine tells an error cell from an empty one."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise FileError(FileCheck.FILE_PROTECTED())
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets, cells = [], 0
    for source in book.sheets():
        cells += sum(map(source.row_len, range(source.nrows)))
        check_extent(source.nrows, source.ncols, cells)
        rows = [[_xls_value(cell, book) for cell in row] for row in source.get_rows()]
        sheet = Sheet(file, source.name, rows, hidden=bool(source.visibility))
        for top, below, left, beyond in source.merged_cells:
            sheet.merge((top, left), (below - 1, beyond - 1))
        sheets.append(sheet)
    return sheets


def _xls_value(cell: xlrd.sheet.Cell, book: xlrd.Book) -> Any:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_TEXT:
            return cell.value or _EMPTY_FORMULA
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            code = (style and style.format_str) or ""
            return formatted(cell.value, code) if changes_appearance(code) else cell.value
    return ""
