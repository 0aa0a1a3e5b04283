"""The trade-off curve, the plan picked on it, and how each plan stands against the goals."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from planner.analysis.measures import need_met
from planner.analysis.prices import price
from planner.dashboard.state import current, planning, progress, session, solving
from planner.dashboard.state.pins import pin_button
from planner.dashboard.state.solving import Task
from planner.dashboard.views.curve import Curve
from planner.dashboard.views.plan import prospects
from planner.dashboard.widgets import plan_view
from planner.dashboard.widgets.adopting import adopt_button
from planner.dashboard.widgets.tables import show_table
from planner.figures.charts import gap_chart, loss_curve_chart, loss_progress_chart, pareto_chart
from planner.figures.front_marks import cheapest_as_much
from planner.plan import Plan
from planner.plan.wording import is_telling, proof
from planner.solver.api import solves_slowly
from planner.solver.goal_table import goal_cells, goal_table
from planner.text.formatting import alike, apart, money, percent, rounded
from planner.text.language import marked, sentences, tr, trc
from planner.text.markdown import plain

# No more searching can take much off a point whose cost is proven this near to the least.
_SETTLED_GAP = 0.01
_SAME_SHARE = 1e-4
_GOAL_COLUMNS = {
    "ideal": marked("Ideal"),
    "achieved": marked("This plan"),
    "worst": marked("Worst"),
    "deviation": marked("Above the ideal by"),
    "deviation_share": marked("Part of the way to the worst"),
}


def picked(curve: Curve) -> int:
    """The pick is kept as a cost and a loss, so that it holds while points are being added."""
    scenario, spot = st.session_state.get("front.pick", (None, None))
    if scenario != curve.recommended.scenario.fingerprint or spot is None:
        return curve.star
    distances = [(abs(plan.cost - spot[0]), abs(plan.loss - spot[1])) for plan in curve.plans]
    return distances.index(min(distances))


def _pick(curve: Curve, position: int) -> None:
    plan = curve.plans[position]
    spot = None if position == curve.star else (plan.cost, plan.loss)
    st.session_state["front.pick"] = plan.scenario.fingerprint, spot


def show_curve(curve: Curve, position: int) -> None:
    def on_click() -> None:
        points = st.session_state["front.curve"]["selection"]["points"]
        for point in points:
            if point["curve_number"] == 0 and point["point_index"] < len(curve.plans):
                _pick(curve, point["point_index"])

    plan_view.show_chart(
        pareto_chart(curve.plans, position, curve.star, curve.names),
        "front.curve",
        on_select=on_click,
        selection_mode="points",
        alt=tr("Loss against cost, one point for each plan"),
    )


def show_sketch(search: Task) -> None:
    """While a large search goes on. None of its points can be chosen."""
    rough = search.latest
    if (
        search.finished
        or rough is None
        or rough.delivery == "tours"
        or not solves_slowly(rough.scenario)
    ):
        return
    task = planning.live_sketch(rough)
    progress.await_quietly(task)
    if task.latest:
        st.caption(tr("A first sketch, from an early plan. The finished curve will be better."))
        chart = pareto_chart(task.latest, 0, 0, {0: tr("An early plan")})
        plan_view.show_chart(chart, "front.sketch", alt=tr("A sketch of loss against cost"))


def show_pick(curve: Curve, position: int, search: Task | None) -> None:
    """`search` is the one that found the picked plan, if it is on this page."""
    plan = curve.plans[position]
    priced = partial(money, currency=plan.scenario.currency)
    costs = apart(*(point.cost for point in curve.plans), write=priced)
    by_cost = tr("Plan costing {cost}", cost=costs[position])
    st.header(plain(curve.names.get(position, by_cost)), anchor=False)
    with st.container(horizontal=True):
        for words, icon, step in (
            (tr("Cheaper"), "chevron_left", 1),
            (tr("Less loss"), "chevron_right", -1),
        ):
            target = _step(curve, position, step)
            st.button(
                words,
                icon=f":material/{icon}:",
                icon_position="left" if step > 0 else "right",
                on_click=_pick,
                args=(curve, target),
                disabled=target is None,
            )
    as_much = cheapest_as_much(curve.plans, curve.star)
    is_alike = position == as_much
    st.markdown(
        plain(prospects.saving(plan, curve.recommended) if is_alike else bargain(curve, plan))
    )
    if as_much is not None and not is_alike:
        st.button(
            tr("Cheapest that delivers as much"),
            type="tertiary",
            icon=":material/savings:",
            on_click=_pick,
            args=(curve, as_much),
        )
    is_star = position == curve.star
    label = planning.dated(curve.names[position]) if is_star else by_cost
    with st.container(horizontal=True):
        if session.adopted_plan() == plan:
            st.button(
                trc("a plan", "Adopted"), type="primary", icon=":material/verified:", disabled=True
            )
        else:
            is_settled = not is_star and plan.cost_gap <= _SETTLED_GAP
            adopt_button(plan, search, tr("Adopt this plan"), "primary", is_settled=is_settled)
        pin_button(plan, label, "pin_point")
    if st.button(tr("Open on the Plan page"), type="tertiary", icon=":material/map:"):
        asked = current.question()
        if is_star and asked.answer is None and asked.budget is None:
            st.switch_page(current.PLAN_PAGE)
        current.open_plan(plan, label)


def _step(curve: Curve, position: int, step: int) -> int | None:
    """The nearest point that is cheaper (1), or that loses less (-1)."""
    plans, here = curve.plans, curve.plans[position]
    if step > 0:
        cheaper = (at for at, plan in enumerate(plans) if plan.cost < here.cost)
        return next(cheaper, None)
    losing_less = (at for at, plan in enumerate(plans) if plan.loss < here.loss)
    return max(losing_less, key=lambda at: plans[at].loss, default=None)


def bargain(curve: Curve, plan: Plan) -> str:
    """What the plan gains and gives up against the star."""
    best, currency = curve.recommended, plan.scenario.currency
    if plan is best:
        words = tr("Its search put the least loss first, then saved what cost it could.")
        others = [other for other in curve.plans if other is not best]
        if others and all(p.cost < best.cost and p.loss > best.loss for p in others):
            rest = tr(
                "Every other point is cheaper and leaves people waiting longer or going without."
            )
            return sentences(words, rest)
        return words
    before, after = apart(need_met(best), need_met(plan), write=percent)
    if abs(need_met(best) - need_met(plan)) < _SAME_SHARE:
        met = tr("Need met stays at about {share}.", share=percent(need_met(plan)))
    else:
        met = tr("Need met goes from {before} to {after}.", before=before, after=after)
    saved, lost = best.cost - plan.cost, plan.loss - best.loss
    if saved <= 0 or lost <= 0 or alike(plan.loss, best.loss):
        # Translators: {does} is such as "adds 20 to the cost and ..."; the star marks the best plan
        return sentences(tr("Against the star it {does}.", does=price(plan, best)), met)
    trade = tr(
        "Against the star it saves {saved} ({share}) and adds {lost} to the loss: "
        "{ratio} times the saving.",
        saved=money(saved, currency),
        share=percent(saved / best.cost),
        lost=money(lost, currency),
        ratio=rounded(lost / saved),
    )
    return sentences(trade, met)


def show_goals(plan: Plan, recommended: Plan) -> None:
    st.subheader(tr("Against the two goals"), anchor=False)
    st.markdown(
        tr(
            "This is how far the plan stands from the ideal loss and the ideal cost, and what part "
            "that is of the way to the worst."
        )
    )
    # The worst cost takes a solve of its own, so it too stays out of the server's process.
    key = plan.scenario.fingerprint, plan.loss, plan.cost, recommended.loss, recommended.seconds
    task = solving.run("goals", key, goal_table, plan, recommended, deadline=10, patience=0.5)
    progress.watch(task, tr("Working out the ideal and the worst"))
    if (goals := task.latest) is None:
        return
    headers = {name: tr(label) for name, label in _GOAL_COLUMNS.items()}
    shown = goal_cells(goals, rounded)[list(headers)].rename(columns=headers)
    st.table(shown.rename_axis(None), border="horizontal")
    if (goals[["ideal_is", "worst_is"]] != "exact").any(axis=None):
        st.caption(tr("“At most” and “at least” mark what the search reached without a proof."))


def show_workings(plan: Plan) -> None:
    curve, search = st.columns(2, gap="large")
    with curve:
        st.subheader(tr("What waiting costs"), anchor=False)
        growth = tr("Each unit loses little in the first hours and ever more after.")
        if plan.scenario.network.waiting_power == 1:
            growth = tr("Each unit loses the same with each hour.")
        st.markdown(sentences(growth, tr("Past its longest wait it counts as never delivered.")))
        plan_view.show_chart(
            loss_curve_chart(plan), "loss_curve", alt=tr("Loss by hours of waiting")
        )
    with search:
        st.subheader(tr("How sure this is"), anchor=False)
        st.markdown(plain(proof(plan)))
        gaps = [moment.gap for moment in plan.history if moment.goal == "loss"]
        if gaps and not is_telling(min(gaps)):
            chart = loss_progress_chart(plan)
            plan_view.show_chart(chart, "search", alt=tr("The least loss found over time"))
            st.caption(tr("The least loss found as the search for this plan went on."))
        elif any(is_telling(moment.gap) for moment in plan.history):
            plan_view.show_chart(gap_chart(plan), "gap", alt=tr("Room for improvement over time"))
            words = tr(
                "How the search closed in, where it had a proof. Each line ends at this plan."
            )
            rise = tr("The loss rises at the end because a little of it is accepted to save cost.")
            st.caption(sentences(words, rise if gaps and plan.loss_gap > gaps[-1] else None))


def show_points(curve: Curve) -> None:
    frame = pd.DataFrame(
        {
            "cost": plan.cost,
            "loss": plan.loss,
            "share_met": need_met(plan),
            "hours": plan.latest_arrival_hours,
            "centers": len(plan.open_centers),
            "count": plan.flows.vehicle_count,
        }
        for plan in curve.plans
    )
    labels = {
        "share_met": tr("Need met"),
        "hours": tr("Last arrival (hours)"),
    }
    show_table(frame, labels, height="content", alt=tr("The plans on the curve"))
