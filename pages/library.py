"""Saved scenarios and their history."""

import streamlit as st

from planner.dashboard.entry import enter_page

enter_page()
st.title("Library")
