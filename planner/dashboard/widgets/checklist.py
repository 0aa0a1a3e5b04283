"""What an unfinished scenario has and what it still lacks, in place of a list of errors."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import streamlit as st

from planner.dashboard.state import session
from planner.scenario.readiness import Step, checklist
from planner.text.language import marked, tr, trc

STEP_NAMES = {
    "areas": marked("Areas in need"),
    "coordinates": marked("Coordinates"),
    "items": marked("Items"),
    "needs": marked("Needs"),
    "stock": marked("Stock"),
    "vehicles": marked("Vehicles"),
}


def open_checklist() -> list[Step]:
    return session.kept(
        "checklist",
        session.draft().snapshot,
        lambda: checklist(session.tables(), session.problems()),
    )


def is_unfinished(steps: Sequence[Step]) -> bool:
    """One new place without coordinates does not make a scenario unfinished."""
    return any(not step.is_done and step.name != "coordinates" for step in steps)


def show_checklist(steps: Sequence[Step]) -> None:
    following = next((step for step in steps if not step.is_done), None)
    states = {
        "done": trc("a step's state", "done"),
        "next": trc("a step's state", "next"),
        "missing": trc("a step's state", "missing"),
    }
    entries = []
    for step in steps:
        state = "done" if step.is_done else "next" if step is following else "missing"
        name, spoken = escape(tr(STEP_NAMES[step.name])), escape(states[state])
        entries.append(f'<li class="{state}">{name} <small>{spoken}</small></li>')
    label = escape(tr("Steps to a first plan"))
    st.html(f'<ol class="checklist" aria-label="{label}">{"".join(entries)}</ol>')
