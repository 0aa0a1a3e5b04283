"""Edit the open scenario's tables and settings."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import session
from planner.dashboard.views.scenario.guide import show_guide
from planner.dashboard.views.scenario.sections import (
    hold_clicks_after_edits,
    show_example_notes,
    show_tabs,
    show_toolbar,
)
from planner.text.language import tr

enter_page()
hold_clicks_after_edits()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title(tr("Scenario"), anchor=False, width="stretch")
    show_toolbar()

tables = session.tables()
# Always one element, so that a problem coming or going does not redraw the table being edited.
with st.container(key="messages-problems"):
    show_guide(tables)
show_tabs(tables)
show_example_notes()
