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
from planner.solver.tours.kernel.editing import enqueue, move_stops, set_source, use_depot
from planner.solver.tours.kernel.formulas import below, uniform
from planner.solver.tours.kernel.jit import inner

_ADD, _REMOVE, _REPLACE = range(3)


@inner
def change_centers(data: Data, state: State) -> tuple[int, int]:
    """Open a center, close one, or both. Both stay so until `release_centers`."""
    search, move = state.search[0], below(state.search[0], 3)
    is_full = search.rented >= search.max_centers
    closed = _random_center(state, True) if move != _ADD or is_full else NONE
    may_open = move != _REMOVE and (closed != NONE or not is_full)
    opened = _random_center(state, False) if may_open else NONE
    if closed != NONE:
        state.depots[closed].is_allowed = False
        search.rented -= 1
    if opened != NONE:  # its rent counts as paid, so that runs are free to try it
        state.depots[opened].is_forced = True
        use_depot(search, state.depots[opened], opened, 1)
    for v in range(search.vehicles):
        for position in range(state.vehicles[v].stops):
            state.stops[v, position].aimed_at = NONE
        choose_centers(data, state, v)
    _free_areas_near(data, state, opened)
    return opened, closed


@inner
def release_centers(state: State, opened: int, closed: int) -> None:
    if opened != NONE:
        state.depots[opened].is_forced = False
    if closed != NONE:
        state.depots[closed].is_allowed = True


@inner
def change_feeds(data: Data, state: State) -> None:
    """Add a feed, drop one, or send one to another center."""
    search = state.search[0]
    move = below(search, 3) if search.listed_feeds else _ADD
    center = _add_feed(data, state) if move == _ADD else _change_feed(data, state, move == _REPLACE)
    _free_areas_near(data, state, center)


@inner
def _random_center(state: State, is_rented: bool) -> int:
    """One that is free to change, among the rented or among the others; NONE if there is none."""
    search, chosen, seen = state.search[0], NONE, 0
    for center in range(search.reserves, search.no_center):
        depot = state.depots[center]
        if depot.is_allowed and not depot.is_forced and (depot.users > 0) == is_rented:
            seen += 1
            chosen = center if below(search, seen) == 0 else chosen
    return chosen


@inner
def _free_areas_near(data: Data, state: State, center: int) -> None:
    """Empty the visits to some of a center's nearest areas, which `rebuild` then removes."""
    search = state.search[0]
    if center == NONE:
        return
    most = min(search.tuning.most_freed, 1 + len(state.areas) // max(1, search.rented))
    for area in data.neighbours[center, : 1 + below(search, most)]:
        enqueue(state, area)
    for v in range(search.vehicles):
        for position in range(state.vehicles[v].stops):
            stop = state.stops[v, position]
            if stop.kind == AREA and state.areas[stop.place - search.first_area].is_queued:
                _empty(state, v, position)


@inner
def _change_feed(data: Data, state: State, redirects: bool) -> int:
    """Drop a random feed, or send it to another center. Returns that center, or NONE."""
    search = state.search[0]
    feed = state.lists[FEEDS, below(search, search.listed_feeds)]
    v, center = state.feeds[feed].vehicle, _center_to_feed(data, state) if redirects else NONE
    number = _unused_feed(state)
    for position in range(state.vehicles[v].stops):
        stop = state.stops[v, position]
        if stop.kind == HANDOVER and stop.feed == feed:
            stop.feed = NONE
            if center != NONE:
                stop.feed, stop.place, stop.exit, stop.center = number, center, center, center
        _empty(state, v, position)
    return center


@inner
def _unused_feed(state: State) -> int:
    for feed in range(len(state.feeds)):
        if state.feeds[feed].vehicle == NONE:
            return feed
    return NONE


@inner
def _add_feed(data: Data, state: State) -> int:
    """Send a large vehicle to a center, on a feeder run that it has or on a new one.

    Returns the center, or NONE if none was found.
    """
    search = state.search[0]
    center, v = _center_to_feed(data, state), _feeder(data, state)
    vehicle, stops, feed = state.vehicles[v], state.stops[v], _unused_feed(state)
    has_room = vehicle.feeding + 2 <= search.tuning.most_feeding and vehicle.stops + 3 <= len(stops)
    if feed == NONE or not has_room or center == NONE:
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
def _center_to_feed(data: Data, state: State) -> int:
    """A random one, more likely for each vehicle that it has, and less for each feed."""
    search, chosen, total = state.search[0], NONE, 0.0
    for center in range(search.reserves, search.no_center):
        weight, feeds = 1.0, 1
        for fleet in data.fleets:
            weight += fleet.count * (state.vehicles[fleet.first].home == center)
        for entry in range(search.listed_feeds):
            feeds += state.feeds[state.lists[FEEDS, entry]].center == center
        weight *= state.depots[center].is_allowed / feeds
        total += weight
        chosen = center if uniform(search) * total < weight else chosen
    return chosen


@inner
def _feeder(data: Data, state: State) -> int:
    """A random vehicle, more likely the more it carries. Of a fleet's idle ones, the first."""
    search, chosen, total = state.search[0], 0, 0.0
    for fleet in data.fleets:
        has_idle = False
        for v in range(fleet.first, fleet.first + fleet.count):
            vehicle = state.vehicles[v]
            if vehicle.stops or not has_idle:
                has_idle |= not vehicle.stops
                weight = data.types[vehicle.type].kg
                total += weight
                chosen = v if uniform(search) * total < weight else chosen
    return chosen


@inner
def _empty(state: State, v: int, position: int) -> None:
    for item in range(state.loads.shape[2]):
        state.loads[v, position, item] = 0.0
