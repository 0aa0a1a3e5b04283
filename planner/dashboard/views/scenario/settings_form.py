"""The scenario's settings, a field for each."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.views.scenario.grid import shown_default
from planner.library.settings import settings_of, with_settings
from planner.scenario import SETTINGS
from planner.scenario.cells import CellError, as_text, parse_cell
from planner.scenario.edits import heading, shown_value, typed_value
from planner.scenario.schema import Column, choice_title
from planner.text.language import in_language, language, tr
from planner.text.markdown import plain

_FIELDS_ACROSS = 2


def show_settings() -> None:
    values = settings_of(session.draft().snapshot.tables("settings"))
    shown = [setting for name, setting in SETTINGS.items() if name != "format_version"]
    for start in range(0, len(shown), _FIELDS_ACROSS):
        cells = st.columns(_FIELDS_ACROSS, gap="large", width=900)
        for cell, setting in zip(cells, shown[start:], strict=False):
            with cell.container(gap="xxsmall"):
                (_choice if setting.choices else _field)(setting, values.get(setting.name))
                st.caption(plain(setting.explanation))


def _choice(setting: Column, value: object) -> None:
    """An imported value that is none of the choices is shown until another is chosen."""
    try:
        chosen = str(parse_cell(value, setting))
    except CellError:
        chosen = as_text(value)
    key = _key(setting)
    if st.session_state.get(key) != chosen:
        st.session_state[key] = chosen
    options = list(dict.fromkeys([*setting.choices, chosen]))
    st.selectbox(
        setting.title,
        options,
        format_func=lambda word: choice_title(word) if word in setting.choices else word,
        key=key,
        on_change=in_language(_keep),
        args=[setting],
    )


def _field(setting: Column, value: object) -> None:
    """Numbers are typed as text, so that a mistyped one is kept and explained like any cell."""
    key = _key(setting)
    # Written only when it differs, as after undo: writing would interrupt someone's typing.
    if key not in st.session_state or typed_value(st.session_state[key], setting) != value:
        st.session_state[key] = shown_value(value, setting) or ""
    placeholder = tr("No limit") if setting.default is None else shown_default(setting)
    st.text_input(
        heading(setting),
        key=key,
        placeholder=placeholder,
        on_change=in_language(_keep),
        args=[setting],
    )


def _key(setting: Column) -> str:
    """What was typed or chosen must not be read again in another language."""
    return f"setting.{setting.name}.{language()}"


def _keep(setting: Column) -> None:
    value = typed_value(st.session_state[_key(setting)], setting)
    session.set_tables(with_settings(session.tables(), **{setting.name: value}))
