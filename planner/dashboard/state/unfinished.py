"""Which plans came from a search that had not finished, wherever they are pinned or opened next."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable

import streamlit as st

from planner.plan import Plan

_MOST_NOTED = 10_000
_lock = threading.Lock()


def note(plans: Iterable[Plan], *, is_done: bool) -> None:
    """The plans that a search has shown. Those that it ends with are cleared."""
    noted = _noted()
    with _lock:
        for key in map(_key, plans):
            noted.pop(key, None)
            if not is_done:
                noted[key] = None
        while len(noted) > _MOST_NOTED:
            del noted[next(iter(noted))]


def is_unfinished(plan: Plan) -> bool:
    return plan.status != "optimal" and _key(plan) in _noted()


def _key(plan: Plan) -> Hashable:
    """It holds for a stored copy too. The seconds tell one search's plan from another's."""
    return plan.scenario.fingerprint, plan.loss, plan.cost, plan.seconds


@st.cache_resource(show_spinner=False)
def _noted() -> dict[Hashable, None]:
    """By all visitors, oldest first."""
    return {}
