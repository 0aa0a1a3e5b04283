"""Write changed tables into a scenario's folder or workbook: all of them, or none."""

from __future__ import annotations

import csv
import io
import os
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from planner.importing.messages import FileCheck
from planner.importing.sheet import Sheet, text_of
from planner.scenario import ScenarioError, Tables
from planner.scenario.cells import is_blank
from planner.text.csv_cells import inert
from planner.text.language import marked

BACKUP_SUFFIX = ".bak"
_WORKBOOKS, _TEXTS = (".xlsx", ".xlsm"), (".csv", ".tsv", ".txt")


def require_writable(scenario: Path) -> None:
    if scenario.is_file() and scenario.suffix.lower() not in _WORKBOOKS:
        raise _refusal(scenario)


def store(scenario: Path, changed: Tables, homes: Mapping[str, Sheet]) -> list[Path]:
    """The files written. Each that was there is also kept as it was, under `BACKUP_SUFFIX`."""
    by_file: dict[Path, dict[str, pd.DataFrame]] = defaultdict(dict)
    for table, frame in changed.items():
        home = homes.get(table)
        path = _file_for(table, scenario, homes) if scenario.is_dir() else scenario
        by_file[path][home.name if home and home.name else table] = frame
    try:
        contents = {path: _content(path, frames) for path, frames in by_file.items()}
        replace_all(contents)
    except OSError as error:
        raise _refusal(Path(error.filename or scenario), error.strerror or "unknown") from None
    return list(contents)


def _file_for(table: str, folder: Path, homes: Mapping[str, Sheet]) -> Path:
    """A new table goes beside the others, which may be in a folder below."""
    if table in homes:
        return folder / homes[table].file
    beside = next((folder / sheet.file for sheet in homes.values()), folder / table)
    return beside.with_name(f"{table}.csv")


def _refusal(path: Path, reason: str | None = None) -> ScenarioError:
    return ScenarioError([FileCheck.SCENARIO_NOT_WRITABLE(file=str(path), reason=reason).at(None)])


def _content(path: Path, frames: Mapping[str, pd.DataFrame]) -> bytes:
    if path.suffix.lower() in _WORKBOOKS:
        return _workbook(path, frames)
    if path.suffix.lower() not in _TEXTS:
        raise _refusal(path)
    (frame,) = frames.values()
    return csv_bytes(frame, "\t" if path.suffix.lower() == ".tsv" else ",")


def csv_bytes(frame: pd.DataFrame, delimiter: str = ",") -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerows(
        [inert(cell) if isinstance(cell, str) else text_of(cell) for cell in row]
        for row in _rows(frame)
    )
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(path: Path, frames: Mapping[str, pd.DataFrame]) -> bytes:
    """Other sheets keep their formats. Formulas become values, as none is calculated here."""
    book = openpyxl.load_workbook(path, data_only=True, keep_vba=path.suffix.lower() == ".xlsm")
    for name, frame in frames.items():
        position = book.sheetnames.index(name) if name in book.sheetnames else None
        if position is not None:
            del book[name]
        sheet = book.create_sheet(name, position)
        for line, row in enumerate(_rows(frame), start=1):
            for column, value in enumerate(row, start=1):
                is_text = isinstance(value, str)
                cell = sheet.cell(
                    line, column, ILLEGAL_CHARACTERS_RE.sub("", value) if is_text else value
                )
                if is_text:
                    cell.data_type = "s"  # a name such as =1+1 is no formula
                if line == 1:
                    cell.font = Font(bold=True)
                    sheet.column_dimensions[cell.column_letter].width = max(14, len(value) + 3)
        sheet.freeze_panes = "A2"
    book.save(content := io.BytesIO())
    return content.getvalue()


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    """Columns that say nothing are left out, but for the first and for coordinates."""
    kept = [
        name
        for at, name in enumerate(frame.columns)
        if at == 0 or name in ("lat", "lon") or not all(map(is_blank, frame[name]))
    ]
    body = frame[kept].to_numpy(dtype=object).tolist()
    return [list(map(str, kept)), *([None if is_blank(c) else c for c in row] for row in body)]


def replace_all(contents: Mapping[Path, bytes]) -> None:
    """Everything is on the disk before the first file is replaced, and a failure is undone."""
    for path in contents:
        if path.exists() and not os.access(path, os.W_OK):
            raise _refusal(path, marked("it is read-only"))
    with tempfile.TemporaryDirectory(dir=next(iter(contents)).parent, prefix=".import") as name:
        scratch, done = Path(name), []
        for at, (path, content) in enumerate(contents.items()):
            (scratch / f"new{at}").write_bytes(content)
            if path.exists():
                shutil.copy2(path, scratch / f"old{at}")
                shutil.copymode(path, scratch / f"new{at}")
        try:
            for at, path in enumerate(contents):
                (scratch / f"new{at}").replace(path)
                done.append((path, scratch / f"old{at}"))
            for path, old in done:
                if old.exists():
                    shutil.copy2(old, path.with_name(path.name + BACKUP_SUFFIX))
        except BaseException:
            for path, old in done:
                old.replace(path) if old.exists() else path.unlink()
            raise
