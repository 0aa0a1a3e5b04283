"""Trips as arrays, and the totals that follow from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.plan.trip import Trip, positions
from planner.scenario import Network


@dataclass(frozen=True, eq=False)
class Flows:
    """One entry a trip; places and vehicles are positions in the network."""

    network: Network
    reserve: np.ndarray
    center: np.ndarray
    area: np.ndarray
    vehicle: np.ndarray
    count: np.ndarray
    load: np.ndarray  # [trip, item]

    @classmethod
    def of(cls, network: Network, trips: Sequence[Trip]) -> Flows:
        def locate(field: str, names: tuple[str, ...]) -> np.ndarray:
            position = positions(names)
            return np.array([position[getattr(trip, field)] for trip in trips], dtype=int)

        load = [[trip.load.get(item, 0.0) for item in network.items] for trip in trips]
        return cls(
            network,
            locate("reserve", network.reserves),
            locate("center", network.centers),
            locate("area", network.areas),
            locate("vehicle", network.vehicles),
            np.array([trip.count for trip in trips], dtype=float),
            np.array(load, dtype=float).reshape(len(trips), len(network.items)),
        )

    @cached_property
    def km(self) -> np.ndarray:
        return self.network.legs.route_km(self.reserve, self.center, self.area)

    @cached_property
    def hours(self) -> np.ndarray:
        return self.network.legs.route_hours(self.reserve, self.center, self.area, self.vehicle)

    @cached_property
    def weight_kg(self) -> np.ndarray:
        return self.load @ self.network.kg_per_unit

    @cached_property
    def transport_cost(self) -> np.ndarray:
        return self.count * self.km * self.network.cost_per_km[self.vehicle]

    @cached_property
    def delivered(self) -> np.ndarray:
        """[area, item]"""
        return _total(self.area, self.load, len(self.network.areas))

    @cached_property
    def stock_used(self) -> np.ndarray:
        """[reserve, item]"""
        return _total(self.reserve, self.load, len(self.network.reserves))

    @cached_property
    def items_through(self) -> np.ndarray:
        """[center, item]"""
        return _total(self.center, self.load, len(self.network.centers))

    @cached_property
    def fleet_used(self) -> np.ndarray:
        """[reserve, vehicle]"""
        return _total(self.reserve, self._count_by_type, len(self.network.reserves))

    @cached_property
    def vehicles_through(self) -> np.ndarray:
        """[center, vehicle]"""
        return _total(self.center, self._count_by_type, len(self.network.centers))

    @cached_property
    def unmet(self) -> np.ndarray:
        """[area, item] What is still needed, without floating-point dust."""
        unmet = self.network.need - self.delivered
        return np.where(unmet > 1e-12 * self.network.need, unmet, 0.0)

    @cached_property
    def below_guarantee(self) -> np.ndarray:
        """[area, item] What is missing from the fairness guarantee."""
        missing = self.network.guarantee - self.delivered
        return np.where(missing > 1e-6 * self.network.guarantee, missing, 0.0)

    @cached_property
    def waiting_loss(self) -> np.ndarray:
        """[area, item] The loss on what is delivered, from the time it takes."""
        network = self.network
        waited = self.load * network.waiting_share(self.hours)
        return _total(self.area, waited, len(network.areas)) * network.unit_loss

    @cached_property
    def unmet_loss(self) -> np.ndarray:
        """[area, item] The loss on what never arrives."""
        return self.unmet * self.network.unit_loss

    @property
    def _count_by_type(self) -> np.ndarray:
        return np.eye(len(self.network.vehicles))[self.vehicle] * self.count[:, None]


def _total(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    total = np.zeros((groups, values.shape[1]))
    np.add.at(total, group, values)
    return total
