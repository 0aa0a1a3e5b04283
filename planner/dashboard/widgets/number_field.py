"""A field for one number, read in the visitor's language. Streamlit's own follows the browser's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.scenario.cells import CellError, is_blank, parse_cell
from planner.scenario.edits import shown_value, typed_value
from planner.scenario.schema import LARGEST_NUMBER, Column
from planner.text.language import language
from planner.text.markdown import plain


def number_field(
    label: str,
    value: float | None,
    *,
    minimum: float = 0,
    maximum: float | None = None,
    key: str,
    on_change: Callable[[float | None], None] | None = None,
    **options: Any,
) -> float | None:
    """None if it is blank or faulty. A fault stands below it, and `on_change` is not told."""
    column = Column("", "", "number", "", minimum=minimum, maximum=maximum or LARGEST_NUMBER)
    key = f"{key}.{language()}"  # what was typed must not be read again in another language

    def read(text: str | None) -> float | None:
        return None if is_blank(text) else float(parse_cell(typed_value(text, column), column) or 0)

    def changed() -> None:
        try:
            number = read(st.session_state[key])
        except CellError:
            return
        if on_change:
            on_change(number)

    with st.container(gap="xxsmall", width=options.pop("width", "stretch")):
        shown = shown_value(value, column) or ""
        text = st.text_input(label, shown, key=key, on_change=on_change and changed, **options)
        try:
            return read(text)
        except CellError as error:
            st.caption(f":red[{plain(error.fault.at(None))}]")
            return None
