"""Forward and backward passes over one tour: its times, loss and cost, and the suffix sums."""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import (
    AREA,
    HANDOVER,
    HOME,
    LOAD,
    NONE,
    ROUNDING,
    Data,
    State,
)
from planner.solver.tours.kernel.formulas import leg_hours, raised
from planner.solver.tours.kernel.jit import inner


@inner
def reschedule(data: Data, state: State, v: int) -> None:
    """Bring all that follows from vehicle `v`'s stops up to date, and find any fault."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    kind, count = data.types[vehicle.type], vehicle.stops
    home = stops[count]
    home.kind, home.place, home.exit = HOME, vehicle.home, vehicle.home
    hour = start = km = waiting = 0.0
    at, run, loads, fault = vehicle.home, 0, 0, NONE
    for position in range(count + 1):
        stop = stops[position]
        stop.leg_km = data.km[at, stop.place] if count else 0.0
        if stop.leg_km == np.inf:
            fault = min(position, count - 1) if fault == NONE else fault
            stop.leg_km = 0.0
        stop.leg_hours = leg_hours(
            data.least_hours, at, stop.place, stop.leg_km * kind.hours_per_km
        )
        km += stop.leg_km
        hour += stop.leg_hours
        stop.arrive, stop.wait = hour, 0.0
        if stop.kind == AREA:
            stops[run].kg += stop.kg
            stops[run].m3 += stop.m3
            if hour <= search.least_max_wait:
                waiting += stop.rate * raised(search, hour)
            else:
                area = stop.place - search.first_area
                for item in range(len(data.items)):
                    share = raised(search, min(1.0, hour / data.items[item].max_wait))
                    waiting += (
                        state.needs[area, item].worth * state.loads[v, position, item] * share
                    )
            hour += kind.stop_hours
        elif stop.kind == HANDOVER:
            hour += kind.stop_hours
            state.feeds[stop.feed].ready = hour
        elif stop.kind == LOAD:
            run, stop.kg, stop.m3 = position, 0.0, 0.0
            # Loading where it has just unloaded is one stop, and its own goods stay on board.
            before = stops[max(0, position - 1)]
            is_same_stop = before.kind == HANDOVER and before.place == stop.place
            is_first_stop = position == 0 and stop.place == vehicle.home
            loads += not (is_same_stop and before.feed == stop.feed)
            if loads > kind.max_loads and fault == NONE:
                fault = position
            if not (is_same_stop or is_first_stop):
                hour += kind.stop_hours
            if stop.feed != NONE:
                stop.wait = max(0.0, state.feeds[stop.feed].ready - hour)
                hour = max(hour, state.feeds[stop.feed].ready)
            if is_first_stop:
                start = hour
        stop.leave_place = hour
        if stop.exit != stop.place:
            passing_km = data.km[stop.place, stop.exit]
            km += passing_km
            hour += leg_hours(
                data.least_hours, stop.place, stop.exit, passing_km * kind.hours_per_km
            )
        stop.leave, at = hour, stop.exit
        if stop.kind != HOME:
            stops[run].end = position + 1

    vehicle.spare_hours = kind.shift_hours * (1 + ROUNDING) - (hour - start)
    if count and vehicle.spare_hours < 0 and fault == NONE:
        fault = count - 1
    cost = km * kind.per_km + kind.hire if count else 0.0
    search.waiting += waiting - vehicle.waiting
    search.cost += cost - vehicle.cost
    vehicle.waiting, vehicle.cost, vehicle.loads, vehicle.fault = waiting, cost, loads, fault

    rates = moments = wait = later_rates = later_moments = 0.0
    for position in range(count, -1, -1):
        stop = stops[position]
        if stop.kind == AREA:
            # Beyond the shortest longest wait this overstates a delay, which only steers a choice.
            rates += stop.rate
            moments += stop.rate * stop.arrive
        elif stop.wait > 0:
            wait, later_rates, later_moments = stop.wait, rates, moments
        stop.rates, stop.moments = rates, moments
        stop.wait, stop.later_rates, stop.later_moments = wait, later_rates, later_moments
