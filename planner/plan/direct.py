"""The trips of a direct plan as flows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from planner.plan.flows import Flows
from planner.plan.movements import Convoys, Deliveries, DrivenLegs, Rides, goods_arrays
from planner.plan.trip import Trip
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER


def trip_flows(network: Network, trips: Sequence[Trip], open_centers: Sequence[str] = ()) -> Flows:
    """Trip `i` becomes delivery `i` and convoy `i`, which drives two legs, or one if it bypasses.

    Lengths and times come from the network, whatever the trips state.
    """
    routes = [(trip.reserve, trip.center, trip.area) for trip in trips]
    goods = goods_arrays(network, routes, [trip.load for trip in trips])
    vehicle = np.array([network.vehicles.index(trip.vehicle) for trip in trips], dtype=int)
    hours = network.legs.route_hours(goods["reserve"], goods["center"], goods["area"], vehicle)
    deliveries = Deliveries(**goods, hours=hours)
    convoys = Convoys(
        home=network.places_of("reserve").start + deliveries.reserve,
        vehicle=vehicle,
        count=np.array([trip.count for trip in trips], dtype=float),
    )
    legs = _driven_legs(network, deliveries, convoys)
    return Flows(
        network=network,
        open_centers=tuple(open_centers),
        deliveries=deliveries,
        convoys=convoys,
        legs=legs,
        rides=Rides(delivery=legs.convoy, leg=np.arange(len(legs.convoy))),
    )


def _driven_legs(network: Network, deliveries: Deliveries, convoys: Convoys) -> DrivenLegs:
    """For each delivery in turn, the leg to its center if it has one, and the leg to its area."""
    passes = deliveries.center != NO_CENTER
    convoy = np.arange(len(passes)).repeat(1 + passes)
    is_first, is_last = np.diff(convoy, prepend=-1) > 0, np.diff(convoy, append=len(passes)) > 0
    center = network.places_of("center").start + deliveries.center[convoy]
    origin = np.where(is_first, convoys.home[convoy], center)
    target = np.where(is_last, network.places_of("area").start + deliveries.area[convoy], center)
    lengths = network.legs.measure(origin, target)
    hours = network.legs.hours(lengths, convoys.vehicle[convoy])
    return DrivenLegs(
        convoy=convoy,
        origin=origin,
        target=target,
        km=lengths.km,
        hours=hours,
        leave_hours=np.where(is_first, 0.0, np.roll(hours, 1)),
        arrive_hours=np.where(is_last, deliveries.hours[convoy], hours),
        stop_hours=np.zeros(len(convoy)),
    )
