"""Plans that this visitor has set aside to compare."""

from __future__ import annotations

from itertools import count

import streamlit as st

from planner.plan import Plan
from planner.text.markdown import plain

MOST_PINS = 12


def pinned() -> dict[str, Plan]:
    """The pinned plans by label, oldest first."""
    return dict(_pins())


def pin(plan: Plan, label: str) -> str:
    """Pin `plan` once, and return its label, numbered if it was taken."""
    pins = _pins()
    if (existing := _label_of(plan)) is not None:
        return existing
    labels = (label if number == 1 else f"{label} ({number})" for number in count(1))
    free = next(candidate for candidate in labels if candidate not in pins)
    pins[free] = plan
    return free


def unpin(label: str) -> None:
    _pins().pop(label, None)


def pin_button(plan: Plan, label: str, key: str) -> None:
    if (existing := _label_of(plan)) is not None:
        st.button("Unpin", key, icon=":material/keep_off:", on_click=unpin, args=(existing,))
        return

    def on_click() -> None:
        st.toast(f"Pinned for the Compare page: {plain(pin(plan, label))}")

    full = len(_pins()) >= MOST_PINS
    tip = f"{MOST_PINS} plans are pinned: unpin one first." if full else "Set aside to compare."
    st.button("Pin", key, tip, on_click, icon=":material/keep:", disabled=full)


def _label_of(plan: Plan) -> str | None:
    return next((label for label, held in _pins().items() if held is plan or held == plan), None)


def _pins() -> dict[str, Plan]:
    return st.session_state.setdefault("pins", {})
