"""Cheapest insertion of one visit, which may bring only a part of what the area wants."""

from __future__ import annotations

import numpy as np

from planner.solver.tours.kernel.arrays import (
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
        item = data.items[rank].by_density[search.item_order]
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
def _size(search: Record, option: Record, value: float) -> float:
    """What a burden is prorated by. The geometric mean makes a part delivery look larger."""
    return np.sqrt(value * option.wanted_value) if search.favours_parts else value


@inner
def _most_burden(search: Record, option: Record, value: float) -> float:
    """A delivery of this value beats the best option only with a burden below this."""
    return option.score * _size(search, option, value) if search.prorates else option.score + value


@inner
def _offer(search: Record, option: Record, value: float, own: float, burden: float) -> bool:
    """Take the score of a better option, unless it does not pay or the search blinks.

    The burden is the weighted loss and cost that it adds, of which `own` is its own goods' wait.
    The score is the net gain negated or, if the search prorates, the burden per unit of value.
    """
    # The first stop of a run seldom pays for it alone, so an optimist does not ask that it does.
    if value * (1 - CRUMB) <= (own if search.is_optimistic else max(own, burden)):
        return False
    if uniform(search) < search.blink_chance and (option.vehicle != NONE or search.is_wild):
        return False
    option.score = burden / _size(search, option, value) if search.prorates else burden - value
    return True


@inner
def _place(option: Record, kind: int, v: int, position: int, source: Record) -> None:
    option.kind, option.vehicle, option.position = kind, v, position
    option.reserve, option.center, option.feed = source.reserve, source.center, source.feed


@inner
def _spare_budget(search: Record) -> float:
    return search.limit - search.cost if search.limit_is_hard and not search.limits_loss else np.inf


@inner
def try_runs(data: Data, state: State, area: int, v: int) -> None:
    """Price every position in the vehicle's delivery runs."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    kind, option, place = data.types[vehicle.type], state.option[0], search.first_area + area
    km_into, km_from, pace = data.km_into[place], data.km[place], kind.hours_per_km
    end, budget = vehicle.feeding, _spare_budget(search)
    while end < vehicle.stops:
        run, load = end, stops[end]
        end = load.end
        if load.kg >= kind.kg * (1 - CRUMB):
            continue
        if route_km(data.km, search, load.reserve, load.center, place) == np.inf:
            continue
        value, rate = fit(data, state, area, load, kind.kg - load.kg, kind.m3 - load.m3)
        most = _most_burden(search, option, value)
        if value <= 0 or (most < 0 and value < option.wanted_value):
            continue
        visit = NONE
        if state.areas[area].visits:
            for position in range(run + 1, end):
                visit = position if stops[position].place == place else visit
        if visit != NONE:
            own = search.waiting_weight * _late_loss(data, state, area, stops[visit].arrive)
            if own < most and _offer(search, option, value, own, own):
                _place(option, TOP_UP, v, visit, load)
            continue
        if vehicle.stops + 2 > len(stops):
            continue

        # A new first stop may be nearer through another center. That is priced as one more
        # position, before the first.
        other = state.depots[load.reserve].best_center
        switches = load.feed == NONE and other != NONE and other != load.center
        for slot in range(run + 1 - switches, end + 1):
            position, rent = max(slot, run + 1), 0.0
            before, after = stops[position - 1], stops[position]
            km_in, km_out = km_into[before.exit], km_from[after.place]
            hours_in = leg_hours(data.least_hours, before.exit, place, km_in * pace)
            if slot == run:
                km_in, hours_in = way_through(data, search, load.reserve, other, place, pace)
                km_in -= data.km[load.place, load.exit]
                hours_in -= load.leave - load.leave_place
                rent = added_rent(search, state.depots, other, vehicle.home)
            hours_out = leg_hours(data.least_hours, place, after.place, km_out * pace)
            delay = hours_in + kind.stop_hours + hours_out - after.leg_hours
            hour = before.leave + hours_in
            own = rate * raised(search, hour)
            if hour > search.least_max_wait:
                own = _late_loss(data, state, area, hour)
            cost = (km_in + km_out - after.leg_km) * kind.per_km + rent
            burden = search.waiting_weight * (own + delay_loss(search, after, delay))
            burden += search.cost_weight * cost
            # A closed road makes the burden infinite or NaN, and so not less.
            if (
                burden < most
                and delay - after.wait <= vehicle.spare_hours
                and cost <= budget
                and (slot > run or can_pass(data, state, v, run, other))
                and _offer(search, option, value, search.waiting_weight * own, burden)
            ):
                _place(option, IN_RUN, v, position, load)
                option.center, most = other if slot == run else load.center, burden


@inner
def try_new_runs(data: Data, state: State, area: int, v: int, sources: int) -> None:
    """Price a run to this area alone from each source, after the vehicle's runs or among them."""
    search, vehicle, stops = state.search[0], state.vehicles[v], state.stops[v]
    kind, option, place = data.types[vehicle.type], state.option[0], search.first_area + area
    pace, hire = kind.hours_per_km, 0.0 if vehicle.stops else kind.hire
    if vehicle.stops + 3 > len(stops) or vehicle.loads >= kind.max_loads + (vehicle.feeding > 0):
        return
    # No new run is likely to score better than one that brings everything.
    most = _most_burden(search, option, option.wanted_value)
    wanted_rate = search.waiting_weight * option.wanted_rate
    position = vehicle.feeding if search.tries_early_runs else vehicle.stops
    while position <= vehicle.stops:
        before, after = stops[max(0, position - 1)], stops[position]
        origin, left = (before.exit, before.leave) if position else (vehicle.home, 0.0)
        km_out = data.km[place, after.place]
        hours_out = leg_hours(data.least_hours, place, after.place, km_out * pace)
        for number in range(sources):
            source = state.sources[number]
            start = source.reserve if source.feed == NONE else source.center
            is_same_stop = origin == start and (position == 0 or before.kind == HANDOVER)
            km_to, loaded = data.km[origin, start], left
            if not is_same_stop:
                loaded += leg_hours(data.least_hours, origin, start, km_to * pace) + kind.stop_hours
            hours_on = source.km * pace
            if len(data.least_hours):
                through = source.center if source.feed == NONE else search.no_center
                hours_on = way_through(data, search, start, through, place, pace)[1]
            hour = max(loaded, source.ready) + hours_on
            delay = hour + kind.stop_hours + hours_out - after.arrive
            if after.kind == LOAD and after.leave_place == after.arrive:
                delay += kind.stop_hours  # that LOAD becomes a stop of its own
            cost = (km_to + source.km + km_out - after.leg_km) * kind.per_km + hire
            others = search.waiting_weight * delay_loss(search, after, delay)
            least_own = wanted_rate * raised(search, min(hour, search.least_max_wait))
            if not least_own + others + search.cost_weight * cost < most:
                continue

            at_home = source.ready if position == 0 and is_same_stop else 0.0  # before the shift
            stays_on_board = is_same_stop and position > 0 and before.feed == source.feed
            calls = state.left[source.center, len(data.items) + vehicle.type]
            cost += added_rent(search, state.depots, source.center, vehicle.home)
            if (
                delay - after.wait - at_home > vehicle.spare_hours
                or vehicle.loads >= kind.max_loads + stays_on_board
                or (calls < 1 and source.center != vehicle.home)
                or cost > _spare_budget(search)
            ):
                continue
            value = fit(data, state, area, source, kind.kg, kind.m3)[0]
            own = search.waiting_weight * _late_loss(data, state, area, hour)
            burden = own + others + search.cost_weight * cost
            if burden < _most_burden(search, option, value) and _offer(
                search, option, value, own, burden
            ):
                _place(option, NEW_RUN, v, position, source)
                most = _most_burden(search, option, option.wanted_value)
        position = after.end if position < vehicle.stops else position + 1
