"""The language switch, and the words that Streamlit itself puts on a page."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.server import visitor_language
from planner.dashboard.static import STATIC
from planner.dashboard.widgets.scripts import run_script
from planner.text.catalogues import ENGLISH, LANGUAGES
from planner.text.language import language, locale, marked, tr

# Streamlit has no translations. Each of these is looked for in the page, letter for letter.
# fmt: off
_STREAMLITS_WORDS = (
    marked("Choose an option"), marked("Choose options"), marked("No options to select"),
    marked("No results"), marked("Select all"), marked("Clear all"), marked("Clear value"),
    marked("Select {number} matches"), marked("Help for {label}"), marked("Remove {label}"),
    marked("Press Enter to apply"), marked("Press Enter to submit form"),
    marked("Upload"), marked("Add files"),
    marked("Drag and drop a file here"), marked("Drag and drop files here"),
    marked("{size}MB per file"),
    marked("{kind} files are not allowed."), marked("File must be {size}MB or smaller."),
    marked("Add row"), marked("Delete row(s)"), marked("Clear selection"), marked("Search"),
    marked("Show/hide columns"), marked("Fullscreen"), marked("Close fullscreen"),
    marked("Type to search"), marked("Sort ascending"), marked("Sort descending"),
    marked("Autosize"), marked("Pin column"), marked("Unpin column"), marked("Hide column"),
    marked("Format"), marked("Statistics"), marked("Copy to clipboard"), marked("Close"),
    marked("Main menu"), marked("System"), marked("Light"), marked("Dark"), marked("Print"),
    marked("Record screen"), marked("Made with Streamlit {version}"), marked("Running..."),
    marked("Connecting"), marked("Connection error"), marked("Notice"), marked("view more"),
    marked("view less"), marked("Increment"), marked("Decrement"),
    marked("Scroll tabs right"), marked("Scroll tabs left"), marked("App pages"), marked("Open"),
    marked("Sidebar"), marked("Collapse sidebar"), marked("Expand sidebar"),
    marked("Skip to main content"), marked("Navigate to home page"), marked("Notifications"),
    marked("file upload"), marked("progress"), marked("yyyy"), marked("dd"),
    marked("Choose date and time"), marked("year, {label}"), marked("month, {label}"),
    marked("day, {label}"), marked("hour, {label}"), marked("minute, {label}"),
    marked("Dismiss"), marked("Selected values"), marked("Theme"), marked("Pagination"),
    marked("Previous page"), marked("Next page"), marked("Page {number}"), marked("Clear entry"),
    marked("Copy version to clipboard"), marked("{number} options available."),
)
# fmt: on


def language_switch() -> None:
    key = f"language.{language()}"  # so that it follows the address too
    st.selectbox(
        tr("Language"),
        list(LANGUAGES),
        list(LANGUAGES).index(language()) if language() in LANGUAGES else None,
        format_func=LANGUAGES.__getitem__,
        key=key,
        on_change=lambda: visitor_language.choose(st.session_state[key] or ENGLISH),
        label_visibility="collapsed",
    )


def speak_in_browser() -> None:
    words = {english: tr(english) for english in _STREAMLITS_WORDS if language() != ENGLISH}
    if words:
        words["streamlit_folium.st_folium"] = tr("Map")  # the title of its frame
    cookie = f"{visitor_language.COOKIE}={language()}" * visitor_language.settle().is_to_remember
    run_script(STATIC / "language.js", tag=str(locale()), words=words, cookie=cookie)
