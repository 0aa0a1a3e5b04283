"""One cell at a time: turn what was typed into a value, or say what is wrong with it."""

from __future__ import annotations

import math
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from planner.scenario.schema import CLOSED, Column

# Pasted names bring these along, and would then miss their rows in other tables.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


class CellError(ValueError):
    def __init__(self, message: str, fix: str) -> None:
        super().__init__(message, fix)
        self.message, self.fix = message, fix


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not as_text(cell)
    return cell is None or cell is pd.NA or (isinstance(cell, float) and math.isnan(cell))


def as_text(cell: Any) -> str:
    """A name without stray spaces. Spreadsheets hand over the name 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def parse_cell(cell: Any, column: Column) -> float | str | None:
    """The cell's value, the column's default if it is blank, or a `CellError`."""
    if is_blank(cell):
        if column.required:
            raise CellError("This cell is empty.", f"Fill it in: {_lower_first(column.help)}")
        return column.default
    if column.kind == "text":
        return as_text(cell)
    if column.kind == "choice":
        choice = as_text(cell).casefold()
        if choice not in column.choices:
            raise CellError(f'"{cell}" is not a choice.', f"Use {', '.join(column.choices)}.")
        return choice
    if column.kind == "km" and isinstance(cell, str) and cell.strip().casefold() == CLOSED:
        return CLOSED
    return _parse_number(cell, column)


def _parse_number(cell: Any, column: Column) -> float:
    try:
        if isinstance(cell, bool | np.bool_):
            raise TypeError
        number = float(cell)
    except (TypeError, ValueError, OverflowError):
        fix = "Type a number, or closed." if column.kind == "km" else "Type a number such as 1250."
        raise CellError(f'"{cell}" is not a number.', fix) from None
    if not math.isfinite(number):
        blank = "" if column.required else ", or leave the cell empty"
        raise CellError(f'"{cell}" is not a finite number.', f"Type a number{blank}.")
    if number < 0 <= column.minimum:
        least = "above 0" if column.positive else f"of {column.minimum:g} or more"
        raise CellError(f"{number:.12g} is negative.", f"Type a number {least}.")
    if not column.minimum <= number <= column.maximum:
        fix = f"Type a number from {column.minimum:,.0f} to {column.maximum:,.0f}."
        if column.name == "lat" and abs(number) <= 180:
            fix += " It looks like a longitude: are lat and lon swapped?"
        raise CellError(f"{number:.12g} is out of range.", fix)
    if column.positive and number == 0:
        raise CellError("0 is not possible here.", "Type a number above 0.")
    if column.kind == "whole" and not number.is_integer():
        raise CellError(f"{number:.12g} is not a whole number.", "Type a whole number.")
    return number + 0.0  # turns -0.0 into 0.0


def _lower_first(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
