"""Dual ascent by L-BFGS on a Lagrangian dual that is smoothed with a softmax.

With every vehicle full, and prices on stock, fleets and centers, each item of each area simply
takes its cheapest lane. The ascent smooths that minimum. The bound comes from the exact minimum
over all lanes, and so is valid. Each lane is charged for one measure, the one that its area's need
fills first. Leaving out the other only relaxes the problem further.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices, undominated_lanes
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments, best_in_groups, rank_in_groups
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import LAGRANGIAN
from planner.solver.tolerances import TINY

# The dualised limits, each a field of both `Instance` and `Prices`.
_SHARED = ("stock", "fleet", "item_room", "vehicle_room")
# These keep the arithmetic finite where a lane is useless or an area has none.
_LARGEST_EXPONENT, _LARGEST_PRICE, _LEAST_CAPACITY = 50, 1e250, 1e-30


@dataclass
class SmoothedDual:
    """The Lagrangian dual of loss plus `prices.cost` times cost, with rents only where forced."""

    instance: Instance
    prices: Prices
    bound: float = -np.inf

    def __post_init__(self) -> None:
        instance, weights = self.instance, self.instance.network.kg_per_unit
        floor = instance.floor[..., None]
        unit_loss = instance.network.unit_loss[..., None]
        # [area, item, tier] The need above the floor, and the floor: weight, and loss per kg unmet.
        self.tier_kg = (
            np.concatenate([instance.need[..., None] - floor, floor], 2) * weights[:, None]
        )
        penalty = np.concatenate(
            [0 * floor, Objective.of(instance, "loss").floor_prices(instance)], 2
        )
        self.tier_loss = (unit_loss + penalty) / weights[:, None]
        self.limits = np.concatenate([getattr(instance, name).ravel() for name in _SHARED])
        self.constant = instance.fixed_loss + self.prices.cost * instance.forced_cost

    def ascend(self, temperatures: tuple[float, ...], clock: Clock) -> Shipments:
        """Raise the dual at each falling temperature in turn, and return the last flow."""
        instance, network = self.instance, self.instance.network
        kg_per_unit = (network.kg_per_unit, network.load_kg) * 2
        kg_per_price = np.concatenate(
            [
                np.broadcast_to(kg, getattr(instance, name).shape).ravel()
                for name, kg in zip(_SHARED, kg_per_unit, strict=True)
            ]
        )
        total_kg = self.tier_kg.sum() or 1.0
        lanes = self._price_all_lanes()
        value = float((instance.need * network.unit_loss).sum()) / LAGRANGIAN.first_value_divisor
        for temperature in temperatures:
            softmax = _Softmax(self, lanes, max(temperature * value / total_kg, TINY))
            # Each price is measured in steps that move about the same share of its resource.
            share = np.maximum(
                self.limits * kg_per_price / total_kg, LAGRANGIAN.least_resource_share
            )
            self._maximise(softmax, softmax.temperature * kg_per_price / np.sqrt(share), clock)
            flow = softmax.flow(self.prices)
            if not clock.left:
                break
            lanes = self._price_all_lanes()
            value = max(
                self.bound - self.constant,
                flow.waiting_loss,
                value / LAGRANGIAN.later_value_divisor,
            )
        return flow

    def _maximise(self, softmax: _Softmax, unit: np.ndarray, clock: Clock) -> None:
        from scipy.optimize import Bounds, minimize  # slow to import, and seldom needed

        size = softmax.temperature * self.tier_kg.sum()

        def negated(steps: np.ndarray) -> tuple[float, np.ndarray]:
            dual, gradient, _ = softmax.evaluate(self._with(steps * unit))
            return -dual / size, -gradient * unit / size

        def stop_in_time(steps: np.ndarray) -> None:
            if not clock.left:
                raise StopIteration

        steps = LAGRANGIAN.steps
        found = minimize(
            negated,
            self._vector() / unit,
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0, np.inf),
            callback=stop_in_time,
            options={"maxfun": steps, "maxiter": steps, "maxcor": LAGRANGIAN.memory, "ftol": 0},
        )
        self.prices = self._with(found.x * unit)

    def _vector(self) -> np.ndarray:
        return np.concatenate([getattr(self.prices, name).ravel() for name in _SHARED])

    def _with(self, vector: np.ndarray) -> Prices:
        shapes = [getattr(self.instance, name).shape for name in _SHARED]
        parts = np.split(vector, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        changes: dict[str, Any] = {
            name: part.reshape(shape)
            for name, part, shape in zip(_SHARED, parts, shapes, strict=True)
        }
        return replace(self.prices, **changes)

    def _price_all_lanes(self) -> Lanes:
        """Price every lane: record the bound, and return each area's cheapest few."""
        instance, prices, network = self.instance, self.prices, self.instance.network
        cheapest, kept = np.full(instance.need.shape, np.inf), []
        # Lanes just behind a center with no price are needed as soon as that center gets a price.
        for lanes in undominated_lanes(instance, prices, detour=LAGRANGIAN.detour):
            if not len(lanes):
                continue
            per_kg = _LaneTerms(instance, prices, lanes).per_kg(prices)
            first = np.flatnonzero(np.diff(lanes.area, prepend=-1))
            cheapest[lanes.area[first]] = np.minimum.reduceat(per_kg, first)
            with np.errstate(invalid="ignore"):
                reduced_cost = np.fmin.reduce(per_kg - cheapest[lanes.area], axis=1, initial=np.inf)
            # Half the places go to the cheapest lanes, and half to the best of each fleet.
            by_fleet = np.where(
                rank_in_groups(lanes.source, reduced_cost) == 0, reduced_cost, np.inf
            )
            chosen = np.union1d(
                *(
                    best_in_groups(lanes.area, key, LAGRANGIAN.lanes_per_area // 2)
                    for key in (reduced_cost, by_fleet)
                )
            )
            kept.append(lanes.ids[chosen[np.isfinite(reduced_cost[chosen])]])
        served = (self.tier_kg * np.minimum(self.tier_loss, cheapest[..., None])).sum()
        self.bound = max(self.bound, self.constant + served - self.limits @ self._vector())
        return Lanes(network, np.concatenate([np.zeros(0, dtype=int), *kept]))


class _LaneTerms:
    """What a kilogram of each item takes on each lane. Only the cost weight of `prices` is kept."""

    def __init__(self, instance: Instance, prices: Prices, lanes: Lanes) -> None:
        weights, most = instance.network.kg_per_unit, instance.most_per_vehicle(lanes)
        self.lanes = lanes
        self.capacities = np.maximum(instance.capacities(lanes, most), _LEAST_CAPACITY)
        self._capacity = self.capacities[0]
        self._size_per_kg: np.ndarray | None = None  # [lane, item], unless all go by weight
        if len(instance.measures) > 1:
            need = instance.need[lanes.area]
            filled = [each.vehicles_filled(need, lanes.vehicle) for each in instance.measures]
            measure = np.argmax(filled, axis=0)
            self._capacity = self.capacities[measure, np.arange(len(lanes))]
            self._size_per_kg = np.array([each.size / weights for each in instance.measures])[
                measure
            ]
        per_kg = lanes.waiting_loss / weights + self._spread(prices.cost * lanes.trip_cost)
        self._fixed = np.where(most > 0, per_kg, np.inf)

    def per_kg(self, prices: Prices) -> np.ndarray:
        """[lane, item] Loss, cost and the prices of the shared limits; infinite if it cannot go."""
        lanes, weights = self.lanes, self.lanes.network.kg_per_unit
        per_vehicle = (
            prices.fleet[lanes.reserve, lanes.vehicle]
            + prices.vehicle_room[lanes.center, lanes.vehicle]
        )
        per_kg = (prices.stock / weights)[lanes.reserve] + (prices.item_room / weights)[
            lanes.center
        ]
        return self._fixed + (per_kg + self._spread(per_vehicle))

    def vehicles(self, kg: np.ndarray) -> np.ndarray:
        """[lane] The vehicles that `kg[lane, item]` is charged for."""
        size = kg if self._size_per_kg is None else kg * self._size_per_kg
        return size.sum(axis=1) / self._capacity

    def _spread(self, per_vehicle: np.ndarray) -> np.ndarray:
        per_size = (per_vehicle / self._capacity)[:, None]
        return per_size if self._size_per_kg is None else per_size * self._size_per_kg


class _Softmax:
    """Each need is spread over its lanes, and over going without, by a softmax of their prices."""

    def __init__(self, dual: SmoothedDual, lanes: Lanes, temperature: float) -> None:
        self.dual, self.lanes, self.temperature = dual, lanes, temperature
        self.terms = _LaneTerms(dual.instance, dual.prices, lanes)
        self.areas, self.first, self.group = np.unique(
            lanes.area, return_index=True, return_inverse=True
        )

    def evaluate(self, prices: Prices) -> tuple[float, np.ndarray, Shipments]:
        """The smoothed dual, its gradient in the prices, and the flow."""
        dual, lanes, temperature = self.dual, self.lanes, self.temperature
        per_kg = self.terms.per_kg(prices)
        least = np.minimum.reduceat(per_kg, self.first).clip(max=_LARGEST_PRICE)
        exponent = ((least[self.group] - per_kg) / temperature).clip(min=-_LARGEST_EXPONENT)
        weight = np.exp(exponent) * np.isfinite(per_kg)
        total = np.add.reduceat(weight, self.first).clip(min=1)
        tier_kg, tier_loss = dual.tier_kg[self.areas], dual.tier_loss[self.areas]
        gain = (tier_loss - (least - temperature * np.log(total))[..., None]).clip(
            min=-_LARGEST_EXPONENT * temperature
        ) / temperature
        served_kg = (tier_kg * (1 / (1 + np.exp(-gain.clip(max=_LARGEST_EXPONENT))))).sum(axis=2)
        kg = weight * (served_kg / total)[self.group]
        flow = Shipments(lanes, self.terms.vehicles(kg), kg / lanes.network.kg_per_unit)
        used = (flow.stock_used, flow.fleet_used, flow.items_through, flow.vehicles_through)
        spent = sum(
            float((getattr(prices, name) * getattr(dual.instance, name)).sum()) for name in _SHARED
        )
        value = -temperature * float((tier_kg * np.logaddexp(0, gain)).sum()) - spent
        return value, np.concatenate([part.ravel() for part in used]) - dual.limits, flow

    def flow(self, prices: Prices) -> Shipments:
        """The flow, with its tiniest loads moved onto the others. It may pass a limit a little."""
        instance, flow = self.dual.instance, self.evaluate(prices)[2]
        area = flow.lanes.area
        large = (
            flow.load
            >= LAGRANGIAN.least_share_of_delivery
            * np.minimum(flow.delivered, instance.typical_amount)[area]
        )
        load = (
            flow.load * large * (flow.load > LAGRANGIAN.least_share_of_need * instance.need[area])
        )
        kept_total = Shipments(flow.lanes, flow.count, load).delivered
        load *= np.where(
            kept_total > 0, flow.delivered / np.where(kept_total > 0, kept_total, 1), 0
        )[area]
        sizes = np.array([load @ each.size for each in instance.measures])
        count = (sizes / self.terms.capacities).max(axis=0)
        return Shipments(flow.lanes, count, load)[count > 0]
