"""Saved scenarios, and the history of the open one."""

import streamlit as st

from planner.dashboard import session
from planner.dashboard.entry import enter_page
from planner.dashboard.revisions import show_adoptions, show_link, show_revisions
from planner.dashboard.shelf import new_scenario_menu, show_shelf
from planner.dashboard.text import plain
from planner.files.library import LibraryError

enter_page()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Library", anchor=False, width="stretch")
    new_scenario_menu()

try:
    show_shelf()
    st.header(f"History of {plain(session.draft().snapshot.name)}", anchor=False)
    show_revisions()
    st.subheader("Adopted plans", anchor=False)
    show_adoptions()
    st.subheader("Share", anchor=False)
    show_link()
except LibraryError as fault:
    st.error(plain(fault))
