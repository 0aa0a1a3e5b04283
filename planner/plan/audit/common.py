"""The rules that hold for trips and tours alike."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from planner.plan.breaches import exceeds, in_full
from planner.plan.flows import Flows
from planner.plan.tour import Consignment
from planner.plan.trip import Trip
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER


def unknown_names(noun: str, used: set[str], known: Sequence[str]) -> Iterator[str]:
    for name in sorted(used - set(known), key=str):
        yield f'"{name}" is not a known {noun}.'


def unknown_goods(network: Network, goods: Sequence[Trip | Consignment]) -> Iterator[str]:
    centers = {part.center for part in goods if part.center is not None}
    yield from unknown_names("reserve", {part.reserve for part in goods}, network.reserves)
    yield from unknown_names("center", centers, network.centers)
    yield from unknown_names("area", {part.area for part in goods}, network.areas)
    yield from unknown_names("item", {item for part in goods for item in part.load}, network.items)


def whole_items(network: Network) -> set[str]:
    return {item for item, whole in zip(network.items, network.whole, strict=True) if whole}


def amount_faults(load: Mapping[str, float], whole: set[str]) -> Iterator[str]:
    for item, amount in load.items():
        if not 0 <= amount < math.inf:
            yield "carries a negative or endless amount"
        elif item in whole and amount % 1:
            yield "splits a piece"


def route_faults(flows: Flows) -> Iterator[tuple[int, str]]:
    """Each delivery whose route is not allowed, and why."""
    network, deliveries = flows.network, flows.deliveries
    km = network.legs.route_km(deliveries.reserve, deliveries.center, deliveries.area)
    for at in np.flatnonzero(~network.in_range(km)).tolist():
        if deliveries.center[at] == NO_CENTER and not network.legs.bypass:
            yield at, "bypasses the centers, which the scenario does not allow"
        elif math.isfinite(km[at]):
            yield at, "is longer than the coverage radius"
        else:
            yield at, "uses a closed road"


def limit_breaches(flows: Flows) -> Iterator[str]:
    network = flows.network
    reserves, centers = network.reserves, network.centers
    items, vehicles = network.items, network.vehicles
    for noun, used, limit, places, kinds in (
        ("stock", flows.stock_used, network.stock, reserves, items),
        ("fleet", flows.fleet_used, network.fleet, reserves, vehicles),
        ("fleet", flows.center_fleet_used, network.center_fleet, centers, vehicles),
        ("capacity", flows.items_through, network.item_room, centers, items),
        ("capacity", flows.vehicles_through, network.vehicle_room, centers, vehicles),
        ("need", flows.delivered, network.need, network.areas, items),
        ("promised limit", flows.delivered, network.at_most, network.areas, items),
    ):
        for place, kind in np.argwhere(exceeds(used, limit)):
            yield (
                f"{kinds[kind]} at {places[place]}: {in_full(used[place, kind])} is more than the "
                f"{noun} of {in_full(limit[place, kind])}."
            )


def center_breaches(flows: Flows) -> Iterator[str]:
    network, rented = flows.network, Counter(flows.open_centers)
    used = (flows.areas_served > 0) | flows.center_fleet_used.any(axis=1)
    for position, name in enumerate(network.centers):
        if rented[name] > 1:
            yield f"{name} is rented twice."
        if used[position] and not rented[name]:
            yield f"{name} is used but not rented."
        if rented[name] and network.forced_closed[position]:
            yield f"{name} must stay closed."
        if not rented[name] and network.forced_open[position]:
            yield f"{name} must be open."
        if rented[name] and not used[position] and not network.forced_open[position]:
            yield f"{name} is rented but idle."
    if len(rented) > network.max_centers:
        yield f"{len(rented)} centers are open, more than the limit of {network.max_centers}."
