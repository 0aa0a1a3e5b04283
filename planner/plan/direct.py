"""The trips of a direct plan as flows, and as a table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.plan.flows import Flows
from planner.plan.movements import Convoys, Deliveries, DrivenLegs, Rides
from planner.plan.trip import Trip, positions
from planner.scenario import Network
from planner.scenario.legs import ROUTE_LEGS


def trip_flows(network: Network, trips: Sequence[Trip], open_centers: Sequence[str] = ()) -> Flows:
    """Trip `i` becomes delivery `i` and convoy `i`, which drives two legs.

    Lengths and times come from the network, whatever the trips state.
    """
    reserve = _positions_of([trip.reserve for trip in trips], network.reserves)
    center = _positions_of([trip.center for trip in trips], network.centers)
    area = _positions_of([trip.area for trip in trips], network.areas)
    vehicle = _positions_of([trip.vehicle for trip in trips], network.vehicles)
    load = [[trip.load.get(item, 0.0) for item in network.items] for trip in trips]
    deliveries = Deliveries(
        reserve=reserve,
        center=center,
        area=area,
        hours=network.legs.route_hours(reserve, center, area, vehicle),
        load=np.array(load, dtype=float).reshape(len(trips), len(network.items)),
    )
    convoys = Convoys(
        home=network.places_of("reserve").start + reserve,
        vehicle=vehicle,
        count=np.array([trip.count for trip in trips], dtype=float),
    )
    legs = _driven_legs(network, deliveries, vehicle)
    return Flows(
        network=network,
        open_centers=tuple(open_centers),
        deliveries=deliveries,
        convoys=convoys,
        legs=legs,
        rides=Rides(delivery=legs.convoy, leg=np.arange(len(legs.convoy))),
    )


def trips_table(network: Network, trips: Sequence[Trip]) -> pd.DataFrame:
    """One row a trip, with a column `load: ITEM` for each item."""
    flows = trip_flows(network, trips)
    route = ("reserve", "center", "area", "vehicle")
    return pd.DataFrame(
        {field: pd.array([getattr(trip, field) for trip in trips], "str") for field in route}
        | {
            "count": flows.convoys.count.astype(int),
            "km": flows.convoy_km,
            "hours": flows.deliveries.hours,
            "weight_kg": flows.delivery_kg,
            "cost": flows.convoy_cost,
        }
        | {f"load: {item}": flows.deliveries.load[:, at] for at, item in enumerate(network.items)}
    )


def _positions_of(names: Sequence[str], known: Sequence[str]) -> np.ndarray:
    position = positions(known)
    return np.array([position[name] for name in names], dtype=int)


def _driven_legs(network: Network, deliveries: Deliveries, vehicle: np.ndarray) -> DrivenLegs:
    """For each delivery in turn, the leg to its center and the leg on to its area."""
    stops = {"reserve": deliveries.reserve, "center": deliveries.center, "area": deliveries.area}
    origin, target, km, hours = [], [], [], []
    for start, end in ROUTE_LEGS:
        origin.append(network.places_of(start).start + stops[start])
        target.append(network.places_of(end).start + stops[end])
        lengths = network.legs.measure(origin[-1], target[-1])
        km.append(lengths.km)
        hours.append(network.legs.hours(lengths, vehicle))
    return DrivenLegs(
        convoy=np.arange(len(vehicle)).repeat(len(ROUTE_LEGS)),
        origin=_interleaved(origin),
        target=_interleaved(target),
        km=_interleaved(km),
        hours=_interleaved(hours),
        arrive_hours=_interleaved([hours[0], deliveries.hours]),
    )


def _interleaved(arrays: Sequence[np.ndarray]) -> np.ndarray:
    return np.column_stack(arrays).ravel()
