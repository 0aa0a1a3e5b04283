"""Ask who is at the keyboard, once for each browser."""

from __future__ import annotations

from contextlib import suppress

import streamlit as st

from planner.dashboard.server import sign_in
from planner.dashboard.state import session
from planner.library import LibraryError
from planner.text.language import tr

_KEY = "signing.name"


def ask_for_name() -> None:
    """Nothing is asked of someone who is signed in."""
    if not sign_in.account():
        st.text_input(
            tr("Your name"),
            session.author(),
            max_chars=80,
            placeholder=tr("Kept with each entry"),
            key=_KEY,
            on_change=_remember,
            width=240,
        )


def name() -> str:
    """Read in a callback, it has what was typed just before the click."""
    return sign_in.account() or st.session_state.get(_KEY, session.author()).strip()


def _remember() -> None:
    with suppress(LibraryError):
        session.draft().library.remember(session.owner(), name=name())
