"""Saved scenarios, and the history of the open one."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import session
from planner.dashboard.views.library import show_adoptions, show_link, show_revisions
from planner.dashboard.widgets.shelf import new_scenario_menu, show_shelf
from planner.library import LibraryError
from planner.text.language import tr, trc
from planner.text.markdown import plain

enter_page()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title(tr("Library"), anchor=False, width="stretch")
    new_scenario_menu()

try:
    show_shelf()
    st.header(
        tr("History of {scenario}", scenario=plain(session.draft().snapshot.name)), anchor=False
    )
    show_revisions()
    st.subheader(tr("Adopted plans"), anchor=False)
    show_adoptions()
    st.subheader(trc("a heading over a link", "Share"), anchor=False)
    show_link()
except LibraryError as fault:
    st.error(plain(fault))
