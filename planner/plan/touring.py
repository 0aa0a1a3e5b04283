"""The tours of a plan as flows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

import numpy as np

from planner.plan.flows import Flows
from planner.plan.movements import Convoys, Deliveries, DrivenLegs, Rides, goods_arrays
from planner.plan.tour import Tour
from planner.plan.tracing import Lot, delivered_lots
from planner.scenario import Network
from planner.scenario.legs import PlaceKind


def tour_flows(network: Network, tours: Sequence[Tour], open_centers: Sequence[str] = ()) -> Flows:
    """Tour `i` becomes convoy `i`, of one vehicle, with a leg to each stop but its first.

    Goods that reach an area together by different ways are different deliveries. Lengths and
    driving times come from the network; arrivals and departures are as the tours state them.
    """
    numbers = {
        (kind, network.places[place]): place
        for kind in get_args(PlaceKind)
        for place in range(len(network.places))[network.places_of(kind)]
    }
    stops = [stop for tour in tours for stop in tour.stops]
    place = np.array([numbers[stop.kind, stop.place] for stop in stops], dtype=int)
    sizes = np.array([len(tour.stops) for tour in tours], dtype=int)
    first = np.cumsum(sizes) - sizes
    convoys = Convoys(
        home=place[first],
        vehicle=np.array([network.vehicles.index(tour.vehicle) for tour in tours], dtype=int),
        count=np.ones(len(tours)),
    )
    end = np.delete(np.arange(len(stops)), first)
    convoy = np.arange(len(tours)).repeat(sizes - 1)
    vehicle, lengths = convoys.vehicle[convoy], network.legs.measure(place[end - 1], place[end])
    handles_goods = np.array([bool(stop.drop or stop.pickup) for stop in stops], dtype=bool)
    legs = DrivenLegs(
        convoy=convoy,
        origin=place[end - 1],
        target=place[end],
        km=lengths.km,
        hours=network.legs.hours(lengths, vehicle),
        leave_hours=np.array([stop.leave_hours for stop in stops], dtype=float)[end - 1],
        arrive_hours=np.array([stop.arrive_hours for stop in stops], dtype=float)[end],
        stop_hours=network.stop_hours[vehicle] * handles_goods[end],
    )
    lots = delivered_lots(network, tours)
    last_leg = np.array([lot.way[-1] - 1 for lot in lots], dtype=int)
    goods = goods_arrays(network, [lot.route for lot in lots], [lot.load for lot in lots])
    return Flows(
        network=network,
        open_centers=tuple(open_centers),
        deliveries=Deliveries(**goods, hours=legs.arrive_hours[last_leg]),
        convoys=convoys,
        legs=legs,
        rides=_rides(lots),
    )


def _rides(lots: Sequence[Lot]) -> Rides:
    boards, alights = np.array([leg for lot in lots for leg in lot.way], dtype=int).reshape(-1, 2).T
    delivery = np.arange(len(lots)).repeat([len(lot.way) // 2 for lot in lots])
    ridden = alights - boards
    before = np.cumsum(ridden) - ridden
    return Rides(
        delivery=delivery.repeat(ridden),
        leg=np.arange(ridden.sum()) + (boards - before).repeat(ridden),
    )
