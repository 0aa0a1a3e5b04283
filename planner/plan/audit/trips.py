"""The rules of a direct plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from planner.plan.audit import common
from planner.plan.breaches import exceeds, refuse
from planner.plan.direct import trip_flows
from planner.plan.flows import Flows
from planner.plan.trip import Trip, route_words
from planner.scenario import Network


def audit_trips(network: Network, trips: Sequence[Trip], open_centers: Sequence[str]) -> Flows:
    loaded = {item for trip in trips for part in trip.loading for item in part.load}
    refuse(
        [
            *common.unknown_goods(network, trips),
            *common.unknown_names("center", set(open_centers), network.centers),
            *common.unknown_names("vehicle", {trip.vehicle for trip in trips}, network.vehicles),
            *common.unknown_names("item", loaded, network.items),
        ]
    )
    flows = trip_flows(network, trips, open_centers)
    refuse(
        [
            *_trip_breaches(trips, flows),
            *common.limit_breaches(flows),
            *common.center_breaches(flows),
        ]
    )
    return flows


def _trip_breaches(trips: Sequence[Trip], flows: Flows) -> Iterator[str]:
    network, route_faults = flows.network, dict(common.route_faults(flows))
    kg = dict(zip(network.items, network.kg_per_unit.tolist(), strict=True))
    m3 = dict(zip(network.items, network.m3_per_unit.tolist(), strict=True))
    whole = common.whole_items(network)
    for at, trip in enumerate(trips):
        vehicle, faults = flows.convoys.vehicle[at], list(_count_faults(trip))
        if at in route_faults:
            faults.append(route_faults[at])
        elif not (
            math.isclose(trip.km, flows.convoy_km[at])
            and math.isclose(trip.hours, flows.deliveries.hours[at])
        ):
            faults.append("states the wrong length or time")
        for part in trip.loading:
            faults += common.amount_faults(part.load, whole)
            weight = sum(amount * kg[item] for item, amount in part.load.items())
            volume = sum(amount * m3[item] for item, amount in part.load.items())
            if weight == 0:
                faults.append("has an empty vehicle")
            if exceeds(weight, network.load_kg[vehicle]):
                faults.append("is overloaded by weight")
            if exceeds(volume, network.load_m3[vehicle]):
                faults.append("is overloaded by volume")
        for fault in faults:
            yield f"{trip.vehicle} {route_words(trip.reserve, trip.center, trip.area)} {fault}."


def _count_faults(trip: Trip) -> Iterator[str]:
    loaded: dict[str, float] = dict.fromkeys(trip.load, 0.0)
    for part in trip.loading:
        if not (part.count >= 1 and float(part.count).is_integer()):
            yield "is not a whole number of vehicles"
        for item, amount in part.load.items():
            loaded[item] = loaded.get(item, 0.0) + amount * part.count
    if not trip.loading or sum(part.count for part in trip.loading) != trip.count:
        yield "does not load each of its vehicles"
    if not all(math.isclose(amount, trip.load.get(item, 0.0)) for item, amount in loaded.items()):
        yield "has vehicle loads that do not add up to its total"
