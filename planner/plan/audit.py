"""The audit: every rule of the model, checked on the trips alone. It shares no solver code."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from planner.plan.direct import trip_flows
from planner.plan.flows import Flows
from planner.plan.trip import Trip
from planner.scenario import Network
from planner.text.formatting import significant

# Room for floating-point sums only; a solver's own tolerances must be cleaned away before.
_TOLERANCE = 1e-9


class AuditError(ValueError):
    """A plan breaks the rules of its scenario. `breaches` names each one."""

    def __init__(self, breaches: Sequence[str]) -> None:
        self.breaches = tuple(breaches)
        super().__init__(self.breaches)

    def __str__(self) -> str:
        return "The plan failed its audit: " + " ".join(self.breaches[:10])


def audit(network: Network, trips: Sequence[Trip], open_centers: Sequence[str]) -> list[str]:
    """Every breach, in words. A sound plan has none."""
    unknown = list(_unknown_names(network, trips, open_centers))
    if unknown:
        return unknown
    flows = trip_flows(network, trips)
    return [
        *_trip_breaches(network, trips, flows),
        *_limit_breaches(network, flows),
        *_center_breaches(network, trips, open_centers),
    ]


def exceeds(amount: float | np.ndarray, limit: float | np.ndarray) -> bool | np.ndarray:
    return amount > limit * (1 + _TOLERANCE)


def in_full(value: float) -> str:
    """With enough digits to tell it from a limit that it `exceeds`."""
    return significant(value, 12)


def _unknown_names(
    network: Network, trips: Sequence[Trip], open_centers: Sequence[str]
) -> Iterator[str]:
    loads = [trip.load for trip in trips] + [part.load for trip in trips for part in trip.loading]
    for noun, used, known in (
        ("reserve", {trip.reserve for trip in trips}, network.reserves),
        ("center", {trip.center for trip in trips} | set(open_centers), network.centers),
        ("area", {trip.area for trip in trips}, network.areas),
        ("vehicle", {trip.vehicle for trip in trips}, network.vehicles),
        ("item", {item for load in loads for item in load}, network.items),
    ):
        for name in sorted(used - set(known)):
            yield f'"{name}" is not a known {noun}.'


def _trip_breaches(network: Network, trips: Sequence[Trip], flows: Flows) -> Iterator[str]:
    weights = dict(zip(network.items, network.kg_per_unit.tolist(), strict=True))
    whole = {item for item, is_whole in zip(network.items, network.whole, strict=True) if is_whole}
    in_range, hours = network.in_range(flows.convoy_km), flows.deliveries.hours
    for position, trip in enumerate(trips):
        label = f"{trip.vehicle} from {trip.reserve} through {trip.center} to {trip.area}"
        km, load_kg = flows.convoy_km[position], network.load_kg[flows.convoys.vehicle[position]]
        if not math.isfinite(km):
            yield f"{label} uses a closed road."
        elif not in_range[position]:
            yield f"{label} is longer than the coverage radius."
        elif not (math.isclose(trip.km, km) and math.isclose(trip.hours, hours[position])):
            yield f"{label} states the wrong length or time."
        for fault in dict.fromkeys(_loading_faults(trip, load_kg, weights, whole)):
            yield f"{label} {fault}."


def _loading_faults(
    trip: Trip, load_kg: float, weights: dict[str, float], whole: set[str]
) -> Iterator[str]:
    loaded: dict[str, float] = dict.fromkeys(trip.load, 0.0)
    for part in trip.loading:
        if not (part.count >= 1 and float(part.count).is_integer()):
            yield "is not a whole number of vehicles"
        if not all(0 <= amount < math.inf for amount in part.load.values()):
            yield "carries a negative or endless amount"
        if any(item in whole and amount % 1 for item, amount in part.load.items()):
            yield "splits a piece"
        weight = sum(amount * weights[item] for item, amount in part.load.items())
        if weight == 0:
            yield "has an empty vehicle"
        if exceeds(weight, load_kg):
            yield "is overloaded"
        for item, amount in part.load.items():
            loaded[item] = loaded.get(item, 0.0) + amount * part.count
    if not trip.loading or sum(part.count for part in trip.loading) != trip.count:
        yield "does not load each of its vehicles"
    if not all(math.isclose(amount, trip.load.get(item, 0.0)) for item, amount in loaded.items()):
        yield "has vehicle loads that do not add up to its total"


def _limit_breaches(network: Network, flows: Flows) -> Iterator[str]:
    reserves, centers = network.reserves, network.centers
    items, vehicles = network.items, network.vehicles
    for noun, used, limit, places, kinds in (
        ("stock", flows.stock_used, network.stock, reserves, items),
        ("fleet", flows.fleet_used, network.fleet, reserves, vehicles),
        ("capacity", flows.items_through, network.item_room, centers, items),
        ("capacity", flows.vehicles_through, network.vehicle_room, centers, vehicles),
        ("need", flows.delivered, network.need, network.areas, items),
    ):
        for place, kind in np.argwhere(exceeds(used, limit)):
            yield (
                f"{kinds[kind]} at {places[place]}: {in_full(used[place, kind])} is more than the "
                f"{noun} of {in_full(limit[place, kind])}."
            )


def _center_breaches(
    network: Network, trips: Sequence[Trip], open_centers: Sequence[str]
) -> Iterator[str]:
    used, rented = {trip.center for trip in trips}, Counter(open_centers)
    for position, name in enumerate(network.centers):
        if rented[name] > 1:
            yield f"{name} is rented twice."
        if name in used and not rented[name]:
            yield f"{name} is used but not rented."
        if rented[name] and network.forced_closed[position]:
            yield f"{name} must stay closed."
        if not rented[name] and network.forced_open[position]:
            yield f"{name} must be open."
        if rented[name] and name not in used and not network.forced_open[position]:
            yield f"{name} is rented but idle."
    if len(rented) > network.max_centers:
        yield f"{len(rented)} centers are open, more than the limit of {network.max_centers}."
