"""Price every lane without listing it in a model: the best load of one vehicle is a knapsack."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.cuts import Rounding
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Lanes, Shipments

_ROUTES_PER_CHUNK = 40_000


@dataclass(frozen=True)
class Prices:
    """The duals of the master: what a delivery earns and what each resource costs."""

    loss: float
    cost: float
    delivery: np.ndarray  # [area, item]
    stock: np.ndarray  # [reserve, item]
    fleet: np.ndarray  # [reserve, vehicle]
    item_room: np.ndarray  # [center, item]
    vehicle_room: np.ndarray  # [center, vehicle]
    link: np.ndarray  # [center, area] per kg
    excess: np.ndarray  # [area, step]
    cover: np.ndarray  # [area, vehicle] what a vehicle earns by arriving at all

    @classmethod
    def free(cls, problem: Problem, delivery: np.ndarray) -> Prices:
        """Prices at which only waiting is charged for."""
        network = problem.network
        limits = (problem.stock, problem.fleet, problem.item_room, problem.vehicle_room)
        stock, fleet, item_room, vehicle_room = (np.zeros(limit.shape) for limit in limits)
        link, excess = (
            np.zeros(network.legs.km("center", "area").shape),
            np.zeros((len(delivery), 0)),
        )
        cover = np.zeros((len(delivery), len(network.vehicles)))
        return cls(1.0, 0.0, delivery, stock, fleet, item_room, vehicle_room, link, excess, cover)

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
        """The price of sending one vehicle."""
        return (
            self.cost * lanes.trip_cost
            + self.fleet[lanes.reserve, lanes.vehicle]
            + self.vehicle_room[lanes.center, lanes.vehicle]
            - self.cover[lanes.area, lanes.vehicle]
        )


def best_vehicles(
    problem: Problem, prices: Prices, rounding: Rounding, lanes: Lanes, above: float = -np.inf
) -> tuple[Shipments, np.ndarray]:
    """One best-loaded vehicle a lane and its net gain, for the lanes that may gain `above`."""
    weights = problem.network.kg_per_unit
    per_kg = prices.per_unit(lanes) / weights
    most_kg = problem.most_per_vehicle(lanes) * weights * (per_kg > 0)
    charge = prices.per_vehicle(lanes)
    ceiling = np.minimum(_row_sums(per_kg * most_kg), _row_maxima(per_kg).clip(0) * lanes.load_kg)
    hopeful = ceiling - charge > above
    lanes, charge = lanes[hopeful], charge[hopeful]
    per_kg, most_kg = per_kg[hopeful], most_kg[hopeful]

    order = np.argsort(-per_kg, axis=1)
    per_kg, most_kg = (np.take_along_axis(part, order, axis=1) for part in (per_kg, most_kg))
    ahead = most_kg.cumsum(axis=1) - most_kg
    weight = np.minimum(lanes.load_kg, _row_sums(most_kg))
    gain = _row_sums(per_kg * np.clip(weight[:, None] - ahead, 0, most_kg))

    # A rounding row can make a part load better. The best one ends where an item or a step does.
    cut = np.flatnonzero(_row_sums(prices.excess)[lanes.area])
    if len(cut):
        weight[cut], gain[cut] = _best_part_loads(
            rounding, prices, lanes.area[cut], weight[cut], per_kg[cut], most_kg[cut], ahead[cut]
        )
    load = np.empty_like(most_kg)
    np.put_along_axis(load, order, np.clip(weight[:, None] - ahead, 0, most_kg), axis=1)
    return Shipments(lanes, np.ones(len(lanes)), load / weights), gain - charge


def _best_part_loads(
    rounding: Rounding,
    prices: Prices,
    area: np.ndarray,
    full: np.ndarray,
    per_kg: np.ndarray,
    most_kg: np.ndarray,
    ahead: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    toll = prices.excess[area]

    def gain_at(rows: np.ndarray | slice, kg: np.ndarray) -> np.ndarray:
        earned = per_kg[rows] * np.clip(kg[:, None] - ahead[rows], 0, most_kg[rows])
        return _row_sums(earned) - _row_sums(toll[rows] * rounding.excess(area[rows], kg))

    candidates = list(ahead.T[1:])
    for position, step in enumerate(rounding.step):
        first = np.where(toll[:, position] > 0, rounding.remainder[area, 0, position], np.inf)
        candidates += [first + step * count for count in range(int(full.max() // step) + 1)]
    weight, gain = full.copy(), gain_at(slice(None), full)
    for kg in candidates:
        rows = np.flatnonzero(kg < full)
        tried = gain_at(rows, kg[rows])
        better = tried > gain[rows]
        weight[rows[better]], gain[rows[better]] = kg[rows[better]], tried[better]
    return weight, gain


def undominated_lanes(problem: Problem, prices: Prices, detour: float = 1.0) -> Iterator[Lanes]:
    """Lanes in chunks of areas, less those beaten by a shorter one through a toll-free center."""
    network = problem.network
    has_fleet, has_room = problem.fleet > 0, (problem.vehicle_room > 0) & problem.may_open[:, None]
    largest_load = np.minimum(problem.stock.max(axis=0), problem.units_per_vehicle.max(axis=0))
    roomy = (problem.item_room >= largest_load).all(axis=1) & ~prices.item_room.any(axis=1)
    toll_free = has_room & roomy[:, None] & (prices.vehicle_room == 0)
    chunks = 1 + len(problem.areas) * network.legs.km("reserve", "center").size // _ROUTES_PER_CHUNK
    for areas in np.array_split(problem.areas, chunks):
        km = (
            network.legs.km("reserve", "center")
            + network.legs.km("center", "area").T[areas, None, :]
        )
        km[~network.in_range(km)] = np.inf
        unlinked = prices.link.T[areas, None, :] == 0
        kept = np.empty((*km.shape, len(network.vehicles)), dtype=bool)
        for vehicle in range(len(network.vehicles)):
            free_km = np.where(unlinked & toll_free[:, vehicle], km, np.inf)
            shortest = free_km.argmin(axis=2)[..., None]
            limit = np.take_along_axis(free_km, shortest, axis=2)
            shorter = km < detour * limit
            shorter |= np.isfinite(limit) & (np.arange(km.shape[2]) == shortest)
            kept[..., vehicle] = shorter & has_room[:, vehicle] & has_fleet[:, None, vehicle]
        area, reserve, center, vehicle_type = np.nonzero(kept)
        yield Lanes.of(network, areas[area], reserve, center, vehicle_type)


def _row_sums(values: np.ndarray) -> np.ndarray:
    # NumPy reduces a short last axis slowly; a product with ones is several times faster.
    return values @ np.ones(values.shape[1])


def _row_maxima(values: np.ndarray) -> np.ndarray:
    return np.maximum.reduce(list(values.T))
