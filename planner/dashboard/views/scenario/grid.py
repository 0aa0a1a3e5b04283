"""A table that is edited like a spreadsheet.

Streamlit reports a grid's edits as a running total against the frame it was first given. So that
frame stays fixed while the grid is on screen, and a new grid replaces it only when the tables
change by other means, such as undo, or the language does.
"""

from __future__ import annotations

import json
import threading
import uuid
from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from planner.dashboard.state import session
from planner.geography.roads.measuring import up_to_date
from planner.library import Draft, Snapshot
from planner.library.settings import is_tours
from planner.scenario import TABLES
from planner.scenario.edits import TableEdit, heading, shown_value
from planner.scenario.schema import PLACE_TABLES, Column, choice_title
from planner.scenario.stamps import STAMP
from planner.text.language import language, sentences, speaking, tr
from planner.text.markdown import plain

_ROW_PIXELS = 33
_FEW_ROWS = 12
_TALL_PIXELS = 14 * _ROW_PIXELS + 2
_COLUMNS_IN_VIEW = 8


class _Grid:
    def __init__(self, draft: Draft, table: str) -> None:
        self.draft, self.snapshot = draft, draft.snapshot
        self.edit = TableEdit(self.snapshot.tables(), table)
        self.key = f"grid-{table}-{uuid.uuid4().hex}"
        self.frame, self.config = _present(self.edit)
        self.language, self.has_gaps = language(), False
        self._applied = json.dumps([{}, [], []])
        self._lock = threading.Lock()

    def commit(self) -> bool:
        """Bring the browser's edits into the draft. True if there were new ones."""
        state = st.session_state.get(self.key) or {}
        edited = {int(row): _by_position(c) for row, c in state.get("edited_rows", {}).items()}
        added = [_by_position(cells) for cells in state.get("added_rows", [])]
        deleted = list(state.get("deleted_rows", []))
        edits = json.dumps([edited, added, deleted])
        with self._lock:
            if not state or edits == self._applied:
                return False
            with speaking(self.language):  # the numbers were typed in it
                tables = self.edit.apply(edited, added, deleted)
            if self.edit.table in PLACE_TABLES:
                tables = up_to_date(tables, only_if_quick=True)
            changed = Snapshot.of(tables)
            self.draft.edit(changed, since=self.snapshot)
            self.snapshot, self._applied, self.has_gaps = changed, edits, bool(deleted)
        return True


def show_grid(table: str) -> None:
    draft, slot = session.draft(), f"grid.{table}"
    grid: _Grid | None = st.session_state.get(slot)
    # A quick second edit can cut short the run that would have called back for the first.
    if grid is not None and grid.commit():
        st.rerun()
    if grid is None or not _is_current(grid, draft):
        grid = st.session_state[slot] = _Grid(draft, table)
    st.data_editor(
        grid.frame,
        key=grid.key,
        on_change=_keep,
        args=[grid],
        column_config=grid.config,
        num_rows="dynamic",
        hide_index=False,
        # Any change to these arguments makes the browser forget its edits, a new height included.
        height="auto" if len(grid.frame) < _FEW_ROWS else _TALL_PIXELS,
        row_height=_ROW_PIXELS,
        placeholder="",
        alt=tr("{table} table", table=TABLES[table].title),
    )


def hidden_columns(edit: TableEdit) -> list[Column]:
    stamps = [column for column in edit.columns if column.name == STAMP]
    return stamps + ([] if is_tours(edit.tables) else edit.unused_tours_columns())


def shown_default(column: Column) -> str:
    """What a blank stands for."""
    default = shown_value(column.default, column) or ""
    return choice_title(default) if column.choices else default


def _keep(grid: _Grid) -> None:
    grid.commit()


def _is_current(grid: _Grid, draft: Draft) -> bool:
    in_step = grid.draft is draft and grid.snapshot == draft.snapshot
    in_step = in_step and grid.language == language()
    # A deletion leaves a gap in the row numbers, which problems cite.
    return in_step and grid.key in st.session_state and not grid.has_gaps


def _by_position(cells: Mapping[str, Any]) -> dict[int, Any]:
    return {int(column): value for column, value in cells.items() if column.isdigit()}


def _present(edit: TableEdit) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Numbers are edited as text: a number column would read 27,5 as 275 and drop a typing slip.

    Columns go by position, so that no item's name can be mistaken for anything else.
    """
    row_numbers = st.column_config.NumberColumn(tr("Row"), width=48, disabled=True)
    cells, config = {}, {"_index": row_numbers}
    hidden = hidden_columns(edit)
    for position, column in enumerate(edit.columns):
        if column in hidden:
            continue
        texts = [shown_value(row[position], column) for row in edit.rows]
        label, explanation = heading(column), plain(_help(column))
        if column.kind == "choice" and set(texts) <= {None, *column.choices}:
            kind = st.column_config.SelectboxColumn(
                label,
                help=explanation,
                options=column.choices,
                format_func=lambda word: choice_title(str(word)),
            )
        else:
            kind = st.column_config.TextColumn(
                label,
                help=explanation,
                alignment="left" if column.kind in ("text", "choice") else "right",
                pinned=position == 0 and len(edit.columns) - len(hidden) > _COLUMNS_IN_VIEW,
            )
        cells[str(position)], config[str(position)] = pd.Series(texts, dtype="string"), kind
    return pd.DataFrame(cells).set_axis(pd.RangeIndex(1, len(edit.rows) + 1)), config


def _help(column: Column) -> str:
    if column.default is None or column.explains_blank:
        return column.explanation
    return sentences(column.explanation, tr("Blank is {default}.", default=shown_default(column)))
