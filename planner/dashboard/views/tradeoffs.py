"""The trade-off curve, the plan picked on it, and how each plan stands against the goals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.measures import need_met
from planner.dashboard.state import current, planning, session, solving
from planner.dashboard.state.pins import pin_button
from planner.dashboard.views.plan import prospects
from planner.dashboard.widgets import plan_view
from planner.dashboard.widgets.tables import show_table
from planner.figures.charts import gap_chart, loss_curve_chart, loss_progress_chart, pareto_chart
from planner.figures.front_marks import cheapest_as_much
from planner.plan import Plan
from planner.plan.wording import is_telling, proof
from planner.solver import goal_table
from planner.text.formatting import money, percent, rounded
from planner.text.markdown import plain


def with_cheapest_alike(front: list[Plan]) -> list[Plan]:
    """Add the plan that the Plan page offers. A front of tours holds it already."""
    if front[0].delivery == "tours" or not prospects.serves_everyone(front[0]):
        return front
    task = planning.live_cheapest_alike("cheapest on the front", front[0])
    solving.await_quietly(task)
    cheap = task.latest
    if cheap is None or any(p.cost <= cheap.cost and p.loss <= cheap.loss for p in front):
        return front
    kept = [p for p in front[1:] if p.cost < cheap.cost or p.loss < cheap.loss]
    return [front[0], *sorted([*kept, cheap], key=lambda plan: -plan.cost)]


def picked(front: Sequence[Plan]) -> int:
    """The pick is kept as a cost, so that it holds while points are still being added."""
    scenario, cost = st.session_state.get("front.pick", (None, 0.0))
    if scenario != front[0].scenario.fingerprint or cost is None:
        return 0
    return int(np.argmin([abs(plan.cost - cost) for plan in front]))


def _pick(front: Sequence[Plan], position: int) -> None:
    cost = front[position].cost if position else None
    st.session_state["front.pick"] = front[0].scenario.fingerprint, cost


def show_curve(front: Sequence[Plan], position: int) -> None:
    def on_click() -> None:
        points = st.session_state["front.curve"]["selection"]["points"]
        for point in points:
            if point["curve_number"] == 0 and point["point_index"] < len(front):
                _pick(front, point["point_index"])

    plan_view.show_chart(
        pareto_chart(front, position),
        "front.curve",
        on_select=on_click,
        selection_mode="points",
        alt="Loss against cost, one point for each plan",
    )


def show_pick(front: Sequence[Plan], position: int) -> None:
    plan, best = front[position], front[0]
    currency = plan.scenario.currency
    label = f"Plan costing {money(plan.cost, currency)}" if position else "Recommended plan"
    st.subheader(plain(label), anchor=False)
    with st.container(horizontal=True):
        for words, icon, step in (
            ("Cheaper", "chevron_left", 1),
            ("Less loss", "chevron_right", -1),
        ):
            st.button(
                words,
                icon=f":material/{icon}:",
                icon_position="left" if step > 0 else "right",
                on_click=_pick,
                args=(front, position + step),
                disabled=not 0 <= position + step < len(front),
            )
    as_much = cheapest_as_much(front)
    is_alike = position == as_much
    st.markdown(plain(prospects.saving(plan, best) if is_alike else _bargain(plan, best)))
    if as_much is not None and not is_alike:
        st.button(
            "Cheapest that delivers as much",
            type="tertiary",
            icon=":material/savings:",
            on_click=_pick,
            args=(front, as_much),
        )
    adopted = session.adopted_plan() == plan
    with st.container(horizontal=True):
        st.button(
            "Adopted" if adopted else "Adopt this plan",
            type="primary",
            icon=":material/verified:",
            help="Store this plan with the scenario. The Plan page then shows it.",
            on_click=current.adopt,
            args=(plan,),
            disabled=adopted,
        )
        pin_button(plan, label, "pin_point")
    if st.button("Open on the Plan page", type="tertiary", icon=":material/map:"):
        current.open_plan(plan, label)


def _bargain(plan: Plan, best: Plan) -> str:
    currency = plan.scenario.currency
    if plan is best:
        return (
            "It keeps the loss least, then saves what cost it can. Every other point is cheaper "
            "and leaves people waiting longer or going without."
        )
    saved, lost = best.cost - plan.cost, plan.loss - best.loss
    if saved <= 0:
        return proof(plan)
    return (
        f"Against the recommended plan it saves {money(saved, currency)} "
        f"({percent(saved / best.cost)}) and adds {money(lost, currency)} to the loss: "
        f"{rounded(lost / saved)} times the saving. "
        f"Need met goes from {percent(need_met(best))} to {percent(need_met(plan))}."
    )


def show_goals(plan: Plan, recommended: Plan) -> None:
    st.header("Against the two goals", anchor=False)
    st.markdown(
        "No plan is ideal in both loss and cost. This is how far the plan stands from each ideal, "
        "and what part that is of the way to the worst. The ideal loss is the least found."
    )
    # The worst cost takes a solve of its own, so it too stays out of the server's process.
    key = plan.scenario.fingerprint, plan.loss, plan.cost, recommended.loss
    task = solving.run("goals", key, goal_table, plan, recommended, deadline=10, patience=0.5)
    solving.watch(task, "Working out the ideal and the worst")
    if (goals := task.latest) is None:
        return
    shown = pd.DataFrame(
        {
            "Ideal": goals["ideal"].map(rounded),
            "This plan": goals["achieved"].map(rounded),
            "Worst": goals["worst"].map(rounded),
            "Above the ideal by": goals["deviation"].map(rounded),
            "Part of the way to the worst": goals["deviation_share"].map(percent),
        }
    )
    st.table(shown.set_axis(goals["goal"].str.capitalize().rename(None)), border="horizontal")


def show_workings(plan: Plan, recommended: Plan) -> None:
    curve, search = st.columns(2, gap="large")
    with curve:
        st.header("What waiting costs", anchor=False)
        growth = "little in the first hours and ever more after"
        if plan.scenario.network.waiting_power == 1:
            growth = "the same with each hour"
        st.markdown(
            f"Each unit loses {growth}. Past its longest wait it counts as never delivered."
        )
        plan_view.show_chart(loss_curve_chart(plan), "loss_curve", alt="Loss by hours of waiting")
    with search:
        st.header("How sure this is", anchor=False)
        st.markdown(plain(proof(plan)))
        # Another plan's percentages must not stand under the words that this one has no proof.
        searched = plan if plan.history or not is_telling(plan.cost_gap) else recommended
        whose = "this" if searched is plan else "the recommended"
        gaps = [moment.gap for moment in searched.history if moment.goal == "loss"]
        if gaps and not is_telling(min(gaps)):
            chart = loss_progress_chart(searched)
            plan_view.show_chart(chart, "search", alt="The least loss found over time")
            st.caption(f"The least loss found as the search for {whose} plan went on.")
        elif any(is_telling(moment.gap) for moment in searched.history):
            plan_view.show_chart(gap_chart(searched), "gap", alt="Room for improvement over time")
            st.caption(f"How the search for {whose} plan closed in, where it had a proof.")


def show_points(front: Sequence[Plan]) -> None:
    frame = pd.DataFrame(
        {
            "cost": plan.cost,
            "loss": plan.loss,
            "share_met": need_met(plan),
            "hours": plan.latest_arrival_hours,
            "centers": len(plan.open_centers),
            "count": plan.flows.vehicle_count,
        }
        for plan in front
    )
    labels = {"share_met": "Need met", "hours": "Last arrival (hours)"}
    show_table(frame, labels, height="content", alt="The plans on the curve")
