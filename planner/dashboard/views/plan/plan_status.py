"""Which plan is on show, how its solve stands, and what can be done with it."""

from __future__ import annotations

from contextlib import AbstractContextManager

import streamlit as st

from planner.analysis.prices import price
from planner.dashboard.state import planning, progress, session, solving
from planner.dashboard.state.current import Current, Question, describe
from planner.dashboard.state.pins import pin_button
from planner.dashboard.widgets.adopting import adopt_button, doubt_about
from planner.plan import Plan
from planner.plan.wording import proof
from planner.text.formatting import separated
from planner.text.language import tr
from planner.text.markdown import plain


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
    settled = base.answer or planning.finished_plan(base.scenario, base.budget)
    if settled is not None or not now.done:
        solving.forget("baseline")
        return settled
    task = planning.live_plan("baseline", base.scenario, base.budget, spare=True)
    progress.watch(task, tr("Working out the baseline to compare with"))
    return task.latest if task.state == "done" else None


def show_title(now: Current, base: Question) -> AbstractContextManager[object]:
    """Returns the row, for `show_actions` to finish."""
    row = st.container(horizontal=True, vertical_alignment="center")
    with row:
        st.title(tr("Plan"), anchor=False, width="content")
        if now.is_what_if:
            st.badge(plain(now.label), icon=":material/tune:", color="orange")
        elif base.answer is not None:
            st.badge(tr("Adopted"), icon=":material/verified:", color="green")
        elif now.done:
            st.badge(tr("Recommended"), icon=":material/star:", color="blue")
        else:
            st.badge(tr("Best so far"), icon=":material/hourglass_top:", color="gray")
        st.space("stretch")
    return row


def show_actions(now: Current, base: Question) -> None:
    """Drawn right after the decision, so that the buttons act on the plan that is on show."""
    if now.plan is None:
        return
    name = now.question.title or separated(describe(now.question, base)[:3])
    pin_button(now.plan, name or planning.dated(now.label), "pin_plan")
    if now.plan is base.answer:
        tip = tr(
            "Go back to the recommended plan. What this one assumed stays in force until lifted."
        )
        st.button(tr("Withdraw"), help=tip, icon=":material/undo:", on_click=session.drop_adopted)
    else:
        adopt_button(now.plan, now.task, tr("Adopt"))


def caution(now: Current, plan: Plan) -> str | None:
    """What anyone should know who takes `plan`, the one on show, away."""
    if now.plan is None:
        return tr("This is the previous plan, from before the last change.")
    is_adopted = now.task is None and not now.is_what_if
    return None if is_adopted else doubt_about(plan, now.task)


def show_status(now: Current, plan: Plan | None) -> None:
    if now.task is not None and now.task.state != "done":
        if now.plan is not None:
            doing = tr("This is the best plan so far. Still improving it")
        elif plan is not None:
            doing = tr("This is the previous plan. Working out the new one")
        else:
            doing = tr("Working out the plan")
        progress.watch(now.task, doing)
        if now.task.finished and now.plan is None and plan is not None:
            st.caption(tr("The plan shown is the previous one, from before this change."))
        elif now.task.finished and plan is not None:
            st.caption(plain(proof(plan)))
    elif plan is not None:
        _show_proof(now, plan)


def _show_proof(now: Current, plan: Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(f":material/task_alt: {plain(proof(plan))}", width="stretch")
        if now.task is not None and plan.status != "optimal":
            st.button(
                tr("Search further"),
                help=tr("Look for a better plan, starting from this one."),
                on_click=solving.run_again,
                args=(now.task.slot,),
            )
    if now.task is not None:
        show_succession(plan)


def show_succession(plan: Plan) -> None:
    """A plan that was shown as finished never changes without a word."""
    if (first := planning.superseded_by(plan)) is not None:
        # Translators: {price} is a predicate, such as "adds 20 to the cost"
        news = tr(
            "**More searching found a better plan**, which now stands on every page. "
            "Against the one that you saw first, it {price}.",
            price=plain(price(plan, first)),
        )
        st.markdown(f":blue[:material/update:] {news}")
