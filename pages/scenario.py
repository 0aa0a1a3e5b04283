"""Edit the open scenario."""

import streamlit as st

from planner.dashboard import session
from planner.dashboard.entry import enter_page

enter_page()
st.title("Scenario")
st.dataframe(session.tables()["demand"])
