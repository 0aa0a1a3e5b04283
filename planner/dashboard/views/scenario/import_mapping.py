"""The questions that an uploaded file leaves open: its sheets, its text, its columns."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.widgets.relabelling import choice_key
from planner.importing.formats.decoding import CODE_PAGES
from planner.importing.messages import FileCheck
from planner.importing.outcome import Reading
from planner.importing.tables.columns import LEAVE_OUT, NEW_ITEM, Match
from planner.importing.vocabulary import COORDINATES, LONG_ITEM, LONG_QUANTITY, LONG_UNIT
from planner.scenario import TABLES
from planner.text.language import marked, tr
from planner.text.markdown import plain

_MOST_QUESTIONS = 40
_TARGET_LABELS = {
    LEAVE_OUT: marked("Leave it out"),
    NEW_ITEM: marked("Add it as a new item"),
    COORDINATES: marked("Latitude and longitude together"),
    LONG_ITEM: marked("Which item the row is about"),
    LONG_QUANTITY: marked("The quantity of that item"),
    LONG_UNIT: marked("The unit of the row's quantities"),
}
_DECIMAL_MARKS = {".": marked("The point, as in 1,234.5"), ",": marked("The comma, as in 1.234,5")}


def ask_about_files(reading: Reading, key: str) -> dict[str, str | None]:
    """The user's changes to which sheet holds which table."""
    if not reading.sheets:
        return {}
    wanted = {name for name, table in TABLES.items() if table.required}
    lacks_centers = any(f.code == FileCheck.CAPACITY_NOT_FOUND.code for f in reading.faults)
    is_missing = lacks_centers or not wanted <= set(reading.sheets.values())
    options = [None, *TABLES]
    changes = {}
    with st.expander(tr("Which sheet holds which table"), expanded=is_missing):
        columns = st.columns(2)
        for at, (label, table) in enumerate(list(reading.sheets.items())[:_MOST_QUESTIONS]):
            answer = columns[at % 2].selectbox(
                plain(reading.labelled[label].title),
                options,
                index=options.index(table),
                format_func=lambda name: TABLES[name].title if name else tr("Not used"),
                key=choice_key(f"{key}_sheet_{at}"),
            )
            if answer != table:
                changes[label] = answer
    return changes


def ask_about_code_page(guessed: str | None, key: str) -> str | None:
    """The user's correction, for a file that does not say how its text is stored."""
    if guessed is None:
        return None
    code_page = st.selectbox(
        tr("Writing system"),
        list(CODE_PAGES),
        index=list(CODE_PAGES).index(guessed),
        format_func=lambda name: tr(CODE_PAGES[name].label),
        help=tr("Change this if the names in the preview look wrong."),
        key=choice_key(f"{key}_code_page"),
        width=360,
    )
    return None if code_page == guessed else code_page


def ask_about_numbers(key: str, mark: str | None = None) -> str | None:
    return st.radio(
        tr("Which is the decimal mark in this file?"),
        list(_DECIMAL_MARKS),
        index=list(_DECIMAL_MARKS).index(mark) if mark else None,
        format_func=lambda option: tr(_DECIMAL_MARKS[option]),
        horizontal=True,
        key=choice_key(f"{key}_decimal_mark"),
    )


def ask_about_columns(reading: Reading, key: str) -> dict[tuple[str, str], str]:
    """Unknown columns must be answered. Those that were guessed or left out may be changed."""
    found = {
        (table, match.header): match
        for table, matches in reading.columns.items()
        for match in matches
        if match.state != "known"
    }
    unknown = [where for where, match in found.items() if match.state == "unknown"]
    settled = [where for where in found if where not in unknown]
    answers = {}
    for wheres, title, is_open in (
        (unknown, tr("What are these columns?"), True),
        (settled, tr("Columns that were guessed or left out"), False),
    ):
        if wheres:
            with st.expander(title, expanded=is_open):
                for table, header in wheres[:_MOST_QUESTIONS]:
                    if answer := _ask(reading, table, found[table, header], key):
                        answers[table, header] = answer
    return answers


def _ask(reading: Reading, table: str, match: Match, key: str) -> str | None:
    schema = TABLES[table]
    taken = {other.target for other in reading.columns[table] if other.state == "known"}
    extras = [NEW_ITEM, LONG_ITEM, LONG_QUANTITY, COORDINATES] if schema.per_item else []
    if match.is_cell:
        taken, extras = {schema.key}, [NEW_ITEM]
    free = [name for name in reading.targets[table] + extras if name not in taken - {schema.key}]
    options = list(dict.fromkeys([*filter(None, [match.target]), *free, LEAVE_OUT]))
    labels = {target: tr(label) for target, label in _TARGET_LABELS.items()}
    labels |= {column.name: column.title for column in schema.columns}
    before = None if match.state == "unknown" else match.target or LEAVE_OUT
    about, question = st.columns(2, vertical_alignment="center")
    header, sample = plain(match.header), tr("Such as {cells}", cells=plain(match.sample[:120]))
    where = tr("**{column}** in {table}", column=header, table=schema.title)
    about.markdown(f"{where}  \n:gray[{sample}]" if match.sample else where)
    hint = tr("Choose")
    if match.target:
        hint = tr("Choose: perhaps {meaning}", meaning=labels.get(match.target, match.target))
    answer = question.selectbox(
        tr("{column} in {table} is", column=header, table=schema.title),
        options,
        index=None if before is None else options.index(before),
        format_func=lambda name: labels.get(name, name),
        placeholder=hint,
        label_visibility="collapsed",
        key=choice_key(f"{key}_column_{table}_{match.header}"),
    )
    return None if answer == before else answer
