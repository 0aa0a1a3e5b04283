"""The pricing subproblem: the best load of one vehicle on a lane is a continuous knapsack."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.solver.direct.bounds.knapsack import GainCurves, Knapsacks, TwoLimitKnapsacks, row_sums
from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes, Shipments, km_of_routes_to
from planner.solver.parameters import COLUMNS
from planner.solver.tolerances import SUM_ERROR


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


def best_vehicles(
    instance: Instance, prices: Prices, cuts: RoundingCuts, lanes: Lanes, above: float = -np.inf
) -> tuple[Shipments, np.ndarray]:
    """The best column of each lane, and its gain: its reduced cost with the sign turned.

    Lanes that surely cannot gain more than `above` are left out.
    """
    size, capacity = _in_measure(cuts, lanes, cuts.lead)
    per_size = prices.per_unit(lanes) / size
    most = instance.most_per_vehicle(lanes) * size * (per_size > 0)
    charge = prices.per_vehicle(lanes)
    ceiling = np.minimum(row_sums(per_size * most), _row_maxima(per_size).clip(0) * capacity)
    hopeful = ceiling - charge > above
    lanes, charge, per_size, most = (
        lanes[hopeful],
        charge[hopeful],
        per_size[hopeful],
        most[hopeful],
    )

    size, capacity = _in_measure(cuts, lanes, cuts.lead)
    load, gain = _best_loads(Knapsacks(per_size, most, size), cuts, prices, lanes.area, capacity)
    if len(cuts.measures) > 1:
        # A load that also fits the other measure is the best under both.
        other, other_capacity = _in_measure(cuts, lanes, 1 - cuts.lead)
        over = np.flatnonzero(row_sums(load * other) > other_capacity * (1 + SUM_ERROR))
        knapsacks = TwoLimitKnapsacks(
            per_size[over] * size[over],
            most[over] / size[over],
            size=size[over],
            capacity=capacity[over],
            other=other[over],
            other_capacity=other_capacity[over],
        )
        area = lanes.area[over]
        load[over], gain[over] = _best_loads(knapsacks, cuts, prices, area, capacity[over])
    return Shipments(lanes, np.ones(len(lanes)), load), gain - charge


def _in_measure(
    cuts: RoundingCuts, lanes: Lanes, by_area: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A unit's size, which broadcasts to [lane, item], and each lane's capacity."""
    measure = by_area[lanes.area] if len(cuts.measures) > 1 else 0
    sizes = np.array([each.divisor for each in cuts.measures])
    return sizes[measure], cuts.capacity[measure, lanes.vehicle]


def _best_loads(
    knapsacks: Knapsacks | TwoLimitKnapsacks,
    cuts: RoundingCuts,
    prices: Prices,
    area: np.ndarray,
    capacity: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """[lane, item] The best load, and [lane] its gain less the price of its excess."""
    curves = knapsacks.curves
    size = np.minimum(capacity, row_sums(curves.length))
    gain = curves.gain(size)
    cut = np.flatnonzero(row_sums(prices.excess)[area])
    if len(cut):
        size[cut], gain[cut] = _best_part_loads(
            curves[cut], cuts, prices, area=area[cut], full=size[cut]
        )
    return knapsacks.load(size), gain


def _best_part_loads(
    curves: GainCurves, cuts: RoundingCuts, prices: Prices, *, area: np.ndarray, full: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The best size and its gain where an excess cut has a price, so a part load can be better.

    The gain is piecewise linear in the size, so it peaks where a piece or a remainder ends.
    """
    price = prices.excess[area]

    def gain_at(rows: np.ndarray, size: np.ndarray) -> np.ndarray:
        excess = cuts.excess(area[rows], size[:, None])
        return curves[rows].gain(size) - row_sums(price[rows] * excess)

    breakpoints = list(curves.start.T[1:])
    for position, step in enumerate(cuts.step):
        priced = price[:, position] > 0
        first = np.where(priced, cuts.remainder[area, 0, position], np.inf)
        steps = int(full.max(where=priced, initial=0) // step)
        breakpoints += [first + step * count for count in range(steps + 1)]
    best, gain = full.copy(), gain_at(np.arange(len(area)), full)
    for size in breakpoints:
        rows = np.flatnonzero(size < full)
        tried = gain_at(rows, size[rows])
        better = tried > gain[rows]
        best[rows[better]], gain[rows[better]] = size[rows[better]], tried[better]
    return best, gain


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


def _row_maxima(values: np.ndarray) -> np.ndarray:
    return np.maximum.reduce(list(values.T))
