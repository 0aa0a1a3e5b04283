"""Keep what was chosen when the language changes. The browser knows a choice only by its label."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from planner.text.language import language


def choice_key(key: str) -> str:
    """The key of a choice with translated options, once the browser is to be told the new label."""
    slot = f"{key}.language"
    if st.session_state.get(slot, language()) != language() and key in st.session_state:
        st.session_state[key] = st.session_state[key]
    st.session_state[slot] = language()
    return key


def tabs_key(key: str, labels: Sequence[str]) -> str:
    """The same for tabs, whose value is the open one's label."""
    slot = f"{key}.labels"
    before = st.session_state.get(slot, labels)
    if before != labels and st.session_state.get(key) in before:
        st.session_state[key] = labels[before.index(st.session_state[key])]
    st.session_state[slot] = labels
    return key
