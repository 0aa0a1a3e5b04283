"""The areas that no tour can visit, and how soon goods can arrive, in any plan at all."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from planner.plan.breaches import exceeds
from planner.scenario import Network
from planner.scenario.legs import NO_CENTER


@lru_cache(maxsize=4)
def beyond_every_tour(network: Network) -> np.ndarray:
    """[area] Whether no vehicle can get there, stop, and be back home within its shift."""
    areas = np.arange(len(network.places))[network.places_of("area")]
    fleets = np.vstack([network.fleet, network.center_fleet * ~network.forced_closed[:, None]])
    beyond = np.ones(len(areas), dtype=bool)
    # Most areas are settled by the straight way, which spares the search over all places.
    for hours in (_straight_hours, _least_hours):
        for vehicle in np.flatnonzero(network.visits_areas & fleets.any(axis=0)).tolist():
            if beyond.any():
                homes = np.flatnonzero(fleets[:, vehicle])
                out, back = (hours(network, vehicle, homes, way) for way in (1, -1))
                total = (out + back)[areas] + network.stop_hours[vehicle]
                beyond &= np.isinf(total) | exceeds(total, network.shift_hours[vehicle])
    return beyond


@lru_cache(maxsize=4)
def earliest_arrival_hours(network: Network) -> np.ndarray:
    """[area] By the quickest route and the fastest vehicle, with no stop on the way."""
    legs, hours = network.legs, np.full(len(network.areas), np.inf)
    available = network.fleet.any(axis=0) | network.center_fleet.any(axis=0)
    stocked = network.stock.any(axis=1)
    if not available.any() or not stocked.any():
        return hours
    reserves, areas = np.flatnonzero(stocked)[:, None], np.arange(len(hours))
    fastest = int(np.where(available, network.speed_kmh, 0).argmax())
    for center in [*np.flatnonzero(~network.forced_closed).tolist(), NO_CENTER]:
        hours = np.minimum(hours, legs.route_hours(reserves, center, areas, fastest).min(axis=0))
    return hours


def _straight_hours(network: Network, vehicle: int, starts: np.ndarray, way: int) -> np.ndarray:
    """[place] In one leg from the nearest of `starts`, or to it if `way` is -1."""
    ends = (starts[:, None], np.arange(len(network.places)))[::way]
    return network.legs.hours(network.legs.measure(*ends), vehicle).min(axis=0)


def _least_hours(network: Network, vehicle: int, starts: np.ndarray, way: int) -> np.ndarray:
    """The same over any legs, by Dijkstra's method: listed roads can make a detour quicker."""
    hours = _straight_hours(network, vehicle, starts, way)
    unsettled = np.ones(len(hours), dtype=bool)
    while True:
        waiting = np.where(unsettled, hours, np.inf)
        nearest = waiting.argmin(axis=0, keepdims=True)
        if np.isinf(waiting[nearest]) or exceeds(waiting[nearest], network.shift_hours[vehicle]):
            return hours
        unsettled[nearest] = False
        hours = np.minimum(hours, hours[nearest] + _straight_hours(network, vehicle, nearest, way))
