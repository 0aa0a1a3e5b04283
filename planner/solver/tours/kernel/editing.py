"""Changes to a solution that keep its running totals true, and the means to undo them."""

from __future__ import annotations

from planner.solver.tours.kernel.arrays import (
    AREA,
    CURRENT,
    LOAD,
    NONE,
    QUEUE,
    SAVED,
    UNDO,
    Data,
    Record,
    State,
)
from planner.solver.tours.kernel.formulas import shortfall
from planner.solver.tours.kernel.jit import inner
from planner.solver.tours.kernel.schedule import reschedule


@inner
def use_depot(search: Record, depot: Record, place: int, change: int) -> None:
    """A center is rented while it has users."""
    if search.reserves <= place < search.no_center:
        rented = int(depot.users + change > 0) - int(depot.users > 0)
        depot.users += change
        search.rented += rented
        search.cost += rented * depot.rent


@inner
def book(data: Data, state: State, v: int, first: int, end: int, sign: int) -> None:
    """Add these stops of vehicle `v` to the totals, or with a `sign` of -1 take them out."""
    search, vehicle = state.search[0], state.vehicles[v]
    for position in range(first, end):
        stop = state.stops[v, position]
        if stop.kind != AREA:
            use_depot(search, state.depots[stop.center], stop.center, sign)
            use_depot(search, state.depots[vehicle.home], vehicle.home, sign)
            if stop.center != vehicle.home:
                state.left[stop.center, len(data.items) + vehicle.type] -= sign
            if stop.kind == LOAD and stop.feed != NONE:
                state.feeds[stop.feed].users += sign
            continue
        area = stop.place - search.first_area
        state.visits[area, v] += sign
        state.areas[area].visits += sign
        if sign > 0:
            state.areas[area].vehicle = v
        stop.kg = stop.m3 = stop.rate = 0.0
        for item in range(len(data.items)):
            units = state.loads[v, position, item]
            if units:
                goods, need = data.items[item], state.needs[area, item]
                stop.kg += units * goods.kg
                stop.m3 += units * goods.m3
                stop.rate += units * need.worth * goods.urgency
                state.left[stop.reserve, item] -= sign * units
                state.left[stop.center, item] -= sign * units
                before, need.delivered = need.delivered, need.delivered + sign * units
                search.unmet -= sign * units * need.worth
                if need.floor:
                    search.shortfall += goods.kg * (
                        shortfall(data.slice_prices, need, need.delivered)
                        - shortfall(data.slice_prices, need, before)
                    )
        if stop.feed != NONE:
            state.feeds[stop.account].free_kg -= sign * stop.kg
            state.feeds[stop.account].free_m3 -= sign * stop.m3


@inner
def copy_vehicle(state: State, v: int, source: int, target: int) -> None:
    """From one copy of the fleet to another, without booking anything."""
    count = state.search[0].vehicles
    old, new = source * count + v, target * count + v
    state.vehicles[new] = state.vehicles[old]
    for position in range(state.vehicles[old].stops + 1):
        state.stops[new, position] = state.stops[old, position]
        for item in range(state.loads.shape[2]):
            state.loads[new, position, item] = state.loads[old, position, item]


@inner
def save(state: State, v: int) -> None:
    """Call this before changing a vehicle, so that `undo` can bring it back."""
    search, vehicle = state.search[0], state.vehicles[v]
    if not vehicle.is_saved:
        copy_vehicle(state, v, CURRENT, UNDO)
        vehicle.is_saved = vehicle.differs_from_best = True
        state.lists[SAVED, search.saved] = v
        search.saved += 1


@inner
def commit(state: State) -> None:
    search = state.search[0]
    for entry in range(search.saved):
        state.vehicles[state.lists[SAVED, entry]].is_saved = False
    search.saved, search.is_broken = 0, False


@inner
def undo(data: Data, state: State) -> None:
    """Bring back the saved vehicles. The caller restores the goals' totals, free of rounding."""
    search = state.search[0]
    for entry in range(search.saved):
        v = state.lists[SAVED, entry]
        book(data, state, v, 0, state.vehicles[v].stops, -1)
        copy_vehicle(state, v, UNDO, CURRENT)
        book(data, state, v, 0, state.vehicles[v].stops, 1)
    search.saved, search.is_broken = 0, False


@inner
def enqueue(state: State, area: int) -> None:
    """Have the next recreation serve this area."""
    search = state.search[0]
    if not state.areas[area].is_queued:
        state.areas[area].is_queued = True
        state.lists[QUEUE, search.queued] = area
        search.queued += 1


@inner
def move_stops(state: State, v: int, position: int, offset: int) -> None:
    """Shift the stops from `position` on, which opens a gap or closes one."""
    vehicle = state.vehicles[v]
    for count in range(vehicle.stops - position):
        old = vehicle.stops - 1 - count if offset > 0 else position + count
        state.stops[v, old + offset] = state.stops[v, old]
        for item in range(state.loads.shape[2]):
            state.loads[v, old + offset, item] = state.loads[v, old, item]
    vehicle.stops += offset


@inner
def set_source(stop: Record, kind: int, reserve: int, center: int, feed: int, account: int) -> None:
    stop.kind, stop.reserve, stop.center = kind, reserve, center
    stop.feed, stop.account, stop.aimed_at, stop.ruined_in = feed, account, NONE, NONE


@inner
def remove_stops(data: Data, state: State, v: int, first: int, end: int) -> None:
    """Take out stops of a delivery run, and its LOAD if no other is left. Queue their areas."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    save(state, v)
    ends_run = end == vehicle.stops or stops[end].kind == LOAD
    if ends_run and stops[first].kind != LOAD and stops[first - 1].kind == LOAD:
        first -= 1
    for position in range(first, end):
        if stops[position].kind == AREA:
            enqueue(state, stops[position].place - search.first_area)
    book(data, state, v, first, end, -1)
    move_stops(state, v, end, first - end)


@inner
def mend(data: Data, state: State, v: int) -> None:
    """Reschedule, and take out deliveries until the tour is possible.

    Where roads are closed, even a removal can break a tour. One that is broken with no delivery
    left breaks the whole solution.
    """
    vehicle = state.vehicles[v]
    reschedule(data, state, v)
    while vehicle.fault != NONE:
        if vehicle.stops == vehicle.feeding:
            state.search[0].is_broken = True
            return
        position = max(vehicle.fault, vehicle.feeding)
        stop = state.stops[v, position]
        remove_stops(data, state, v, position, stop.end if stop.kind == LOAD else position + 1)
        reschedule(data, state, v)
