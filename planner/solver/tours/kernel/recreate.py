"""Greedy recreation with blinks: serve the queued areas in a random one of several orders."""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import (
    AREA,
    CANDIDATES,
    CRUMB,
    FEEDS,
    FITTED,
    LOAD,
    NONE,
    ORDERS,
    QUEUE,
    SAVED,
    WANTED,
    Data,
    State,
)
from planner.solver.tours.kernel.centers import (
    added_rent,
    choose_centers,
    pass_through,
    way_through,
)
from planner.solver.tours.kernel.editing import book, mend, move_stops, save, set_source
from planner.solver.tours.kernel.formulas import below, route_km, uniform
from planner.solver.tours.kernel.insertion import NEW_RUN, TOP_UP, fit, try_new_runs, try_runs
from planner.solver.tours.kernel.jit import inner

# The orders, each drawn with the chance up to its number. The paper's weights are 4, 4, 2 and 1.
_RANDOM, _LARGEST_FIRST, _FARTHEST_FIRST, NEAREST_FIRST = 4 / 11, 8 / 11, 10 / 11, 1.0


@inner
def recreate(data: Data, state: State, is_construction: bool) -> None:
    """Serve the queue. A construction looks at every vehicle, and draws no lots for its method."""
    search, items = state.search[0], len(data.items)
    tuning = search.tuning
    for entry in range(search.saved):
        mend(data, state, state.lists[SAVED, entry])
        choose_centers(data, state, state.lists[SAVED, entry])
    is_varied = not is_construction
    search.prorates = is_varied and uniform(search) < tuning.prorate_chance
    search.favours_parts = search.limits_loss and uniform(search) < tuning.parts_chance
    search.item_order = below(search, ORDERS) if is_varied else 0
    search.is_wild = is_varied and uniform(search) < search.wild_chance
    search.blink_chance = is_varied * (tuning.wild_blink if search.is_wild else tuning.blink_chance)
    search.is_optimistic = is_varied and uniform(search) < tuning.optimism_chance
    search.tries_early_runs = is_construction or uniform(search) < tuning.early_run_chance
    _sort_queue(state, NEAREST_FIRST if is_construction else uniform(search))

    # Each pass serves every queued area up to a level: what is held, a part of its floor, its
    # floor, the items that are worth most for their room, and all that it needs.
    floors_first = search.has_floors and (
        is_construction or search.goal_is_fairness or uniform(search) < tuning.floors_first_chance
    )
    # Under a hard limit on loss, any delivery beyond what keeps the limit only adds cost.
    may_stop = is_varied and search.limits_loss and search.limit_is_hard and search.limit < np.inf
    may_stop = may_stop and not search.keeps_deliveries and (floors_first or not search.has_floors)
    stops_at_limit = may_stop and uniform(search) < tuning.stop_at_limit_chance
    queued = search.queued
    for level in range(-search.has_held, 4):
        floor_share, dense_items = 0.0, 0
        if level == 0 and search.goal_is_fairness:
            floor_share = uniform(search)
        elif level == 1 and floors_first:
            floor_share = 1.0
        elif level == 2 and is_varied and uniform(search) < tuning.dense_first_chance:
            dense_items = 1 + below(search, items - 1) if items > 1 else 0
        elif level == 3:
            dense_items = items
        for entry in range(queued if floor_share or dense_items or level < 0 else 0):
            area = state.lists[QUEUE, entry]
            while _want(data, state, area, floor_share, dense_items):
                if stops_at_limit and dense_items and search.unmet + search.waiting <= search.limit:
                    break
                if not _insert(data, state, area, is_construction):
                    break
    for entry in range(search.saved):
        choose_centers(data, state, state.lists[SAVED, entry])
    clear_queue(state)


@inner
def clear_queue(state: State) -> None:
    search = state.search[0]
    for entry in range(search.queued):
        state.areas[state.lists[QUEUE, entry]].is_queued = False
    search.queued = 0


@inner
def _sort_queue(state: State, order: float) -> None:
    search, queue = state.search[0], state.lists[QUEUE]
    for entry in range(search.queued):
        area = queue[entry]
        key = state.areas[area].depot_km
        if order < _RANDOM:
            key = uniform(search)
        elif order < _LARGEST_FIRST:
            key = 0.0
            for item in range(state.needs.shape[1]):
                need = state.needs[area, item]
                key -= (need.most - need.delivered) * need.worth
        elif order < _FARTHEST_FIRST:
            key = -key
        state.areas[area].key, position = key, entry
        while position and state.areas[queue[position - 1]].key > key:
            queue[position] = queue[position - 1]
            position -= 1
        queue[position] = area


@inner
def _want(data: Data, state: State, area: int, floor_share: float, dense_items: int) -> bool:
    """Set the WANTED amounts, and say whether there are any."""
    wants = False
    for rank in range(len(data.items)):
        item = data.items[rank].by_density[state.search[0].item_order]
        need = state.needs[area, item]
        level = need.most if rank < dense_items else max(need.held, floor_share * need.floor)
        units = (np.ceil(level) if data.items[item].is_whole else level) - need.delivered
        state.amounts[WANTED, item] = units if units > CRUMB * need.most else 0.0
        wants |= units > CRUMB * need.most
    return wants


@inner
def _holds_any(state: State, depot: int) -> bool:
    """Whether a reserve has stock, or a center room, for anything that is WANTED."""
    for item in range(state.amounts.shape[1]):
        wanted = state.amounts[WANTED, item]
        if wanted and state.left[depot, item] > CRUMB * wanted:
            return True
    return False


@inner
def _list_sources(data: Data, state: State, area: int) -> int:
    """The feeds, and for the nearest reserves the quickest rented center and any quicker one."""
    search, count, tried = state.search[0], 0, 0
    place = search.first_area + area
    calls = len(data.items) + below(search, len(data.types))  # any type may be the one with room
    for reserve in data.near_reserves[area]:
        state.depots[reserve].best_center = NONE
        if tried >= search.tuning.reserves_tried or not _holds_any(state, reserve):
            continue
        rented = other = NONE
        rented_hours = other_hours = np.inf
        for center in range(search.reserves, search.no_center + 1):
            depot = state.depots[center]
            if not depot.is_allowed or route_km(data.km, search, reserve, center, place) == np.inf:
                continue
            hours = way_through(data, search, reserve, center, place, search.hours_per_km)[1]
            if hours >= rented_hours or not _holds_any(state, center):
                continue
            if state.left[center, calls] < 1 and below(search, 2):
                continue
            if depot.users or center == search.no_center:
                rented, rented_hours = center, hours
            elif hours < other_hours and added_rent(search, state.depots, center, reserve) < np.inf:
                other, other_hours = center, hours
        state.depots[reserve].best_center = rented
        tried += rented != NONE or other != NONE
        for center in (rented, other if other_hours < rented_hours else NONE):
            if center != NONE:
                source = state.sources[count]
                source.reserve, source.center, source.feed = reserve, center, NONE
                source.ready, source.km = 0.0, route_km(data.km, search, reserve, center, place)
                count += 1
    for entry in range(search.listed_feeds):
        number = state.lists[FEEDS, entry]
        feed = state.feeds[number]
        if route_km(data.km, search, feed.reserve, feed.center, place) < np.inf:
            source = state.sources[count]
            source.reserve, source.center, source.feed = feed.reserve, feed.center, number
            source.ready, source.km = feed.ready, data.km_into[place, feed.center]
            count += 1
    return count


@inner
def _list_vehicles(data: Data, state: State, area: int, every: bool) -> int:
    """One idle vehicle of each fleet, and the busy ones: in a large fleet only those nearby."""
    search, listed, count = state.search[0], state.lists[CANDIDATES], 0
    every = every or search.vehicles <= search.tuning.scan_all_up_to
    for fleet in data.fleets:
        has_idle = False
        for v in range(fleet.first, fleet.first + fleet.count):
            is_busy = state.vehicles[v].stops > 0
            if every if is_busy else not has_idle:
                listed[count], count = v, count + 1
            has_idle |= not is_busy
            if has_idle and not every:
                break
    if every:
        return count
    neighbours = data.neighbours[search.first_area + area, : search.tuning.neighbours_scanned]
    for neighbour in neighbours:
        listed[count], count = state.areas[neighbour].vehicle, count + 1
    for entry in range(search.saved):
        listed[count], count = state.lists[SAVED, entry], count + 1
    for entry in range(search.listed_feeds):
        listed[count], count = state.feeds[state.lists[FEEDS, entry]].vehicle, count + 1
    listed[count] = below(search, search.vehicles)  # one from afar may be free sooner
    return count + 1


@inner
def _insert(data: Data, state: State, area: int, every_vehicle: bool) -> bool:
    """Make the best insertion for the WANTED amounts, and say whether there was one."""
    search, option = state.search[0], state.option[0]
    option.vehicle, option.score = NONE, np.inf
    # The depot that stands for no center has no limits, so all that is wanted fits.
    option.reserve, option.center, option.feed = search.no_center, search.no_center, NONE
    option.wanted_value, option.wanted_rate = fit(data, state, area, option, np.inf, np.inf)
    sources, listed, count = _list_sources(data, state, area), state.lists[CANDIDATES], 0
    search.listing += 1
    for entry in range(_list_vehicles(data, state, area, every_vehicle)):
        v = listed[entry]
        vehicle = state.vehicles[v]
        if vehicle.listed_in != search.listing and data.types[vehicle.type].visits_areas:
            vehicle.listed_in = search.listing
            listed[count], count = v, count + 1
            if vehicle.stops:
                try_runs(data, state, area, v)
    for entry in range(count):
        try_new_runs(data, state, area, listed[entry], sources)
    return option.vehicle != NONE and _apply(data, state, area)


@inner
def _apply(data: Data, state: State, area: int) -> bool:
    """Deliver what fits of the WANTED amounts there, and say whether that succeeded."""
    search, option = state.search[0], state.option[0]
    v, position = option.vehicle, option.position
    stops, kind = state.stops[v], data.types[state.vehicles[v].type]
    account = NONE if option.feed == NONE else state.feeds[option.feed].account
    free_kg, free_m3, run = kind.kg, kind.m3, position - 1
    save(state, v)
    if option.kind != NEW_RUN:
        while stops[run].kind != LOAD:
            run -= 1
        free_kg, free_m3 = free_kg - stops[run].kg, free_m3 - stops[run].m3
        if stops[run].center != option.center:
            pass_through(data, state, v, run, option.center)
    if fit(data, state, area, option, free_kg, free_m3)[0] <= 0:
        mend(data, state, v)
        return False

    first = position
    if option.kind == TOP_UP:
        book(data, state, v, position, position + 1, -1)
    else:
        move_stops(state, v, position, 2 if option.kind == NEW_RUN else 1)
        if option.kind == NEW_RUN:
            load, position = stops[position], position + 1
            set_source(load, LOAD, option.reserve, option.center, option.feed, account)
            load.place = option.reserve if option.feed == NONE else option.center
            load.exit = load.place if option.center == search.no_center else option.center
        stop = stops[position]
        set_source(stop, AREA, option.reserve, option.center, option.feed, account)
        stop.place = stop.exit = search.first_area + area
    for item in range(len(data.items)):
        kept = state.loads[v, position, item] if option.kind == TOP_UP else 0.0
        state.loads[v, position, item] = kept + state.amounts[FITTED, item]
    book(data, state, v, first, position + 1, 1)
    count = state.vehicles[v].stops
    mend(data, state, v)
    return state.vehicles[v].stops == count  # else the estimate of its hours was wrong
