"""Add, rename and remove rows through forms, for the keyboard and for small screens."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.views.scenario.grid import hidden_columns
from planner.scenario import TABLES, Tables
from planner.scenario.cells import as_text
from planner.scenario.edits import (
    TableEdit,
    columns_of,
    heading,
    name_objection,
    resolve_stray,
)
from planner.scenario.links import names_in
from planner.scenario.schema import PLACE_TABLES, REFERENCES, Column
from planner.text.formatting import listed
from planner.text.markdown import plain

_FIELDS_ACROSS = 3
# The columns that name rows of other tables, and those tables.
_NAMES_FROM: dict[tuple[str, str], Sequence[str]] = {
    ("distances", "from"): PLACE_TABLES,
    ("distances", "to"): PLACE_TABLES,
    **{(table, column): [source] for table, column, source in REFERENCES},
}
_REMOVED_ALONG = {
    "items": "columns and promises in the other tables",
    "vehicles": "columns in the other tables",
    "supply": "roads in Distances",
    "capacity": "roads in Distances and their own vehicles",
    "demand": "roads, stock on hand, daily use and promises",
}


def row_buttons(table: str, row_count: int) -> None:
    noun = TABLES[table].row_noun
    actions = [
        (f"Add {noun}", "add", _add),
        ("Rename", "edit", _rename),
        ("Remove", "delete", _remove),
    ]
    for label, icon, form in actions:
        if form is _rename and (table, TABLES[table].key) in _NAMES_FROM:
            continue
        disabled = form is not _add and not row_count
        if st.button(label, key=f"{icon}.{table}", icon=f":material/{icon}:", disabled=disabled):
            title = label if form is _add else f"{label} {noun}"
            st.dialog(title, width="medium" if form is _add else "small")(form)(table)


def stray_columns(tables: Tables, table: str) -> None:
    """A column whose item or vehicle is gone can be given to another, or dropped."""
    columns = columns_of(tables, table)
    stray = next((column for column in columns if column.stray), None)
    if stray is None:
        return
    targets = [column.name for column in columns[1:] if not column.stray]
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        label = f"The column “{plain(stray.name)}” belongs to nothing. Move its values to"
        target = st.selectbox(label, targets, index=None)
        if st.button("Move the values", disabled=target is None):
            session.keep_edit(
                resolve_stray(tables, table, stray.name, target), f"Moved to {target}."
            )
        if st.button("Drop the column"):
            session.keep_edit(
                resolve_stray(tables, table, stray.name, None), f"Dropped {stray.name}."
            )


def _add(table: str) -> None:
    edit = TableEdit(session.tables(), table)
    hidden = hidden_columns(edit)
    columns = [column for column in edit.columns if not (column.stray or column in hidden)]
    with st.form(f"add.{table}.form", border=False):
        values = []
        for start in range(0, len(columns), _FIELDS_ACROSS):
            for cell, column in zip(st.columns(_FIELDS_ACROSS), columns[start:], strict=False):
                with cell:
                    values.append(_field(edit.tables, table, column))
        if not st.form_submit_button("Add", type="primary"):
            return
    if table == "distances":
        objection = None if all(values[:3]) else "Fill in both places and the length."
    elif table == "promises":
        is_filled = all(values[:2]) and any(values[2:])
        objection = None if is_filled else "Choose the area and the item, and type an amount."
    else:
        objection = name_objection(edit.tables, table, values[0] or "")
    if objection:
        st.error(plain(objection))
    else:
        row = dict(zip(map(edit.columns.index, columns), values, strict=True))
        session.keep_edit(edit.apply(added=[row]), f"Added to {TABLES[table].label}.")


def _field(tables: Tables, table: str, column: Column) -> str | None:
    label, key = plain(heading(column)), f"add.{table}.{column.name}"
    explanation = plain(column.help)
    if column.kind == "choice":
        return st.selectbox(label, column.choices, key=key, help=explanation)
    if sources := _NAMES_FROM.get((table, column.name)):
        names = dict.fromkeys(name for of in sources for name in names_in(tables, of) if name)
        return st.selectbox(label, list(names), index=None, key=key, help=explanation)
    default = None if column.default is None else as_text(column.default)
    return st.text_input(label, key=key, help=explanation, placeholder=default)


def _rename(table: str) -> None:
    edit = TableEdit(session.tables(), table)
    labels = _row_labels(edit)
    with st.form(f"rename.{table}.form", border=False):
        label = st.selectbox(TABLES[table].row_noun.capitalize(), list(labels))
        name = st.text_input("New name")
        st.caption("Other tables that use the name follow.")
        if not st.form_submit_button("Rename", type="primary") or label not in labels:
            return
    if objection := name_objection(edit.tables, table, name, labels[label]):
        st.error(plain(objection))
    else:
        session.keep_edit(
            edit.apply({labels[label]: {0: as_text(name)}}), f"Renamed {label} to {name}."
        )


def _remove(table: str) -> None:
    edit = TableEdit(session.tables(), table)
    labels = _row_labels(edit)
    chosen = st.multiselect(f"{TABLES[table].row_noun.capitalize()}s", list(labels))
    if table in _REMOVED_ALONG:
        st.caption(f"Their {_REMOVED_ALONG[table]} go too. Undo brings everything back.")
    if st.button("Remove", key="remove.confirm", type="primary", disabled=not chosen):
        session.keep_edit(
            edit.apply(deleted=[labels[label] for label in chosen]), f"Removed {listed(chosen)}."
        )


def _row_labels(edit: TableEdit) -> dict[str, int]:
    labels: dict[str, int] = {}
    for position, row in enumerate(edit.rows):
        naming = row[: TABLES[edit.table].named_by]
        label = (" to " if edit.table == "distances" else ", ").join(
            as_text(cell) for cell in naming if cell is not None
        )
        is_clear = label and label not in labels
        labels[label if is_clear else f"{label} (row {position + 1})".strip()] = position
    return labels
