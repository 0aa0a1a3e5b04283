"""Upload a scenario or one table, say what its columns are, see the result, then confirm it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from planner.dashboard.views.scenario.import_mapping import (
    ask_about_code_page,
    ask_about_columns,
    ask_about_files,
    ask_about_numbers,
)
from planner.dashboard.widgets.problem_list import cuts_areas_off
from planner.geography.look_up import unplaced_names
from planner.importing.assembly import assemble
from planner.importing.formats.sources import EXTENSIONS, Sources, open_files
from planner.importing.outcome import UNKNOWN_NAME_CODES, Choices, Reading
from planner.importing.sheet import MAX_FILE_BYTES, text_of
from planner.scenario import TABLES, Problem, Tables, blank_tables
from planner.scenario.digest import weightiest_first
from planner.scenario.messages import Check
from planner.text.formatting import counted, number
from planner.text.markdown import bullets

_PREVIEW_ORDER = (
    "demand",
    "supply",
    "capacity",
    "items",
    "vehicles",
    "center_vehicles",
    "distances",
    "settings",
)
_PREVIEW_ROWS = 200
_PROBLEMS_SHOWN = 8
Result = TypeVar("Result")


def import_panel(current: Tables, table: str | None = None) -> Tables | None:
    """New tables on the run in which the user confirms, else None. `current` never changes."""
    name = f"import_{table or 'scenario'}"
    upload, files = _receive(name, table)
    if not files:
        st.session_state.pop(name, None)
        return None
    if st.session_state.get(name, {}).get("upload") != upload:
        st.session_state[name] = {"upload": upload}
    memory, key = st.session_state[name], f"{name}_{hash(upload)}"
    around = [(n, frame.to_csv()) for n, frame in current.items() if n != table] if table else None

    def read(step: str, choices: Choices, code_page: str | None) -> Reading:
        slot = "sources" if code_page is None else "decoded"
        sources: Sources = _kept(memory, slot, code_page, lambda: open_files(files, code_page))
        inputs = (choices, code_page, around)
        for earlier in ("as_it_is", "assigned", "mapped"):
            if earlier in memory and memory[earlier][0] == inputs:
                return memory[earlier][1]
        return _kept(memory, step, inputs, lambda: assemble(sources, choices, current, table))

    # Each question is asked of the file as read with the answers before it.
    first = read("as_it_is", Choices(), None)
    sheets, code_page = ask_about_files(first, table, key), ask_about_code_page(first, key)
    columns = ask_about_columns(read("assigned", Choices(sheets), code_page), key)
    decimal_mark = ask_about_numbers(read("mapped", Choices(sheets, columns), code_page), key)
    reading = read("final", Choices(sheets, columns, decimal_mark), code_page)
    with st.container():
        _show_verdict(reading)
    _show_preview(reading)
    with st.container(horizontal=True):
        confirmed = st.button(
            "Import" if reading.scenario or not reading.is_complete else "Import and fix here",
            type="primary",
            disabled=not reading.is_complete,
            key=f"{name}_confirm",
        )
        st.button("Cancel", key=f"{name}_cancel", on_click=_forget, args=(name,))
    if not (confirmed and reading.is_complete):
        return None
    _forget(name)
    return _editable(reading, current, table)


def _receive(name: str, table: str | None) -> tuple[tuple[str, ...], list[tuple[str, bytes]]]:
    """The files, or the pasted cells as one; and something that changes whenever they do."""
    attempt = st.session_state.setdefault(f"{name}_attempt", 0)
    left, right = st.columns(2) if table else (st.container(), None)
    uploaded = left.file_uploader(
        f"Upload the {TABLES[table].label.lower()} table"
        if table
        else "Upload a workbook, a zip, or one CSV file for each table",
        type=[extension[1:] for extension in EXTENSIONS],
        accept_multiple_files=table is None,
        max_upload_size=MAX_FILE_BYTES // 1_000_000,
        key=f"{name}_upload_{attempt}",
    )
    files = uploaded if isinstance(uploaded, list) else [uploaded] if uploaded else []
    if right is not None and not files:
        pasted = right.text_area(
            "Or paste cells from a spreadsheet",
            placeholder="Include the header row, then press Ctrl+Enter",
            height=68,
            key=f"{name}_paste_{attempt}",
        )
        if pasted.strip():
            return (pasted,), [("The pasted text", pasted.encode(errors="replace"))]
    return tuple(file.file_id for file in files), [(file.name, file.getvalue()) for file in files]


def _kept(memory: dict[str, Any], slot: str, inputs: Any, make: Callable[[], Result]) -> Result:
    """A large file takes seconds to read, and the page reruns at every click."""
    if slot not in memory or memory[slot][0] != inputs:
        with st.spinner("Reading…"):
            memory[slot] = (inputs, make())
    return memory[slot][1]


def _forget(name: str) -> None:
    st.session_state[f"{name}_attempt"] += 1
    st.session_state.pop(name, None)


def _show_verdict(reading: Reading) -> None:
    errors = [problem for problem in reading.problems if problem.severity == "error"]
    warnings = [problem for problem in reading.problems if problem.severity == "warning"]
    unplaced = [problem for problem in errors if problem.code == Check.LEG_WITHOUT_LENGTH.code]
    unanswered = [problem for problem in errors if problem.code in UNKNOWN_NAME_CODES]
    if not reading.undecided:
        unanswered = []  # they are the open scenario's own, and no question stands for them
    set_apart = {*unplaced, *unanswered}
    if others := [problem for problem in errors if problem not in set_apart]:
        advice = "Nothing has been imported, and the open scenario is as it was."
        if reading.is_complete:
            advice = "Mend the file and upload it again, or import it and fix it here."
        _show_problems(st.error, f"**{counted(len(others), 'problem')}.** {advice}", others)
    if unanswered:
        st.info("Before the import, say above what each unknown column is.")
    is_cut_off = cuts_areas_off(warnings)
    missing = len(unplaced_names(blank_tables() | reading.tables) if is_cut_off else unplaced)
    if missing:
        st.info(
            f"**Coordinates are missing for {counted(missing, 'place')}.** "
            "After the import, look them up by name in the Map tab."
        )
    if not errors:
        counts = (
            counted(len(reading.tables[name]), TABLES[name].row_noun)
            for name in TABLES
            if reading.row_numbers.get(name) and name != "settings"
        )
        what = ", ".join(counts) or ", ".join(TABLES[n].label.lower() for n in reading.row_numbers)
        st.success(f"Ready to import: {what}.", icon=":material/check:")
    if warnings:
        _show_problems(st.warning, f"**{counted(len(warnings), 'thing')} to check.**", warnings)


def _show_problems(alert: Callable[[str], object], lead: str, problems: Sequence[Problem]) -> None:
    folded = weightiest_first(problems)
    alert(f"{lead}\n\n{bullets(folded, _PROBLEMS_SHOWN)}")
    if len(problems) > min(len(folded), _PROBLEMS_SHOWN + 1):
        rows = [(p.table, p.row, p.column, p.message, p.fix) for p in problems]
        frame = pd.DataFrame(rows, columns=["Table", "Row", "Column", "Problem", "Fix"])
        st.dataframe(frame.astype({"Row": "Int64"}), hide_index=True, height=250, placeholder="")


def _show_preview(reading: Reading) -> None:
    names = [name for name in _PREVIEW_ORDER if name in reading.row_numbers]
    if not names:
        return
    st.markdown("**Preview**")
    labels = [f"{TABLES[name].label} ({number(len(reading.tables[name]))})" for name in names]
    panes = st.tabs(labels) if len(names) > 1 else [st.container()]
    for name, pane in zip(names, panes, strict=True):
        undecided = {match.target for table, match in reading.undecided if table == name}
        frame = reading.tables[name].head(_PREVIEW_ROWS)
        frame = frame[[column for column in frame if column not in undecided]].map(text_of)
        rows = pd.Index(reading.row_numbers[name][:_PREVIEW_ROWS], name="Row in file")
        pane.dataframe(frame.set_axis(rows), column_config=_headings(reading, name))
        if len(reading.tables[name]) > _PREVIEW_ROWS:
            pane.caption(f"The first {number(_PREVIEW_ROWS)} rows.")


def _headings(reading: Reading, table: str) -> dict[str, str]:
    """With their units, as the figures may have been converted from those of the file."""
    units = {column.name: (column.label, column.unit) for column in TABLES[table].columns}
    if TABLES[table].per_item and "items" in reading.tables:
        for item in reading.tables["items"].to_dict("records"):
            name = text_of(item.get("item"))
            units.setdefault(name, (name, text_of(item.get("unit")) or "kg"))
    return {name: f"{label} ({unit})" if unit else label for name, (label, unit) in units.items()}


def _editable(reading: Reading, current: Tables, table: str | None) -> Tables:
    """All the tables, each with its fixed columns first. Blank cells stay blank."""
    tables = dict(current) if table else {}
    for name, blank in blank_tables().items():
        frame = reading.tables.get(name, blank)
        if frame is not current.get(name):
            tables[name] = frame.reindex(columns=list(dict.fromkeys([*blank, *frame])))
        tables.setdefault(name, frame)
    return tables
