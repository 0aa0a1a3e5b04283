"""The Reasons page: causes, remedies and rents."""

from __future__ import annotations

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis import remedies, rents
from planner.analysis.remedies import Remedies, Remedy
from planner.analysis.shortfalls import (
    CAUSES,
    WAITING,
    loss_by_cause,
    shortfall_reasons,
    unmet_by_cause,
)
from planner.analysis.trials import budget_of, trial_seconds
from planner.dashboard.state import current, progress, solving
from planner.dashboard.state.per_plan import per_plan
from planner.dashboard.widgets.analysis import in_currency, plan_key
from planner.dashboard.widgets.tables import show_table
from planner.plan import Plan, tables
from planner.solver.compilation import is_compiled
from planner.text.formatting import apart, money, percent, percentages, rounded
from planner.text.markdown import plain

# Above this the re-solves take minutes, so they wait to be asked for.
_MOST_AREAS_UNASKED = 40
_MOST_REMEDIES, _MOST_PAIRS = 6, 4


_shortfalls = per_plan(shortfall_reasons)


def show_causes(plan: Plan) -> None:
    short = _shortfalls(plan)
    if short.empty:
        waiting = " All of the loss is from the time that deliveries take." * (plan.loss > 0)
        st.success(f"Nobody goes short.{waiting}", icon=":material/check_circle:")
        return
    _show_shares_of_loss(plan)
    parts = unmet_by_cause(plan)
    items = tables.items_table(plan.flows).query("still_needed > 0")
    by_item = items[["item", "unit", "need", "stock", "delivered", "still_needed"]].join(
        parts.groupby("item").sum().add_prefix("cause: "), on="item"
    )
    labels = {f"cause: {cause}": name for cause, name in CAUSES.items()} | {"stock": "In stock"}
    show_table(by_item, labels, alt="What is still needed of each item, by cause")
    is_split = "stock" in parts and len(parts.columns) > 1
    if is_split:
        st.caption(
            "The causes add up to what is still needed. Too little stock is the need less the "
            "stock, which no plan could supply. The others account for stock that is left unsent."
        )
    st.page_link(
        current.PLAN_PAGE, label="The Plan page lists each area's shortfall", icon=":material/map:"
    )


def _show_shares_of_loss(plan: Plan) -> None:
    losses = loss_by_cause(plan)
    with st.container(horizontal=True):
        for cause, share in zip(losses, percentages(list(losses.values())), strict=True):
            with st.container(border=True, gap=None):
                st.metric(cause, share)
                st.caption("of the loss" + ", until goods arrive" * (cause == WAITING))


def _is_wanted(name: str, plan: Plan, label: str) -> bool:
    wanted = st.session_state.setdefault("reasons.wanted", set())
    if (resumed := solving.resumed(name)) is not None:
        wanted.add((name, resumed))
    if len(plan.scenario.network.areas) <= _MOST_AREAS_UNASKED or (name, plan_key(plan)) in wanted:
        return True
    st.button(
        label, icon=":material/play_arrow:", on_click=wanted.add, args=((name, plan_key(plan)),)
    )
    st.caption("At this size it takes some minutes. Results appear as they arrive.")
    return False


def show_remedies(plan: Plan) -> bool:
    """Returns whether it is still at work."""
    if not _is_wanted("remedies", plan, "Find what would help"):
        return False
    is_tours, doing = plan.scenario.network.is_tours, "Planning again with each change"
    if not is_tours and not is_compiled() and "vehicles" in set(_shortfalls(plan)["cause"]):
        doing += ". Trying tours takes about a minute more the first time"
    task = solving.run(
        "remedies",
        plan_key(plan),
        remedies.remedies,
        plan,
        deadline=remedies.MOST_SOLVES * trial_seconds(plan.scenario),
        updates="on_result",
        spare=True,
    )
    with st.container():
        progress.watch(task, doing, lambda found: found.share_done)
    found: Remedies | None = task.latest
    if found is None:
        return not task.finished
    if found.singles or found.pairs or found.other_rules:
        least, noise = (money(x, plan.scenario.currency) for x in (found.least_loss, found.noise))
        chance = f" A gain of under {noise} may be the search's luck, and does not count."
        st.markdown(
            plain(
                f"The least loss found is now {least}. "
                f"Each change was confirmed by planning again with it.{chance * is_tours}"
            )
        )
    elif task.state == "done":
        st.info("No change that was tried clearly cuts the loss.", icon=":material/info:")
    _show_group(plan, found, "With nothing added", found.other_rules)
    if found.other_rules and found.singles:
        st.subheader("With more of one thing", anchor=False)
    for rank, remedy in enumerate(found.distinct[:_MOST_REMEDIES], start=1):
        _show_remedy(plan, found, remedy, f":blue-badge[{rank}] ")
    _show_group(plan, found, "Better together", found.pairs[:_MOST_PAIRS])
    if tried := [*found.singles, *found.other_rules, *found.pairs, *found.no_help]:
        with st.expander("Everything that was tried"):
            rows = [
                (r.words, r.loss, np.nan if is_tours and r in found.no_help else r.gain, r.need_met)
                for r in tried
            ]
            labels = {
                "loss": in_currency("Least loss found", plan),
                "gain": "Cut by",
                "share": "Need met",
            }
            frame = pd.DataFrame(rows, columns=["change", "loss", "gain", "share"])
            show_table(frame, labels, alt="Changes tried")
    return not task.finished


def _show_group(plan: Plan, found: Remedies, title: str, group: tuple[Remedy, ...]) -> None:
    if group:
        st.subheader(title, anchor=False)
    for remedy in group:
        _show_remedy(plan, found, remedy)


def _show_remedy(plan: Plan, found: Remedies, remedy: Remedy, badge: str = "") -> None:
    share = remedy.gain / found.least_loss
    least_gain = max(remedy.gain / 100, found.noise * plan.scenario.network.is_tours)
    telling = [loss for loss in remedy.alone if found.least_loss - loss >= least_gain]
    now, then, *each = apart(found.least_loss, remedy.loss, *telling)
    effect = f"The least loss found falls from {now} to {then} {plan.scenario.currency}".strip()
    effect += "."
    if len(remedy.alone) == 2:
        first, second = (
            f"gives {each[telling.index(loss)]}" if loss in telling else "changes almost nothing"
            for loss in remedy.alone
        )
        effect += f" Alone, the first {first} and the second {second}."
    effect += f" {remedy.caveat}"
    name = f"remedy.{remedy.changes}"
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(f"{badge}**{plain(remedy.words)}**  \n{plain(effect)}", width="stretch")
        st.progress(min(1.0, share), f"{percent(share)} less loss", width=150)
        if st.button("Apply", key=name, help="See the plan with this change, as a what-if."):
            scenario, budget = remedy.apply(plan)
            current.try_scenario(scenario, remedy.words, budget=budget)


def show_rents(plan: Plan, *, wait: bool) -> None:
    """With `wait` nothing starts yet, so that one visitor does not take both turns in the queue."""
    if wait:
        st.caption("Each center's rent is tested once the changes above are done.")
        return
    if not _is_wanted("rents", plan, "Test each center's rent"):
        return
    centers = len(plan.scenario.network.centers)
    task = solving.run(
        "rents",
        plan_key(plan),
        rents.rent_flips,
        plan,
        deadline=(1 + centers * rents.SOLVES_PER_CENTER) * trial_seconds(plan.scenario),
        updates="on_result",
        spare=True,
    )
    with st.container():
        progress.watch(task, "Planning with and without each center", lambda f: len(f) / centers)
    if not task.latest:
        return
    rows = [
        (
            flip.center,
            "Yes" if flip.rented else "No",
            flip.rent,
            _flip(flip, plan),
            flip.reason,
        )
        for flip in task.latest
    ]
    frame = pd.DataFrame(rows, columns=["center", "rented", "rent", "flips", "reason"])
    labels = {"rent": in_currency("Rent", plan), "flips": "The choice flips"}
    show_table(frame, labels, alt="The rent at which each choice flips")
    st.caption("From the best plans found with and without each center, other rents unchanged.")


def _flip(flip: rents.RentFlip, plan: Plan) -> str:
    if flip.flips_at is None:
        return "At no rent found"
    side, (rent, _) = "Above" if flip.rented else "Below", apart(flip.flips_at, flip.rent)
    if flip.give_or_take:
        return f"{side} about {rent} (± {rounded(flip.give_or_take)})"
    return f"{side} {rent}"


def offer_budget(plan: Plan) -> None:
    budget = budget_of(plan)
    if budget is None:
        st.markdown(
            "Loss ranks above cost, so a change of rent often moves only the bill. "
            "Set a budget to make cost count."
        )
    else:
        st.markdown("Under a budget, rent is paid from money that could have sent vehicles.")
    with (
        st.form("reasons.budget", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        chosen = st.number_input(
            plain(in_currency("Budget", plan)),
            min_value=0.0,
            value=float(f"{0.9 * plan.cost:.2g}") if budget is None else float(budget),
            step=float(f"{max(plan.cost / 20, 1):.1g}"),
            format="%.0f",
            width=220,
        )
        if st.form_submit_button("Plan within this budget"):
            current.set_budget(chosen)
            st.switch_page(current.PLAN_PAGE)
