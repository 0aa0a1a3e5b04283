"""Moves on the structure of a solution: open or close a center, add or drop a feed.

Each leaves the areas that it unsettles in the queue. None pays off until they are served anew.
"""

from __future__ import annotations

from planner.solver.tours.kernel.arrays import (
    AREA,
    FEEDS,
    HANDOVER,
    LOAD,
    NONE,
    Data,
    State,
)
from planner.solver.tours.kernel.centers import choose_centers
from planner.solver.tours.kernel.editing import enqueue, move_stops, set_source
from planner.solver.tours.kernel.formulas import below, uniform
from planner.solver.tours.kernel.jit import inner


@inner
def random_center(state: State, is_rented: bool) -> int:
    """One that is free to change, among the rented or among the others; NONE if there is none."""
    search, chosen, seen = state.search[0], NONE, 0
    for center in range(search.reserves, search.no_center):
        depot = state.depots[center]
        if depot.is_allowed and not depot.is_forced and (depot.users > 0) == is_rented:
            seen += 1
            chosen = center if below(search, seen) == 0 else chosen
    return chosen


@inner
def reconsider_centers(data: Data, state: State) -> None:
    """Let every run choose its center again."""
    for v in range(state.search[0].vehicles):
        for position in range(state.vehicles[v].stops):
            state.stops[v, position].aimed_at = NONE
        choose_centers(data, state, v)


@inner
def free_areas_near(data: Data, state: State, center: int) -> None:
    """Empty the visits to some of a center's nearest areas, which `rebuild` then removes."""
    search = state.search[0]
    most = min(search.tuning.most_freed, 1 + len(state.areas) // max(1, search.rented))
    for area in data.neighbours[center, : 1 + below(search, most)]:
        enqueue(state, area)
    for v in range(search.vehicles):
        for position in range(state.vehicles[v].stops):
            stop = state.stops[v, position]
            if stop.kind == AREA and state.areas[stop.place - search.first_area].is_queued:
                _empty(state, v, position)


@inner
def drop_feed(state: State) -> None:
    search = state.search[0]
    feed = state.lists[FEEDS, below(search, search.listed_feeds)]
    v = state.feeds[feed].vehicle
    for position in range(state.vehicles[v].feeding):
        if state.stops[v, position].feed == feed:
            state.stops[v, position].feed = NONE


@inner
def add_feed(data: Data, state: State) -> int:
    """Send a large vehicle to a center, on a feeder run that it has or on a new one.

    Returns the center, or NONE if none was found.
    """
    search = state.search[0]
    center = search.reserves + below(search, search.no_center - search.reserves)
    v, other = _random_vehicle(data, state), _random_vehicle(data, state)
    kind, other_kind = data.types[state.vehicles[v].type], data.types[state.vehicles[other].type]
    if other_kind.kg > kind.kg or not other_kind.visits_areas:
        v = other
    vehicle, stops, feed = state.vehicles[v], state.stops[v], 0
    while feed < len(state.feeds) and state.feeds[feed].vehicle != NONE:
        feed += 1
    has_room = vehicle.feeding + 2 <= search.tuning.most_feeding and vehicle.stops + 3 <= len(stops)
    if feed == len(state.feeds) or not has_room or not state.depots[center].is_allowed:
        return NONE

    if vehicle.feeding and below(search, 2):
        position = 1 + below(search, vehicle.feeding)
        reserve, added = stops[position - 1].reserve, 1
    else:
        position, reserve, added = vehicle.feeding, vehicle.home, 2
        if reserve >= search.reserves or uniform(search) < search.tuning.other_reserve_chance:
            reserve = below(search, search.reserves)
    move_stops(state, v, position, added)
    vehicle.feeding += added
    if added == 2:
        set_source(stops[position], LOAD, reserve, search.no_center, NONE, NONE)
        stops[position].place = stops[position].exit = reserve
    handover = stops[position + added - 1]
    set_source(handover, HANDOVER, reserve, center, feed, NONE)
    handover.place = handover.exit = center
    for position in range(vehicle.feeding, vehicle.stops):
        _empty(state, v, position)
    return center


@inner
def _random_vehicle(data: Data, state: State) -> int:
    """Of a random fleet, one that is busy or the first that is idle."""
    search = state.search[0]
    fleet, chosen, seen, has_idle = data.fleets[below(search, len(data.fleets))], 0, 0, False
    for v in range(fleet.first, fleet.first + fleet.count):
        if state.vehicles[v].stops or not has_idle:
            has_idle |= not state.vehicles[v].stops
            seen += 1
            chosen = v if below(search, seen) == 0 else chosen
    return chosen


@inner
def _empty(state: State, v: int, position: int) -> None:
    for item in range(state.loads.shape[2]):
        state.loads[v, position, item] = 0.0
