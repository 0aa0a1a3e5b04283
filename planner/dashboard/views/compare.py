"""The Compare page: pinned plans, and two of them side by side."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd
import streamlit as st

from planner.analysis.comparison import (
    NOTICEABLE_HOURS,
    area_changes,
    arrival_changes,
    driving,
    newly_lacking,
    route_changes,
)
from planner.analysis.fair_shares import fair_shares
from planner.analysis.measures import areas_lacking, need_met
from planner.analysis.trials import loss_noise
from planner.dashboard.state import current, pins, progress
from planner.dashboard.state.per_plan import per_plan
from planner.dashboard.widgets import plan_view
from planner.dashboard.widgets.analysis import noise_note
from planner.dashboard.widgets.history import show_changes
from planner.dashboard.widgets.tables import show_table
from planner.figures.share_charts import share_shift_chart
from planner.library import Snapshot, compare
from planner.plan import Plan
from planner.plan.wording import decision
from planner.text.formatting import apart, duration, listed, number, percent
from planner.text.language import marked, tr, trc, trn
from planner.text.markdown import bullets, plain

_MOST_CHARTED = 20


class NamedPlan(NamedTuple):
    """`name` is what the plan is pinned or opened as."""

    name: str
    plan: Plan


def plans_on_hand() -> dict[str, NamedPlan]:
    """By their label on the page: the pinned plans, then the Plan page's if it is not pinned."""
    pinned, now = pins.pinned(), current.current()
    plans = {name: NamedPlan(name, plan) for name, plan in pinned.items()}
    with st.container():
        if now.task is not None:
            progress.watch(now.task, tr("Working out the Plan page's plan"))
    if now.plan is not None and now.settled and now.plan not in pinned.values():
        if not plans:
            pins.pin_button(now.plan, now.label, "compare.pin_first")
        plans[tr("{plan} (not pinned)", plan=now.label)] = NamedPlan(now.label, now.plan)
    return plans


_shares_of = per_plan(fair_shares)


def show_overview(plans: dict[str, NamedPlan]) -> None:
    shown = [plan for _, plan in plans.values()]

    def priced(figures: list[str]) -> list[str]:
        rows = zip(figures, shown, strict=True)
        return [f"{figure} {plan.scenario.currency}".strip() for figure, plan in rows]

    lowest = (_shares_of(plan).lowest_share for plan in shown)
    columns = {
        marked("Plan"): list(plans),
        marked("Loss"): priced(apart(*(plan.loss for plan in shown))),
        marked("Cost"): priced(apart(*(plan.cost for plan in shown))),
        marked("Need met"): apart(*map(need_met, shown), write=percent),
        marked("Lowest share met"): apart(*lowest, write=percent),
        marked("Lack an item"): [
            trn("{count} area", "{count} areas", areas_lacking(plan)) for plan in shown
        ],
        marked("Latest arrival"): [duration(plan.latest_arrival_hours) for plan in shown],
        marked("Vehicles"): [number(plan.flows.vehicle_count) for plan in shown],
        marked("Centers"): [
            listed(plan.open_centers) or trc("no centers", "None") for plan in shown
        ],
    }
    labels = {name: tr(name) for name in columns}
    show_table(
        pd.DataFrame(columns), labels, height="content", alt=tr("Headline figures of each plan")
    )


def _title(side: str) -> str:
    # Translators: {side} is A or B
    return tr("Plan {side}", side=side)


def pick_two(plans: dict[str, NamedPlan]) -> tuple[Plan, Plan]:
    labels, picked = list(plans), []
    for column, side, default in zip(st.columns(2), "AB", (0, len(labels) - 1), strict=True):
        with column:
            label = st.selectbox(_title(side), labels, default)
            name, plan = plans[label]
            picked.append(plan)
            with st.container(horizontal=True):
                pins.pin_button(plan, name, f"compare.pin.{side}")
                if st.button(
                    trc("to open a plan", "Open"), key=f"compare.open.{side}", icon=":material/map:"
                ):
                    current.open_plan(plan, name)
            st.markdown(plain(decision(plan)))
    return picked[0], picked[1]


def show_caveats(first: Plan, second: Plan) -> None:
    if first.delivery != second.delivery:
        st.caption(tr("The cost of tours includes the way home. That of direct trips does not."))
    if 0 < abs(first.loss - second.loss) <= max(loss_noise(first), loss_noise(second)):
        st.caption(noise_note())


def show_inputs(first: Plan, second: Plan) -> None:
    limits = [
        tr(message, a=figures[0], b=figures[1])
        for name, message in (
            ("budget", marked("Budget: {a} in A, {b} in B.")),
            ("max_loss", marked("Most loss accepted: {a} in A, {b} in B.")),
        )
        if len(set(figures := _limits(first, second, name))) > 1
    ]
    if limits:
        st.markdown(bullets(limits))
    if first.scenario == second.scenario:
        st.caption(tr("The tables and settings are the same."))
    else:
        before, after = (Snapshot.of(plan.scenario.tables) for plan in (first, second))
        show_changes(compare(before, after), _title("A"), _title("B"))


def _limits(first: Plan, second: Plan, name: str) -> list[str]:
    values = [getattr(plan.request, name) for plan in (first, second)]
    figures = apart(*(value or 0 for value in values))
    return [
        tr("no limit") if value is None else f"{figure} {plan.scenario.currency}".strip()
        for value, figure, plan in zip(values, figures, (first, second), strict=True)
    ]


def show_areas(first: Plan, second: Plan) -> None:
    changes = area_changes(first, second)
    gain, lose = changes.query("change > 0")["area"], changes.query("change < 0")["area"][::-1]
    lines = []
    if names := list(gain):
        lines.append(
            trn(
                "{count} area gains in B: {areas}.",
                "{count} areas gain in B: {areas}.",
                len(names),
                areas=listed(names, 6),
            )
        )
    if names := list(lose):
        lines.append(
            trn(
                "{count} area loses in B: {areas}.",
                "{count} areas lose in B: {areas}.",
                len(names),
                areas=listed(names, 6),
            )
        )
    for side, plan, other in (("A", first, second), ("B", second, first)):
        for item, names in newly_lacking(other, plan).items():
            lines.append(
                trn(
                    "In {side} alone, {areas} gets no {item}.",
                    "In {side} alone, {areas} get no {item}.",
                    len(names),
                    side=side,
                    areas=listed(names, 6),
                    item=item,
                )
            )
        shared = set(other.scenario.network.areas)
        if only := [name for name in plan.scenario.network.areas if name not in shared]:
            lines.append(tr("Only in {side}: {areas}.", side=side, areas=listed(only, 6)))
    st.markdown(
        bullets(lines) or tr("Every area gets the same share of its need in both, by weight.")
    )
    if changes.empty:
        return
    largest = changes.loc[changes["change"].abs().nlargest(_MOST_CHARTED).index.sort_values()]
    columns = (list(largest[name]) for name in ("area", "share_met_before", "share_met_after"))
    areas, before, after = columns
    figure = share_shift_chart(areas, before, after, (_title("A"), _title("B")))
    plan_view.show_chart(figure, "compare.areas", alt=tr("Need met in each area under both plans"))
    with st.expander(trn("{count} area as a table", "{count} areas as a table", len(changes))):
        labels = {
            "share_met_before": tr("Need met in A"),
            "share_met_after": tr("Need met in B"),
            "change_kg": tr("Change in deliveries (kg)"),
            "change_loss": tr("Change in loss"),
        }
        show_table(changes.drop(columns="change"), labels, alt=tr("Who gains and who loses"))


def show_routes(first: Plan, second: Plan) -> None:
    for column, side, plan in zip(st.columns(2), "AB", (first, second), strict=True):
        with column:
            st.markdown(f"**{_title(side)}**")
            plan_view.show_map(plan, f"compare_map_{side}", height=480)
    has_tours = "tours" in (first.delivery, second.delivery)
    if has_tours:
        _show_arrivals(first, second)
        st.subheader(tr("Where the goods come from"), anchor=False)
    changes = route_changes(first, second)
    if changes.empty:
        st.caption(
            tr("Each area gets the same weight from each reserve, by the same centers.")
            if has_tours
            else tr("Both carry the same weight on every route.")
        )
        return
    changes["center"] = changes["center"].replace("", tr("None (bypassed)"))
    if not first.scenario.network.centers + second.scenario.network.centers:
        del changes["center"]
    changes["change"] = changes["change"].map(
        {
            "New": trc("a route", "New"),
            "Dropped": trc("a route", "Dropped"),
            "More": trc("on a route", "More"),
            "Less": trc("on a route", "Less"),
        }
    )
    labels = {
        "change": tr("In B"),
        "weight_kg_before": tr("A (kg)"),
        "weight_kg_after": tr("B (kg)"),
    }
    show_table(changes, labels, alt=tr("Routes that differ"))


def _show_arrivals(first: Plan, second: Plan) -> None:
    changes = arrival_changes(first, second)
    lines = [
        # Translators: {does} is such as "has 2 direct trips: 140 km" or "sends nothing"
        tr("Plan {side} {does}.", side=side, does=driving(plan))
        for side, plan in (("A", first), ("B", second))
    ]
    if names := list(changes["area"][changes["change_hours"] <= -NOTICEABLE_HOURS]):
        lines.append(
            trn(
                "{count} area gets its last delivery sooner in B: {areas}.",
                "{count} areas get their last delivery sooner in B: {areas}.",
                len(names),
                areas=listed(names),
            )
        )
    if names := list(changes["area"][changes["change_hours"] >= NOTICEABLE_HOURS]):
        lines.append(
            trn(
                "{count} area gets its last delivery later in B: {areas}.",
                "{count} areas get their last delivery later in B: {areas}.",
                len(names),
                areas=listed(names),
            )
        )
    st.markdown(bullets(lines))
    if changes.empty:
        return
    labels = {
        "way_before": tr("Reached in A by"),
        "way_after": tr("Reached in B by"),
        "hours_before": tr("Last arrival in A (hours)"),
        "hours_after": tr("Last arrival in B (hours)"),
    }
    show_table(changes[["area", *labels]].round(1), labels, alt=tr("Areas reached in another way"))
