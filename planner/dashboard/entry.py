"""The navigation, and the one call with which every page begins."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.server import sign_in
from planner.dashboard.state import session, solving
from planner.dashboard.static import STATIC
from planner.dashboard.widgets.in_force import show_in_force
from planner.dashboard.widgets.problem_list import show_problems
from planner.dashboard.widgets.saving import download_tables, save_dialog
from planner.dashboard.widgets.scripts import run_script
from planner.dashboard.widgets.sidebar import show_sidebar
from planner.installation import APP_FOLDER
from planner.text.markdown import plain

_ICON = (STATIC / "icon.svg").read_text(encoding="utf-8")
_LOGO = (STATIC / "logo.svg").read_text(encoding="utf-8")
_STYLE = STATIC / "page.css"
_PAGES = {
    "plan": ("Plan", "map"),
    "scenario": ("Scenario", "table_edit"),
    "tradeoffs": ("Trade-offs", "balance"),
    "reasons": ("Reasons", "lightbulb"),
    "what_if": ("What-if", "tune"),
    "compare": ("Compare", "compare_arrows"),
    "stress": ("Stress test", "thunderstorm"),
    "library": ("Library", "folder_open"),
}


def navigation() -> st.Page:
    """The page that the visitor asked for. The first one is the landing page."""
    _configure()
    pages = [
        st.Page(path, title=title, icon=f":material/{icon}:")
        for name, (title, icon) in _PAGES.items()
        if (path := APP_FOLDER / "pages" / f"{name}.py").exists()
    ]
    page = st.navigation(pages, position="sidebar" if sign_in.is_admitted() else "hidden")
    sign_in.require_admission()
    return page


def enter_page() -> None:
    """Set the page up, check access, open the visitor's scenario and draw the sidebar."""
    _configure()
    sign_in.require_admission()
    session.set_error_view(_show_table_errors)
    session.refresh()
    solving.attend()
    draft = session.draft()
    if st.query_params.get(session.LINK_PARAMETER) != draft.scenario:
        st.query_params[session.LINK_PARAMETER] = draft.scenario
    show_sidebar()
    st.html(_STYLE)
    run_script(STATIC / "reconnect.js")
    st.button("Redraw", key="redraw")  # hidden: the script above presses it
    # Always one element, so that a notice coming or going does not redraw the page below it.
    with st.container(key="messages"):
        _show_warnings()
        show_in_force()
        session.show_notices()
        save_dialog()


def _configure() -> None:
    # Until it has an icon of ours, the browser fetches the page's icon from the internet.
    st.set_page_config(
        page_title="PPE Planner", page_icon=_ICON, layout="wide", initial_sidebar_state=250
    )
    st.logo(_LOGO, icon_image=_ICON, size="large")


def _show_table_errors() -> None:
    errors = [found for found in session.problems() if found.severity == "error"]
    show_problems(errors, session.tables())
    st.page_link("pages/scenario.py", label="Go to the tables", icon=":material/table_edit:")


def _show_warnings() -> None:
    if fault := session.storage_fault():
        st.error(
            f"**Your work is not being kept.** {plain(fault)} You can go on working in this tab, "
            "but download your tables before you close or reload it.",
            icon=":material/error:",
        )
        download_tables("Download my tables", "entry.download")
    if st.session_state.get("session.broken_link"):
        st.warning("The scenario in that link is not in this library, so another one is open.")
        st.button("Understood", on_click=st.session_state.pop, args=["session.broken_link"])
