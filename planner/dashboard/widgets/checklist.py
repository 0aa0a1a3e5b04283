"""What an unfinished scenario has and what it still lacks, in place of a list of errors."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import streamlit as st

from planner.dashboard.state import session
from planner.scenario.readiness import Step, checklist

STEP_NAMES = {
    "areas": "Areas in need",
    "coordinates": "Coordinates",
    "items": "Items",
    "needs": "Needs",
    "stock": "Stock",
    "vehicles": "Vehicles",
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
    entries = []
    for step in steps:
        state = "done" if step.is_done else "next" if step is following else "missing"
        entries.append(
            f'<li class="{state}">{escape(STEP_NAMES[step.name])} <small>{state}</small></li>'
        )
    st.html(f'<ol class="checklist" aria-label="Steps to a first plan">{"".join(entries)}</ol>')
