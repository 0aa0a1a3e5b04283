"""The rules of a tours plan. Those on where goods can be, and when, are in `plan/tracing.py`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np

from planner.plan.audit import common
from planner.plan.breaches import exceeds, in_full, refuse
from planner.plan.flows import Flows
from planner.plan.movements import vehicle_names
from planner.plan.tour import Tour
from planner.plan.touring import tour_flows
from planner.plan.trip import route_words
from planner.scenario import Network
from planner.scenario.legs import PlaceKind


def audit_tours(network: Network, tours: Sequence[Tour], open_centers: Sequence[str]) -> Flows:
    """Each step needs the one before to be sound, so only the first that fails is reported."""
    refuse(_unknown_names(network, tours, open_centers))
    refuse(_form_breaches(network, tours))
    flows = tour_flows(network, tours, open_centers)
    refuse(
        [
            *_route_breaches(flows),
            *_leg_breaches(tours, flows),
            *_vehicle_breaches(tours, flows),
            *common.limit_breaches(flows),
            *common.center_breaches(flows),
        ]
    )
    return flows


def _unknown_names(
    network: Network, tours: Sequence[Tour], open_centers: Sequence[str]
) -> Iterator[str]:
    stops = [stop for tour in tours for stop in tour.stops]
    yield from common.unknown_names("vehicle", {tour.vehicle for tour in tours}, network.vehicles)
    yield from common.unknown_names("center", set(open_centers), network.centers)
    kinds = get_args(PlaceKind)
    yield from common.unknown_names("kind of place", {stop.kind for stop in stops}, kinds)
    for kind in kinds:
        visited = {stop.place for stop in stops if stop.kind == kind}
        yield from common.unknown_names(kind, visited, network.places[network.places_of(kind)])
    goods = [part for stop in stops for part in stop.drop + stop.pickup]
    yield from common.unknown_goods(network, goods)


def _form_breaches(network: Network, tours: Sequence[Tour]) -> Iterator[str]:
    whole = common.whole_items(network)
    for name, tour in zip(vehicle_names(tour.vehicle for tour in tours), tours, strict=True):
        if len(tour.stops) < 2 or not any(stop.pickup for stop in tour.stops):
            yield f"{name} carries nothing anywhere."
            continue
        first, last = tour.stops[0], tour.stops[-1]
        if first.kind == "area":
            yield f"{name} starts at an area, not at a reserve or center."
        if (last.kind, last.place) != (first.kind, first.place):
            yield f"{name} does not end at its home, {first.place}."
        for stop in tour.stops:
            if not (0 <= stop.arrive_hours < math.inf and 0 <= stop.leave_hours < math.inf):
                yield f"{name} states a negative or endless time at {stop.place}."
            for goods in stop.drop + stop.pickup:
                for fault in common.amount_faults(goods.load, whole):
                    yield f"{name} {fault} at {stop.place}."
                if not any(goods.load.values()):
                    yield f"{name} has an empty consignment at {stop.place}."


def _route_breaches(flows: Flows) -> Iterator[str]:
    for at, fault in common.route_faults(flows):
        yield f"The route {route_words(*flows.route_of(at))} {fault}."


def _leg_breaches(tours: Sequence[Tour], flows: Flows) -> Iterator[str]:
    network, legs, vehicle = flows.network, flows.legs, flows.leg_vehicle
    due, open_road = legs.leave_hours + legs.hours, np.isfinite(legs.km)
    mistimed = exceeds(legs.arrive_hours, due) | exceeds(due, legs.arrive_hours)
    leave_target = np.array([stop.leave_hours for tour in tours for stop in tour.stops[1:]])
    at_area = legs.target >= network.places_of("area").start
    for fault, broken in {
        "uses a closed road from {origin} to {target}": ~open_road,
        "states the wrong time of arrival at {target}": open_road & mistimed,
        "leaves {target} before its stop there is over": exceeds(
            legs.arrive_hours + legs.stop_hours, leave_target
        ),
        "is overloaded by weight on leaving {origin}": exceeds(
            flows.leg_kg, network.load_kg[vehicle]
        ),
        "is overloaded by volume on leaving {origin}": exceeds(
            flows.leg_m3, network.load_m3[vehicle]
        ),
        "may not visit areas, but stops at {target}": at_area & ~network.visits_areas[vehicle],
    }.items():
        for leg in np.flatnonzero(broken):
            origin, target = network.places[legs.origin[leg]], network.places[legs.target[leg]]
            name = flows.convoy_names[legs.convoy[leg]]
            yield f"{name} {fault.format(origin=origin, target=target)}."


def _vehicle_breaches(tours: Sequence[Tour], flows: Flows) -> Iterator[str]:
    network = flows.network
    for name, tour, vehicle, km in zip(
        flows.convoy_names, tours, flows.convoys.vehicle, flows.convoy_km, strict=True
    ):
        first, last = tour.stops[0], tour.stops[-1]
        if math.isfinite(km) and not math.isclose(tour.km, km):
            yield f"{name} states the wrong length."
        if exceeds(first.arrive_hours, first.leave_hours):
            yield f"{name} leaves {first.place} before it is there."
        shift = network.shift_hours[vehicle]
        if exceeds(last.arrive_hours, first.leave_hours + shift):
            yield (
                f"{name} is out for {in_full(last.arrive_hours - first.leave_hours)} hours, "
                f"more than its shift of {in_full(shift)}."
            )
        loads, most = sum(bool(stop.pickup) for stop in tour.stops), network.max_loads[vehicle]
        if loads > most:
            yield f"{name} loads at {loads} stops, more than its limit of {in_full(most)}."
