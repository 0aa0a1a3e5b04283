"""A small grid of amounts to type in, with fixed rows and columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from planner.operation.ledger import AMOUNT, as_amount
from planner.scenario.cells import CellError, is_blank
from planner.scenario.edits import shown_value, typed_value
from planner.text.formatting import separated
from planner.text.language import language

Figures = dict[str, dict[str, float]]
_ROW_PIXELS, _MOST_ROWS_IN_VIEW = 33, 7


def typed_amount(cell: object) -> float | None:
    """Raises `CellError` unless it is blank or a number of 0 or more."""
    return None if is_blank(cell) else as_amount(typed_value(cell, AMOUNT))


def ask_for_figures(
    name: str,
    heading: str,
    rows: Mapping[str, str],
    columns: Mapping[str, str],
    filled: Mapping[str, Mapping[str, float]],
    key: str,
) -> tuple[Figures, Sequence[str]]:
    """The filled cells by row and column, and a sentence on each faulty one.

    `rows` and `columns` have a label for each name. Numbers are edited as text, as in the tables.
    """
    cells = {
        str(at): pd.Series(
            [shown_value(filled.get(row, {}).get(column), AMOUNT) for row in rows], dtype="string"
        )
        for at, column in enumerate(columns)
    }
    config = {
        str(at): st.column_config.TextColumn(label, alignment="right")
        for at, label in enumerate(columns.values())
    }
    edited = st.data_editor(
        pd.DataFrame({"name": list(rows.values()), **cells}),
        column_config={"name": st.column_config.TextColumn(heading, disabled=True), **config},
        hide_index=True,
        height="auto"
        if len(rows) <= _MOST_ROWS_IN_VIEW
        else _ROW_PIXELS * (_MOST_ROWS_IN_VIEW + 1),
        row_height=_ROW_PIXELS,
        placeholder="",
        key=f"{key}.{language()}",  # what was typed must not be read again in another language
        alt=name,
    )
    figures: Figures = {row: {} for row in rows}
    faults = []
    for row, (_, *typed) in zip(rows, edited.itertuples(index=False), strict=True):
        for column, cell in zip(columns, typed, strict=True):
            try:
                if (figure := typed_amount(cell)) is not None:
                    figures[row][column] = figure
            except CellError as error:
                faults.append(str(error.fault.at(separated([name, row]), None, columns[column])))
    return figures, faults
