"""Ask what each item is worth, in days of protection."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from planner.text.formatting import significant
from planner.text.markdown import plain

_ACROSS = 3
_LEAST_DAYS = 1e-9


def ask_for_days(items: Mapping[str, tuple[str, float]], key: str) -> dict[str, float]:
    """`items` has each item's unit and days so far. A figure left alone comes back unrounded."""
    if items:
        st.markdown(
            "**For how many days does each protect one person?** Going without counts that much, "
            "so one mask does not weigh as much as a box of gowns."
        )
    answers, names = {}, list(items)
    for start in range(0, len(names), _ACROSS):
        for cell, name in zip(st.columns(_ACROSS), names[start:], strict=False):
            unit, days = items[name]
            shown = max(float(significant(days, 3).replace(",", "")), _LEAST_DAYS)
            typed = cell.number_input(
                plain(f"{name}, one {unit}"),
                min_value=_LEAST_DAYS,
                value=shown,
                step=0.25,
                format="%g",
                key=f"{key}.days.{name}.{shown}",
            )
            answers[name] = days if typed == shown else typed
    return answers
