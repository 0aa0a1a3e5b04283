"""The areas that no tour can visit, however the vehicles are used."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from planner.plan.breaches import exceeds
from planner.scenario import Network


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
