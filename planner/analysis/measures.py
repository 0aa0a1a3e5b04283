"""Figures of a plan that several analyses share."""

from __future__ import annotations

import numpy as np

from planner.plan import Plan

LESS_FAIR = 0.01  # this much more of `guarantees_missed` is more than rounding
_PROMISE_WEIGHT = 100


def need_met(plan: Plan) -> float:
    """The share of all need that is met, by weight."""
    weights = plan.scenario.network.kg_per_unit
    need = (plan.scenario.network.need @ weights).sum()
    return float(1 - (plan.flows.unmet @ weights).sum() / need) if need else 1.0


def need_met_by_area(plan: Plan) -> np.ndarray:
    """[area] By weight; 1 where nothing is needed."""
    weights = plan.scenario.network.kg_per_unit
    need = plan.scenario.network.need @ weights
    return 1 - (plan.flows.unmet @ weights) / np.where(need > 0, need, 1)


def areas_lacking(plan: Plan) -> int:
    """How many get none of some item that they need."""
    return int(plan.flows.lacking.any(axis=1).sum())


def areas_below_guarantee(plan: Plan) -> int:
    return int(plan.flows.below_guarantee.any(axis=1).sum())


def guarantees_missed(plan: Plan) -> float:
    """The shares that are missing from guarantees and promises, added up over areas and items."""
    network, flows = plan.scenario.network, plan.flows
    # A promise ranks above all the guarantees together.
    weight = _PROMISE_WEIGHT * max(1, int(np.count_nonzero(network.guarantee)))
    unfair = _shares(flows.below_guarantee, network.guarantee)
    return round(unfair + weight * _shares(flows.below_promise, network.at_least), 6)


def _shares(missing: np.ndarray, asked: np.ndarray) -> float:
    return float((missing[asked > 0] / asked[asked > 0]).sum())
