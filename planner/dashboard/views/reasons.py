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
from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.tables import show_table
from planner.plan import Plan, tables
from planner.solver.compilation import is_compiled
from planner.text.formatting import apart, money, percent, percentages, rounded
from planner.text.language import sentences, tr, trc
from planner.text.markdown import plain

# Above this the re-solves take minutes, so they wait to be asked for.
_MOST_AREAS_UNASKED = 40
_MOST_REMEDIES, _MOST_PAIRS = 6, 4


_shortfalls = per_plan(shortfall_reasons)


def show_causes(plan: Plan) -> None:
    short = _shortfalls(plan)
    if short.empty:
        waiting = tr("All of the loss is from the time that deliveries take.") * (plan.loss > 0)
        st.success(sentences(tr("Nobody goes short."), waiting), icon=":material/check_circle:")
        return
    _show_shares_of_loss(plan)
    parts = unmet_by_cause(plan)
    items = tables.items_table(plan.flows).query("still_needed > 0")
    by_item = items[["item", "unit", "need", "stock", "delivered", "still_needed"]].join(
        parts.groupby("item").sum().add_prefix("cause: "), on="item"
    )
    labels = {f"cause: {cause}": tr(name) for cause, name in CAUSES.items()}
    labels["stock"] = tr("In stock")
    show_table(by_item, labels, alt=tr("What is still needed of each item, by cause"))
    is_split = "stock" in parts and len(parts.columns) > 1
    if is_split:
        st.caption(
            tr(
                "The causes add up to what is still needed. Too little stock is the need less the "
                "stock, which no plan could supply. The others account for stock that is left "
                "unsent."
            )
        )
    st.page_link(
        current.PLAN_PAGE,
        label=tr("The Plan page lists each area's shortfall"),
        icon=":material/map:",
    )


def _show_shares_of_loss(plan: Plan) -> None:
    losses = loss_by_cause(plan)
    with st.container(horizontal=True):
        for cause, share in zip(losses, percentages(list(losses.values())), strict=True):
            with st.container(border=True, gap=None):
                st.metric(tr(cause), share)
                st.caption(
                    tr("of the loss, until goods arrive") if cause == WAITING else tr("of the loss")
                )


def _is_wanted(name: str, plan: Plan, label: str) -> bool:
    wanted = st.session_state.setdefault("reasons.wanted", set())
    if (resumed := solving.resumed(name)) is not None:
        wanted.add((name, resumed))
    if len(plan.scenario.network.areas) <= _MOST_AREAS_UNASKED or (name, plan_key(plan)) in wanted:
        return True
    st.button(
        label, icon=":material/play_arrow:", on_click=wanted.add, args=((name, plan_key(plan)),)
    )
    st.caption(tr("At this size it takes some minutes. Results appear as they arrive."))
    return False


def show_remedies(plan: Plan) -> bool:
    """Returns whether it is still at work."""
    if not _is_wanted("remedies", plan, tr("Find what would help")):
        return False
    is_tours, doing = plan.scenario.network.is_tours, tr("Planning again with each change")
    if not is_tours and not is_compiled() and "vehicles" in set(_shortfalls(plan)["cause"]):
        doing = tr(
            "Planning again with each change. Trying tours takes about a minute more the first time"
        )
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
        confirmed = tr(
            "The least loss found is now {loss}. "
            "Each change was confirmed by planning again with it.",
            loss=least,
        )
        chance = tr(
            "A gain of under {amount} may be the search's luck, and does not count.", amount=noise
        )
        st.markdown(plain(sentences(confirmed, chance * is_tours)))
    elif task.state == "done":
        st.info(tr("No change that was tried clearly cuts the loss."), icon=":material/info:")
    _show_group(plan, found, tr("With nothing added"), found.other_rules)
    if found.other_rules and found.singles:
        st.subheader(tr("With more of one thing"), anchor=False)
    for rank, remedy in enumerate(found.distinct[:_MOST_REMEDIES], start=1):
        _show_remedy(plan, found, remedy, f":blue-badge[{rank}] ")
    _show_group(plan, found, tr("Better together"), found.pairs[:_MOST_PAIRS])
    if tried := [*found.singles, *found.other_rules, *found.pairs, *found.no_help]:
        with st.expander(tr("Everything that was tried")):
            rows = [
                (r.words, r.loss, np.nan if is_tours and r in found.no_help else r.gain, r.need_met)
                for r in tried
            ]
            labels = {
                "change": trc("a remedy", "Change"),
                "loss": in_currency(tr("Least loss found"), plan),
                "gain": tr("Cut by"),
                "share": tr("Need met"),
            }
            frame = pd.DataFrame(rows, columns=["change", "loss", "gain", "share"])
            show_table(frame, labels, alt=tr("Changes tried"))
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
    then = f"{then} {plan.scenario.currency}".strip()
    falls = tr("The least loss found falls from {before} to {after}.", before=now, after=then)
    alone = [each[telling.index(loss)] if loss in telling else "" for loss in remedy.alone]
    effect = sentences(falls, _each_alone(*alone) if len(alone) == 2 else None, remedy.caveat)
    name = f"remedy.{remedy.changes}"
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(f"{badge}**{plain(remedy.words)}**  \n{plain(effect)}", width="stretch")
        st.progress(min(1.0, share), tr("{share} less loss", share=percent(share)), width=150)
        if st.button(
            tr("Apply"), key=name, help=tr("See the plan with this change, as a what-if.")
        ):
            scenario, budget = remedy.apply(plan)
            current.try_scenario(scenario, remedy.words, budget=budget)


def _each_alone(first: str, second: str) -> str:
    """Each is the loss with that change of a pair, or blank if it hardly differs."""
    if first and second:
        return tr(
            "Alone, the first gives {first} and the second gives {second}.",
            first=first,
            second=second,
        )
    if first:
        return tr(
            "Alone, the first gives {loss} and the second changes almost nothing.", loss=first
        )
    if second:
        return tr(
            "Alone, the first changes almost nothing and the second gives {loss}.", loss=second
        )
    return tr("Alone, the first changes almost nothing and the second changes almost nothing.")


def show_rents(plan: Plan, *, wait: bool) -> None:
    """With `wait` nothing starts yet, so that one visitor does not take both turns in the queue."""
    if wait:
        st.caption(tr("Each center's rent is tested once the changes above are done."))
        return
    if not _is_wanted("rents", plan, tr("Test each center's rent")):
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
        progress.watch(
            task, tr("Planning with and without each center"), lambda f: len(f) / centers
        )
    if not task.latest:
        return
    rows = [
        (
            flip.center,
            tr("Yes") if flip.rented else tr("No"),
            flip.rent,
            _flip(flip, plan),
            flip.reason,
        )
        for flip in task.latest
    ]
    frame = pd.DataFrame(rows, columns=["center", "rented", "rent", "flips", "reason"])
    labels = {
        "rented": tr("Rented"),
        "rent": in_currency(tr("Rent"), plan),
        "flips": tr("The choice flips"),
    }
    show_table(frame, labels, alt=tr("The rent at which each choice flips"))
    st.caption(tr("From the best plans found with and without each center, other rents unchanged."))


def _flip(flip: rents.RentFlip, plan: Plan) -> str:
    if flip.flips_at is None:
        return tr("At no rent found")
    rent, _ = apart(flip.flips_at, flip.rent)
    if not flip.give_or_take:
        return tr("Above {rent}", rent=rent) if flip.rented else tr("Below {rent}", rent=rent)
    margin = rounded(flip.give_or_take)
    if flip.rented:
        return tr("Above about {rent} (± {margin})", rent=rent, margin=margin)
    return tr("Below about {rent} (± {margin})", rent=rent, margin=margin)


def offer_budget(plan: Plan) -> None:
    budget = budget_of(plan)
    if budget is None:
        st.markdown(
            tr(
                "Loss ranks above cost, so a change of rent often moves only the bill. "
                "Set a budget to make cost count."
            )
        )
    else:
        st.markdown(tr("Under a budget, rent is paid from money that could have sent vehicles."))
    with (
        st.form("reasons.budget", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        usual = float(f"{0.9 * plan.cost:.2g}") if budget is None else round(budget, 2)
        label = plain(in_currency(tr("Budget"), plan))
        chosen = number_field(label, usual, key=f"reasons.budget.{usual}", width=220)
        if st.form_submit_button(tr("Plan within this budget")) and chosen is not None:
            current.set_budget(chosen)
            st.switch_page(current.PLAN_PAGE)
