"""A relaxation for scenarios too large for the simplex, from the soft dual."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.bounds.smoothed_dual import SoftDual
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Aim

# How soft the choice of lane is, as a share of the mean value of a kilogram.
_SOFTNESS = (0.3, 0.1, 0.03, 0.02, 0.01, 0.005)
_WEIGHT_TRIALS = 5


def relax_smoothly(
    problem: Problem, aim: Aim, clock: Clock, start: Relaxation | None
) -> Relaxation | None:
    """Guarantees have no soft dual of their own, so that goal borrows the flow of least loss."""
    if not clock.left:
        return None
    prices = Prices.free(problem, problem.network.unit_loss)
    if start is not None and start.prices.loss > 0:
        prices = start.prices.times(1 / start.prices.loss)
    if np.isfinite(aim.limit):
        return _relax_under_limit(problem, aim, clock, start, prices)
    dual = SoftDual(problem, Aim.of(problem, "loss"), replace(prices, cost=0.0))
    flow = dual.ascend(_SOFTNESS, clock)
    bound = dual.bound if aim.goal == "loss" else 0.0
    return Relaxation.of_flow(problem, flow, dual.prices, aim.value(problem, flow), bound, 0.0)


def _relax_under_limit(
    problem: Problem, aim: Aim, clock: Clock, start: Relaxation | None, prices: Prices
) -> Relaxation:
    """Bracket the weight of cost against loss, and keep the last flow that is within the limit."""
    # A soft choice loses a little more than a hard one would.
    blur = 0.0 if start is None or prices.cost else max(0.0, start.value - start.bound)
    weight, step = prices.cost or _first_weight(problem, aim, start), 10.0
    bound = 0.0
    trials: list[tuple[Shipments, Prices]] = []
    fitted = []
    while len(trials) < _WEIGHT_TRIALS and (clock.left or not trials):
        dual = SoftDual(problem, Aim.of(problem, "loss"), replace(prices, cost=weight))
        flow = dual.ascend(_SOFTNESS[3:] if trials else _SOFTNESS[1:], clock)
        prices = dual.prices
        trials.append((flow, prices))
        if aim.limits_loss:
            bound = max(bound, (dual.bound - aim.limit) / weight)
            fits = problem.loss(flow) <= aim.limit + blur
        else:
            bound = max(bound, dual.bound - weight * aim.limit)
            fits = problem.cost(flow) <= aim.limit
        if fits:
            fitted.append((flow, prices))
        if 0 < len(fitted) < len(trials):
            step **= 0.5
        weight = weight * step if fits == aim.limits_loss else weight / step
    flow, prices = (fitted or trials)[-1]
    if aim.limits_loss:
        prices = prices.times(1 / prices.cost)
        return Relaxation.of_flow(problem, flow, prices, problem.cost(flow), bound, prices.loss)
    bound = bound if aim.goal == "loss" else 0.0
    return Relaxation.of_flow(problem, flow, prices, aim.value(problem, flow), bound, prices.cost)


def _first_weight(problem: Problem, aim: Aim, start: Relaxation | None) -> float:
    """The spare loss for a third of the cost, or a third of the worst loss for the limit."""
    if aim.limits_loss and start is not None:
        spare = max(aim.limit - start.bound, 1e-3 * aim.limit)
        return 3 * spare / (problem.cost(start.flow) or 1.0) or 1.0
    return problem.network.worst_loss / (3 * aim.limit or 1.0) or 1.0
