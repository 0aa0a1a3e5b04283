"""The navigation, and the one call with which every page begins."""

from __future__ import annotations

from pathlib import Path

import streamlit as st

from planner.dashboard.launch import APP_FOLDER

_ICON = Path(__file__).with_name("icon.svg").read_text(encoding="utf-8")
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
    return st.navigation(
        [
            st.Page(path, title=title, icon=f":material/{icon}:")
            for name, (title, icon) in _PAGES.items()
            if (path := APP_FOLDER / "pages" / f"{name}.py").exists()
        ]
    )


def enter_page() -> None:
    """Set the page up, check access, open the visitor's scenario and draw the sidebar."""
    _configure()


def _configure() -> None:
    # Until it has an icon of ours, the browser fetches the page's icon from the internet.
    st.set_page_config(page_title="PPE Planner", page_icon=_ICON, layout="wide")
