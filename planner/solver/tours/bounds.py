"""Lower bounds for tours, from continuous knapsacks. They are true, and often weak.

Each lets every consignment take the shortest way, whatever else its vehicle has to do. Listed
roads need not obey the triangle inequality, so that way may lead through any places.
"""

from __future__ import annotations

import numpy as np

from planner.solver.tolerances import NEGLIGIBLE
from planner.solver.tours.instance import TourInstance


class Bounds:
    def __init__(self, instance: TourInstance) -> None:
        network, data = instance.network, instance.data
        self._instance = instance
        self._fleet = network.fleet.sum(axis=0) + network.center_fleet[~network.forced_closed].sum(
            0
        )
        self._exists = (self._fleet > 0) & (network.max_loads > 0)
        self._most = instance.most * instance.can_deliver
        self._km = np.zeros(self._most.shape)  # [area, item] from the nearest holder
        self._gain = np.zeros(self._most.shape)  # [area, item] of a unit at its earliest hour
        self._last_hours = np.zeros(len(self._most))  # [area] from the nearest depot
        if not instance.can_deliver:
            return
        hours = data.km / network.speed_kmh[self._exists].max()
        if len(data.least_hours):
            np.maximum(hours, data.least_hours, out=hours)
        holders, group = np.unique(network.stock.T > 0, axis=0, return_inverse=True)
        self._km = np.column_stack([self._from(data.km, held) for held in holders])[:, group]
        earliest = np.column_stack([self._from(hours, held) for held in holders])[:, group]
        waited = np.minimum(1, earliest / network.max_wait_hours) ** network.waiting_power
        self._gain = network.unit_loss * (1 - waited)
        depots = np.where(np.arange(len(hours)) < instance.no_center, 0, np.inf)
        self._last_hours = _shortest_paths(hours, depots)[instance.no_center :]

    def least_loss(self) -> float:
        """Under each one of: the stocks, the fleet's loads, and its hours with a load on board."""
        network, most, gain = self._instance.network, self._most, self._gain
        stock = self._instance.data.limits[: len(network.reserves), : len(network.items)].sum(
            axis=0
        )
        savings = [
            sum(
                _knapsack(gain[:, item], np.ones(len(most)), most[:, item], stock[item])
                for item in range(len(stock))
            )
        ]
        used = self._exists & network.visits_areas
        hours = np.where(most.any(axis=1), self._last_hours, 0)[:, None]
        for size, room in (
            (network.kg_per_unit, network.load_kg),
            (network.m3_per_unit, network.load_m3),
        ):
            fleet_room = (self._fleet * np.where(used, room, 0))[used]
            for usage, times in (
                (np.ones_like(hours), network.max_loads),
                (hours, network.shift_hours),
            ):
                with np.errstate(invalid="ignore"):
                    weight = np.nan_to_num(usage * size, posinf=0)
                savings.append(_knapsack(gain, weight, most, fleet_room @ times[used]))
        return max(0.0, network.worst_loss - min(savings))

    def least_cost(self, loss_limit: float) -> float:
        """The forced rents. If anything must go: a vehicle, a center, and full loads one way."""
        instance, network = self._instance, self._instance.network
        needed = network.worst_loss * (1 - NEGLIGIBLE) - loss_limit
        if needed <= 0 or not instance.can_deliver:
            return instance.forced_cost
        fixed = instance.forced_cost + network.hire[self._exists & network.visits_areas].min()
        if not (network.legs.bypass or network.forced_open.any()):
            fixed += network.rent[~network.forced_closed].min()
        driving = []
        for size, room in (
            (network.kg_per_unit, network.load_kg),
            (network.m3_per_unit, network.load_m3),
        ):
            per_km = (network.cost_per_km / room)[self._exists].min()
            cost = np.where(self._gain > 0, self._km, 0) * size * per_km
            # The cheapest way to save `needed` leaves out the dearest goods that can be spared.
            spare = (self._gain * self._most).sum() - needed
            total = float((cost * self._most).sum())
            driving.append(total - _knapsack(cost, self._gain, self._most, max(0.0, spare)))
        return fixed + max(0.0, *driving)

    def _from(self, lengths: np.ndarray, holders: np.ndarray) -> np.ndarray:
        """[area] The shortest way from these reserves, through a center unless goods may bypass."""
        network, start = self._instance.network, np.full(len(lengths), np.inf)
        start[np.flatnonzero(holders)] = 0
        reached = _shortest_paths(lengths, start)
        if not network.legs.bypass:
            centers = len(network.reserves) + np.flatnonzero(~network.forced_closed)
            start = np.full(len(lengths), np.inf)
            start[centers] = reached[centers]
            reached = _shortest_paths(lengths, start)
        return reached[self._instance.no_center :]


def _shortest_paths(lengths: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Dijkstra's algorithm from several places, each with a head start, which SciPy's lacks."""
    reached, is_open = start.copy(), np.ones(len(start), dtype=bool)
    for _ in range(len(start)):
        place = np.where(is_open, reached, np.inf).argmin()
        is_open[place] = False
        np.minimum(reached, reached[place] + lengths[place], out=reached)
    return reached


def _knapsack(value: np.ndarray, weight: np.ndarray, most: np.ndarray, room: float) -> float:
    """The most value within `room`, from at most `most` units of each divisible thing."""
    value, weight, most = (part.ravel() for part in np.broadcast_arrays(value, weight, most))
    takes_room = (weight > 0) & (most > 0)
    free = float(value[~takes_room] @ most[~takes_room])
    density, size = (
        (value / np.where(takes_room, weight, 1))[takes_room],
        (weight * most)[takes_room],
    )
    order = np.argsort(-density)
    taken = np.clip(room - (size[order].cumsum() - size[order]), 0, size[order])
    return free + float(density[order] @ taken)
