"""Spreadsheets run a CSV cell that starts like a formula. An apostrophe before it keeps it text."""

from __future__ import annotations

from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@")
INERT_STARTS = tuple(f"'{start}" for start in _FORMULA_STARTS)


def inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def as_written(cell: str) -> str:
    return cell[1:] if cell.startswith(INERT_STARTS) else cell
