"""The budget and time limit with which the analyses solve variants of a plan."""

from __future__ import annotations

from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import default_time_limit


def budget_of(plan: Plan) -> float | None:
    """What its variants may spend. A plan held to a loss passes on the cost that it needed."""
    return plan.request.budget if plan.request.max_loss is None else plan.cost


def trial_seconds(scenario: Scenario) -> float:
    """The time limit for one of the many re-solves behind an explanation."""
    return default_time_limit(scenario) / 3
