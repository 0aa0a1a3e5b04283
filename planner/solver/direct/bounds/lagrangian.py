"""Lagrangian relaxation, for instances too large for the simplex: a bound and a guiding flow.

A limit on loss or cost is dualised too, by a search on the weight of cost against loss.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.bounds.restricted_master import Relaxation
from planner.solver.direct.bounds.smoothed_dual import SHARED, SmoothedDual
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import LAGRANGIAN


def lagrangian_relaxation(
    instance: Instance, objective: Objective, clock: Clock, start: Relaxation | None
) -> Relaxation | None:
    """The relaxation, from the prices of `start`; None if there is no time.

    The fairness goal has no dual of its own: it gets the flow of least loss, and a bound of 0.
    """
    if not clock.left:
        return None
    prices = Prices.free(instance, instance.network.unit_loss)
    if start is not None and start.prices.loss > 0:
        prices = start.prices.times(1 / start.prices.loss)
    if np.isfinite(objective.limit):
        return _under_limit(instance, objective, clock, start=start, prices=prices)
    dual = SmoothedDual(instance, replace(prices, cost=0.0))
    flow = dual.ascend(LAGRANGIAN.temperatures, clock)
    return Relaxation.of_flow(
        instance,
        flow,
        dual.prices,
        value=objective.value(instance, flow),
        bound=dual.bound if objective.goal == "loss" else 0.0,
        limit_price=0.0,
    )


def cost_bound_at(instance: Instance, objective: Objective, prices: Prices) -> float:
    """A bound from rough prices of the shared limits, at which column generation still has none."""
    if prices.loss <= 0:
        return 0.0
    scaled = prices.times(1 / prices.loss)
    shared = {name: getattr(scaled, name) for name in SHARED}
    free = Prices.free(instance, instance.network.unit_loss)
    dual = SmoothedDual(instance, replace(free, cost=scaled.cost, **shared))
    dual.price_all_lanes()
    return (dual.bound - objective.limit) / scaled.cost


def _under_limit(
    instance: Instance,
    objective: Objective,
    clock: Clock,
    *,
    start: Relaxation | None,
    prices: Prices,
) -> Relaxation:
    """Bracket the weight of cost against loss, and keep the last flow that is within the limit."""
    # A smoothed flow loses a little more than the exact one would.
    smoothing_loss = 0.0 if start is None or prices.cost else max(0.0, start.value - start.bound)
    weight = prices.cost or _first_weight(instance, objective, start)
    bound, step = 0.0, LAGRANGIAN.weight_step
    trials: list[tuple[Shipments, Prices]] = []
    fitted = []
    while len(trials) < LAGRANGIAN.weight_trials and (clock.left or not trials):
        dual = SmoothedDual(instance, replace(prices, cost=weight))
        skipped = LAGRANGIAN.skipped_later if trials else LAGRANGIAN.skipped_at_first
        flow = dual.ascend(LAGRANGIAN.temperatures[skipped:], clock)
        prices = dual.prices
        trials.append((flow, prices))
        if objective.limits_loss:
            bound = max(bound, (dual.bound - objective.limit) / weight)
            fits = instance.loss(flow) <= objective.limit + smoothing_loss
        else:
            bound = max(bound, dual.bound - weight * objective.limit)
            fits = instance.cost(flow) <= objective.limit
        if fits:
            fitted.append((flow, prices))
        if 0 < len(fitted) < len(trials):
            step **= 0.5
        weight = weight * step if fits == objective.limits_loss else weight / step
    flow, prices = (fitted or trials)[-1]
    if objective.limits_loss:
        prices = prices.times(1 / prices.cost)
        value, limit_price = instance.cost(flow), prices.loss
    else:
        value, limit_price = objective.value(instance, flow), prices.cost
    bound = 0.0 if objective.goal == "shortfall" else bound
    return Relaxation.of_flow(
        instance, flow, prices, value=value, bound=bound, limit_price=limit_price
    )


def _first_weight(instance: Instance, objective: Objective, start: Relaxation | None) -> float:
    """A guess at the loss that a unit of cost is worth at the limit."""
    divisor = LAGRANGIAN.first_weight_divisor
    if objective.limits_loss and start is not None:
        spare = max(objective.limit - start.bound, LAGRANGIAN.least_spare_loss * objective.limit)
        return divisor * spare / (instance.cost(start.flow) or 1.0) or 1.0
    return instance.network.worst_loss / (divisor * objective.limit or 1.0) or 1.0
