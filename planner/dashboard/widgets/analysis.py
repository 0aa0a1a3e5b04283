"""The heading, cache key and labels that the analysis pages share."""

from __future__ import annotations

import os
from collections.abc import Hashable

import streamlit as st

from planner.analysis.trials import SEARCH_NOISE, budget_of
from planner.dashboard.state import current, session
from planner.dashboard.widgets import plan_view
from planner.plan import Plan
from planner.scenario import variants
from planner.text.formatting import money, percent, separated, with_unit
from planner.text.language import sentences, tr
from planner.text.markdown import plain


def noise_note() -> str:
    return tr(
        "Tours come from a search, so a difference in loss of under about {share} "
        "may be chance, and so may the cost and centers that go with it.",
        share=percent(SEARCH_NOISE),
    )


def introduce(title: str, purpose: str, asked: current.Question | None = None) -> None:
    """The page's title and purpose, and any what-if that it takes over from the Plan page."""
    plan_view.add_styles()
    st.title(title, anchor=False)
    asked = asked or current.question()
    changes = variants.changes(asked.scenario, session.require_scenario())[:4]
    if asked.budget is not None:
        changes.append(tr("Budget {amount}", amount=money(asked.budget, asked.scenario.currency)))
    what_if = tr("With the what-if from the Plan page: {changes}.", changes=separated(changes))
    st.markdown(plain(sentences(purpose, what_if * bool(changes))))


def plan_key(plan: Plan) -> Hashable:
    return plan.scenario.fingerprint, budget_of(plan), plan.open_centers, plan.loss, plan.cost


def scheduler() -> str | None:
    """Set by whoever runs the server: a visitor must not choose where it connects."""
    return os.environ.get("PPE_PLANNER_SCHEDULER", "").strip() or None


def in_currency(noun: str, plan: Plan) -> str:
    return with_unit(noun, plan.scenario.currency)
