"""The choice of the center that a delivery run passes on its way from the reserve."""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import LOAD, NONE, Data, Record, State
from planner.solver.tours.kernel.editing import book, mend, save
from planner.solver.tours.kernel.formulas import delay_loss, leg_hours, route_km
from planner.solver.tours.kernel.jit import inner


@inner
def added_rent(search: Record, depots: np.ndarray, center: int, home: int) -> float:
    """What using this center and this home adds in rent. Infinite if they cannot be had."""
    rent, rented = 0.0, search.rented
    for depot in (center, home if home != center else search.no_center):
        if search.reserves <= depot < search.no_center:
            if not depots[depot].is_allowed:
                return np.inf
            if not depots[depot].users:
                rent, rented = rent + depots[depot].rent, rented + 1
    return rent if rented <= search.max_centers else np.inf


@inner
def way_through(
    data: Data, search: Record, reserve: int, center: int, place: int, hours_per_km: float
) -> tuple[float, float]:
    """The kilometers and hours from a reserve through a center, or none, to a place."""
    km = hours = 0.0
    last = reserve
    if center != search.no_center:
        km, last = data.km[reserve, center], center
        hours = leg_hours(data.least_hours, reserve, center, km * hours_per_km)
    last_km = data.km_into[place, last]
    return km + last_km, hours + leg_hours(data.least_hours, last, place, last_km * hours_per_km)


@inner
def can_pass(data: Data, state: State, v: int, run: int, center: int) -> bool:
    """Whether the run's areas are in range through this other center, and it has room."""
    search, vehicle, load = state.search[0], state.vehicles[v], state.stops[v, run]
    if center != vehicle.home and state.left[center, len(data.items) + vehicle.type] < 1:
        return False
    for position in range(run + 1, load.end):
        place = state.stops[v, position].place
        if route_km(data.km, search, load.reserve, center, place) == np.inf:
            return False
    for item in range(len(data.items)):
        units = 0.0
        for position in range(run + 1, load.end):
            units += state.loads[v, position, item]
        if units > max(0.0, state.left[center, item]):
            return False
    return True


@inner
def pass_through(data: Data, state: State, v: int, run: int, center: int) -> None:
    load = state.stops[v, run]
    save(state, v)
    book(data, state, v, run, load.end, -1)
    for position in range(run, load.end):
        state.stops[v, position].center = center
    load.exit = load.place if center == state.search[0].no_center else center
    book(data, state, v, run, load.end, 1)


@inner
def choose_centers(data: Data, state: State, v: int) -> None:
    """Give the best center to each run whose first area has changed. It may leave a barred one."""
    search, vehicle = state.search[0], state.vehicles[v]
    kind, run = data.types[vehicle.type], vehicle.feeding
    while run < vehicle.stops:
        load, first = state.stops[v, run], state.stops[v, run + 1]
        if load.kind == LOAD and load.feed == NONE and load.aimed_at != first.place:
            load.aimed_at, best, own = first.place, load.center, state.depots[load.center]
            km, hours = way_through(
                data, search, load.reserve, load.center, first.place, kind.hours_per_km
            )
            saved_rent = own.rent if own.users == 1 else 0.0
            least = 0.0 if own.is_allowed else np.inf
            for center in range(search.reserves, search.no_center + 1):
                if center == load.center or not state.depots[center].is_allowed:
                    continue
                new_km, new_hours = way_through(
                    data, search, load.reserve, center, first.place, kind.hours_per_km
                )
                rent = added_rent(search, state.depots, center, vehicle.home) - saved_rent
                if new_km + rent == np.inf or new_hours - hours > vehicle.spare_hours:
                    continue
                change = search.cost_weight * ((new_km - km) * kind.per_km + rent)
                change += search.waiting_weight * delay_loss(search, first, new_hours - hours)
                if change < least and can_pass(data, state, v, run, center):
                    best, least = center, change
            if best != load.center:
                pass_through(data, state, v, run, best)
                mend(data, state, v)
        run += 1
