"""Why areas go short, what would help most, and whether rent decides anything."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current
from planner.dashboard.views import reasons
from planner.dashboard.widgets import analysis
from planner.text.language import tr

enter_page()
analysis.introduce(tr("Reasons"), tr("What holds the plan back, and what would change that."))
with st.container():
    plan = current.current_plan()

st.header(tr("Why areas go short"), anchor=False)
with st.container():
    reasons.show_causes(plan)

st.header(tr("What would help most"), anchor=False)
with st.container(key="remedies"):
    busy = reasons.show_remedies(plan)

if plan.scenario.network.centers:
    st.header(tr("Would another rent change the choice?"), anchor=False)
    with st.container(key="rents"):
        reasons.show_rents(plan, wait=busy)
    reasons.offer_budget(plan)
