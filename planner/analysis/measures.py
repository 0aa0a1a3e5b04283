"""Figures of a plan that several analyses share."""

from __future__ import annotations

import numpy as np

from planner.plan import Plan

LESS_FAIR = 0.01  # this much more of `guarantees_missed` is more than rounding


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
    """The shares that are missing from the guarantees, added up over areas and items."""
    guarantee = plan.scenario.network.guarantee
    shares = plan.flows.below_guarantee[guarantee > 0] / guarantee[guarantee > 0]
    return round(float(shares.sum()), 6)
