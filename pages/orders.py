"""The plan to act on: whether it is adopted, its papers, and what each vehicle drives."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current, operation, planning, session
from planner.dashboard.views.orders import show_paper_details
from planner.dashboard.widgets import plan_view, tables
from planner.dashboard.widgets.downloads import downloads_panel
from planner.dashboard.widgets.history import when
from planner.text.markdown import plain

enter_page()
plan_view.add_styles()
st.title("Orders", anchor=False)
session.require_scenario()
plan, adoption = session.adopted_plan(), session.adoption()
if plan is None or adoption is None:
    stale = f"The adopted plan is stale. {session.why_stale(adoption[0])}" if adoption else ""
    st.info(
        plain(stale or "No plan is adopted yet.") + " Orders are for a plan that someone has "
        "adopted, so that every driver gets the same one.",
        icon=":material/local_shipping:",
    )
    st.page_link(current.PLAN_PAGE, label="Adopt one on the Plan page", icon=":material/map:")
    st.stop()

record = adoption[0]
st.caption(
    plain(
        f"Plan {record.id}, adopted by {record.author} on {when(record.adopted_at)}, "
        f"from revision {record.revision}."
    )
)
plan_view.show_decision(plan)
provenance = operation.provenance(plan)
show_paper_details(record, provenance.start)
downloads_panel(plan, provenance, planning.front_on_demand(plan))
st.page_link(
    "pages/dispatch.py", label="Record what is sent and received", icon=":material/fact_check:"
)
st.header("What each vehicle does", anchor=False)
if plan.tours:
    tables.show_stops(plan, provenance.due if provenance.start else None)
elif plan.trips:
    tables.show_trips(plan)
else:
    st.caption("This plan sends nothing.")
