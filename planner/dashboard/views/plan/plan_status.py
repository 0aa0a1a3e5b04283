"""Which plan is on show, how its solve stands, and what can be done with it."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.state import current, planning, session, solving
from planner.dashboard.state.current import Current, Question
from planner.dashboard.state.pins import pin_button
from planner.dashboard.views.plan.what_if_controls import describe
from planner.plan import Plan
from planner.plan.wording import proof
from planner.text.markdown import plain

# With gaps above these, more searching may well pay.
_LOOSE_LOSS, _LOOSE_COST = 0.002, 0.05


def plan_to_show(now: Current) -> Plan | None:
    """Until a what-if has its first plan the last one stays up, so the map never blinks."""
    tables = session.scenario()
    if now.plan is not None:
        st.session_state["plan.shown"] = tables, now.plan
    shown_for, plan = st.session_state.get("plan.shown", (None, None))
    return plan if shown_for == tables else None


def baseline_plan(now: Current, base: Question) -> Plan | None:
    """What a what-if is measured against; it is solved afterwards if it never was."""
    if not now.is_what_if or now.plan is None:
        return None
    known = base.answer or planning.known_plan(base.scenario)
    if now.done and (known is None or solving.holds("baseline")):
        task = planning.live_plan("baseline", base.scenario, spare=True)
        solving.watch(task, "Working out the baseline to compare with")
        if task.state == "done":
            solving.forget("baseline")
        return base.answer or task.latest
    return known


def show_title(now: Current, base: Question) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Plan", anchor=False, width="content")
        if now.is_what_if:
            st.badge(plain(now.label), icon=":material/tune:", color="orange")
        elif base.answer is not None:
            st.badge("Adopted", icon=":material/verified:", color="green")
        else:
            st.badge("Recommended", icon=":material/star:", color="blue")
        st.space("stretch")
        if now.plan is None:
            return
        changes = ", ".join(describe(now.question, base)[:3])
        pin_button(now.plan, now.question.label or changes or now.label, "pin_plan")
        if now.plan is base.answer:
            tip = "Go back to the recommended plan."
            st.button("Withdraw", help=tip, icon=":material/undo:", on_click=session.drop_adopted)
        else:
            st.button(
                "Adopt",
                help="Store this plan with the scenario, as the one to act on.",
                icon=":material/verified:",
                on_click=current.adopt,
                args=(now.plan,),
            )


def show_status(now: Current, plan: Plan | None) -> None:
    if now.task is not None and now.task.state != "done":
        if now.plan is not None:
            doing = "This is the best plan so far. Still improving it"
        elif plan is not None:
            doing = "This is the previous plan. Working out the new one"
        else:
            doing = "Working out the plan"
        solving.watch(now.task, doing)
        if now.task.finished and now.plan is None and plan is not None:
            st.caption("The plan shown is the previous one, from before this change.")
        elif now.task.finished and plan is not None:
            st.caption(plain(proof(plan)))
    elif plan is not None:
        loose_loss = _LOOSE_LOSS + plan.scenario.network.loss_tolerance
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f":material/task_alt: {plain(proof(plan))}", width="stretch")
            if now.task is not None and (plan.loss_gap > loose_loss or plan.cost_gap > _LOOSE_COST):
                st.button(
                    "Search further",
                    help="Look for a better plan, starting from this one.",
                    on_click=solving.run_again,
                    args=(now.task.slot,),
                )
