"""A plan's deliveries and driven legs, and every total that follows from them.

Tables, maps, exports and analyses read a plan through `Flows`. Nothing here assumes that a vehicle
serves one area, that goods stay on one vehicle, or that they pass a center.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.plan.breaches import exceeds
from planner.plan.movements import Convoys, Deliveries, DrivenLegs, Rides, Stages, vehicle_names
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER

NO_LEG = -1
# Shares of a need, and of a guarantee, that can be missing through rounding alone.
_NEED_TOLERANCE = 1e-12
_GUARANTEE_TOLERANCE = 1e-6
_TRACE = 1e-9  # of a need: a delivery this small is a solver's rounding


@dataclass(frozen=True, eq=False, kw_only=True)
class Flows:
    """What a plan rents, delivers and drives. `trip_flows` and `tour_flows` make them."""

    network: Network
    open_centers: tuple[str, ...]
    deliveries: Deliveries
    convoys: Convoys
    legs: DrivenLegs
    rides: Rides

    # Goods

    @property
    def delivers_anything(self) -> bool:
        return len(self.deliveries.area) > 0

    @cached_property
    def delivery_kg(self) -> np.ndarray:
        """[delivery] Its weight."""
        return self.deliveries.load @ self.network.kg_per_unit

    @cached_property
    def delivery_m3(self) -> np.ndarray:
        """[delivery] Its volume."""
        return self.deliveries.load @ self.network.m3_per_unit

    def route_of(self, delivery: int) -> tuple[str, str | None, str]:
        """The names of its reserve, its center if it has one, and its area."""
        network, deliveries = self.network, self.deliveries
        center = deliveries.center[delivery]
        return (
            network.reserves[deliveries.reserve[delivery]],
            None if center == NO_CENTER else network.centers[center],
            network.areas[deliveries.area[delivery]],
        )

    @cached_property
    def delivered(self) -> np.ndarray:
        """[area, item]"""
        return _total(self.deliveries.area, self.deliveries.load, len(self.network.areas))

    @cached_property
    def stock_used(self) -> np.ndarray:
        """[reserve, item]"""
        return _total(self.deliveries.reserve, self.deliveries.load, len(self.network.reserves))

    @cached_property
    def items_through(self) -> np.ndarray:
        """[center, item]"""
        center, load = self.deliveries.center, self.deliveries.load
        passing = center != NO_CENTER
        return _total(center[passing], load[passing], len(self.network.centers))

    @cached_property
    def areas_served(self) -> np.ndarray:
        """[center] How many areas get goods through it."""
        center, area = self.deliveries.center, self.deliveries.area
        passing = center != NO_CENTER
        served = np.zeros((len(self.network.centers), len(self.network.areas)), dtype=bool)
        served[center[passing], area[passing]] = True
        return served.sum(axis=1)

    @cached_property
    def unmet(self) -> np.ndarray:
        """[area, item] What is still needed."""
        unmet = self.network.need - self.delivered
        return np.where(unmet > _NEED_TOLERANCE * self.network.need, unmet, 0.0)

    @cached_property
    def lacking(self) -> np.ndarray:
        """[area, item] Whether it is needed and none of it arrives."""
        need = self.network.need
        return (need > 0) & (self.delivered <= _TRACE * need)

    @property
    def share_met(self) -> float:
        """Of all the need, by weight."""
        need_kg = (self.network.need @ self.network.kg_per_unit).sum()
        return (
            float(1 - (self.unmet @ self.network.kg_per_unit).sum() / need_kg) if need_kg else 1.0
        )

    @cached_property
    def below_guarantee(self) -> np.ndarray:
        """[area, item] What is missing from the fairness guarantee."""
        missing = self.network.guarantee - self.delivered
        return np.where(missing > _GUARANTEE_TOLERANCE * self.network.guarantee, missing, 0.0)

    @cached_property
    def below_promise(self) -> np.ndarray:
        """[area, item] What is missing from a promise's `at_least`."""
        missing = self.network.at_least - self.delivered
        return np.where(missing > _GUARANTEE_TOLERANCE * self.network.at_least, missing, 0.0)

    @cached_property
    def latest_arrival(self) -> np.ndarray:
        """[area, item] In hours; NaN where nothing arrives."""
        deliveries, latest = self.deliveries, np.full(self.network.need.shape, np.nan)
        hours = np.where(deliveries.load > 0, deliveries.hours[:, None], np.nan)
        np.fmax.at(latest, deliveries.area, hours)
        return latest

    @property
    def latest_arrival_hours(self) -> float:
        return float(self.deliveries.hours.max(initial=0.0))

    # Vehicles

    @property
    def vehicle_count(self) -> int:
        return int(self.convoys.count.sum())

    @cached_property
    def vehicles_used(self) -> np.ndarray:
        """[place, vehicle] By their home."""
        return _total(self.convoys.home, self._convoy_vehicles, len(self.network.places))

    @property
    def fleet_used(self) -> np.ndarray:
        """[reserve, vehicle]"""
        return self.vehicles_used[self.network.places_of("reserve")]

    @property
    def center_fleet_used(self) -> np.ndarray:
        """[center, vehicle]"""
        return self.vehicles_used[self.network.places_of("center")]

    @property
    def rented_fleet(self) -> np.ndarray:
        """[center, vehicle] The vehicles that come with the rented centers, used or not."""
        rented = np.array([name in self.open_centers for name in self.network.centers], dtype=bool)
        return self.network.center_fleet * rented[:, None]

    @cached_property
    def convoy_names(self) -> list[str]:
        """[convoy] Such as "Van 3": what every page and paper calls the vehicle of a tour."""
        return vehicle_names(self.network.vehicles[at] for at in self.convoys.vehicle)

    @cached_property
    def vehicles_through(self) -> np.ndarray:
        """[center, vehicle] The calls by vehicles that are not the center's own."""
        legs, network = self.legs, self.network
        away = legs.target != self.convoys.home[legs.convoy]
        vehicles = self._convoy_vehicles[legs.convoy[away]]
        calls = _total(legs.target[away], vehicles, len(network.places))
        return calls[network.places_of("center")]

    @cached_property
    def centers_visited(self) -> frozenset[int]:
        """The centers at which any leg ends."""
        arrivals = np.bincount(self.legs.target, minlength=len(self.network.places))
        return frozenset(np.flatnonzero(arrivals[self.network.places_of("center")]).tolist())

    @cached_property
    def convoy_km(self) -> np.ndarray:
        """[convoy] How far each of its vehicles drives."""
        return _total(self.legs.convoy, self.legs.km, len(self.convoys.count))

    @property
    def _convoy_vehicles(self) -> np.ndarray:
        """[convoy, vehicle]"""
        convoys = self.convoys
        return np.eye(len(self.network.vehicles))[convoys.vehicle] * convoys.count[:, None]

    # Driven legs

    @cached_property
    def leg_vehicle(self) -> np.ndarray:
        """[leg] The type of the vehicles that drive it."""
        return self.convoys.vehicle[self.legs.convoy]

    @cached_property
    def leg_count(self) -> np.ndarray:
        """[leg] How many vehicles drive it."""
        return self.convoys.count[self.legs.convoy]

    @cached_property
    def leg_load(self) -> np.ndarray:
        """[leg, item] What is on board of all its vehicles together."""
        return _total(self.rides.leg, self.deliveries.load[self.rides.delivery], len(self.legs.km))

    @cached_property
    def leg_kg(self) -> np.ndarray:
        """[leg] The weight of that load."""
        return _total(self.rides.leg, self.delivery_kg[self.rides.delivery], len(self.legs.km))

    @cached_property
    def leg_m3(self) -> np.ndarray:
        """[leg] The volume of that load."""
        return _total(self.rides.leg, self.delivery_m3[self.rides.delivery], len(self.legs.km))

    @cached_property
    def leg_weight_share(self) -> np.ndarray:
        """[leg] How full its vehicles are by weight, from 0 to 1."""
        return self.leg_kg / (self.leg_count * self.network.load_kg[self.leg_vehicle])

    @cached_property
    def leg_volume_share(self) -> np.ndarray:
        """[leg] The same by volume; NaN where the vehicle's cargo space is not given."""
        space = self.leg_count * self.network.load_m3[self.leg_vehicle]
        return np.where(np.isfinite(space), self.leg_m3 / space, np.nan)

    @property
    def estimated_legs(self) -> int:
        """Of those that any route can use; for tours, which can use all, of those driven."""
        if not self.network.is_tours:
            return self.network.legs.estimated_count
        driven = np.unique([self.legs.origin, self.legs.target], axis=1)
        return int(self.network.legs.measure(*driven).estimated.sum())

    @cached_property
    def first_leg(self) -> np.ndarray:
        """[convoy] Its legs are this one and those up to the next convoy's."""
        return np.searchsorted(self.legs.convoy, np.arange(len(self.convoys.count)))

    @cached_property
    def leg_wait_hours(self) -> np.ndarray:
        """[leg] How long its vehicles stand idle at the origin, up to `legs.leave_hours`."""
        legs = self.legs
        free = np.roll(legs.arrive_hours + legs.stop_hours, 1)
        free[self.first_leg] = 0.0
        return np.where(exceeds(legs.leave_hours, free), legs.leave_hours - free, 0.0)

    @cached_property
    def stages(self) -> Stages:
        delivery, leg = self.rides.delivery, self.rides.leg
        boards = np.ones(len(leg), dtype=bool)
        boards[1:] = (
            (np.diff(delivery) != 0) | (np.diff(leg) != 1) | (np.diff(self.legs.convoy[leg]) != 0)
        )
        return Stages(
            delivery=delivery[boards], first_leg=leg[boards], last_leg=leg[np.roll(boards, -1)]
        )

    @cached_property
    def leg_to_center(self) -> np.ndarray:
        """[delivery] The leg that first brings it to its center; NO_LEG if it has no center."""
        center = self.deliveries.center
        stop = self.network.places_of("center").start + center
        return np.where(center != NO_CENTER, self._legs_to(stop, last=False), NO_LEG)

    @cached_property
    def leg_to_area(self) -> np.ndarray:
        """[delivery] The leg at whose end it is delivered."""
        return self._legs_to(self.network.places_of("area").start + self.deliveries.area, last=True)

    def _legs_to(self, stop: np.ndarray, *, last: bool) -> np.ndarray:
        """[delivery] The first or last leg on which it reaches the place `stop[delivery]`."""
        rides = self.rides
        arriving = np.flatnonzero(self.legs.target[rides.leg] == stop[rides.delivery])
        arriving = arriving[::-1] if last else arriving
        deliveries, first = np.unique(rides.delivery[arriving], return_index=True)
        legs = np.full(len(stop), NO_LEG)
        legs[deliveries] = rides.leg[arriving[first]]
        return legs

    # Loss and cost

    @cached_property
    def waiting_loss(self) -> np.ndarray:
        """[area, item] The loss on what is delivered, from the time it takes."""
        network, deliveries = self.network, self.deliveries
        waited = deliveries.load * network.waiting_share(deliveries.hours)
        return _total(deliveries.area, waited, len(network.areas)) * network.unit_loss

    @cached_property
    def unmet_loss(self) -> np.ndarray:
        """[area, item] The loss on what never arrives."""
        return self.unmet * self.network.unit_loss

    @cached_property
    def loss(self) -> float:
        return float(self.waiting_loss.sum() + self.unmet_loss.sum())

    @cached_property
    def convoy_cost(self) -> np.ndarray:
        """[convoy] Its hire and its driving."""
        return self.convoy_hire + self._driving_cost

    @cached_property
    def convoy_hire(self) -> np.ndarray:
        """[convoy]"""
        return self.convoys.count * self.network.hire[self.convoys.vehicle]

    @property
    def _driving_cost(self) -> np.ndarray:
        convoys = self.convoys
        return convoys.count * self.convoy_km * self.network.cost_per_km[convoys.vehicle]

    @property
    def transport_cost(self) -> float:
        """What the kilometers cost, without hire."""
        return float(self._driving_cost.sum())

    @property
    def hire(self) -> float:
        return float(self.convoy_hire.sum())

    @cached_property
    def rent(self) -> float:
        network = self.network
        return float(sum(network.rent[network.centers.index(name)] for name in self.open_centers))

    @cached_property
    def cost(self) -> float:
        return self.rent + self.hire + self.transport_cost


def _total(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    """The rows of `values`, added up in their order for each `group`."""
    total = np.zeros((groups, *values.shape[1:]))
    np.add.at(total, group, values)
    return total
