"""Turn one cell as typed into a value, or say what is wrong with it."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from planner.scenario.faults import Fault
from planner.scenario.messages import Check
from planner.scenario.schema import CLOSED, YES_OR_NO, Column

# Pasted names bring these along, and would then miss their rows in other tables.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_YES_OR_NO_WORDS = {
    word: answer
    for answer, words in {
        "yes": "y true 1 oui vrai si sí sim verdadero ja wahr да 是 是的",
        "no": "n false 0 non faux não nao falso nein falsch нет 否 不 不是",
    }.items()
    for word in words.split()
}


class CellError(ValueError):
    """A cell holds no usable value. Whoever catches it knows where the cell is."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell[:1].isalnum() and not as_text(cell)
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
            raise CellError(Check.EMPTY_CELL(meaning=column.help))
        return column.default
    if column.kind == "text":
        return as_text(cell)
    if column.kind == "choice":
        choice = as_text(cell).casefold()
        if column.choices == YES_OR_NO:
            choice = _YES_OR_NO_WORDS.get(choice, choice)
        if choice not in column.choices:
            raise CellError(Check.NOT_A_CHOICE(cell=str(cell), choices=column.choices))
        return choice
    if column.kind == "km" and isinstance(cell, str) and cell.strip().casefold() == CLOSED:
        return CLOSED
    return _parse_number(cell, column)


def parse_cells(cells: Sequence[Any], column: Column) -> tuple[list[Any], dict[int, Fault]]:
    """`parse_cell` for a whole column, quickly. A faulty cell is None; faults go by position."""
    values: list[Any] = []
    faults: dict[int, Fault] = {}
    parsed: dict[str | None, float | str | None] = {}
    is_figure, least, most = column.kind in ("number", "km"), column.minimum, column.maximum
    plain_zero = 0 if least <= 0 and not column.positive else None
    for cell in cells:
        kind = type(cell)
        if is_figure and kind in (float, int) and (least < cell <= most or cell == plain_zero):
            values.append(cell + 0.0)
            continue
        try:
            if kind is str or cell is None:
                if cell not in parsed:
                    parsed[cell] = parse_cell(cell, column)
                values.append(parsed[cell])
            else:
                values.append(parse_cell(cell, column))
        except CellError as error:
            faults[len(values)] = error.fault
            values.append(None)
    return values, faults


def sum_of_figures(cells: Iterable[Any]) -> float:
    """Exact in decimals, passing over cells that are blank or faulty."""
    figures = [cell for cell in cells if isinstance(cell, int | float) and math.isfinite(cell)]
    return float(figures[0] if len(figures) == 1 else f"{math.fsum(figures):.15g}")


def is_default(cell: Any, column: Column) -> bool:
    """Whether the cell says no more than a blank one."""
    try:
        return parse_cell(cell, column) == column.default
    except CellError:
        return False


def _parse_number(cell: Any, column: Column) -> float:
    try:
        if isinstance(cell, bool | np.bool_):
            raise TypeError
        number = float(cell)
    except (TypeError, ValueError, OverflowError):
        fault = Check.NOT_A_NUMBER(cell=str(cell), may_be_closed=column.kind == "km")
        raise CellError(fault) from None
    if not math.isfinite(number):
        raise CellError(Check.NOT_A_FINITE_NUMBER(cell=str(cell), required=column.required))
    if number < 0 <= column.minimum:
        raise CellError(
            Check.NEGATIVE_NUMBER(
                number=number, minimum=column.minimum, must_be_positive=column.positive
            )
        )
    if not column.minimum <= number <= column.maximum:
        swapped = column.name == "lat" and abs(number) <= 180
        raise CellError(
            Check.OUT_OF_RANGE(
                number=number, minimum=column.minimum, maximum=column.maximum, looks_swapped=swapped
            )
        )
    if column.positive and number == 0:
        raise CellError(Check.ZERO_NOT_ALLOWED())
    if column.kind == "whole" and not number.is_integer():
        raise CellError(Check.NOT_A_WHOLE_NUMBER(number=number))
    return number + 0.0  # turns -0.0 into 0.0
