"""A scenario's problems, each placed by the labels and names that the editor shows."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from planner.scenario import SETTINGS, TABLES, Problem, Tables
from planner.scenario.cells import as_text, is_blank
from planner.scenario.digest import decides_plan, fold_repeats, weightiest_first
from planner.text.formatting import number
from planner.text.language import sentences, tr, trc, trn
from planner.text.markdown import bullets

_MOST_LISTED = 6


def show_problems(problems: Sequence[Problem], tables: Tables) -> None:
    """Errors in full view; warnings folded away, unless they may decide the plan."""
    errors = [found for found in problems if found.severity == "error"]
    warnings = [found for found in problems if found.severity == "warning"]
    if errors:
        heading = trn(
            "**{count} problem to fix before a plan can be made**",
            "**{count} problems to fix before a plan can be made**",
            len(errors),
        )
        lines = [sentence(found, tables) for found in fold_repeats(errors)[:_MOST_LISTED]]
        st.error(f"{heading}\n\n{bullets(lines)}", icon=":material/error:")
        if len(errors) > len(lines):
            with st.expander(tr("All {count} problems", count=number(len(errors)))):
                _as_table(errors, tables)
    if warnings:
        title = trn("{count} thing to check", "{count} things to check", len(warnings))
        with st.expander(title, any(map(decides_plan, warnings)), icon=":material/warning:"):
            if len(warnings) > _MOST_LISTED:
                _as_table(weightiest_first(warnings), tables)
            else:
                st.markdown(bullets(sentence(found, tables) for found in warnings))


def column_label(table: str, column: str) -> str:
    return next((known.title for known in TABLES[table].columns if known.name == column), column)


def _as_table(problems: Sequence[Problem], tables: Tables) -> None:
    rows = [(_place(found, tables), *found.words) for found in problems]
    headers = [tr("Where"), tr("Problem"), trc("what to do about a problem", "Fix")]
    st.dataframe(pd.DataFrame(rows, columns=headers), hide_index=True)


def sentence(problem: Problem, tables: Tables) -> str:
    place, words = _place(problem, tables), sentences(*problem.words)
    return tr("{place}: {problem}", place=place, problem=words) if place else words


def _place(problem: Problem, tables: Tables) -> str:
    if problem.table not in TABLES:
        return problem.table or ""
    table, rows = TABLES[problem.table], tables[problem.table]
    place = table.title
    if problem.row is not None:
        known = table.key in rows and 0 < problem.row <= len(rows)
        name = rows[table.key].iloc[problem.row - 1] if known else None
        if table.name == "settings" and name in SETTINGS:
            return tr("{table}, {setting}", table=place, setting=SETTINGS[name].title)
        if is_blank(name):
            place = tr("{table}, row {row}", table=place, row=problem.row)
        else:
            place = tr(
                "{table}, row {row} ({name})", table=place, row=problem.row, name=as_text(name)
            )
    if problem.column is None:
        return place
    return tr(
        "{place}, column {column}", place=place, column=column_label(table.name, problem.column)
    )
