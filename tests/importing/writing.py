"""Write the Wenzhou tables as people would, with one of them replaced."""

import csv
import io
import shutil
import textwrap

import openpyxl
import xlwt
from odf import opendocument, table, text

from planner.importing import check
from planner.scenario import TABLES
from tests.cases import ROOT

WENZHOU = ROOT / "data" / "wenzhou"


def folder(tmp_path, encoding="utf-8", **replaced):
    """Wenzhou as CSV files. A table given as None is left out."""
    path = shutil.copytree(WENZHOU, tmp_path / "scenario", dirs_exist_ok=True)
    for name, content in replaced.items():
        if content is None:
            (path / f"{name}.csv").unlink()
            continue
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode(encoding)
        (path / f"{name}.csv").write_bytes(content)
    return path


def with_demand(content):
    """Wenzhou's files as uploaded, with another demand.csv."""
    others = [path for path in WENZHOU.glob("*.csv") if path.stem != "demand"]
    return [("demand.csv", content), *((path.name, path.read_bytes()) for path in others)]


def clean_text(name):
    return (WENZHOU / f"{name}.csv").read_text(encoding="utf-8")


def clean_sheets():
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return {
        name: [[typed(cell) for cell in row] for row in csv.reader(io.StringIO(clean_text(name)))]
        for name in TABLES
        if (WENZHOU / f"{name}.csv").exists()
    }


def workbook(path, sheets, merges=()):
    """`merges` holds (sheet, top, left, bottom, right), counted from 0. "=..." is a formula."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, merges)
    return path


def _xlsx(path, sheets, merges):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for name, *corners in merges:
        top, left, bottom, right = (corner + 1 for corner in corners)
        book[name].merge_cells(start_row=top, start_column=left, end_row=bottom, end_column=right)
    book.save(path)


def _xls(path, sheets, merges):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell == "#DIV/0!":
                    sheet.row(row).set_cell_error(column, cell)
                elif cell is not None:
                    is_formula = str(cell).startswith("=")
                    sheet.write(row, column, xlwt.Formula(cell[1:]) if is_formula else cell)
    for name, top, left, bottom, right in merges:
        book.get_sheet(name).merge(top, bottom, left, right)
    book.save(path)


def _ods(path, sheets, merges):
    book = opendocument.OpenDocumentSpreadsheet()
    spans = {
        (name, top, left): {
            "numberrowsspanned": bottom - top + 1,
            "numbercolumnsspanned": right - left + 1,
        }
        for name, top, left, bottom, right in merges
    }
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row, cells in enumerate(rows):
            line = table.TableRow()
            for column, cell in enumerate(cells or [None]):
                line.addElement(_ods_cell(cell, spans.get((name, row, column), {})))
            sheet.addElement(line)
        # LibreOffice pads every sheet to its full size like this.
        padding = table.TableRow(numberrowsrepeated=1_000_000)
        padding.addElement(table.TableCell(numbercolumnsrepeated=1024))
        sheet.addElement(padding)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _ods_cell(cell, span):
    if cell is None:
        return table.TableCell()
    if str(cell).startswith("="):
        return table.TableCell(formula=f"of:{cell}")
    kind = (
        {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
    )
    formula = {"formula": "of:=1/0"} if cell == "#DIV/0!" else {}
    element = table.TableCell(**kind, **span, **formula)
    element.addElement(text.P(text=str(cell)))
    return element


def places(problems, severity="error"):
    return [(p.table, p.row, p.column) for p in problems if p.severity == severity]


def only_error(path):
    (problem,) = [problem for problem in check(path) if problem.severity == "error"]
    return problem
