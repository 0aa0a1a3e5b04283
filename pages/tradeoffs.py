"""What less spending would cost in loss: the curve, and the plan picked on it."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current, planning, progress, session
from planner.dashboard.views import tradeoffs
from planner.dashboard.views.curve import named_curve, plans_found, star_name
from planner.dashboard.views.plan.plan_status import show_succession
from planner.dashboard.widgets import plan_view
from planner.dashboard.widgets.adopting import adopt_dialog
from planner.scenario import variants
from planner.text.formatting import separated
from planner.text.language import sentences, tr, trc
from planner.text.markdown import plain

enter_page()
plan_view.add_styles()
st.title(tr("Trade-offs"), anchor=False)
asked = current.question()
scenario, budget = asked.scenario, asked.budget
introduction = tr(
    "Each blue point is the cheapest plan found for its loss. Click any to see that plan."
)
if changes := variants.changes(scenario, session.require_scenario()):
    what_if = tr("As on the Plan page: {changes}.", changes=separated(changes[:4]))
    introduction = sentences(introduction, what_if)
st.markdown(plain(introduction))

# Where the Plan page shows the recommended plan, both pages follow the same search.
is_shown = asked.answer is None and budget is None
search = planning.live_plan("plan" if is_shown else "recommended", scenario)
with st.container():
    progress.watch(search, tr("Working out the recommended plan first"))
    tradeoffs.show_sketch(search)
if not search.finished or (recommended := search.latest) is None:
    st.stop()

front = planning.live_front(recommended)
with st.container():
    progress.watch(front, tr("Adding plans to the curve"))
    plans = plans_found(recommended, front)
adopted = session.adopted_plan()
in_use = {trc("a plan", "Adopted"): adopted}
if asked.answer is None and budget is not None:
    in_use[tr("Within the budget")] = planning.finished_plan(scenario, budget)
elif asked.answer != adopted:
    in_use[tr("On the Plan page")] = asked.answer
name = star_name(asked, is_changed=bool(changes), is_done=search.state == "done")
curve = named_curve(recommended, plans, name, in_use)
if planning.put_forward(scenario, curve.plans, budget):
    st.rerun()
with st.container():
    show_succession(recommended)

position = tradeoffs.picked(curve)
plan = curve.plans[position]
found_by = search if plan is recommended else None if position in curve.names else front
main, side = st.container(key="plan_layout").columns([5, 2], gap="medium")
with main:
    tradeoffs.show_curve(curve, position)
with side.container(border=True):
    tradeoffs.show_pick(curve, position, found_by)
with st.expander(tr("All the points as a table")):
    tradeoffs.show_points(curve)

plan_view.show_decision(plan)
plan_view.show_key_figures(plan, None if plan is recommended else recommended)
plan_view.show_need_met(plan, recommended)
with st.container():
    plan_view.show_map(plan, "front_map")
adopt_dialog(plan, found_by)

workings = st.expander(tr("How this was worked out"), key="tradeoffs.workings", on_change="rerun")
if workings.open:
    with workings:
        tradeoffs.show_workings(plan)
        if front.finished:
            tradeoffs.show_goals(plan, recommended)
