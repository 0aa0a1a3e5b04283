"""How the chosen centers fare when demand strays and centers and roads fail."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current
from planner.dashboard.views import stress
from planner.dashboard.widgets import analysis
from planner.text.language import sentences, tr
from planner.text.markdown import plain

enter_page()
analysis.introduce(
    tr("Stress test"),
    tr(
        "Keep any centers that the plan rents, draw many samples of what may happen, "
        "and plan the deliveries again for each."
    ),
)
with st.container():
    plan = current.current_plan()
if (asked := stress.ask_for_test(plan)) and (test := stress.run_test(plan, asked)):
    stress.show_spread(test)
    stress.show_center_sets(test)
    stress.show_areas(test)
    stress.show_failures(test)
    st.caption(plain(sentences(*test.caveats())))
