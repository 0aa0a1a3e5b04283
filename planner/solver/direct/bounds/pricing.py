"""The pricing subproblem: the best load of one vehicle on a lane is a continuous knapsack."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments, km_of_routes_to
from planner.solver.parameters import COLUMNS


@dataclass(frozen=True)
class Prices:
    """The duals of the master: what a delivery earns and what each resource costs."""

    loss: float  # the weight of a unit of loss
    cost: float  # the weight of a unit of cost
    delivery: np.ndarray  # [area, item]
    stock: np.ndarray  # [reserve, item]
    fleet: np.ndarray  # [reserve, vehicle]
    item_room: np.ndarray  # [center, item]
    vehicle_room: np.ndarray  # [center, vehicle]
    link: np.ndarray  # [center, area] per kg
    excess: np.ndarray  # [area, step]
    cover: np.ndarray  # [area, vehicle] what a vehicle earns by arriving at all

    @classmethod
    def free(cls, instance: Instance, delivery: np.ndarray) -> Prices:
        """Prices at which a delivery earns `delivery`, and only waiting is charged for."""
        return cls(
            loss=1.0,
            cost=0.0,
            delivery=delivery,
            stock=np.zeros(instance.stock.shape),
            fleet=np.zeros(instance.fleet.shape),
            item_room=np.zeros(instance.item_room.shape),
            vehicle_room=np.zeros(instance.vehicle_room.shape),
            link=np.zeros(instance.pairs_shape),
            excess=np.zeros((len(delivery), 0)),
            cover=np.zeros((len(delivery), len(instance.network.vehicles))),
        )

    def times(self, factor: float) -> Prices:
        return Prices(*(factor * price for price in vars(self).values()))

    def per_unit(self, lanes: Lanes) -> np.ndarray:
        """[lane, item] The net gain of delivering one unit."""
        gain = self.delivery[lanes.area] - self.loss * lanes.waiting_loss
        gain -= self.stock[lanes.reserve]
        gain -= self.item_room[lanes.center]
        gain -= self.link[lanes.center, lanes.area, None] * lanes.network.kg_per_unit
        return gain

    def per_vehicle(self, lanes: Lanes) -> np.ndarray:
        """[lane] The price of sending one vehicle."""
        return (
            self.cost * lanes.trip_cost
            + self.fleet[lanes.reserve, lanes.vehicle]
            + self.vehicle_room[lanes.center, lanes.vehicle]
            - self.cover[lanes.area, lanes.vehicle]
        )


@dataclass(frozen=True)
class _Knapsacks:
    """[lane, item] with each lane's items in order of falling gain."""

    per_kg: np.ndarray
    most_kg: np.ndarray
    ahead_kg: np.ndarray  # the weight of the better items

    def __getitem__(self, rows: np.ndarray) -> _Knapsacks:
        return _Knapsacks(self.per_kg[rows], self.most_kg[rows], self.ahead_kg[rows])

    def contents(self, kg: np.ndarray) -> np.ndarray:
        """The weight of each item in the best load of `kg`."""
        return np.clip(kg[:, None] - self.ahead_kg, 0, self.most_kg)

    def gain(self, kg: np.ndarray) -> np.ndarray:
        return _row_sums(self.per_kg * self.contents(kg))


def best_vehicles(
    instance: Instance, prices: Prices, cuts: RoundingCuts, lanes: Lanes, above: float = -np.inf
) -> tuple[Shipments, np.ndarray]:
    """The best column of each lane, and its gain: its reduced cost with the sign turned.

    Lanes that surely cannot gain more than `above` are left out.
    """
    weights = instance.network.kg_per_unit
    per_kg = prices.per_unit(lanes) / weights
    most_kg = instance.most_per_vehicle(lanes) * weights * (per_kg > 0)
    charge = prices.per_vehicle(lanes)
    ceiling = np.minimum(_row_sums(per_kg * most_kg), _row_maxima(per_kg).clip(0) * lanes.load_kg)
    hopeful = ceiling - charge > above
    lanes, charge = lanes[hopeful], charge[hopeful]
    per_kg, most_kg = per_kg[hopeful], most_kg[hopeful]

    order = np.argsort(-per_kg, axis=1)
    per_kg, most_kg = (np.take_along_axis(part, order, axis=1) for part in (per_kg, most_kg))
    knapsacks = _Knapsacks(per_kg, most_kg, ahead_kg=most_kg.cumsum(axis=1) - most_kg)
    weight = np.minimum(lanes.load_kg, _row_sums(most_kg))
    gain = knapsacks.gain(weight)
    cut = np.flatnonzero(_row_sums(prices.excess)[lanes.area])
    if len(cut):
        weight[cut], gain[cut] = _best_part_loads(
            knapsacks[cut], cuts, prices, area=lanes.area[cut], full_kg=weight[cut]
        )
    load = np.empty_like(most_kg)
    np.put_along_axis(load, order, knapsacks.contents(weight), axis=1)
    return Shipments(lanes, np.ones(len(lanes)), load / weights), gain - charge


def _best_part_loads(
    knapsacks: _Knapsacks,
    cuts: RoundingCuts,
    prices: Prices,
    *,
    area: np.ndarray,
    full_kg: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The best weight and its gain where an excess cut has a price, so a part load can be better.

    The gain is piecewise linear in the weight, so it peaks where an item or a remainder ends.
    """
    price = prices.excess[area]

    def gain_at(rows: np.ndarray, kg: np.ndarray) -> np.ndarray:
        return knapsacks[rows].gain(kg) - _row_sums(price[rows] * cuts.excess(area[rows], kg))

    breakpoints = list(knapsacks.ahead_kg.T[1:])
    for position, step in enumerate(cuts.step):
        first = np.where(price[:, position] > 0, cuts.remainder[area, 0, position], np.inf)
        breakpoints += [first + step * count for count in range(int(full_kg.max() // step) + 1)]
    weight, gain = full_kg.copy(), gain_at(np.arange(len(area)), full_kg)
    for kg in breakpoints:
        rows = np.flatnonzero(kg < full_kg)
        tried = gain_at(rows, kg[rows])
        better = tried > gain[rows]
        weight[rows[better]], gain[rows[better]] = kg[rows[better]], tried[better]
    return weight, gain


def undominated_lanes(instance: Instance, prices: Prices, detour: float = 1.0) -> Iterator[Lanes]:
    """The lanes worth pricing, a chunk of areas at a time.

    A lane is dominated by one that is no longer and no slower, through a center that has no price.
    `detour` keeps those up to that many times as long.
    """
    network = instance.network
    has_fleet = instance.fleet > 0
    has_room = (instance.vehicle_room > 0) & instance.may_open[:, None]
    largest_load = np.minimum(instance.stock.max(axis=0), instance.units_per_vehicle.max(axis=0))
    roomy = (instance.item_room >= largest_load).all(axis=1) & ~prices.item_room.any(axis=1)
    unpriced = has_room & roomy[:, None] & (prices.vehicle_room == 0)
    reserves, centers = np.ogrid[: len(network.reserves), : len(instance.rent)]
    routes = len(instance.areas) * reserves.size * centers.size
    for areas in np.array_split(instance.areas, 1 + routes // COLUMNS.routes_per_chunk):
        km = km_of_routes_to(network, areas)
        km[~network.in_range(km)] = np.inf
        unlinked = prices.link.T[areas, None, :] == 0
        kept = np.empty((*km.shape, len(network.vehicles)), dtype=bool)
        for vehicle in range(len(network.vehicles)):
            free_km = np.where(unlinked & unpriced[:, vehicle], km, np.inf)
            shortest = free_km.argmin(axis=2)[..., None]
            limit = np.take_along_axis(free_km, shortest, axis=2)
            shorter = km < detour * limit
            shorter |= np.isfinite(limit) & (np.arange(km.shape[2]) == shortest)
            if network.legs.lists_hours:
                hours = network.legs.route_hours(reserves, centers, areas[:, None, None], vehicle)
                shorter |= np.isfinite(km) & (hours < np.take_along_axis(hours, shortest, axis=2))
            kept[..., vehicle] = shorter & has_room[:, vehicle] & has_fleet[:, None, vehicle]
        area, reserve, center, vehicle_type = np.nonzero(kept)
        yield Lanes.of(network, areas[area], reserve, center, vehicle_type)


def _row_sums(values: np.ndarray) -> np.ndarray:
    # NumPy reduces a short last axis slowly; a product with ones is several times faster.
    return values @ np.ones(values.shape[1])


def _row_maxima(values: np.ndarray) -> np.ndarray:
    return np.maximum.reduce(list(values.T))
