"""Pinned plans side by side."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.views import compare
from planner.dashboard.widgets import plan_view
from planner.text.language import tr

enter_page()
plan_view.add_styles()
st.title(tr("Compare"), anchor=False)
overview, actions = st.container(), st.container()
with actions:
    plans = compare.plans_on_hand()
with overview:
    if len(plans) < 2:
        st.info(
            tr(
                "It takes two plans to compare. **Pin** this one, then change something on the "
                "Plan page, or pin a plan from Trade-offs or Sweep."
            ),
            icon=":material/keep:",
        )
    if plans:
        compare.show_overview(plans)
if len(plans) < 2:
    st.stop()

first, second = compare.pick_two(plans)
st.header(tr("Plan B against plan A"), anchor=False)
plan_view.show_key_figures(second, first)
plan_view.show_need_met(second, first)
with st.container():
    compare.show_caveats(first, second)

st.header(tr("Which inputs differ"), anchor=False)
with st.container():
    compare.show_inputs(first, second)

st.header(tr("Who gains and who loses"), anchor=False)
with st.container():
    compare.show_areas(first, second)

st.header(tr("The routes"), anchor=False)
compare.show_routes(first, second)
