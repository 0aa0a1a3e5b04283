"""What the two import panels share: keeping a file's readings, and showing its problems."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from planner.importing.sheet import MAX_FILE_BYTES, text_of
from planner.importing.tables.reading import rows_of
from planner.scenario import TABLES, Problem, Tables
from planner.scenario.digest import weightiest_first
from planner.scenario.edits import heading
from planner.scenario.schema import choice_title
from planner.text.formatting import decimal_mark, number, with_unit
from planner.text.language import tr, trc, trn
from planner.text.markdown import bullets

MOST_MEGABYTES = MAX_FILE_BYTES // 1_000_000
_PREVIEW_ROWS = 200
_PROBLEMS_SHOWN = 8
Result = TypeVar("Result")


class Upload:
    """One panel's memory. A large file takes seconds to read, and each click reruns the page."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.attempt = f"{name}_{st.session_state.setdefault(f'{name}_attempt', 0)}"
        self.key, self._memory = name, dict[str, Any]()

    def receives(self, identity: tuple[str, ...]) -> bool:
        """`identity` changes whenever the files do, and is empty while there are none."""
        if not identity:
            st.session_state.pop(self.name, None)
            return False
        if st.session_state.get(self.name, {}).get("upload") != identity:
            st.session_state[self.name] = {"upload": identity}
        self._memory, self.key = st.session_state[self.name], f"{self.name}_{hash(identity)}"
        return True

    def kept(self, slot: str, inputs: Any, make: Callable[[], Result]) -> Result:
        if slot not in self._memory or self._memory[slot][0] != inputs:
            self._memory[slot] = inputs, make()
        return self._memory[slot][1]

    def confirm(self, label: str, *, is_possible: bool) -> bool:
        with st.container(horizontal=True):
            confirmed = st.button(
                label, type="primary", disabled=not is_possible, key=f"{self.name}_confirm"
            )
            st.button(tr("Cancel"), key=f"{self.name}_cancel", on_click=self.forget)
        if confirmed and is_possible:
            self.forget()
        return confirmed and is_possible

    def forget(self) -> None:
        st.session_state[f"{self.name}_attempt"] += 1
        st.session_state.pop(self.name, None)


def show_errors(errors: Sequence[Problem], *, can_be_mended: bool) -> None:
    advice = tr("Nothing has been imported, and the open scenario is as it was.")
    if can_be_mended:
        advice = tr("Mend the file and upload it again, or import it and fix it here.")
    if errors:
        lead = trn(
            "**{count} problem.** {advice}",
            "**{count} problems.** {advice}",
            len(errors),
            advice=advice,
        )
        _show(st.error, lead, errors)


def show_warnings(problems: Sequence[Problem]) -> None:
    if warnings := [problem for problem in problems if problem.severity == "warning"]:
        lead = trn("**{count} thing to check.**", "**{count} things to check.**", len(warnings))
        _show(st.warning, lead, warnings)


def show_preview(
    tables: Tables, table: str, row_numbers: Sequence[int], columns: Sequence[str]
) -> None:
    """With the units, as the figures may have been converted from those of the file."""
    headings = {column.name: heading(column) for column in TABLES[table].columns}
    for item in rows_of(tables, "items") if TABLES[table].per_item else ():
        name = text_of(item.get("item"))
        headings.setdefault(name, with_unit(name, text_of(item.get("unit")) or "kg"))
    frame = tables[table].head(_PREVIEW_ROWS)[list(columns)].map(_cell_text)
    for column in TABLES[table].columns:
        if column.choices and column.name in frame:
            titles = {word: choice_title(word) for word in column.choices}
            frame[column.name] = frame[column.name].replace(titles)
    st.dataframe(
        frame.set_axis(pd.Index(row_numbers[:_PREVIEW_ROWS], name=tr("Row in file"))),
        column_config=headings,
        height=min(280, 36 * len(frame) + 38),
        alt=tr("Preview of {table}", table=TABLES[table].title),
    )
    if len(tables[table]) > _PREVIEW_ROWS:
        st.caption(tr("The first {count} rows.", count=number(_PREVIEW_ROWS)))


def _cell_text(cell: Any) -> str:
    return text_of(cell).replace(".", decimal_mark()) if isinstance(cell, float) else text_of(cell)


def _show(alert: Callable[[str], object], lead: str, problems: Sequence[Problem]) -> None:
    folded = weightiest_first(problems)
    alert(f"{lead}\n\n{bullets(folded, _PROBLEMS_SHOWN)}")
    if len(problems) > min(len(folded), _PROBLEMS_SHOWN + 1):
        rows = [(p.table, p.row, p.column, *p.words) for p in problems]
        headers = {
            "Table": tr("Table"),
            "Row": tr("Row"),
            "Column": tr("Column"),
            "Problem": tr("Problem"),
            "Fix": trc("what to do about a problem", "Fix"),
        }
        frame = pd.DataFrame(rows, columns=list(headers)).astype({"Row": "Int64"})
        st.dataframe(frame, column_config=headers, hide_index=True, height=250, placeholder="")
