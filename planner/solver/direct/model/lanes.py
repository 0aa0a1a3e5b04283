"""The model's index set and solutions: lanes, each a route and a vehicle type, and shipments.

Where goods may bypass the centers, every axis [center] has one more entry, the bypass: a center
that is free, unlimited and always open.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.scenario import Network
from planner.solver.direct.model.measures import measures_of
from planner.solver.tolerances import INTEGRALITY, LIMIT_SLACK


@dataclass(frozen=True, eq=False)
class Lanes:
    """Each id packs area, reserve, center and vehicle type, so sorting groups lanes by area."""

    network: Network
    ids: np.ndarray

    @classmethod
    def of(
        cls,
        network: Network,
        area: np.ndarray,
        reserve: np.ndarray,
        center: np.ndarray,
        vehicle: np.ndarray,
    ) -> Lanes:
        return cls(network, np.ravel_multi_index((area, reserve, center, vehicle), _shape(network)))

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, chosen: np.ndarray | slice) -> Lanes:
        return Lanes(self.network, self.ids[chosen])

    def __or__(self, other: Lanes) -> Lanes:
        return Lanes(self.network, np.union1d(self.ids, other.ids))

    def find(self, wanted: Lanes) -> np.ndarray:
        """The position of each wanted lane among these, which are sorted, or -1."""
        position = np.searchsorted(self.ids, wanted.ids)
        return np.where(np.append(self.ids, -1)[position] == wanted.ids, position, -1)

    def enough_vehicles(self, load: np.ndarray) -> np.ndarray:
        """How many vehicles surely hold `load`, however badly its pieces fit together."""
        measures, pieces = measures_of(self.network), (load > 0) * self.network.whole
        # First fit leaves at most one vehicle below `surely_fits` in every measure.
        enough = np.zeros(len(self))
        for size, capacity, _ in measures:
            largest, holds = (pieces * size).max(axis=1, initial=0), capacity[self.vehicle]
            surely_fits = np.maximum(holds - largest, holds / 2)
            enough += load @ size / surely_fits
        if len(measures) > 1:
            # That sum counts mixed loads twice. Dealt evenly, a vehicle gets its share, and at
            # most one more piece of each item.
            dealt = np.zeros(len(self))
            for size, capacity, _ in measures:
                filled, holds = load @ size, capacity[self.vehicle]
                room = np.where(filled <= holds, holds, np.maximum(holds - pieces @ size, 0))
                with np.errstate(divide="ignore"):
                    dealt = np.maximum(dealt, filled / room)
            enough = np.minimum(enough, dealt)
        return np.ceil(enough * (1 - LIMIT_SLACK))

    @cached_property
    def _parts(self) -> tuple[np.ndarray, ...]:
        return np.unravel_index(self.ids, _shape(self.network))

    @property
    def area(self) -> np.ndarray:
        return self._parts[0]

    @property
    def reserve(self) -> np.ndarray:
        return self._parts[1]

    @property
    def center(self) -> np.ndarray:
        return self._parts[2]

    @property
    def vehicle(self) -> np.ndarray:
        return self._parts[3]

    @property
    def source(self) -> np.ndarray:
        """One number for the lanes that differ only in their center."""
        return self.ids - self.center * len(self.network.vehicles)

    @cached_property
    def km(self) -> np.ndarray:
        return self.network.legs.route_km(self.reserve, self.center, self.area)

    @cached_property
    def hours(self) -> np.ndarray:
        return self.network.legs.route_hours(self.reserve, self.center, self.area, self.vehicle)

    @cached_property
    def load_kg(self) -> np.ndarray:
        return self.network.load_kg[self.vehicle]

    @cached_property
    def trip_cost(self) -> np.ndarray:
        """The cost of one vehicle."""
        return self.km * self.network.cost_per_km[self.vehicle] + self.network.hire[self.vehicle]

    @cached_property
    def waiting_loss(self) -> np.ndarray:
        """[lane, item] The loss on one unit delivered."""
        return self.network.unit_loss[self.area] * self.network.waiting_share(self.hours)


@dataclass(frozen=True, eq=False)
class Shipments:
    """`count` vehicles on each lane, carrying `load` between them. A lane may repeat."""

    lanes: Lanes
    count: np.ndarray
    load: np.ndarray  # [lane, item]

    @classmethod
    def none(cls, network: Network) -> Shipments:
        lanes = Lanes(network, np.zeros(0, dtype=int))
        return cls(lanes, np.zeros(0), np.zeros((0, len(network.items))))

    @classmethod
    def join(cls, parts: Iterable[Shipments]) -> Shipments:
        parts = list(parts)
        return cls(
            Lanes(parts[0].network, np.concatenate([part.lanes.ids for part in parts])),
            np.concatenate([part.count for part in parts]),
            np.concatenate([part.load for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.count)

    def __getitem__(self, chosen: np.ndarray) -> Shipments:
        return Shipments(self.lanes[chosen], self.count[chosen], self.load[chosen])

    def __add__(self, other: Shipments) -> Shipments:
        return Shipments.join([self, other])

    def merged(self) -> Shipments:
        """One row a lane, in order of id."""
        ids, row = np.unique(self.lanes.ids, return_inverse=True)
        count = np.bincount(row, self.count, len(ids)).astype(float)
        return Shipments(Lanes(self.network, ids), count, totals(row, self.load, len(ids)))

    def with_count(self, count: np.ndarray) -> Shipments:
        """Other numbers of vehicles, each loaded as before."""
        return Shipments(self.lanes, count, self.load * (count / self.count)[:, None])[count > 0]

    def rounded_down(self) -> Shipments:
        return self.with_count(np.floor(self.count + INTEGRALITY))

    def singles(self) -> Shipments:
        """One vehicle of each row."""
        return self.with_count(np.ones(len(self)))

    @property
    def network(self) -> Network:
        return self.lanes.network

    @cached_property
    def weight_kg(self) -> np.ndarray:
        return self.load @ self.network.kg_per_unit

    @cached_property
    def delivered(self) -> np.ndarray:
        return totals(self.lanes.area, self.load, len(self.network.areas))

    @cached_property
    def stock_used(self) -> np.ndarray:
        return totals(self.lanes.reserve, self.load, len(self.network.reserves))

    @cached_property
    def items_through(self) -> np.ndarray:
        return totals(self.lanes.center, self.load, center_count(self.network))

    @cached_property
    def fleet_used(self) -> np.ndarray:
        return self._vehicles_by(self.lanes.reserve, len(self.network.reserves))

    @cached_property
    def vehicles_through(self) -> np.ndarray:
        return self._vehicles_by(self.lanes.center, center_count(self.network))

    @cached_property
    def centers_used(self) -> np.ndarray:
        return self.vehicles_through.sum(axis=1) > 0

    @cached_property
    def waiting_loss(self) -> float:
        return float((self.load * self.lanes.waiting_loss).sum())

    @cached_property
    def transport_cost(self) -> float:
        return float(self.count @ self.lanes.trip_cost)

    def _vehicles_by(self, place: np.ndarray, places: int) -> np.ndarray:
        types = len(self.network.vehicles)
        cells = np.bincount(place * types + self.lanes.vehicle, self.count, places * types)
        return cells.reshape(places, types).astype(float)


def center_count(network: Network) -> int:
    """The length of an axis [center]."""
    return len(network.centers) + network.legs.bypass


def with_bypass(network: Network, by_center: np.ndarray, value: float) -> np.ndarray:
    """An array [center, ...] of the network, with `value` for the bypass if there is one."""
    if not network.legs.bypass:
        return by_center
    return np.insert(by_center, len(by_center), value, axis=0)


def km_of_routes_to(network: Network, areas: np.ndarray) -> np.ndarray:
    """[area, reserve, center] The length of every route to these areas."""
    legs = network.legs
    km = legs.km_of_routes_to(areas)
    return np.dstack([km, legs.km("reserve", "area").T[areas]]) if legs.bypass else km


def totals(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    """Each column of `values`, summed by `group`."""
    columns = [np.bincount(group, column, groups) for column in values.T]
    return np.column_stack(columns).astype(float)


def rank_in_groups(group: np.ndarray, key: np.ndarray) -> np.ndarray:
    """Each entry's rank in its group, from 0 for the least `key`."""
    order = np.lexsort((key, group))
    grouped, rank = group[order], np.empty(len(order), dtype=int)
    rank[order] = np.arange(len(order)) - np.searchsorted(grouped, grouped)
    return rank


def best_in_groups(group: np.ndarray, key: np.ndarray, most: int) -> np.ndarray:
    """The positions of the `most` entries with the least `key` in each group."""
    return np.flatnonzero(rank_in_groups(group, key) < most)


def _shape(network: Network) -> tuple[int, int, int, int]:
    return len(network.areas), len(network.reserves), center_count(network), len(network.vehicles)
