"""Conversion between the solver's shipments and a plan's trips."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import compress

import numpy as np

from planner.plan import Loading, Plan, Trip
from planner.plan.trip import Load
from planner.scenario import Network
from planner.solver.direct.model.lanes import Lanes, Shipments, center_count


def trips_of(shipments: Shipments) -> tuple[Trip, ...]:
    """One trip a lane, from repaired shipments, whose rows are identically loaded vehicles."""
    network = shipments.network

    loadings: dict[int, Counter[tuple[float, ...]]] = defaultdict(Counter)
    each = (shipments.load / shipments.count[:, None]).tolist()
    for lane, count, load in zip(
        shipments.lanes.ids.tolist(), shipments.count.tolist(), each, strict=True
    ):
        loadings[lane][tuple(load)] += int(count)
    merged = shipments.merged()
    lanes, centers = merged.lanes, _center_names(network)
    return tuple(
        Trip(
            reserve=network.reserves[lanes.reserve[row]],
            center=centers[lanes.center[row]],
            area=network.areas[lanes.area[row]],
            vehicle=network.vehicles[lanes.vehicle[row]],
            count=int(merged.count[row]),
            km=float(lanes.km[row]),
            hours=float(lanes.hours[row]),
            load=Load.of(network, merged.load[row].tolist()),
            loading=tuple(
                Loading(count, Load.of(network, load))
                for load, count in loadings[lanes.ids[row]].items()
            ),
        )
        for row in np.lexsort((lanes.vehicle, lanes.area, lanes.center, lanes.reserve))
    )


def open_centers_of(shipments: Shipments) -> tuple[str, ...]:
    """The names of the centers to rent."""
    network = shipments.network
    opened = network.forced_open | shipments.centers_used[: len(network.centers)]
    return tuple(compress(network.centers, opened))


def shipments_of(plan: Plan, network: Network) -> Shipments:
    """The trips of any plan whose places and vehicle exist in `network`, not yet made to fit.

    A tours plan has no trips, and so gives none.
    """
    places = [
        {name: position for position, name in enumerate(names)}
        for names in (network.areas, network.reserves, _center_names(network), network.vehicles)
    ]
    routes, counts, loads = [], [], []
    for trip in plan.trips:
        names = (trip.area, trip.reserve, trip.center, trip.vehicle)
        route = [known.get(name, -1) for known, name in zip(places, names, strict=True)]
        if min(route) >= 0:
            routes.append(route)
            counts.append(trip.count)
            loads.append([trip.load.get(item, 0.0) for item in network.items])
    if not routes:
        return Shipments.none(network)
    lanes = Lanes.of(network, *np.array(routes).T)
    return Shipments(lanes, np.array(counts, dtype=float), np.array(loads, dtype=float))


def _center_names(network: Network) -> tuple[str | None, ...]:
    return (*network.centers, None)[: center_count(network)]
