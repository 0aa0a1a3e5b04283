"""Revisions and the differences between them, as the save dialog and the library show them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import pandas as pd
import streamlit as st

from planner.dashboard.widgets.problem_list import column_label
from planner.library import Change, Revision
from planner.scenario import SETTINGS, TABLES
from planner.text.formatting import counted, date_and_time, number

_MOST_CHANGES = 5000
_MOST_ROWS_IN_VIEW = 8
_ROW_PIXELS = 33


def browser_zone() -> tzinfo:
    try:
        return ZoneInfo(st.context.timezone or "UTC")
    except (ZoneInfoNotFoundError, ValueError):
        return UTC


def when(moment: datetime) -> str:
    return date_and_time(moment.astimezone(browser_zone()))


def saved_by(revision: Revision) -> str:
    return f"{revision.author} saved revision {revision.number} on {when(revision.saved_at)}"


def show_changes(changes: Sequence[Change], before: str = "Before", after: str = "After") -> None:
    if not changes:
        st.caption("No value differs.")
        return
    counts = Counter(change.table for change in changes)
    summary = ", ".join(f"{TABLES[table].label} {number(count)}" for table, count in counts.items())
    cut = f" The first {number(_MOST_CHANGES)} are listed." if len(changes) > _MOST_CHANGES else ""
    st.caption(f"{counted(len(changes), 'difference')}: {summary}.{cut}")
    rows = [_row(change) for change in changes[:_MOST_CHANGES]]
    st.dataframe(
        pd.DataFrame(rows, columns=["Table", "Row", "Column", before, after]),
        hide_index=True,
        height="auto"
        if len(rows) <= _MOST_ROWS_IN_VIEW
        else _ROW_PIXELS * (_MOST_ROWS_IN_VIEW + 1),
        alt="Differences",
    )


def _row(change: Change) -> tuple[str, ...]:
    table = TABLES[change.table]
    if change.kind != "changed":
        sides = (change.before, change.after)
        cells = [
            "(no such row)" if side is None else str(side) or "(a name only)" for side in sides
        ]
        return table.label, change.row, "Whole row", *cells
    is_setting = table.name == "settings" and change.row in SETTINGS
    row = SETTINGS[change.row].label if is_setting else change.row
    column = column_label(table.name, change.column)
    return table.label, row, column, _cell(change.before), _cell(change.after)


def _cell(value: str | float | None) -> str:
    if value is None:
        return "(blank)"
    return value if isinstance(value, str) else f"{value:,.15g}"
