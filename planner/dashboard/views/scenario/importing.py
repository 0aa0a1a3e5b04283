"""Upload a whole scenario, say what its sheets and columns are, see the result, then confirm it."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.views.scenario import uploads
from planner.dashboard.views.scenario.import_mapping import (
    ask_about_code_page,
    ask_about_columns,
    ask_about_files,
    ask_about_numbers,
)
from planner.importing.assembly import assemble
from planner.importing.formats.sources import EXTENSIONS, open_files
from planner.importing.outcome import UNKNOWN_NAME_CODES, Choices, Reading
from planner.scenario import TABLES, Tables
from planner.scenario.messages import Check
from planner.scenario.readiness import needs_coordinates, unplaced_names
from planner.scenario.schema import with_fixed_columns
from planner.text.formatting import number, separated
from planner.text.language import tr, trn

TAB_ORDER = (
    *("demand", "supply", "capacity", "items", "vehicles", "center_vehicles", "distances"),
    *("on_hand", "in_transit", "daily_use", "promises"),
)


def import_panel() -> Tables | None:
    """The tables on the run in which the user confirms, else None."""
    upload = uploads.Upload("import_scenario")
    uploaded = st.file_uploader(
        tr("Upload a workbook, a zip, or one CSV file for each table"),
        type=[extension[1:] for extension in EXTENSIONS],
        accept_multiple_files=True,
        max_upload_size=uploads.MOST_MEGABYTES,
        key=f"{upload.attempt}_upload",
    )
    if not upload.receives(tuple(file.file_id for file in uploaded)):
        st.caption(tr("A ledger, a batch list or a census table goes under its own table's tab."))
        return None
    files, key = [(file.name, file.getvalue()) for file in uploaded], upload.key
    last: list[tuple[object, Reading]] = []

    def read(step: str, choices: Choices, code_page: str | None) -> Reading:
        if not last or last[0][0] != (choices, code_page):
            with st.spinner(tr("Reading…")):
                sources = upload.kept(f"in {code_page}", None, lambda: open_files(files, code_page))
                inputs = choices, code_page
                last[:] = [(inputs, upload.kept(step, inputs, lambda: assemble(sources, choices)))]
        return last[0][1]

    # Each question is asked of the file as read with the answers before it.
    first = read("as_it_is", Choices(), None)
    sheets, code_page = ask_about_files(first, key), ask_about_code_page(first.code_page, key)
    columns = ask_about_columns(read("assigned", Choices(sheets), code_page), key)
    mapped = read("mapped", Choices(sheets, columns), code_page)
    decimal_mark = ask_about_numbers(key) if mapped.doubts_decimal_mark else None
    reading = read("final", Choices(sheets, columns, decimal_mark), code_page)
    with st.container():
        _show_verdict(reading)
    _show_preview(reading)
    needs_fixing = reading.is_complete and not reading.scenario
    label = tr("Import and fix here") if needs_fixing else tr("Import")
    if upload.confirm(label, is_possible=reading.is_complete):
        return with_fixed_columns(reading.tables)
    return None


def _show_verdict(reading: Reading) -> None:
    errors = [problem for problem in reading.problems if problem.severity == "error"]
    unanswered = [p for p in errors if p.code in UNKNOWN_NAME_CODES and reading.undecided]
    set_apart = {*unanswered, *(p for p in errors if p.code == Check.LEG_WITHOUT_LENGTH.code)}
    others = [problem for problem in errors if problem not in set_apart]
    uploads.show_errors(others, can_be_mended=reading.is_complete)
    if unanswered:
        st.info(tr("Before the import, say above what each unknown column is."))
    if needs_coordinates(tables := with_fixed_columns(reading.tables), reading.problems):
        st.info(
            trn(
                "**Coordinates are missing for {count} place.** One button looks them up "
                "afterwards.",
                "**Coordinates are missing for {count} places.** One button looks them up "
                "afterwards.",
                len(unplaced_names(tables)),
            )
        )
    if not errors:
        counts = (
            TABLES[name].counted(len(reading.tables[name]))
            for name in TABLES
            if reading.row_numbers.get(name) and name != "settings"
        )
        ready = tr("Ready to import: {contents}.", contents=separated(counts))
        st.success(ready, icon=":material/check:")
    uploads.show_warnings(reading.problems)


def _show_preview(reading: Reading) -> None:
    names = [name for name in (*TAB_ORDER, "settings") if name in reading.row_numbers]
    if not names:
        return
    st.markdown(tr("**Preview**"))
    labels = [
        tr("{table} ({rows})", table=TABLES[name].title, rows=number(len(reading.tables[name])))
        for name in names
    ]
    for name, pane in zip(names, st.tabs(labels), strict=True):
        undecided = {match.target for table, match in reading.undecided if table == name}
        columns = [column for column in reading.tables[name] if column not in undecided]
        with pane:
            uploads.show_preview(reading.tables, name, reading.row_numbers[name], columns)
