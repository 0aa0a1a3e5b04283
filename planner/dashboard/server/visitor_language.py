"""Each visitor's language: their choice in the address or the sidebar, else their browser's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from weakref import WeakValueDictionary

import streamlit as st

from planner.dashboard.server.streamlit_internals import running_session
from planner.text.catalogues import ENGLISH
from planner.text.language import ask_first, best_language

PARAMETER, COOKIE = "lang", "ppe_planner_language"
_KEY = "language"


@dataclass
class Choice:
    code: str
    is_in_address: bool = False
    is_to_remember: bool = False


# Not read from the session's state, since each look at that may interrupt the page for a rerun.
_CHOICES: WeakValueDictionary[str, Choice] = WeakValueDictionary()


def language_of(
    query: Mapping[str, str], cookies: Mapping[str, str], headers: Mapping[str, str]
) -> str:
    accepted = str(headers.get("accept-language", "")).split(",")
    wanted = query.get(PARAMETER, ""), str(cookies.get(COOKIE, "")), *accepted
    return best_language(wanted) or ENGLISH


def settle() -> Choice:
    """Call it before anything is drawn. A chosen language stays in the address, for a reload."""
    if _KEY not in st.session_state:
        # Chromium can be set to a language that its WebSocket's headers do not tell.
        accepted = f"{st.context.locale or ''},{st.context.headers.get('accept-language', '')}"
        code = language_of({}, st.context.cookies, {"accept-language": accepted})
        st.session_state[_KEY] = Choice(code)
    choice: Choice = st.session_state[_KEY]
    if asked := best_language([st.query_params.get(PARAMETER, "")]):
        choice.code, choice.is_in_address = asked, True
    elif choice.is_in_address:
        st.query_params[PARAMETER] = choice.code
    _CHOICES[running_session() or ""] = choice
    return choice


def choose(code: str) -> None:
    st.query_params[PARAMETER] = code
    settle().is_to_remember = True


def _visitors_language() -> str | None:
    session = running_session()
    return choice.code if session and (choice := _CHOICES.get(session)) else None


ask_first(_visitors_language)
