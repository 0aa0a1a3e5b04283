"""What less spending would cost in loss: the curve, and the plan picked on it."""

import streamlit as st

from planner.dashboard.entry import enter_page
from planner.dashboard.state import current, planning, session, solving
from planner.dashboard.views import tradeoffs
from planner.dashboard.widgets import plan_view
from planner.scenario import variants
from planner.text.markdown import plain

enter_page()
plan_view.add_styles()
st.title("Trade-offs", anchor=False)
scenario = current.question().scenario
introduction = "Each point is the cheapest plan found for its loss. Click one to see that plan."
if changes := variants.changes(scenario, session.require_scenario()):
    introduction += f" As on the Plan page: {', '.join(changes[:4])}."
st.markdown(plain(introduction))

task = planning.live_front(scenario)
with st.container():
    solving.watch(task, "Adding plans to the curve")
    front = tradeoffs.with_cheapest_alike(task.latest) if task.state == "done" else task.latest
if not front:
    st.stop()

position = tradeoffs.picked(front)
plan = front[position]
main, side = st.container(key="plan_layout").columns([5, 2], gap="medium")
with main:
    tradeoffs.show_curve(front, position)
with side.container(border=True):
    tradeoffs.show_pick(front, position)
with st.expander("All the points as a table"):
    tradeoffs.show_points(front)

plan_view.show_decision(plan)
plan_view.show_key_figures(plan, front[0] if position else None)
plan_view.show_need_met(plan, front[0])
with st.container():
    plan_view.show_map(plan, "front_map")

with st.container():
    if task.finished:
        tradeoffs.show_goals(plan, front[0])
tradeoffs.show_workings(plan, front[0])
