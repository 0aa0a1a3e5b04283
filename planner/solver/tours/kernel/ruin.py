"""Adjacent string removal (Christiaens and Vanden Berghe, 2020), from the runs near one area."""

from __future__ import annotations

from planner.solver.tours.kernel.arrays import AREA, CRUMB, FOCUS, LOAD, Data, State
from planner.solver.tours.kernel.editing import enqueue, remove_stops, save
from planner.solver.tours.kernel.formulas import below, uniform
from planner.solver.tours.kernel.jit import inner


@inner
def ruin(data: Data, state: State) -> None:
    """Remove a string of stops from each of a few runs, and queue some areas that go short."""
    search, areas = state.search[0], len(state.areas)
    tuning = search.tuning
    seed = below(search, areas)
    if search.focused:
        seed = state.lists[FOCUS, below(search, search.focused)]
    to_remove = 1 + below(search, int(2 * tuning.mean_removed))
    short_areas = below(search, tuning.short_areas + 1)
    for area in data.neighbours[search.first_area + seed]:
        if (short_areas > 0 or area == seed) and _goes_short(state, area):
            short_areas -= not state.areas[area].is_queued
            enqueue(state, area)
        # The usual area has one visit, by the vehicle that last booked it.
        v, visits = state.areas[area].vehicle, state.areas[area].visits
        for _ in range(search.vehicles):
            if visits <= 0 or to_remove <= 0:
                break
            if state.visits[area, v]:
                visits -= state.visits[area, v]
                to_remove -= _remove_string(data, state, v, search.first_area + area)
            v = v + 1 if v + 1 < search.vehicles else 0
        if to_remove <= 0:
            break
    # Scarce stock may do more good far away.
    for _ in range(short_areas):
        area = below(search, areas)
        if _goes_short(state, area):
            enqueue(state, area)


@inner
def _goes_short(state: State, area: int) -> bool:
    for item in range(state.needs.shape[1]):
        need = state.needs[area, item]
        if need.most - need.delivered > CRUMB * need.most:
            return True
    return False


@inner
def _remove_string(data: Data, state: State, v: int, place: int) -> int:
    """Around one of the vehicle's visits to `place`, unless that run is ruined. Says how many."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    run = position = seen = current = 0
    for at in range(vehicle.feeding, vehicle.stops):
        if stops[at].kind == LOAD:
            current = at
        elif stops[at].place == place and stops[current].ruined_in != search.step:
            seen += 1
            if below(search, seen) == 0:
                run, position = current, at
    if not seen:
        return 0
    first = end = run + 1
    while end < vehicle.stops and stops[end].kind == AREA:
        end += 1
    save(state, v)
    stops[run].ruined_in = search.step
    length = 1 + below(search, min(end - first, search.tuning.longest_string))
    if uniform(search) < search.tuning.run_removal_chance:
        length = end - first
    # A split string spares some stops in its middle.
    spared = 0
    if 1 < length < end - first and uniform(search) < search.tuning.split_string_chance:
        spared = 1 + below(search, end - first - length)
    span = length + spared
    lowest, highest = max(first, position - span + 1), min(position, end - span)
    start = lowest + below(search, highest - lowest + 1)
    before_gap = 1 + below(search, length - 1) if spared else length
    if spared:
        remove_stops(data, state, v, start + before_gap + spared, start + span)
    remove_stops(data, state, v, start, start + before_gap)
    return length
