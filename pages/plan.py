"""The landing page: the decision, the map with its what-if controls, and the plan's tables."""

from functools import partial

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current, operation, planning
from planner.dashboard.views.plan import notices, plan_status, promising
from planner.dashboard.views.plan.offers import Offers
from planner.dashboard.views.plan.what_if_controls import close_stretch, what_if_panel
from planner.dashboard.widgets import plan_view, tables
from planner.dashboard.widgets.adopting import adopt_dialog
from planner.dashboard.widgets.downloads import downloads_panel
from planner.plan import Plan
from planner.text.language import tr

enter_page()
plan_view.add_styles()
base = current.baseline()
now = current.current()
plan = plan_status.plan_to_show(now)

main, side = st.container(key="plan_layout").columns([5, 2], gap="medium")
with side.container(border=True, key="what_if_panel"):
    what_if_panel(now.question if now.is_what_if else base, base, plan)

# Each part has a container of its own, so that the map keeps its place, and with it its view.
with main.container(key="plan_main"):
    title = plan_status.show_title(now, base)
    lead = st.container(key="plan_lead")
    heading, status = st.container(), st.container(key="plan_status")
    advice = st.container(gap="xsmall", key="plan_advice")
    figures, chart = plan_view.picture()
with status:
    plan_status.show_status(now, plan)
    baseline = plan_status.baseline_plan(now, base)
if plan is None:
    st.stop()

offers = Offers(now, plan)
with lead:
    offers.show_tours()
with heading:
    plan_view.show_decision(plan)
with title:
    plan_status.show_actions(now, base)
with figures:
    plan_view.show_key_figures(plan, baseline)
    plan_view.show_need_met(plan, baseline)
with advice:
    notices.show_doubtful_inputs(plan)
    notices.show_findings(plan)
    promising.show_promises(now, plan, baseline)
    notices.explain_rent_change(now, plan, baseline)
    offers.show_fair_plan()
    offers.show_bypass()
    offers.show_cheaper_plan()
with chart:
    plan_view.show_map(plan, "plan_map", on_close=partial(close_stretch, plan))
    notices.show_caveats(plan)
adopt_dialog(plan, now.task)
front, caution = planning.front_on_demand(plan), plan_status.caution(now, plan)
downloads_panel(plan, operation.provenance(plan), front, caution)

with st.container(key="plan_timeline"):
    if plan.tours:
        st.header(tr("Each vehicle, hour by hour"), anchor=False)
        plan_view.show_timeline(plan)

st.header(tr("Who goes short"), anchor=False)
with st.container():
    notices.show_fairness(plan)
    tables.show_shortfalls(plan)

with st.container(key="plan_cover"):
    if plan.scenario.network.daily_use.any():
        st.header(tr("Days of cover"), anchor=False)
        plan_view.show_cover(plan)


def show_deliveries(shown: Plan) -> None:
    promising.show_deliveries(shown)
    promising.show_promises(now, shown, baseline)  # again, as the page's top is out of sight


st.header(tr("The plan in detail"), anchor=False)
tables.show_details(plan, show_deliveries)

st.header(tr("Assumptions"), anchor=False)
notices.show_assumptions(plan)
