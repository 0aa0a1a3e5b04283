"""2-opt and 2-opt*: join an area to a near one, by turning or swapping long strings of stops.

Greedy recreation seldom puts a long string back in one piece.
"""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import AREA, LOAD, NONE, STRINGS, Data, State
from planner.solver.tours.kernel.editing import mend, remove_stops
from planner.solver.tours.kernel.formulas import below, route_km
from planner.solver.tours.kernel.insertion import IN_RUN, place_option
from planner.solver.tours.kernel.jit import inner
from planner.solver.tours.kernel.recreate import apply_option, want


@inner
def exchange(data: Data, state: State) -> None:
    """What does not fit in its new place stays in the queue."""
    search, strings = state.search[0], state.lists[STRINGS]
    area = below(search, len(state.areas))
    neighbours = data.neighbours[search.first_area + area]
    other = neighbours[below(search, min(len(neighbours), search.tuning.neighbours_joined))]
    v, w = state.areas[area].vehicle, state.areas[other].vehicle
    here, there = _visit(state, v, area), _visit(state, w, other)
    if NONE in (here, there) or area == other:
        return
    end, other_end = _run_end(state, v, here), _run_end(state, w, there)
    if v != w:
        # The other area and all after it follow this one, and this one's tail takes their place.
        length, tail = other_end - there, end - here - 1
        keeps_run = state.stops[w, there - 1].kind == AREA
        if length + tail <= len(strings):
            _cut(data, state, w, there, other_end, 0)
            _cut(data, state, v, here + 1, end, length)
            _paste(data, state, v, here + 1, 0, length, 1)
            _paste(data, state, w, there, length, length + tail * keeps_run, 1)
    elif end == other_end and abs(here - there) <= len(strings):
        first, last = min(here, there) + 1, max(here, there)
        _cut(data, state, v, first, last + 1, 0)
        _paste(data, state, v, first, last - first, -1, -1)


@inner
def _visit(state: State, v: int, area: int) -> int:
    for position in range(state.vehicles[v].stops):
        if state.stops[v, position].place == state.search[0].first_area + area:
            return position
    return NONE


@inner
def _run_end(state: State, v: int, position: int) -> int:
    while state.stops[v, position].kind == AREA:
        position += 1
    return position


@inner
def _cut(data: Data, state: State, v: int, first: int, end: int, at: int) -> None:
    """Remove these stops, and list their areas in STRINGS from `at`."""
    for position in range(first, end):
        area = state.stops[v, position].place - state.search[0].first_area
        state.lists[STRINGS, at + position - first] = area
    if first < end:
        remove_stops(data, state, v, first, end)


@inner
def _paste(
    data: Data, state: State, v: int, position: int, first: int, end: int, step: int
) -> None:
    """Visit a range of STRINGS from `position` on, for as long as the tour stays possible."""
    search, vehicle = state.search[0], state.vehicles[v]
    count = vehicle.stops
    mend(data, state, v)
    if vehicle.stops != count or first == end:
        return
    run = position - 1
    while state.stops[v, run].kind != LOAD:
        run -= 1
    load = state.stops[v, run]
    for entry in range(first, end, step):
        area = state.lists[STRINGS, entry]
        km = route_km(data.km, search, load.reserve, load.center, search.first_area + area)
        if km == np.inf or vehicle.stops + 2 > state.stops.shape[1]:
            return
        if want(data, state, area, 0.0, len(data.items)):
            place_option(state.option[0], IN_RUN, v, position, load)
            if not apply_option(data, state, area):
                return
            position += 1
