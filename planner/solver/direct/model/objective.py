"""What one stage of goal programming minimises, and what it must keep."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments

Goal = Literal["shortfall", "loss", "cost"]

# A guarantee's shortfall is priced in equal slices, each dearer than the last, so that what is
# missing is spread evenly. Twenty slices make it even to within 5% of each guarantee.
SHORTFALL_PRICES = 1.4 ** np.arange(20)
BEYOND_LEEWAY = 10


@dataclass(frozen=True)
class Aim:
    """Minimise `goal`, with the other of loss and cost at most `limit`.

    Where a limit or a floor may be broken at a price, every model has a solution and a valid
    bound. `other_price` charges for the other goal even within the limit, to steer a search.
    """

    goal: Goal
    limit: float = np.inf
    other_price: float = 0.0
    overrun_price: float = 0.0
    leeway: float = np.inf  # overrun beyond this is far dearer
    floor_price: float = 0.0  # for missing one vehicle load, or a whole floor if that is less

    @classmethod
    def of(cls, problem: Problem, goal: Goal, limit: float = np.inf) -> Aim:
        """The aim with prices so steep that nothing is broken for gain."""
        network = problem.network
        km = network.shortest_route_km
        trip = km[network.in_range(km)].max(initial=0) * np.median(network.cost_per_km)
        cost_step = float(network.rent[problem.may_open].max(initial=0) + trip) or 1.0
        loss_step = float((network.unit_loss * problem.typical_amount).max()) or 1.0
        if goal == "cost":
            overrun = cost_step / max(1e-6 * limit, 1e-5 * loss_step)
            overrun = overrun if np.isfinite(limit) else cost_step / loss_step
            floor = 1e3 * cost_step
        else:
            step = loss_step if goal == "loss" else network.load_kg.max() * SHORTFALL_PRICES[-1]
            overrun, floor = 1e4 * step / cost_step, 1e2 * step
        return cls(goal, limit, overrun_price=overrun, floor_price=floor)

    @property
    def limits_loss(self) -> bool:
        return self.goal == "cost"

    @property
    def loss_weight(self) -> float:
        return {"loss": 1.0, "cost": self.other_price, "shortfall": 0.0}[self.goal]

    @property
    def cost_weight(self) -> float:
        return 1.0 if self.goal == "cost" else self.other_price

    def floor_prices(self, problem: Problem) -> np.ndarray:
        """[area, item, slice] The price of a unit missing from each slice of a floor."""
        if self.goal == "shortfall":
            by_weight = problem.network.kg_per_unit[:, None] * SHORTFALL_PRICES
            return np.broadcast_to(by_weight, (*problem.floor.shape, len(SHORTFALL_PRICES)))
        step = np.minimum(problem.typical_amount, problem.network.guarantee)
        return (self.floor_price / np.where(step > 0, step, 1))[..., None]

    def floor_slices(self, problem: Problem, amount: np.ndarray) -> np.ndarray:
        """[area, item, slice] A part of each floor, dealt into its slices from the cheapest."""
        if self.goal != "shortfall":
            return amount[..., None]
        count = len(SHORTFALL_PRICES)
        width = problem.network.guarantee[..., None] / count
        return np.clip(amount[..., None] - width * np.arange(count), 0, width)

    def floor_penalty(self, problem: Problem, shipments: Shipments) -> float:
        if not problem.floor.any():
            return 0.0
        missing = self.floor_slices(problem, problem.missing(shipments))
        return float((missing * self.floor_prices(problem)).sum())

    def value(self, problem: Problem, shipments: Shipments) -> float:
        """The objective that the models minimise."""
        loss, cost = problem.loss(shipments), problem.cost(shipments)
        overrun = max(0.0, (loss if self.limits_loss else cost) - self.limit)
        return (
            self.loss_weight * loss
            + self.cost_weight * cost
            + self.overrun_price * (overrun + (BEYOND_LEEWAY - 1) * max(0.0, overrun - self.leeway))
            + self.floor_penalty(problem, shipments)
        )
