"""The Lagrangian dual with every vehicle full, softened so that L-BFGS can climb it.

Given prices on stock, fleets and centers, each item of each area simply takes its cheapest lane.
The climb softens that choice. The bound is from the hard choice over all lanes, and so is valid.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices, undominated_lanes
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments, best_in_groups, rank_in_groups
from planner.solver.direct.model.objective import Aim

_SHARED = ("stock", "fleet", "item_room", "vehicle_room")
_LANES_PER_AREA = 80
_STEPS = 80
_SMALLEST_SHARE = 0.01


@dataclass
class SoftDual:
    """The Lagrangian dual of loss plus `prices.cost` times cost, with rents only where forced."""

    problem: Problem
    aim: Aim
    prices: Prices
    bound: float = -np.inf

    def __post_init__(self) -> None:
        problem, weights = self.problem, self.problem.network.kg_per_unit
        floor = problem.floor[..., None]
        unit_loss = problem.network.unit_loss[..., None]
        # [area, item, tier] The need above the floor, and the floor: weight, and loss per kg unmet.
        self.tier_kg = (
            np.concatenate([problem.need[..., None] - floor, floor], 2) * weights[:, None]
        )
        penalty = np.concatenate([0 * floor, self.aim.floor_prices(problem)], 2)
        self.tier_loss = (unit_loss + penalty) / weights[:, None]
        self.limits = np.concatenate([getattr(problem, name).ravel() for name in _SHARED])
        rent = problem.cost(Shipments.none(problem.network))
        self.constant = problem.fixed_loss + self.prices.cost * rent

    def ascend(self, softnesses: tuple[float, ...], clock: Clock) -> Shipments:
        """Raise the dual with an ever harder choice, and return the last flow."""
        problem, network = self.problem, self.problem.network
        loads = np.broadcast_to(network.load_kg, problem.fleet.shape[1:])
        kg_per_price = np.concatenate([
            np.broadcast_to(kg, getattr(problem, name).shape).ravel()
            for name, kg in zip(_SHARED, (network.kg_per_unit, loads) * 2, strict=True)
        ])  # fmt: skip
        total_kg = self.tier_kg.sum() or 1.0
        lanes = self._survey()
        value = float((problem.need * network.unit_loss).sum()) / 5
        for softness in softnesses:
            choice = _SoftChoice(self, lanes, max(softness * value / total_kg, 1e-300))
            # Each price is measured in steps that move about the same share of its resource.
            share = np.maximum(self.limits * kg_per_price / total_kg, 1e-4)
            self._climb(choice, choice.softness * kg_per_price / np.sqrt(share), clock)
            flow = choice.flow(self.prices)
            if not clock.left:
                break
            lanes = self._survey()
            value = max(self.bound - self.constant, flow.waiting_loss, value / 10)
        return flow

    def _climb(self, choice: _SoftChoice, unit: np.ndarray, clock: Clock) -> None:
        from scipy.optimize import Bounds, minimize  # slow to import, and seldom needed

        size = choice.softness * self.tier_kg.sum()

        def negated(steps: np.ndarray) -> tuple[float, np.ndarray]:
            dual, slope, _ = choice.evaluate(self._with(steps * unit))
            return -dual / size, -slope * unit / size

        def stop_in_time(steps: np.ndarray) -> None:
            if not clock.left:
                raise StopIteration

        options = {"maxfun": _STEPS, "maxiter": _STEPS, "maxcor": 20, "ftol": 0}
        found = minimize(
            negated, self._vector() / unit, jac=True, method="L-BFGS-B",
            bounds=Bounds(0, np.inf), callback=stop_in_time, options=options,
        )  # fmt: skip
        self.prices = self._with(found.x * unit)

    def _vector(self) -> np.ndarray:
        return np.concatenate([getattr(self.prices, name).ravel() for name in _SHARED])

    def _with(self, vector: np.ndarray) -> Prices:
        shapes = [getattr(self.problem, name).shape for name in _SHARED]
        parts = np.split(vector, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        changes: dict[str, Any] = {
            name: part.reshape(shape)
            for name, part, shape in zip(_SHARED, parts, shapes, strict=True)
        }
        return replace(self.prices, **changes)

    def _survey(self) -> Lanes:
        """Price every lane: record the bound, and return each area's cheapest few."""
        problem, prices, network = self.problem, self.prices, self.problem.network
        cheapest, kept = np.full(problem.need.shape, np.inf), []
        # Lanes just behind a toll-free center are needed as soon as that center gets a price.
        for lanes in undominated_lanes(problem, prices, detour=1.15):
            if not len(lanes):
                continue
            fixed, capacity_kg = _lane_terms(problem, prices, lanes)
            per_kg = fixed + _shared_per_kg(prices, lanes, capacity_kg)
            first = np.flatnonzero(np.diff(lanes.area, prepend=-1))
            cheapest[lanes.area[first]] = np.minimum.reduceat(per_kg, first)
            with np.errstate(invalid="ignore"):
                regret = np.fmin.reduce(per_kg - cheapest[lanes.area], axis=1, initial=np.inf)
            # Half the places go to the cheapest lanes, and half to the best of each fleet.
            by_fleet = np.where(rank_in_groups(lanes.source, regret) == 0, regret, np.inf)
            chosen = np.union1d(
                *(
                    best_in_groups(lanes.area, key, _LANES_PER_AREA // 2)
                    for key in (regret, by_fleet)
                )
            )
            kept.append(lanes.ids[chosen[np.isfinite(regret[chosen])]])
        served = (self.tier_kg * np.minimum(self.tier_loss, cheapest[..., None])).sum()
        self.bound = max(self.bound, self.constant + served - self.limits @ self._vector())
        return Lanes(network, np.concatenate([np.zeros(0, dtype=int), *kept]))


def _lane_terms(problem: Problem, prices: Prices, lanes: Lanes) -> tuple[np.ndarray, np.ndarray]:
    """[lane, item] Loss and cost per kg, infinite if it cannot go; [lane] the capacity."""
    weights, most = problem.network.kg_per_unit, problem.most_per_vehicle(lanes)
    capacity_kg = np.maximum(np.minimum(lanes.load_kg, most @ weights), 1e-30)
    per_kg = lanes.waiting_loss / weights + (prices.cost * lanes.trip_cost / capacity_kg)[:, None]
    return np.where(most > 0, per_kg, np.inf), capacity_kg


def _shared_per_kg(prices: Prices, lanes: Lanes, capacity_kg: np.ndarray) -> np.ndarray:
    weights = lanes.network.kg_per_unit
    per_vehicle = (
        prices.fleet[lanes.reserve, lanes.vehicle]
        + prices.vehicle_room[lanes.center, lanes.vehicle]
    )
    per_kg = (prices.stock / weights)[lanes.reserve] + (prices.item_room / weights)[lanes.center]
    return per_kg + (per_vehicle / capacity_kg)[:, None]


class _SoftChoice:
    """Each item of each area spreads over its lanes, and going without, by a softmax of price."""

    def __init__(self, dual: SoftDual, lanes: Lanes, softness: float) -> None:
        self.dual, self.lanes, self.softness = dual, lanes, softness
        self.fixed, self.capacity_kg = _lane_terms(dual.problem, dual.prices, lanes)
        self.areas, self.first, self.group = np.unique(
            lanes.area, return_index=True, return_inverse=True
        )

    def evaluate(self, prices: Prices) -> tuple[float, np.ndarray, Shipments]:
        """The smooth dual, its slope in each price, and the flow."""
        dual, lanes, softness = self.dual, self.lanes, self.softness
        per_kg = self.fixed + _shared_per_kg(prices, lanes, self.capacity_kg)
        least = np.minimum.reduceat(per_kg, self.first).clip(max=1e250)
        liking = np.exp(((least[self.group] - per_kg) / softness).clip(min=-50)) * np.isfinite(
            per_kg
        )
        total = np.add.reduceat(liking, self.first).clip(min=1)
        tier_kg, tier_loss = dual.tier_kg[self.areas], dual.tier_loss[self.areas]
        gain = (tier_loss - (least - softness * np.log(total))[..., None]).clip(
            min=-50 * softness
        ) / softness
        served_kg = (tier_kg * (1 / (1 + np.exp(-gain.clip(max=50))))).sum(axis=2)
        kg = liking * (served_kg / total)[self.group]
        flow = Shipments(lanes, kg.sum(axis=1) / self.capacity_kg, kg / lanes.network.kg_per_unit)
        used = (flow.stock_used, flow.fleet_used, flow.items_through, flow.vehicles_through)
        spent = sum(
            float((getattr(prices, name) * getattr(dual.problem, name)).sum()) for name in _SHARED
        )
        value = -softness * float((tier_kg * np.logaddexp(0, gain)).sum()) - spent
        return value, np.concatenate([part.ravel() for part in used]) - dual.limits, flow

    def flow(self, prices: Prices) -> Shipments:
        """The flow without its wisps. It keeps the limits only nearly, as a guide may."""
        problem, flow = self.dual.problem, self.evaluate(prices)[2]
        area = flow.lanes.area
        thick = (
            flow.load >= _SMALLEST_SHARE * np.minimum(flow.delivered, problem.typical_amount)[area]
        )
        load = flow.load * thick * (flow.load > 1e-6 * problem.need[area])
        thinned = Shipments(flow.lanes, flow.count, load).delivered
        load *= np.where(thinned > 0, flow.delivered / np.where(thinned > 0, thinned, 1), 0)[area]
        count = load @ problem.network.kg_per_unit / self.capacity_kg
        return Shipments(flow.lanes, count, load)[count > 0]
