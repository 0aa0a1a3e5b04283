"""The Adopt button, which asks first where a search has not finished with the plan."""

from __future__ import annotations

from typing import Literal

import streamlit as st

from planner.analysis.prices import price
from planner.dashboard.state import current
from planner.dashboard.state.solving import Task
from planner.dashboard.state.unfinished import is_unfinished
from planner.plan import Plan
from planner.plan.wording import decision, proof
from planner.text.language import tr
from planner.text.markdown import plain

_ASKING = "adopting.plan"
_ICON = ":material/verified:"


def doubt_about(plan: Plan, search: Task | None) -> str | None:
    """Why it may be too soon to act on the plan. `search` is the one on show that found it."""
    if search is not None and not search.finished:
        return tr("The search is still improving this plan.")
    if search is not None and search.state != "done":
        return tr("The search for this plan was cut short.")
    if is_unfinished(plan):
        return tr("This plan was taken from a search that had not finished.")
    return None


def adopt_button(
    plan: Plan,
    search: Task | None,
    label: str,
    kind: Literal["primary", "secondary"] = "secondary",
    *,
    is_settled: bool = False,
) -> None:
    """`is_settled` says that however the search stands, it has little left to gain."""
    asks = not is_settled and doubt_about(plan, search) is not None
    # A button that adopts at once is keyed by its plan, so a late click never takes another.
    key = "ask" if asks else f"{plan.scenario.fingerprint[:12]}.{plan.loss}.{plan.cost}"
    st.button(
        label,
        key=f"adopt.{key}",
        type=kind,
        icon=_ICON,
        help=tr("Store this plan with the scenario, as the one to act on."),
        on_click=_ask if asks else current.adopt,
        args=(plan, search) if asks else (plan,),
    )


def adopt_dialog(shown: Plan, search: Task | None) -> None:
    """Drawn on every run while open. It keeps to its plan, whatever the page behind it shows."""
    plan, slot = st.session_state.get(_ASKING, (None, None))
    if plan is None or plan.scenario != shown.scenario or slot != (search and search.slot):
        _close()
    else:
        is_over = search is not None and search.state == "done"
        dialog = st.dialog(tr("Adopt this plan already?"), on_dismiss=_close)(_dialog)
        dialog(plan, None if is_over else doubt_about(plan, search), shown)


def _ask(plan: Plan, search: Task | None) -> None:
    st.session_state[_ASKING] = plan, search and search.slot


def _close() -> None:
    st.session_state.pop(_ASKING, None)


def _adopt(plan: Plan) -> None:
    _close()
    current.adopt(plan)


def _dialog(plan: Plan, doubt: str | None, shown: Plan) -> None:
    if _ASKING not in st.session_state:
        st.rerun()
    if doubt:
        risk = tr("A finished search may lose or cost much less.")
        st.warning(f"**{doubt}** {risk}", icon=":material/hourglass_top:")
    else:
        st.info(f"**{tr('The search has now finished.')}**", icon=":material/task_alt:")
    st.markdown(tr("You would adopt: **{decision}**", decision=plain(decision(plan))))
    st.caption(plain(proof(plan)))
    with st.container():
        if (shown.loss, shown.cost) != (plan.loss, plan.cost):
            # Translators: {price} is a predicate, such as "adds 20 to the cost"
            other = tr("The page now shows another plan. It {price}.", price=price(shown, plan))
            st.markdown(plain(other))
    with st.container(horizontal=True):
        back = tr("Not yet") if doubt else tr("See the finished plan")
        st.button(back, key="adopting.wait", type="primary", on_click=_close)
        st.button(
            tr("Adopt it anyway"), key="adopting.go", icon=_ICON, on_click=_adopt, args=(plan,)
        )
