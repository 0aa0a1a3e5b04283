"""The ways to add a delivery to tours as they stand: a stop on the way, or a run after the last.

Nothing is moved to make room, so the lack of a way says nothing of other plans.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import get_args

import numpy as np

from planner.analysis.shortfalls.leftovers import Leftovers
from planner.scenario.distances import Positions
from planner.scenario.legs import NO_CENTER, PlaceKind

Spare = dict[tuple[int, int], float]
"""By reserve and center passed, or NO_CENTER: how many more units could be there."""

_HOURS_SLACK = 1e-9


class Obstacle(IntEnum):
    """What bars a run that fits the shift. Of several, the last counts."""

    NONE = 0
    CALLS = 1  # the center takes no more calls by this type
    CENTER_LIMIT = 2  # it needs one more center than may be rented
    NOT_BROUGHT = 3  # no other vehicle can bring the goods to the center
    LOADS = 4


@dataclass(frozen=True, eq=False)
class Vehicle:
    """One vehicle at the end of its tour. An unused one has no `convoy`."""

    type: int
    home: int
    convoy: int | None
    back_at: float
    hours_left: float
    loads_left: float
    cost_to_use: float
    obstacle: Obstacle

    def has_time_for(self, hours: np.ndarray) -> np.ndarray:
        return np.isfinite(hours) & (hours <= self.hours_left + _HOURS_SLACK)


@dataclass(frozen=True, eq=False)
class Opening:
    """Arrays go by the areas asked about. Hours are infinite where a road or route is lacking."""

    vehicle: Vehicle
    obstacle: Obstacle
    units: float
    arrival: np.ndarray
    hours: np.ndarray  # added to the tour
    cost: np.ndarray
    center: np.ndarray


class Openings:
    """For one item and some areas. Tables by center have one more entry, for NO_CENTER."""

    def __init__(self, leftovers: Leftovers, areas: np.ndarray) -> None:
        network = self._network = leftovers.network
        self._leftovers, self._flows = leftovers, leftovers.plan.flows
        self._reserves, self._centers, all_areas = (
            np.arange(len(network.places))[network.places_of(kind)] for kind in get_args(PlaceKind)
        )
        self._areas = all_areas[areas]
        routes = self._reserves[:, None, None], np.arange(len(self._centers) + 1)[:, None], areas
        self._route_km = network.legs.route_km(*routes)  # [reserve, center, area]
        self._route_hours = [
            network.legs.route_hours(*routes, vehicle) for vehicle in range(len(network.vehicles))
        ]
        self._has_room = np.append(leftovers.has_room & leftovers.allowed, True)
        self._usable = network.in_range(self._route_km) & self._has_room[:, None]
        self._usable &= leftovers.left[:, None, None]
        self._rent = np.append(np.where(leftovers.rented, 0.0, network.rent), 0.0)
        self._unrented = np.append(~leftovers.rented, False)
        self._in_use = list(self._vehicles_in_use())
        self.vehicles = [
            vehicle
            for vehicle in (*self._in_use, *self._unused_vehicles())
            if leftovers.carries[vehicle.type]
        ]

    def __iter__(self) -> Iterator[Opening]:
        visits_areas = self._network.visits_areas
        at_centers = self._spare_at_centers()
        for leg, spare in self._spare_on_legs(at_centers):
            if visits_areas[self._flows.leg_vehicle[leg]]:
                yield self._stop_on(leg, spare)
        feeds = {vehicle: self._can_feed(vehicle) for vehicle in self.vehicles}
        feeders = sum(feeds.values(), np.zeros(self._usable.shape[:2], dtype=int))
        for route in at_centers:
            feeders[route] += 1
        for vehicle in self.vehicles:
            if visits_areas[vehicle.type]:
                yield from self._runs(vehicle, brought=feeders > feeds[vehicle])

    def _vehicles_in_use(self) -> Iterator[Vehicle]:
        network, convoys = self._network, self._flows.convoys
        for convoy, tour in enumerate(self._leftovers.plan.tours):
            kind, back_at = convoys.vehicle[convoy], tour.stops[-1].arrive_hours
            loads_left = network.max_loads[kind] - sum(bool(stop.pickup) for stop in tour.stops)
            yield Vehicle(
                type=kind,
                home=convoys.home[convoy],
                convoy=convoy,
                back_at=back_at,
                hours_left=network.shift_hours[kind] - (back_at - tour.stops[0].leave_hours),
                loads_left=loads_left,
                cost_to_use=0.0,
                obstacle=Obstacle.NONE if loads_left > 0 else Obstacle.LOADS,
            )

    def _unused_vehicles(self) -> Iterator[Vehicle]:
        """At most two of a type at a home: one to bring goods, and one to take them on."""
        network, leftovers = self._network, self._leftovers
        fleet = np.vstack([network.fleet, network.center_fleet * leftovers.allowed[:, None]])
        unused = np.clip(fleet - self._flows.vehicles_used[: len(fleet)], 0, 2)
        for home, kind in np.argwhere(unused).tolist():
            center = self._center_at(home)
            obstacle = Obstacle.NONE
            if self._unrented[center] and not leftovers.may_rent:
                obstacle = Obstacle.CENTER_LIMIT
            for _ in range(int(unused[home, kind])):
                yield Vehicle(
                    type=kind,
                    home=home,
                    convoy=None,
                    back_at=0.0,
                    hours_left=network.shift_hours[kind],
                    loads_left=network.max_loads[kind],
                    cost_to_use=network.hire[kind] + self._rent[center],
                    obstacle=obstacle if network.max_loads[kind] > 0 else Obstacle.LOADS,
                )

    # A stop on the way

    def _spare_on_legs(self, at_centers: Spare) -> Iterator[tuple[int, Spare]]:
        """What more could be on board on each leg, having had space on all its way there."""
        leftovers = self._leftovers
        for vehicle, tour, first_leg in zip(
            self._in_use, leftovers.plan.tours, self._flows.first_leg, strict=True
        ):
            spare: Spare = {}
            for leg, stop in enumerate(tour.stops[:-1], start=first_leg):
                kind, at = self._network.place(self._flows.legs.origin[leg])
                may_load = bool(stop.pickup) or vehicle.loads_left > 0
                if kind == "reserve" and may_load and leftovers.left[at]:
                    spare[at, NO_CENTER] = np.inf
                elif kind == "center":
                    waiting = {route: n for route, n in at_centers.items() if route[1] == at}
                    spare |= (waiting if stop.pickup else {}) | self._passing(spare, at)
                spare = {route: min(units, leftovers.space[leg]) for route, units in spare.items()}
                if not leftovers.has_space[leg]:
                    spare = {}
                if spare:
                    yield leg, dict(spare)

    def _spare_at_centers(self) -> Spare:
        found: Spare = {}
        for leg, spare in self._spare_on_legs({}):
            if (center := self._center_at(self._flows.legs.target[leg])) != NO_CENTER:
                found |= self._passing(spare, center)
        return found

    def _passing(self, spare: Spare, center: int) -> Spare:
        return {
            (reserve, center): units
            for (reserve, passed), units in spare.items()
            if passed == NO_CENTER and self._has_room[center]
        }

    def _stop_on(self, leg: int, spare: Spare) -> Opening:
        network, legs = self._network, self._flows.legs
        vehicle = self._in_use[legs.convoy[leg]]
        km_there, there = self._drive(vehicle, legs.origin[leg], self._areas)
        km_on, onward = self._drive(vehicle, self._areas, legs.target[leg])
        there = np.where(np.any([self._usable[route] for route in spare], axis=0), there, np.inf)
        stop = network.stop_hours[vehicle.type] * (self._areas != legs.target[leg])
        return Opening(
            vehicle=vehicle,
            obstacle=Obstacle.NONE,
            units=max(spare.values()),
            arrival=legs.leave_hours[leg] + there,
            hours=there + stop + onward - legs.hours[leg],
            cost=self._price(vehicle, km_there + km_on - legs.km[leg]),
            center=np.full(len(self._areas), NO_CENTER),
        )

    # A run from home and back

    def _can_feed(self, vehicle: Vehicle) -> np.ndarray:
        """[reserve, center] Whether it could still bring goods from the one to the other."""
        _, loaded = self._load_at(vehicle, self._reserves)
        _, across = self._drive(vehicle, self._reserves[:, None], self._centers)
        _, back = self._drive(vehicle, self._centers, vehicle.home)
        hours = loaded[:, None] + across + self._network.stop_hours[vehicle.type] + back
        able = vehicle.has_time_for(hours) & self._may_call(vehicle)[:-1]
        return np.pad(able, ((0, 0), (0, 1))) & (vehicle.obstacle == Obstacle.NONE)

    def _runs(self, vehicle: Vehicle, brought: np.ndarray) -> Iterator[Opening]:
        """With goods that it fetches from a reserve, then with those `brought` to a center."""
        km, hours = (part[:, None, None] for part in self._load_at(vehicle, self._reserves))
        hours = np.where(self._usable, hours + self._route_hours[vehicle.type], np.inf)
        reserve = hours.argmin(axis=0)[None]
        km = np.take_along_axis(km + self._route_km, reserve, axis=0)[0]
        yield from self._quickest(vehicle, km, hours.min(axis=0), Obstacle.NONE)

        km_to, loaded = self._load_at(vehicle, self._centers)
        km_on, onward = self._drive(vehicle, self._centers[:, None], self._areas)
        for obstacle, routes in ((Obstacle.NONE, brought), (Obstacle.NOT_BROUGHT, ~brought)):
            usable = (self._usable & routes[:, :, None]).any(axis=0)[:-1]
            hours = np.where(usable, loaded[:, None] + onward, np.inf)
            yield from self._quickest(vehicle, km_to[:, None] + km_on, hours, obstacle)

    def _quickest(
        self, vehicle: Vehicle, km: np.ndarray, hours: np.ndarray, obstacle: Obstacle
    ) -> Iterator[Opening]:
        """Of the ways [center, area] to the areas, one for each kind of center."""
        km_back, back = self._drive(vehicle, self._areas, vehicle.home)
        may_call, each = self._may_call(vehicle), np.arange(len(self._areas))
        further = Obstacle.NONE if self._leftovers.may_rent else Obstacle.CENTER_LIMIT
        rent = self._rent.copy()
        rent[self._center_at(vehicle.home)] = 0.0  # its `cost_to_use` holds that
        for centers, barred in (
            (may_call & ~self._unrented, Obstacle.NONE),
            (may_call & self._unrented, further),
            (~may_call, Obstacle.CALLS),
        ):
            ways = np.where(centers[: len(hours), None], hours, np.inf)
            if not np.isfinite(ways).any():
                continue
            center, there = ways.argmin(axis=0), ways.min(axis=0)
            driving = self._price(vehicle, km[center, each] + km_back)
            yield Opening(
                vehicle=vehicle,
                obstacle=max(vehicle.obstacle, obstacle, barred),
                units=self._leftovers.full_load[vehicle.type],
                arrival=vehicle.back_at + there,
                hours=there + self._network.stop_hours[vehicle.type] + back,
                cost=vehicle.cost_to_use + rent[center] + driving,
                center=center,
            )

    def _load_at(self, vehicle: Vehicle, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The kilometers and hours from home until it is loaded. A first stop takes no time."""
        km, hours = self._drive(vehicle, vehicle.home, places)
        timed = (places != vehicle.home) | (vehicle.convoy is not None)
        return km, hours + timed * self._network.stop_hours[vehicle.type]

    def _may_call(self, vehicle: Vehicle) -> np.ndarray:
        """[center]"""
        berths = self._leftovers.berths[:, vehicle.type]
        return np.append(berths | (self._centers == vehicle.home), True)

    def _center_at(self, place: int) -> int:
        kind, position = self._network.place(place)
        return position if kind == "center" else NO_CENTER

    def _drive(
        self, vehicle: Vehicle, origin: Positions, target: Positions
    ) -> tuple[np.ndarray, np.ndarray]:
        """Kilometers and hours."""
        lengths = self._network.legs.measure(origin, target)
        return lengths.km, self._network.legs.hours(lengths, vehicle.type)

    def _price(self, vehicle: Vehicle, km: np.ndarray) -> np.ndarray:
        return np.where(np.isfinite(km), km, 0.0) * self._network.cost_per_km[vehicle.type]
