"""The objective of one goal-programming stage, with elastic penalties for its limit and floors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.parameters import PENALTIES
from planner.solver.solution_pool import Goal

# A convex price: each slice of a guarantee costs more than the last, so a shortfall is spread.
_SLICE_PRICES = PENALTIES.shortfall_growth ** np.arange(PENALTIES.shortfall_slices)


@dataclass(frozen=True)
class Objective:
    """Minimise `goal`, with the limited goal (loss if `goal` is cost, else cost) at most `limit`.

    The limit and the floors are elastic: a model may break them at a price, so it always has a
    solution and a valid bound.
    """

    goal: Goal
    limit: float = np.inf
    limited_weight: float = 0.0  # charges for the limited goal even within the limit
    overrun_price: float = 0.0  # for each unit beyond the limit
    allowance: float = np.inf  # an overrun beyond this is far dearer
    floor_price: float = 0.0  # for missing one vehicle load, or a whole floor if that is less

    @classmethod
    def of(cls, instance: Instance, goal: Goal, limit: float = np.inf) -> Objective:
        """The objective with penalties so steep that breaking a limit or a floor never pays."""
        network = instance.network
        km = network.shortest_route_km
        trip = km[network.in_range(km)].max(initial=0) * np.median(network.cost_per_km)
        trip += np.median(network.hire)
        cost_step = float(instance.rent[instance.may_open].max(initial=0) + trip) or 1.0
        loss_step = float((network.unit_loss * instance.typical_amount).max()) or 1.0
        if goal == "cost":
            overrun = cost_step / max(
                PENALTIES.overrun_of_limit * limit, PENALTIES.overrun_of_load * loss_step
            )
            overrun = overrun if np.isfinite(limit) else cost_step / loss_step
            floor = PENALTIES.floor_in_cost * cost_step
        else:
            step = loss_step if goal == "loss" else network.load_kg.max() * _SLICE_PRICES[-1]
            overrun = PENALTIES.budget_overrun * step / cost_step
            floor = PENALTIES.floor_in_loss * step
        return cls(goal, limit, overrun_price=overrun, floor_price=floor)

    @property
    def limits_loss(self) -> bool:
        return self.goal == "cost"

    @property
    def loss_weight(self) -> float:
        return {"loss": 1.0, "cost": self.limited_weight, "shortfall": 0.0}[self.goal]

    @property
    def cost_weight(self) -> float:
        return 1.0 if self.goal == "cost" else self.limited_weight

    def limited_value(self, instance: Instance, shipments: Shipments) -> float:
        """The loss or cost of `shipments`, whichever the limit is on."""
        return instance.loss(shipments) if self.limits_loss else instance.cost(shipments)

    def floor_prices(self, instance: Instance) -> np.ndarray:
        """[area, item, slice] The price of a unit missing from each slice of a floor."""
        network = instance.network
        if self.goal != "shortfall":
            return self._steep_prices(instance, np.maximum(network.floor, instance.floor))
        by_weight = network.kg_per_unit[:, None] * _SLICE_PRICES
        prices = np.broadcast_to(by_weight, (*instance.floor.shape, len(_SLICE_PRICES)))
        if not instance.held.any():
            return prices
        steep = self._steep_prices(instance, network.promised)
        return np.dstack([prices, np.where(instance.held[..., None] > 0, steep, prices[..., -1:])])

    def floor_slices(self, instance: Instance, amount: np.ndarray) -> np.ndarray:
        """[area, item, slice] `amount` split into the slices of each floor, cheapest first.

        If anything is held, that is one more slice, the last.
        """
        if self.goal != "shortfall":
            return amount[..., None]
        count, yielding = len(_SLICE_PRICES), np.minimum(amount, instance.floor - instance.held)
        width = np.maximum(instance.network.floor, instance.floor)[..., None] / count
        slices = np.clip(yielding[..., None] - width * np.arange(count), 0, width)
        return np.dstack([slices, amount - yielding]) if instance.held.any() else slices

    def _steep_prices(self, instance: Instance, whole: np.ndarray) -> np.ndarray:
        step = np.minimum(instance.typical_amount, whole)
        return (self.floor_price / np.where(step > 0, step, 1))[..., None]

    def floor_penalty(self, instance: Instance, shipments: Shipments) -> float:
        if not instance.floor.any():
            return 0.0
        missing = self.floor_slices(instance, instance.missing(shipments))
        return float((missing * self.floor_prices(instance)).sum())

    def value(self, instance: Instance, shipments: Shipments) -> float:
        """The objective that the models minimise."""
        loss, cost = instance.loss(shipments), instance.cost(shipments)
        overrun = max(0.0, (loss if self.limits_loss else cost) - self.limit)
        return (
            self.loss_weight * loss
            + self.cost_weight * cost
            + self.overrun_price
            * (overrun + (PENALTIES.beyond_allowance - 1) * max(0.0, overrun - self.allowance))
            + self.floor_penalty(instance, shipments)
        )
