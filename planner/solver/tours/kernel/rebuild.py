"""Book a solution from nothing, cutting it down to what its limits allow.

This makes any list of stops possible: a warm start from another scenario, loads from a linear
program, or a solution whose centers or feeds have just been changed.
"""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import (
    AREA,
    CRUMB,
    FEEDS,
    FITTED,
    HANDOVER,
    LOAD,
    NONE,
    ROUNDING,
    WANTED,
    Data,
    State,
)
from planner.solver.tours.kernel.centers import added_rent
from planner.solver.tours.kernel.editing import book, enqueue, mend, move_stops, use_depot
from planner.solver.tours.kernel.formulas import route_km, shortfall
from planner.solver.tours.kernel.insertion import fit
from planner.solver.tours.kernel.jit import inner
from planner.solver.tours.kernel.schedule import reschedule


@inner
def rebuild(data: Data, state: State, drops_idle_feeds: bool) -> None:
    """Every area that loses a delivery is queued."""
    search = state.search[0]
    while True:
        _reset_totals(data, state)
        for v in range(search.vehicles):
            _book_feeder_runs(data, state, v)
        for v in range(search.vehicles):
            _book_deliveries(data, state, v)
        for v in range(search.vehicles):
            if state.vehicles[v].feeding:
                reschedule(data, state, v)  # which gives the feeds their times
        for v in range(search.vehicles):
            mend(data, state, v)
        # A feed is dropped by barring its stop. That moves other vehicles, so all starts again.
        is_settled = True
        for v in range(search.vehicles):
            vehicle = state.vehicles[v]
            for position in range(vehicle.feeding):
                stop = state.stops[v, position]
                is_faulty = vehicle.fault != NONE and position == vehicle.feeding - 1
                if stop.kind == HANDOVER and (
                    is_faulty or (drops_idle_feeds and not state.feeds[stop.feed].users)
                ):
                    stop.feed, is_settled = NONE, False
        if is_settled:
            break
    search.is_broken, search.unmet, search.shortfall = False, 0.0, 0.0
    for area in range(len(state.areas)):
        for item in range(len(data.items)):
            need = state.needs[area, item]
            if need.need - need.delivered > ROUNDING * need.need:
                search.unmet += (need.need - need.delivered) * need.worth
            missing = shortfall(data.slice_prices, need, need.delivered)
            search.shortfall += data.items[item].kg * missing


@inner
def _reset_totals(data: Data, state: State) -> None:
    search = state.search[0]
    search.waiting = search.cost = 0.0
    search.rented = search.listed_feeds = search.saved = 0
    for depot in range(len(state.depots)):
        state.depots[depot].users = 0
        use_depot(search, state.depots[depot], depot, state.depots[depot].is_forced)
        for limit in range(data.limits.shape[1]):
            state.left[depot, limit] = data.limits[depot, limit]
    for area in range(len(state.areas)):
        state.areas[area].visits = 0
        for v in range(search.vehicles):
            state.visits[area, v] = 0
        for item in range(len(data.items)):
            state.needs[area, item].delivered = 0.0
    for feed in state.feeds:
        feed.vehicle, feed.users, feed.ready = NONE, 0, 0.0
    for v in range(search.vehicles):
        vehicle = state.vehicles[v]
        vehicle.waiting = vehicle.cost = 0.0
        vehicle.is_saved, vehicle.differs_from_best = False, True


@inner
def _may_call(data: Data, state: State, v: int, center: int) -> bool:
    vehicle = state.vehicles[v]
    calls = state.left[center, len(data.items) + vehicle.type]
    return (
        state.depots[center].is_allowed > 0
        and added_rent(state.search[0], state.depots, center, vehicle.home) < np.inf
        and (calls >= 1 or center == vehicle.home)
    )


@inner
def _book_feeder_runs(data: Data, state: State, v: int) -> None:
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    position, account = 0, NONE
    while position < vehicle.feeding:
        stop = stops[position]
        if stop.kind == LOAD:
            position, account = position + 1, NONE
        elif stop.feed != NONE and _may_call(data, state, v, stop.center):
            feed, kind = state.feeds[stop.feed], data.types[vehicle.type]
            book(data, state, v, position - (account == NONE), position + 1, 1)
            account = stop.feed if account == NONE else account
            feed.vehicle, feed.reserve, feed.center = v, stop.reserve, stop.center
            feed.account, feed.free_kg, feed.free_m3 = account, kind.kg, kind.m3
            state.lists[FEEDS, search.listed_feeds] = stop.feed
            search.listed_feeds += 1
            position += 1
        else:
            is_last = position + 1 == vehicle.feeding or stops[position + 1].kind == LOAD
            removed = 2 if is_last and account == NONE else 1
            move_stops(state, v, position + 1, -removed)
            vehicle.feeding -= removed
            position -= removed - 1


@inner
def _book_deliveries(data: Data, state: State, v: int) -> None:
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    kind, position = data.types[vehicle.type], vehicle.feeding
    run, free_kg, free_m3, is_possible = position, 0.0, 0.0, False
    while position < vehicle.stops:
        stop = stops[position]
        if stop.kind == LOAD:
            run, position, free_kg, free_m3 = position, position + 1, kind.kg, kind.m3
            is_possible = kind.visits_areas > 0 and _may_call(data, state, v, stop.center)
            if stop.feed != NONE:
                is_possible &= state.feeds[stop.feed].vehicle != NONE
                stop.account = state.feeds[stop.feed].account
            continue
        load, area, total = stops[run], stop.place - search.first_area, 0.0
        in_range = route_km(data.km, search, load.reserve, load.center, stop.place) < np.inf
        if is_possible and in_range:
            for item in range(len(data.items)):
                need = state.needs[area, item]
                units, wanted = state.loads[v, position, item], need.most - need.delivered
                units = wanted if units > wanted * (1 - CRUMB) else units
                is_useless = not (need.worth or need.floor) or units <= CRUMB * need.most
                state.amounts[WANTED, item] = 0.0 if is_useless else units
            fit(data, state, area, load, free_kg, free_m3)
            for item in range(len(data.items)):
                state.loads[v, position, item] = state.amounts[FITTED, item]
                total += state.amounts[FITTED, item]
        if total:
            stop.kind, stop.reserve, stop.center = AREA, load.reserve, load.center
            stop.feed, stop.account = load.feed, load.account
            book(data, state, v, position - (position == run + 1), position + 1, 1)
            free_kg, free_m3, position = free_kg - stop.kg, free_m3 - stop.m3, position + 1
        else:
            enqueue(state, area)
            is_last = position + 1 == vehicle.stops or stops[position + 1].kind == LOAD
            removed = 2 if is_last and position == run + 1 else 1
            move_stops(state, v, position + 1, -removed)
            position -= removed - 1
