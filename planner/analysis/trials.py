"""The budget and time for solving variants of a plan, and how far their results can be trusted."""

from __future__ import annotations

from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver import default_time_limit
from planner.solver.compilation import COMPILE_SECONDS, is_compiled

SEARCH_NOISE = 0.05
"""The share of the loss by which two searches for the same tours are taken to differ."""


def budget_of(plan: Plan) -> float | None:
    """What its variants may spend. A plan held to a loss passes on the cost that it needed."""
    return plan.request.budget if plan.request.max_loss is None else plan.cost


def trial_seconds(scenario: Scenario) -> float:
    """The time limit for one of the many re-solves behind an explanation."""
    return default_time_limit(scenario) / 3


def loss_noise(plan: Plan) -> float:
    """How much less loss another search for tours may find by luck. A bound can rule that out."""
    if not plan.scenario.network.is_tours:
        return 0.0
    return min(SEARCH_NOISE, plan.loss_gap) * plan.loss


def run_seconds(scenario: Scenario, time_limit: float | None, solves: int = 1) -> float:
    """The longest that a worker may take over these solves, with any compiling."""
    limit = default_time_limit(scenario) if time_limit is None else time_limit
    return solves * limit + COMPILE_SECONDS * (scenario.network.is_tours and not is_compiled())
