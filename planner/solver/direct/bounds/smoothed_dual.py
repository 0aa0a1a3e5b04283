"""Dual ascent by L-BFGS on a Lagrangian dual that is smoothed with a softmax.

With every vehicle full, and prices on stock, fleets and centers, each item of each area simply
takes its cheapest lane. The ascent smooths that minimum. The bound comes from the exact minimum
over all lanes, and so is valid.

A center that may be rented or not is rented where its room, at these prices, earns its rent.

Where volume counts, a load pays for a blend of the vehicles that it fills by weight and by volume.
That is never more than it needs, so any blend gives a bound, and the ascent finds a good one.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.solver.clock import Clock
from planner.solver.direct.bounds.knapsack import row_sums
from planner.solver.direct.bounds.pricing import Prices, undominated_lanes
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments, best_in_groups, rank_in_groups
from planner.solver.direct.model.objective import Objective
from planner.solver.parameters import LAGRANGIAN
from planner.solver.tolerances import TINY

# The dualised limits, each a field of both `Instance` and `Prices`.
SHARED = ("stock", "fleet", "item_room", "vehicle_room")
# These keep the arithmetic finite where a lane is useless or an area has none.
_LARGEST_EXPONENT, _LARGEST_PRICE, _LEAST_CAPACITY = 50, 1e250, 1e-30


@dataclass
class SmoothedDual:
    """The Lagrangian dual of loss plus `prices.cost` times cost."""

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
        self.limits = np.concatenate([getattr(instance, name).ravel() for name in SHARED])
        self.constant = instance.fixed_loss + self.prices.cost * instance.forced_cost
        # Volume's part in the blend, for each area and then vehicle type; empty without volume.
        self.blend = np.zeros(0)
        if len(instance.measures) > 1:
            weight, volume = (
                np.outer(instance.need @ each.size, 1 / each.capacity) for each in instance.measures
            )
            self.blend = (volume > weight).ravel().astype(float)

    def ascend(self, temperatures: tuple[float, ...], clock: Clock) -> Shipments:
        """Raise the dual at each falling temperature in turn, and return the last flow."""
        instance, network = self.instance, self.instance.network
        kg_per_unit = (network.kg_per_unit, network.load_kg) * 2
        kg_per_price = np.concatenate(
            [
                np.broadcast_to(kg, getattr(instance, name).shape).ravel()
                for name, kg in zip(SHARED, kg_per_unit, strict=True)
            ]
        )
        total_kg = self.tier_kg.sum() or 1.0
        lanes = self.price_all_lanes()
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
            lanes = self.price_all_lanes()
            value = max(
                self.bound - self.constant,
                flow.waiting_loss,
                value / LAGRANGIAN.later_value_divisor,
            )
        return flow

    def _maximise(self, softmax: _Softmax, unit: np.ndarray, clock: Clock) -> None:
        from scipy.optimize import Bounds, minimize  # slow to import, and seldom needed

        size, count = softmax.temperature * self.tier_kg.sum() or 1.0, len(unit)
        unit = np.append(unit, self._blend_steps(softmax))

        def negated(steps: np.ndarray) -> tuple[float, np.ndarray]:
            point = steps * unit
            dual, gradient, _ = softmax.evaluate(self._with(point[:count]), point[count:])
            return -dual / size, -gradient * unit / size

        def stop_in_time(steps: np.ndarray) -> None:
            if not clock.left:
                raise StopIteration

        steps = LAGRANGIAN.steps
        found = minimize(
            negated,
            np.append(self._vector(), self.blend) / unit,
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0, np.append(np.full(count, np.inf), 1 / unit[count:])),
            callback=stop_in_time,
            options={"maxfun": steps, "maxiter": steps, "maxcor": LAGRANGIAN.memory, "ftol": 0},
        )
        point = found.x * unit
        self.prices, self.blend = self._with(point[:count]), point[count:].clip(0, 1)

    def earned_and_rent(self, prices: Prices) -> tuple[np.ndarray, np.ndarray]:
        """[center] What its room is worth, and its weighted rent, which is 0 unless undecided."""
        instance = self.instance
        earned = (prices.item_room * instance.item_room).sum(axis=1)
        earned += (prices.vehicle_room * instance.vehicle_room).sum(axis=1)
        return earned, prices.cost * instance.rent * instance.undecided

    def _blend_steps(self, softmax: _Softmax) -> np.ndarray:
        """Steps of the blend that move about as much weight as a step of a price."""
        if not len(self.blend):
            return self.blend
        lanes, need_kg = softmax.lanes, self.instance.need_kg
        per_kg = softmax.terms.per_vehicle(self.prices) / lanes.load_kg
        charge = max(per_kg.sum() / max(1, len(lanes)), softmax.temperature)
        share = np.maximum(need_kg / (need_kg.sum() or 1.0), LAGRANGIAN.least_resource_share)
        steps = softmax.temperature / charge / np.sqrt(share)
        return steps.repeat(len(lanes.network.vehicles))

    def _vector(self) -> np.ndarray:
        return np.concatenate([getattr(self.prices, name).ravel() for name in SHARED])

    def _with(self, vector: np.ndarray) -> Prices:
        shapes = [getattr(self.instance, name).shape for name in SHARED]
        parts = np.split(vector, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        changes: dict[str, Any] = {
            name: part.reshape(shape)
            for name, part, shape in zip(SHARED, parts, shapes, strict=True)
        }
        return replace(self.prices, **changes)

    def price_all_lanes(self) -> Lanes:
        """Price every lane: record the bound, and return each area's cheapest few."""
        instance, prices, network = self.instance, self.prices, self.instance.network
        cheapest, kept = np.full(instance.need.shape, np.inf), []
        # Lanes just behind a center with no price are needed as soon as that center gets a price.
        for lanes in undominated_lanes(instance, prices, detour=LAGRANGIAN.detour):
            if not len(lanes):
                continue
            per_kg = _LaneTerms(instance, prices, lanes).per_kg(prices, self.blend)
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
        earned, rent = self.earned_and_rent(prices)
        value = (
            self.constant + served - self.limits @ self._vector() + np.minimum(earned, rent).sum()
        )
        self.bound = max(self.bound, value)
        return Lanes(network, np.concatenate([np.zeros(0, dtype=int), *kept]))


class _LaneTerms:
    """What a kilogram of each item takes on each lane. Only the cost weight of `prices` is kept."""

    def __init__(self, instance: Instance, prices: Prices, lanes: Lanes) -> None:
        network, most = instance.network, instance.most_per_vehicle(lanes)
        self.lanes, weights = lanes, network.kg_per_unit
        self.capacities = np.maximum(instance.capacities(lanes, most), _LEAST_CAPACITY)
        driving = prices.cost * lanes.trip_cost / self.capacities[0]
        self._fixed = np.where(most > 0, lanes.waiting_loss / weights + driving[:, None], np.inf)
        if len(self.capacities) > 1:
            capacity_kg, capacity_m3 = self.capacities[..., None]
            # [lane, item] How much more of a vehicle a kilogram fills by volume than by weight.
            self._bulk = (network.m3_per_unit / weights / capacity_m3 - 1 / capacity_kg) * (
                most > 0
            )
            self._blend = lanes.area * len(network.vehicles) + lanes.vehicle

    def per_kg(self, prices: Prices, blend: np.ndarray) -> np.ndarray:
        """[lane, item] Loss, cost and the prices of the shared limits; infinite if it cannot go."""
        lanes, weights = self.lanes, self.lanes.network.kg_per_unit
        per_kg = (prices.stock / weights)[lanes.reserve] + (prices.item_room / weights)[
            lanes.center
        ]
        per_kg += (self._for_limits(prices) / self.capacities[0])[:, None]
        if len(blend):
            per_kg += (blend[self._blend] * self.per_vehicle(prices))[:, None] * self._bulk
        return self._fixed + per_kg

    def vehicles(
        self, kg: np.ndarray, prices: Prices, blend: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """[lane] The vehicles that `kg[lane, item]` pays for, and the gradient in the blend."""
        by_weight = kg.sum(axis=1) / self.capacities[0]
        if not len(blend):
            return by_weight, blend
        more = row_sums(kg * self._bulk)
        gradient = np.bincount(self._blend, more * self.per_vehicle(prices), len(blend))
        return by_weight + blend[self._blend] * more, gradient

    def per_vehicle(self, prices: Prices) -> np.ndarray:
        """[lane] What one vehicle pays. No cut is dualised here, so it earns nothing from one."""
        return prices.cost * self.lanes.trip_cost + self._for_limits(prices)

    def _for_limits(self, prices: Prices) -> np.ndarray:
        lanes = self.lanes
        fleet = prices.fleet[lanes.reserve, lanes.vehicle]
        return fleet + prices.vehicle_room[lanes.center, lanes.vehicle]


class _Softmax:
    """Each need is spread over its lanes, and over going without, by a softmax of their prices."""

    def __init__(self, dual: SmoothedDual, lanes: Lanes, temperature: float) -> None:
        self.dual, self.lanes, self.temperature = dual, lanes, temperature
        self.terms = _LaneTerms(dual.instance, dual.prices, lanes)
        self.areas, self.first, self.group = np.unique(
            lanes.area, return_index=True, return_inverse=True
        )

    def evaluate(self, prices: Prices, blend: np.ndarray) -> tuple[float, np.ndarray, Shipments]:
        """The smoothed dual, its gradient in the prices and the blend, and the flow."""
        dual, lanes, temperature = self.dual, self.lanes, self.temperature
        per_kg = self.terms.per_kg(prices, blend)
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
        vehicles, blend_gradient = self.terms.vehicles(kg, prices, blend)
        flow = Shipments(lanes, vehicles, kg / lanes.network.kg_per_unit)
        used = (flow.stock_used, flow.fleet_used, flow.items_through, flow.vehicles_through)
        spent = sum(
            float((getattr(prices, name) * getattr(dual.instance, name)).sum()) for name in SHARED
        )
        value = -temperature * float((tier_kg * np.logaddexp(0, gain)).sum()) - spent
        # The smoothed minimum of what a center earns and its rent; `closed` is its slope.
        earned, rent = dual.earned_and_rent(prices)
        width = np.where(rent > 0, LAGRANGIAN.rent_width * rent, 1.0)
        margin = np.where(rent > 0, (rent - earned) / width, -_LARGEST_EXPONENT)
        value += float((rent - width * np.logaddexp(0, margin)).sum())
        closed = 1 / (1 + np.exp(-margin.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)))[:, None]
        instance = dual.instance
        used = (
            *used[:2],
            used[2] + closed * instance.item_room,
            used[3] + closed * instance.vehicle_room,
        )
        overuse = np.concatenate([part.ravel() for part in used]) - dual.limits
        return value, np.append(overuse, blend_gradient), flow

    def flow(self, prices: Prices) -> Shipments:
        """The flow, with its tiniest loads moved onto the others. It may pass a limit a little."""
        instance, flow = self.dual.instance, self.evaluate(prices, self.dual.blend)[2]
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
