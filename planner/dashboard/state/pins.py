"""Plans that this visitor has set aside to compare. They are kept in the library."""

from __future__ import annotations

from itertools import count

import streamlit as st

from planner.dashboard.state import current, session
from planner.library import SetAside
from planner.plan import Plan
from planner.text.language import tr, trn
from planner.text.markdown import plain

MOST_PINS = 12


def pinned() -> dict[str, Plan]:
    """The pinned plans by label, oldest first."""
    return {label: pin.plan for label, pin in session.desk().pins().items() if pin.plan}


def pin(plan: Plan, label: str) -> str:
    """Pin `plan` once, and return its label, numbered if it was taken."""
    pins = pinned()
    if (existing := _label_of(plan)) is not None:
        return existing
    labels = (label if number == 1 else f"{label} ({number})" for number in count(1))
    free = next(candidate for candidate in labels if candidate not in pins)
    kept = SetAside(free, plan.scenario, plan.request.budget, plan, current.made_for())
    session.desk().put("pin", free, kept)
    return free


def unpin(label: str) -> None:
    session.desk().put("pin", label, None)


def pin_button(plan: Plan, label: str, key: str) -> None:
    if (existing := _label_of(plan)) is not None:
        st.button(tr("Unpin"), key, icon=":material/keep_off:", on_click=unpin, args=(existing,))
        return

    def on_click() -> None:
        st.toast(tr("Pinned for the Compare page: {name}", name=plain(pin(plan, label))))

    full = len(pinned()) >= MOST_PINS
    tip = tr("Set aside to compare.")
    if full:
        tip = trn(
            "{count} plan is pinned: unpin it first.",
            "{count} plans are pinned: unpin one first.",
            MOST_PINS,
        )
    st.button(tr("Pin"), key, tip, on_click, icon=":material/keep:", disabled=full)


def _label_of(plan: Plan) -> str | None:
    return next((label for label, held in pinned().items() if held is plan or held == plan), None)
