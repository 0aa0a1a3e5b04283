"""The navigation, and the one call with which every page begins."""

from __future__ import annotations

from typing import Literal

import streamlit as st

from planner.dashboard.server import sign_in, visitor_language
from planner.dashboard.state import session, solving
from planner.dashboard.state.current import SCENARIO_PAGE
from planner.dashboard.static import STATIC
from planner.dashboard.widgets.checklist import open_checklist, show_checklist
from planner.dashboard.widgets.in_force import show_in_force
from planner.dashboard.widgets.languages import speak_in_browser
from planner.dashboard.widgets.problem_list import show_problems
from planner.dashboard.widgets.saving import download_tables, save_dialog
from planner.dashboard.widgets.scripts import run_script
from planner.dashboard.widgets.sidebar import show_sidebar
from planner.installation import APP_FOLDER
from planner.scenario.readiness import beyond_checklist
from planner.text.language import marked, tr
from planner.text.markdown import plain

_ICON = (STATIC / "icon.svg").read_text(encoding="utf-8")
_LOGO = (STATIC / "logo.svg").read_text(encoding="utf-8")
_STYLE = STATIC / "page.css"
_LANDING_PAGE = "plan"
# By the job. A page's address is its file's name, which never changes.
_PAGES = {
    marked("Prepare"): {
        "scenario": (marked("Scenario"), "table_edit"),
        "library": (marked("Library"), "folder_open"),
    },
    marked("Decide"): {
        "plan": (marked("Plan"), "map"),
        "tradeoffs": (marked("Trade-offs"), "balance"),
        "compare": (marked("Compare"), "compare_arrows"),
    },
    marked("Explore"): {
        "reasons": (marked("Reasons"), "lightbulb"),
        "what_if": (marked("Sweep"), "grid_on"),
        "stress": (marked("Stress test"), "thunderstorm"),
    },
    marked("Act"): {
        "orders": (marked("Orders"), "local_shipping"),
        "dispatch": (marked("Dispatch"), "fact_check"),
    },
}


def navigation() -> st.Page:
    """The page that the visitor asked for."""
    _configure()
    pages = {
        tr(job): [
            st.Page(
                APP_FOLDER / "pages" / f"{name}.py",
                title=tr(title),
                icon=f":material/{icon}:",
                default=name == _LANDING_PAGE,
            )
            for name, (title, icon) in named.items()
        ]
        for job, named in _PAGES.items()
    }
    position: Literal["sidebar", "hidden"] = "sidebar" if sign_in.is_admitted() else "hidden"
    page = st.navigation(pages, position=position, expanded=True)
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
    speak_in_browser()
    run_script(STATIC / "accessibility.js")
    run_script(STATIC / "reconnect.js")
    st.button("Redraw", key="redraw")  # hidden: the script above presses it
    # Always one element, so that a notice coming or going does not redraw the page below it.
    with st.container(key="messages"):
        _show_warnings()
        show_in_force()
        session.show_notices()
        save_dialog()


def _configure() -> None:
    visitor_language.settle()
    # Until it has an icon of ours, the browser fetches the page's icon from the internet.
    st.set_page_config(
        page_title="PPE Planner", page_icon=_ICON, layout="wide", initial_sidebar_state=250
    )
    st.logo(_LOGO, icon_image=_ICON, size="large")


def _show_table_errors() -> None:
    steps, tables = open_checklist(), session.tables()
    errors = [found for found in session.problems() if found.severity == "error"]
    is_complete = all(step.is_done for step in steps)
    if not is_complete:
        st.title(tr("Not ready to plan yet"), anchor=False)
        show_checklist(steps)
    show_problems(errors if is_complete else beyond_checklist(errors, tables), tables)
    label = tr("Go to the tables") if is_complete else tr("Take the next step")
    st.page_link(SCENARIO_PAGE, label=label, icon=":material/table_edit:")


def _show_warnings() -> None:
    if fault := session.storage_fault():
        st.error(
            tr(
                "**Your work is not being kept.** {reason} You can go on working in this tab, "
                "but download your tables before you close or reload it.",
                reason=plain(fault),
            ),
            icon=":material/error:",
        )
        download_tables(tr("Download my tables"), "entry.download")
    if st.session_state.get("session.broken_link"):
        st.warning(tr("The scenario in that link is not in this library, so another one is open."))
        st.button(tr("Understood"), on_click=st.session_state.pop, args=["session.broken_link"])
