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
from planner.library.records import author_in_words
from planner.scenario import SETTINGS, TABLES
from planner.scenario.schema import Column, choice_title
from planner.text.formatting import date_and_time, in_full, number, separated
from planner.text.language import sentences, tr, trn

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
    """A clause, without its full stop."""
    return tr(
        "{author} saved revision {number} on {time}",
        author=author_in_words(revision.author),
        number=revision.number,
        time=when(revision.saved_at),
    )


def show_changes(changes: Sequence[Change], before: str, after: str) -> None:
    """`before` and `after` head the two sides."""
    if not changes:
        st.caption(tr("No value differs."))
        return
    by_table = separated(
        # Translators: how many differences there are in a table
        tr("{table} {differences}", table=TABLES[table].title, differences=number(count))
        for table, count in Counter(change.table for change in changes).items()
    )
    summary = trn(
        "{count} difference: {tables}.",
        "{count} differences: {tables}.",
        len(changes),
        tables=by_table,
    )
    cut = tr("The first {count} are listed.", count=number(_MOST_CHANGES))
    st.caption(sentences(summary, cut * (len(changes) > _MOST_CHANGES)))
    rows = [_row(change) for change in changes[:_MOST_CHANGES]]
    st.dataframe(
        pd.DataFrame(rows, columns=[tr("Table"), tr("Row"), tr("Column"), before, after]),
        hide_index=True,
        height="auto"
        if len(rows) <= _MOST_ROWS_IN_VIEW
        else _ROW_PIXELS * (_MOST_ROWS_IN_VIEW + 1),
        alt=tr("Differences"),
    )


def _row(change: Change) -> tuple[str, ...]:
    table = TABLES[change.table]
    if change.kind != "changed":
        sides = (change.before, change.after)
        cells = [
            tr("(no such row)") if side is None else str(side) or tr("(a name only)")
            for side in sides
        ]
        return table.title, change.row, tr("Whole row"), *cells
    setting = SETTINGS.get(change.row) if table.name == "settings" else None
    column = setting or next((c for c in table.columns if c.name == change.column), None)
    cells = [_cell(side, column) for side in (change.before, change.after)]
    row = setting.title if setting else change.row
    return table.title, row, column_label(table.name, change.column), *cells


def _cell(value: str | float | None, column: Column | None) -> str:
    if value is None:
        return tr("(blank)")
    if not isinstance(value, str):
        return in_full(value)
    return choice_title(value) if column and value in column.choices else value
