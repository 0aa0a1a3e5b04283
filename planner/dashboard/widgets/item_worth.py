"""Ask what each item is worth, in days of protection."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from planner.dashboard.widgets.number_field import number_field
from planner.text.formatting import unit_name
from planner.text.language import tr
from planner.text.markdown import plain

_ACROSS = 3
_LEAST_DAYS = 1e-9


def ask_for_days(items: Mapping[str, tuple[str, float]], key: str) -> dict[str, float] | None:
    """`items` has each item's unit and days so far. A figure left alone comes back unrounded.

    None while any is blank or faulty.
    """
    if items:
        st.markdown(
            tr(
                "**For how many days does each protect one person?** Going without counts that "
                "much, so one mask does not weigh as much as a box of gowns."
            )
        )
    answers, names = {}, list(items)
    for start in range(0, len(names), _ACROSS):
        for cell, name in zip(st.columns(_ACROSS), names[start:], strict=False):
            unit, days = items[name]
            shown = max(float(f"{days:.3g}"), _LEAST_DAYS)
            with cell:
                typed = number_field(
                    plain(tr("{item}, one {unit}", item=name, unit=unit_name(1, unit))),
                    shown,
                    minimum=_LEAST_DAYS,
                    key=f"{key}.days.{name}.{shown}",
                )
            if typed is not None:
                answers[name] = days if typed == shown else typed
    return answers if len(answers) == len(items) else None
