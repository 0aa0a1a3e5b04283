"""Add, rename and remove rows through forms, for the keyboard and for small screens."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.views.scenario.grid import hidden_columns, shown_default
from planner.scenario import TABLES, Tables
from planner.scenario.cells import as_text
from planner.scenario.edits import TableEdit, columns_of, heading, name_objection, resolve_stray
from planner.scenario.links import names_in
from planner.scenario.schema import PLACE_TABLES, REFERENCES, Column, choice_title
from planner.text.formatting import listed, separated
from planner.text.language import marked, sentences, tr, trc
from planner.text.markdown import plain

_FIELDS_ACROSS = 3
# The columns that name rows of other tables, and those tables.
_NAMES_FROM: dict[tuple[str, str], Sequence[str]] = {
    ("distances", "from"): PLACE_TABLES,
    ("distances", "to"): PLACE_TABLES,
    **{(table, column): [source] for table, column, source in REFERENCES},
}
_REMOVED_ALONG = {
    "items": marked("Their columns and promises in the other tables go too."),
    "vehicles": marked("Their columns in the other tables go too."),
    "supply": marked("Their roads in Distances go too."),
    "capacity": marked("Their roads in Distances and their own vehicles go too."),
    "demand": marked("Their roads, stock on hand, daily use and promises go too."),
}


class _Words(NamedTuple):
    one: str
    several: str
    add: str
    remove: str
    rename: str = ""


# By a table's row noun. Each is written out, as other languages need an article.
_WORDS = {
    "item": _Words(
        marked("Item"),
        marked("Items"),
        marked("Add item"),
        marked("Remove item"),
        marked("Rename item"),
    ),
    "vehicle type": _Words(
        marked("Vehicle type"),
        marked("Vehicle types"),
        marked("Add vehicle type"),
        marked("Remove vehicle type"),
        marked("Rename vehicle type"),
    ),
    "reserve": _Words(
        marked("Reserve"),
        marked("Reserves"),
        marked("Add reserve"),
        marked("Remove reserve"),
        marked("Rename reserve"),
    ),
    "distribution center": _Words(
        marked("Distribution center"),
        marked("Distribution centers"),
        marked("Add distribution center"),
        marked("Remove distribution center"),
        marked("Rename distribution center"),
    ),
    "center fleet": _Words(
        marked("Center fleet"),
        marked("Center fleets"),
        marked("Add center fleet"),
        marked("Remove center fleet"),
    ),
    "area": _Words(
        marked("Area"),
        marked("Areas"),
        marked("Add area"),
        marked("Remove area"),
        marked("Rename area"),
    ),
    "promise": _Words(
        marked("Promise"), marked("Promises"), marked("Add promise"), marked("Remove promise")
    ),
    "road": _Words(marked("Road"), marked("Roads"), marked("Add road"), marked("Remove road")),
}


def row_title(table: str) -> str:
    """What one row of the table is, as a label."""
    return tr(_WORDS[TABLES[table].row_noun].one)


def row_buttons(table: str, row_count: int) -> None:
    words = _WORDS[TABLES[table].row_noun]
    actions = [
        (tr(words.add), words.add, "add", _add),
        (tr("Rename"), words.rename, "edit", _rename),
        (tr("Remove"), words.remove, "delete", _remove),
    ]
    for label, title, icon, form in actions:
        if form is _rename and (table, TABLES[table].key) in _NAMES_FROM:
            continue
        disabled = form is not _add and not row_count
        if st.button(label, key=f"{icon}.{table}", icon=f":material/{icon}:", disabled=disabled):
            st.dialog(tr(title), width="medium" if form is _add else "small")(form)(table)


def stray_columns(tables: Tables, table: str) -> None:
    """A column whose item or vehicle is gone can be given to another, or dropped."""
    columns = columns_of(tables, table)
    stray = next((column for column in columns if column.stray), None)
    if stray is None:
        return
    targets = {column.name: column.title for column in columns[1:] if not column.stray}
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        label = tr(
            "The column “{column}” belongs to nothing. Move its values to", column=plain(stray.name)
        )
        target = st.selectbox(label, targets, None, targets.__getitem__)
        if st.button(tr("Move the values"), disabled=target is None) and target:
            moved = tr("Moved to {column}.", column=targets[target])
            session.keep_edit(resolve_stray(tables, table, stray.name, target), moved)
        if st.button(tr("Drop the column")):
            session.keep_edit(
                resolve_stray(tables, table, stray.name, None),
                tr("Dropped {column}.", column=stray.name),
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
        if not st.form_submit_button(tr("Add"), type="primary"):
            return
    if table == "distances":
        objection = None if all(values[:3]) else tr("Fill in both places and the length.")
    elif table == "promises":
        is_filled = all(values[:2]) and any(values[2:])
        objection = None if is_filled else tr("Choose the area and the item, and type an amount.")
    else:
        objection = name_objection(edit.tables, table, values[0] or "")
    if objection:
        st.error(plain(objection))
    else:
        row = dict(zip(map(edit.columns.index, columns), values, strict=True))
        session.keep_edit(
            edit.apply(added=[row]), tr("Added to {table}.", table=TABLES[table].title)
        )


def _field(tables: Tables, table: str, column: Column) -> str | None:
    label, key = plain(heading(column)), f"add.{table}.{column.name}"
    explanation = plain(column.explanation)
    if column.kind == "choice":
        return st.selectbox(label, column.choices, 0, choice_title, key=key, help=explanation)
    if sources := _NAMES_FROM.get((table, column.name)):
        names = dict.fromkeys(name for of in sources for name in names_in(tables, of) if name)
        return st.selectbox(label, list(names), index=None, key=key, help=explanation)
    return st.text_input(label, key=key, help=explanation, placeholder=shown_default(column))


def _rename(table: str) -> None:
    edit = TableEdit(session.tables(), table)
    labels = _row_labels(edit)
    with st.form(f"rename.{table}.form", border=False):
        label = st.selectbox(row_title(table), list(labels))
        name = st.text_input(tr("New name"))
        st.caption(tr("Other tables that use the name follow."))
        if not st.form_submit_button(tr("Rename"), type="primary") or label not in labels:
            return
    if objection := name_objection(edit.tables, table, name, labels[label]):
        st.error(plain(objection))
    else:
        session.keep_edit(
            edit.apply({labels[label]: {0: as_text(name)}}),
            tr("Renamed {old} to {new}.", old=label, new=name),
        )


def _remove(table: str) -> None:
    edit = TableEdit(session.tables(), table)
    labels = _row_labels(edit)
    chosen = st.multiselect(tr(_WORDS[TABLES[table].row_noun].several), list(labels))
    if table in _REMOVED_ALONG:
        st.caption(sentences(tr(_REMOVED_ALONG[table]), tr("Undo brings everything back.")))
    if st.button(tr("Remove"), key="remove.confirm", type="primary", disabled=not chosen):
        session.keep_edit(
            edit.apply(deleted=[labels[label] for label in chosen]),
            tr("Removed {names}.", names=listed(chosen)),
        )


def _row_labels(edit: TableEdit) -> dict[str, int]:
    labels: dict[str, int] = {}
    for position, row in enumerate(edit.rows):
        names = [as_text(cell) for cell in row[: TABLES[edit.table].named_by] if cell is not None]
        label = separated(names)
        if edit.table == "distances" and len(names) == 2:
            label = trc("a road", "{start} to {end}", start=names[0], end=names[1])
        if not label or label in labels:
            label = tr("{name} (row {row})", name=label, row=position + 1).strip()
        labels[label] = position
    return labels
