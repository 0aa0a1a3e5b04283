"""A sheet or CSV file as raw cells, and the limits on its size."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from planner.importing.messages import FileCheck
from planner.scenario.cells import as_text, is_blank
from planner.scenario.faults import Fault, sheet_label
from planner.text.catalogues import ENGLISH
from planner.text.language import speaking

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_FILES = 200
MAX_SHEET_ROWS = 500_000
MAX_SHEET_COLUMNS = 6_000
MAX_CELLS = 3_000_000

Position = tuple[int, int]  # row and column, from 0


class FileError(Exception):
    """A whole file cannot be read. Whoever catches it adds the file's name."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value to plan with. It must never pass for an empty one."""

    shown: str
    fault: Fault

    def __str__(self) -> str:
        return self.shown


def error_cell(code: str) -> Unreadable:
    return Unreadable(code, FileCheck.ERROR_IN_CELL(cell=code))


def uncalculated_cell(formula: str) -> Unreadable:
    return Unreadable(f"={formula}", FileCheck.FORMULA_WITHOUT_VALUE(may_be_blank=False))


class Formatted(float):
    """A number whose format changes what the user sees: 7 as 007, 0.5 as 50%, or 20 as 20 t."""

    shown: str  # without the unit
    unit: str = ""
    divisor: int = 1  # some formats show 20,000 as 20 t


@dataclass(eq=False)
class Sheet:
    """`rows[0]` is the user's row 1. `name` is empty and `delimiter` is set for a CSV file."""

    file: str
    name: str
    rows: list[list[Any]]
    merged: dict[Position, Position] = field(default_factory=dict)  # covered cell: its anchor
    hidden: bool = False
    delimiter: str | None = None

    @property
    def label(self) -> str:
        """In English, as a key and for a problem's place."""
        with speaking(ENGLISH):
            return self.title

    @property
    def title(self) -> str:
        """The label in the reader's language."""
        return sheet_label(self.file, self.name)

    @property
    def reference(self) -> dict[str, str]:
        """The sheet as one of a problem's values."""
        return {"file": self.file, "name": self.name}

    def merge(self, first: Position, last: Position) -> None:
        for row in range(first[0], min(last[0] + 1, len(self.rows))):
            for column in range(first[1], min(last[1] + 1, len(self.rows[row]))):
                if (row, column) in self.merged:
                    return  # ranges overlap only in a damaged file
                if (row, column) != first:
                    self.merged[row, column] = first


def check_extent(rows: int, columns: int, cells: int) -> None:
    for count, limit, measure in (
        (rows, MAX_SHEET_ROWS, "rows"),
        (columns, MAX_SHEET_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise FileError(FileCheck.SHEET_TOO_LARGE(measure=measure, limit=limit))


def check_size(size: int, *, unpacked: bool = False) -> None:
    limit = MAX_UNPACKED_BYTES if unpacked else MAX_FILE_BYTES
    if size > limit:
        raise FileError(FileCheck.FILE_TOO_LARGE(limit_mb=limit // 1_000_000, unpacked=unpacked))


@dataclass(frozen=True)
class Spanned:
    """A cell that a merged cell above or to its left covers."""

    value: Any
    from_above: bool


def text_of(cell: Any) -> str:
    """A cell as the user sees it."""
    if isinstance(cell, str):
        return as_text(cell)
    if isinstance(cell, Spanned):
        return text_of(cell.value) if cell.from_above else ""
    return "" if is_blank(cell) else as_text(getattr(cell, "shown", cell))
