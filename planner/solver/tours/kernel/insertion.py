"""Cheapest insertion of one visit, which may bring only a part of what the area wants."""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import (
    AREA,
    CRUMB,
    FITTED,
    HANDOVER,
    LOAD,
    NONE,
    ROUNDING,
    WANTED,
    Data,
    Record,
    State,
)
from planner.solver.tours.kernel.centers import added_rent, can_pass, way_through
from planner.solver.tours.kernel.formulas import (
    delay_loss,
    leg_hours,
    raised,
    route_km,
    shortfall,
    uniform,
)
from planner.solver.tours.kernel.jit import inner

# The kinds of option
TOP_UP, IN_RUN, NEW_RUN = range(3)


@inner
def fit(
    data: Data, state: State, area: int, source: Record, free_kg: float, free_m3: float
) -> tuple[float, float]:
    """Set the FITTED amounts: as much of the WANTED as the source and the free room allow.

    Returns their value if they arrived at once, and their rate of loss from waiting.
    """
    search = state.search[0]
    if source.feed != NONE:
        account = state.feeds[state.feeds[source.feed].account]
        free_kg, free_m3 = min(free_kg, account.free_kg), min(free_m3, account.free_m3)
    value = rate = 0.0
    for rank in range(len(data.items)):
        item = data.items[rank].by_density
        units = state.amounts[WANTED, item]
        if units:
            goods, need = data.items[item], state.needs[area, item]
            units = min(units, state.left[source.reserve, item], state.left[source.center, item])
            if units * goods.kg > free_kg:
                units = free_kg / goods.kg
            if units * goods.m3 > free_m3:
                units = free_m3 / goods.m3 if goods.m3 else units
            if goods.is_whole:
                units = np.floor(units * (1 + ROUNDING))
            if units > CRUMB * need.most:
                free_kg, free_m3 = free_kg - units * goods.kg, free_m3 - units * goods.m3
                value += search.unmet_weight * units * need.worth
                rate += units * need.worth * goods.urgency
                if need.floor > need.delivered:
                    before = shortfall(data.slice_prices, need, need.delivered)
                    after = shortfall(data.slice_prices, need, need.delivered + units)
                    value += search.floor_weight * goods.kg * (before - after)
            else:
                units = 0.0
        state.amounts[FITTED, item] = units
    return value, rate


@inner
def _late_loss(data: Data, state: State, area: int, hour: float) -> float:
    """The waiting loss of the FITTED amounts, where some may be past their longest wait."""
    loss = 0.0
    for item in range(len(data.items)):
        share = raised(state.search[0], min(1.0, hour / data.items[item].max_wait))
        loss += state.amounts[FITTED, item] * state.needs[area, item].worth * share
    return loss


@inner
def _score(search: Record, value: float, own_loss: float, others_loss: float, cost: float) -> float:
    """Lower is better: the net gain negated, or the burden for each share of the want it meets."""
    own = search.waiting_weight * own_loss
    burden = search.waiting_weight * others_loss + search.cost_weight * cost
    # The first stop of a run seldom pays for it alone, so an optimist does not ask that it does.
    if value * (1 - CRUMB) <= own + (0.0 if search.is_optimistic else max(0.0, burden)):
        return np.inf
    if search.limit_is_hard and not search.limits_loss and search.cost + cost > search.limit:
        return np.inf
    return (own + burden) / value if search.prorates else own + burden - value


@inner
def _offer(
    search: Record, option: Record, score: float, kind: int, v: int, position: int, source: Record
) -> None:
    """Keep an option that beats the best so far, but blink now and then."""
    if uniform(search) >= search.blink_chance or (option.vehicle == NONE and not search.is_wild):
        option.score, option.kind, option.vehicle, option.position = score, kind, v, position
        option.reserve, option.center, option.feed = source.reserve, source.center, source.feed


@inner
def try_runs(data: Data, state: State, area: int, v: int) -> None:
    """Price every position in the vehicle's delivery runs."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    kind, option, place = data.types[vehicle.type], state.option[0], search.first_area + area
    km_into, km_from, pace = data.km_into[place], data.km[place], kind.hours_per_km
    end = vehicle.feeding
    while end < vehicle.stops:
        run, load = end, stops[end]
        end = load.end
        if load.kg >= kind.kg * (1 - CRUMB):
            continue
        if route_km(data.km, search, load.reserve, load.center, place) == np.inf:
            continue
        value, rate = fit(data, state, area, load, kind.kg - load.kg, kind.m3 - load.m3)
        if value <= 0 or (not search.prorates and -value >= option.score):
            continue
        visit = NONE
        if state.visits[area, v]:
            for position in range(run + 1, end):
                visit = position if stops[position].place == place else visit
        if visit != NONE:
            score = _score(
                search, value, _late_loss(data, state, area, stops[visit].arrive), 0.0, 0.0
            )
            if score < option.score:
                _offer(search, option, score, TOP_UP, v, visit, load)
            continue
        if vehicle.stops + 2 > len(stops):
            continue
        for position in range(run + 1, end + 1):
            before, after = stops[position - 1], stops[position]
            km_in, km_out = km_into[before.exit], km_from[after.place]
            hours_in = leg_hours(data.least_hours, before.exit, place, km_in * pace)
            center, rent = load.center, 0.0
            if position == run + 1 and load.feed == NONE:
                # A new first stop may be nearer through another center.
                other = state.depots[load.reserve].best_center
                if other != NONE and other != center:
                    km, hours = way_through(data, search, load.reserve, other, place, pace)
                    km -= data.km[load.place, load.exit] if load.exit != load.place else 0.0
                    if km < km_in and can_pass(data, state, v, run, other):
                        km_in, hours_in = km, hours - (load.leave - load.leave_place)
                        center, rent = other, added_rent(search, state.depots, other, vehicle.home)
            hours_out = leg_hours(data.least_hours, place, after.place, km_out * pace)
            delay = hours_in + kind.stop_hours + hours_out - after.leg_hours
            if delay == np.inf or rent == np.inf or delay - after.wait > vehicle.spare_hours:
                continue
            hour = before.leave + hours_in
            own = rate * raised(search, hour)
            if hour > search.least_max_wait:
                own = _late_loss(data, state, area, hour)
            cost = (km_in + km_out - after.leg_km) * kind.per_km + rent
            score = _score(search, value, own, delay_loss(search, after, delay), cost)
            if score < option.score:
                _offer(search, option, score, IN_RUN, v, position, load)
                if option.score == score:
                    option.center = center


@inner
def try_new_runs(data: Data, state: State, area: int, v: int, sources: int) -> None:
    """Price a run to this area alone from each source, after the vehicle's runs or among them."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    kind, option, place = data.types[vehicle.type], state.option[0], search.first_area + area
    pace, hire = kind.hours_per_km, 0.0 if vehicle.stops else kind.hire
    if vehicle.stops + 3 > len(stops) or vehicle.loads >= kind.max_loads + (vehicle.feeding > 0):
        return
    for number in range(sources):
        source = state.sources[number]
        rent = added_rent(search, state.depots, source.center, vehicle.home)
        calls = state.left[source.center, len(data.items) + vehicle.type]
        if rent == np.inf or (calls < 1 and source.center != vehicle.home):
            continue
        if source.feed == NONE:
            start, ready = source.reserve, 0.0
            km_on, hours_on = way_through(data, search, start, source.center, place, pace)
        else:
            start, ready = source.center, state.feeds[source.feed].ready
            km_on = data.km_into[place, start]
            hours_on = leg_hours(data.least_hours, start, place, km_on * pace)
        value = rate = -1.0
        first = vehicle.feeding if search.tries_early_runs else vehicle.stops
        for position in range(first, vehicle.stops + 1):
            before, after = stops[max(0, position - 1)], stops[position]
            if after.kind == AREA:
                continue
            origin, left = (before.exit, before.leave) if position else (vehicle.home, 0.0)
            is_same_stop = origin == start and (position == 0 or before.kind == HANDOVER)
            stays_on_board = is_same_stop and position > 0 and before.feed == source.feed
            km_to, km_out = data.km[origin, start], data.km[place, after.place]
            if km_to + km_out == np.inf or vehicle.loads >= kind.max_loads + stays_on_board:
                continue
            loaded = left
            if not is_same_stop:
                loaded += leg_hours(data.least_hours, origin, start, km_to * pace) + kind.stop_hours
            hour = max(loaded, ready) + hours_on
            hours_out = leg_hours(data.least_hours, place, after.place, km_out * pace)
            delay = hour + kind.stop_hours + hours_out - after.arrive
            if after.kind == LOAD and after.leave_place == after.arrive:
                delay += kind.stop_hours  # that LOAD becomes a stop of its own
            at_home = ready if position == 0 and is_same_stop else 0.0  # before the shift begins
            if delay - after.wait - at_home > vehicle.spare_hours:
                continue
            if value < 0:
                value, rate = fit(data, state, area, source, kind.kg, kind.m3)
            own = rate * raised(search, hour)
            if hour > search.least_max_wait:
                own = _late_loss(data, state, area, hour)
            cost = (km_to + km_on + km_out - after.leg_km) * kind.per_km + rent + hire
            score = _score(search, value, own, delay_loss(search, after, delay), cost)
            if score < option.score:
                _offer(search, option, score, NEW_RUN, v, position, source)
