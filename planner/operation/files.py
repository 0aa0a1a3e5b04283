"""The newest plan's papers and its dispatch sheet, as files."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from planner.exporting.exports import WAYBILLS, unknown_format, write_whole
from planner.operation.ledger import Ledger
from planner.operation.sheet import sheet_csv, sheet_workbook

WRITTEN_AS = (".html", ".xlsx", ".csv")


def write_file(ledger: Ledger, path: str | PathLike[str]) -> None:
    """An .html file gets the waybills, and an .xlsx or .csv file the dispatch sheet."""
    kind, newest = Path(path).suffix.lower(), ledger.newest()
    if kind not in WRITTEN_AS:
        raise unknown_format(path, WRITTEN_AS)
    plan, provenance = ledger.library.plan(newest), ledger.provenance(newest)
    if kind == ".html":
        content = WAYBILLS.content(plan, provenance)
    elif kind == ".xlsx":
        content = sheet_workbook(ledger.open_dispatches(), plan, provenance)
    else:
        content = sheet_csv(ledger.open_dispatches())
    write_whole(path, content)
